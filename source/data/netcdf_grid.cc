#include "data/netcdf_grid.h"
#include "base/units.h"

namespace rkdleg::internal
{
  namespace
  {
    GridAxes axes_of_variable(const NetcdfFile &file, const int variable, const GridExtent extent)
    {
      const GridReadings readings = grid_readings(file, variable);
      std::string cause = readings.cause;
      for (const auto &[east, north] : readings.pairs)
        try
        {
          return global_axes(east, north);
        }
        catch (const Complaint &complaint)
        {
          cause = cause.empty() ? complaint.what() : cause;
        }
      if (extent == GridExtent::global || !readings.cause.empty())
        throw Complaint(cause);
      return any_axes(readings.pairs[0].first, readings.pairs[0].second);
    }
  } // namespace

  NetcdfGrid::NetcdfGrid(const NetcdfFile &file, const int variable, const GridExtent extent)
      : GridAxes(axes_of_variable(file, variable, extent))
  {
  }
} // namespace rkdleg::internal
