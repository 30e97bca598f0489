#pragma once

#include "io/grid_file.h"

namespace rkdleg::internal
{
  /// latlon.nc: the fields at the points of an even grid that includes the poles.
  class LatLonFormat : public GridFile
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit LatLonFormat(const OutputContext &context);

  private:
    [[noreturn]] void reject_grid(const std::filesystem::path &path,
                                  const std::vector<double> &its_longitudes,
                                  const std::vector<double> &its_latitudes) const override;
  };
} // namespace rkdleg::internal
