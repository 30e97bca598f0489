#include <rkdleg/cases/case.h>

namespace rkdleg
{
  Case::Batch Case::prescribed_wind(const Batch &position, const double time) const
  {
    Batch wind;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      const Position place(Vector3({position[0][lane], position[1][lane], position[2][lane]}));
      const Flow here = flow(place, time);
      const Vector3 own = here.eastward_wind * place.east() + here.northward_wind * place.north();
      for (unsigned int d = 0; d < 3; ++d)
        wind[d][lane] = own[d];
    }
    return wind;
  }
} // namespace rkdleg
