#include "adaptation/jump.h"
#include "adaptation/no_indicator.h"
#include "adaptation/region.h"
#include "adaptation/surface_gradient.h"
#include "adaptation/tracer_variation.h"
#include "adaptation/vorticity.h"
#include "adaptation/wave.h"

namespace rkdleg
{
  Registry<Indicator, IndicatorContext> &indicators()
  {
    using namespace internal;
    static auto registry = Registry<Indicator, IndicatorContext>()
                               .add<VorticityIndicator>("vorticity")
                               .add<SurfaceGradientIndicator>("surface_gradient")
                               .add<JumpIndicator>("jump")
                               .add<RegionIndicator>("region")
                               .add_replaceable<NoIndicator>("none")
                               .add_replaceable<WaveIndicator>("wave")
                               .add_replaceable<TracerIndicator>("tracer");
    return registry;
  }
} // namespace rkdleg
