#include "loop/terms/processes.h"
#include "loop/terms/built_in_sources.h"
#include "loop/terms/tracer_passes.h"
#include "loop/terms/viscous_passes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  bool Processes::are_in(const Problem &problem)
  {
    return problem.tracers.size() > 0 || problem.viscosity.acts() || problem.has_sources() ||
           problem.flow_case->prescribes_wind();
  }

  Processes::Processes(const Solution &solution, Sweep &sweep, std::unique_ptr<NodeKernel> kernel)
      : shop(solution, sweep, std::move(kernel)), user(shop)
  {
    const Problem &problem = solution.problem;
    const bool has_tracers = problem.tracers.size() > 0;
    const Sources &sources = problem.sources;
    if (user.needs_state() || shop.keeps_water || has_tracers || problem.viscosity.acts() ||
        problem.flow_case->prescribes_wind())
      before_integration.push_back(store.make<NodeState>(shop));
    if (user.needs_state())
      before_integration.push_back(store.make<SourceGain>(shop, user));
    if (sources.equilibrium || sources.drag_rate > 0 || sources.manning > 0)
      before_integration.push_back(store.make<BuiltInSources>(shop, user));
    if (sources.holds_background)
      after_integration.push_back(holding = store.make<Holding>(shop));

    if (has_tracers)
    {
      SideValues &sides = sweep.add_side_values(shop.n, problem.tracers.size());
      after_integration.push_back(store.make<TracerTransport>(shop, sides));
      if (problem.has_limiter || problem.tracers.has_limiter)
        before_traces.push_back(store.make<TracerLimiting>(shop));
      before_traces.push_back(store.make<TracerOutput>(shop, sides));
    }
    if (problem.has_limiter && problem.may_add_water())
      after_integration.push_back(store.make<SinkLimiting>(shop));
    if (problem.viscosity.acts())
    {
      ViscousGradients *const gradients = store.make<ViscousGradients>(shop);
      before_integration.push_back(store.make<ViscousGain>(shop, *gradients));
      before_traces.push_back(gradients);
    }
    if (problem.flow_case->prescribes_wind())
      before_traces.push_back(wind = store.make<PrescribedWind>(shop));
  }

  std::vector<double> Processes::take_added()
  {
    std::vector<double> sums(shop.added.size());
    for (std::size_t k = 0; k < sums.size(); ++k)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        sums[k] += std::exchange(shop.added[k][lane], 0.);
    return sums;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
