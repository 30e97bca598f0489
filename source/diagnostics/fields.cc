#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg
{
  const FieldDescription &describe(const Field field)
  {
    static constexpr std::array<FieldDescription, n_fields> descriptions = {{
        {"surface", "height of the surface", "m", ""},
        {"depth", "depth of the fluid", "m", ""},
        {"bottom", "height of the bottom", "m", "surface_altitude"},
        {"eastward_wind", "eastward wind", "m s-1", "eastward_wind"},
        {"northward_wind", "northward wind", "m s-1", "northward_wind"},
        {"vorticity", "relative vorticity", "s-1", "atmosphere_upward_relative_vorticity"},
        {"divergence", "divergence", "s-1", "divergence_of_wind"},
        {"potential_vorticity", "potential vorticity", "m-1 s-1", ""},
        {"streamfunction", "streamfunction", "m2 s-1", "atmosphere_horizontal_streamfunction"},
        {"velocity_potential", "velocity potential", "m2 s-1",
         "atmosphere_horizontal_velocity_potential"},
        {"highest_surface", "highest surface so far", "m", ""},
        {"highest_speed", "highest speed so far", "m s-1", ""},
        {"arrival_time", "arrival time", "s", ""},
    }};
    return descriptions[static_cast<unsigned int>(field)];
  }
} // namespace rkdleg
