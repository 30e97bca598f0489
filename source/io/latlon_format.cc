#include "io/latlon_format.h"
#include "base/text.h"
#include "base/units.h"

namespace rkdleg::internal
{
  void LatLonFormat::declare_parameters(Parameters &parameters)
  {
    const Range spacings = {0.02, 45};
    parameters.declare("Output/Grid spacing", "1", ParameterType::number(spacings),
                       "Of latlon.nc, in degrees, from " + exact_text(spacings.low) + " to " +
                           exact_text(spacings.high) + ". It must divide 180.");
  }

  LatLonFormat::LatLonFormat(const OutputContext &context) : GridFile(context, "latlon.nc", false)
  {
    const double count = 180 / context.parameters.number("Output/Grid spacing"),
                 n = std::round(count);
    if (std::abs(count / n - 1) > 1e-4)
      context.parameters.reject("Output/Grid spacing", "which does not divide 180. Write " +
                                                           rounded_text(180 / n, 6) + ", say.");
    for (int k = 0; k < 2 * n; ++k)
    {
      longitudes.push_back(180 * k / n);
      if (k <= n)
        latitudes.push_back(90 * (2 * k - n) / n);
    }
  }

  void LatLonFormat::reject_grid(const std::filesystem::path &path, const std::vector<double> &,
                                 const std::vector<double> &its_latitudes) const
  {
    if (its_latitudes.size() == latitudes.size())
      throw Complaint("has another grid than this run writes.");
    parameters.reject("Output/Grid spacing",
                      "but " + path.string() + " has the spacing " +
                          rounded_text(std::abs(its_latitudes[1] - its_latitudes[0]), 6) +
                          ". Keep that, or move the file away.");
  }
} // namespace rkdleg::internal
