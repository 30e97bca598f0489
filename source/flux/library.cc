#include <rkdleg/flux/godunov.h>
#include <rkdleg/flux/hllc.h>
#include <rkdleg/flux/leg.h>
#include <rkdleg/flux/rusanov.h>

namespace rkdleg
{
  Registry<NumericalFlux, FluxContext> &fluxes()
  {
    static auto registry = Registry<NumericalFlux, FluxContext>()
                               .add<FluxOf<Leg>>("leg")
                               .add<FluxOf<IsotropicLeg>>("leg_isotropic")
                               .add<FluxOf<Godunov>>("godunov")
                               .add<FluxOf<Rusanov>>("rusanov")
                               .add<FluxOf<Hllc>>("hllc");
    return registry;
  }
} // namespace rkdleg
