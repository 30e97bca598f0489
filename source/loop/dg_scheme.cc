#include "loop/dg_scheme.h"
#include "comparators/finite_volumes/reconstruction.h"
#include "loop/forcing.h"
#include "loop/terms/processes.h"
#include "time/ssp.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Calls make() with the degree as a compile-time constant.
    template <unsigned int K = RKDLEG_MAX_DEGREE, typename Make>
    auto at_degree(const unsigned int degree, const Make &make)
    {
      if (degree == K)
        return make(std::integral_constant<unsigned int, K>());
      if constexpr (K > 1)
        return at_degree<K - 1>(degree, make);
      else
        throw std::logic_error("This degree is not compiled.");
    }

    std::unique_ptr<CellKernel> kernel_for(const Problem &problem)
    {
      const double gravity = problem.planet.gravity;
      return at_degree(
          problem.basis.degree,
          [&](const auto K)
          {
            if (problem.gauss)
              return make_gauss_kernel<K>(*problem.gauss, gravity);
            return problem.is_nodal()
                       ? make_nodal_kernel<K>(problem.basis, gravity, problem.dry_depth)
                       : make_cell_kernel<K>(problem.basis, gravity, problem.form == Form::balanced,
                                             problem.datum);
          });
    }
  } // namespace

  DgScheme::DgScheme(const Solution &solution, const double time)
      : problem(solution.problem), kernel(kernel_for(problem)), sweep(solution),
        state(sweep.schedule.cell_batches().size() * problem.n_unknown_components() *
              problem.basis.n_modes),
        increment(state.size()), stage_state(state.size()), now(time)
  {
    if (problem.has_limiter)
    {
      limiter = at_degree(problem.basis.degree, [&](const auto K)
                          { return make_cell_limiter<K>(problem.basis, problem.dry_depth); });
      limiting = store_of_passes.make<Limiting>(*limiter, sweep.schedule.cell_batches().size());
    }

    if (Processes::are_in(problem))
      processes = std::make_unique<Processes>(
          solution, sweep,
          at_degree(problem.basis.degree,
                    [&](const auto K) { return make_node_kernel<K>(problem.working_basis()); }));
    const auto add_processes = [&](Passes &passes, const Passes Processes::*const own)
    {
      if (processes)
        passes.insert(passes.end(), (*processes.*own).begin(), (*processes.*own).end());
    };
    const CellKernel &flow = processes && processes->wind != nullptr ? *processes->wind : *kernel;

    // From the modes and the fluxes to the rate.
    Passes tendency;
    if (problem.tracks_highest)
      tendency.push_back(highest =
                             store_of_passes.make<HighestDepth>(*kernel, sweep, problem.basis));
    if (limiting != nullptr)
      tendency.push_back(store_of_passes.make<BlendingRecall>(*limiting));
    if (problem.flow_case->is_forced())
      tendency.push_back(store_of_passes.make<Forcing>(solution, sweep.schedule));
    add_processes(tendency, &Processes::before_integration);
    tendency.push_back(store_of_passes.make<Integration>(flow, sweep));
    add_processes(tendency, &Processes::after_integration);

    // From new modes to what the next stage needs of them. What changes the modes comes first.
#ifndef RKDLEG_SINGLE
    if (problem.has_finite_volumes())
      publication.push_back(store_of_passes.make<Reconstruction>(solution, sweep.schedule));
#endif
    if (limiting != nullptr)
      publication.push_back(limiting);
    add_processes(publication, &Processes::before_traces);
    publication.push_back(store_of_passes.make<TraceOutput>(flow, sweep));
    publication.push_back(courant = store_of_passes.make<CourantRate>(sweep));

    stage_passes = evaluation = tendency;
    stage_passes.push_back(store_of_passes.make<Update>(problem.planet));
    stage_passes.insert(stage_passes.end(), publication.begin(), publication.end());
    evaluation.push_back(store_of_passes.make<RateOutput>(problem.planet));

    load(solution);
  }

  DgScheme::~DgScheme() = default;

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution, const double time)
  {
    return std::make_unique<DgScheme>(solution, time);
  }

  template <typename Visit>
  void DgScheme::pair_up(const Layout &layout, const Visit &visit) const
  {
    std::size_t in_register = 0;
    for (const Schedule::Cells &cells : sweep.schedule.cell_batches())
      for (unsigned int c = 0; c < problem.n_unknown_components();
           ++c, in_register += problem.basis.n_modes)
      {
        const std::size_t first =
            std::size_t{layout.n_modes} *
            (c < n_flow_components ? c : c - n_flow_components + layout.tracers);
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
          visit(in_register, lane, cells[lane] * layout.stride + first);
      }
  }

  void DgScheme::to_register(const double *plain, const Layout &layout, Stream<Pack> &target) const
  {
    pair_up(layout,
            [&](const std::size_t first, const unsigned int lane, const std::size_t in_plain)
            {
              NodalValues values;
              if (problem.gauss)
                problem.gauss->from_modes(plain + in_plain, values.data());
              const double *const from = problem.gauss ? values.data() : plain + in_plain;
              for (unsigned int m = 0; m < layout.n_modes; ++m)
                target[first + m][lane] = from[m];
            });
  }

  void DgScheme::from_register(const Stream<Pack> &source, const Layout &layout,
                               double *plain) const
  {
    pair_up(layout,
            [&](const std::size_t first, const unsigned int lane, const std::size_t in_plain)
            {
              NodalValues values;
              double *const to = problem.gauss ? values.data() : plain + in_plain;
              for (unsigned int m = 0; m < layout.n_modes; ++m)
                to[m] = source[first + m][lane];
              if (problem.gauss)
                problem.gauss->to_modes(values.data(), plain + in_plain);
            });
  }

  void DgScheme::load(const Solution &solution)
  {
    to_register(solution.numbers.data(), Layout::of(solution), state);
    if (highest != nullptr)
      highest->forget();
    publish_state();
  }

  void DgScheme::store(Solution &solution) const
  {
    from_register(state, Layout::of(solution), solution.numbers.data());
    if (highest != nullptr)
      highest->hand_over(state, solution);
  }

  double DgScheme::courant_rate() const
  {
    return limiting != nullptr && limiting->has_failed ? std::numeric_limits<double>::infinity()
                                                       : courant->largest();
  }

  void DgScheme::reset_checks()
  {
    courant->reset();
    if (limiting != nullptr)
      limiting->has_failed = false;
  }

  StageContext DgScheme::context(const Stream<Pack> &in, Stream<Pack> &out)
  {
    return {in.data(), out.data(), state.data(), increment.data()};
  }

  void DgScheme::publish_state()
  {
    StageContext stage = context(state, state);
    stage.ends_step = true;
    stage.next_time = now;
    reset_checks();
    sweep.run_without_fluxes(stage, publication);
    has_traces_of_state = true;
  }

  void DgScheme::advance(const Integrator &integrator, const double time, const double step)
  {
    now = time;
    if (!has_traces_of_state)
      publish_state();
    reset_checks();
    const bool counts_added = processes && problem.may_add_mass();
    const std::vector<double> shares =
        counts_added ? final_weights(integrator) : std::vector<double>();
    if (counts_added)
      processes->take_added(); // what evaluate() and load() have left
    const bool keeps_start = limiting != nullptr;
    for (const Stage &weights : integrator.stages)
    {
      // A step starts with S = U and D = 0, and ends with U = S. Nothing is copied for that.
      const bool is_first = &weights == &integrator.stages.front(),
                 is_last = &weights == &integrator.stages.back();
      StageContext stage =
          context(is_first ? state : stage_state, is_last && !keeps_start ? state : stage_state);
      stage.time = time + weights.time * step;
      stage.next_time = time + (is_last ? 1 : (&weights + 1)->time) * step;
      stage.step = step;
      stage.share_of_step = counts_added ? shares[&weights - integrator.stages.data()] * step : 0;
      stage.weights = weights;
      stage.starts_step = is_first;
      stage.ends_step = is_last;
      if (is_first)
        stage.weights.state_from_increment = stage.weights.increment_kept = 0;
      sweep.run(stage, stage_passes);
    }
    if (keeps_start)
      state.swap(stage_state);
    if (counts_added)
      added = processes->take_added();
    sweep.throw_any_failure();
  }

  void DgScheme::take_back_step()
  {
    Assert(limiting != nullptr, dealii::ExcMessage("The step has overwritten its start."));
    state.swap(stage_state);
    has_traces_of_state = false;
  }

  void DgScheme::hold(const Solution &background)
  {
    to_register(background.numbers.data(), Layout::of(background), stage_state);
    const StageContext stage = context(stage_state, stage_state);
    has_traces_of_state = false;
    sweep.run_without_fluxes(stage, publication);
    processes->holding->records = true;
    sweep.run(stage, {evaluation.begin(),
                      std::find(evaluation.begin(), evaluation.end(), processes->holding) + 1});
    processes->holding->records = false;
    publish_state();
    sweep.throw_any_failure();
  }

  void DgScheme::evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                          const dealii::ArrayView<double> &rate)
  {
    AssertDimension(unknowns.size(), rate.size());
    const Layout layout = {problem.unknowns_per_cell(), problem.unknown_modes(), n_flow_components};
    to_register(unknowns.data(), layout, stage_state);

    StageContext stage = context(stage_state, stage_state);
    stage.time = stage.next_time = time;
    has_traces_of_state = false;
    sweep.run_without_fluxes(stage, publication);
    sweep.run(stage, evaluation);
    sweep.throw_any_failure();

    from_register(stage_state, layout, rate.data());
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
