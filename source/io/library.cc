#include "io/latlon_format.h"
#include "io/spectrum_format.h"
#include "io/ugrid_format.h"
#include "io/vtu_format.h"

namespace rkdleg
{
  Registry<OutputFormat, OutputContext> &output_formats()
  {
    using namespace internal;
    static auto registry = Registry<OutputFormat, OutputContext>()
                               .add<VtuFormat>("vtu")
                               .add<LatLonFormat>("latlon")
                               .add<UgridFormat>("ugrid")
                               .add_replaceable<SpectrumFormat>("spectrum");
    return registry;
  }
} // namespace rkdleg
