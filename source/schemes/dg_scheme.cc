#include "schemes/dg_scheme.h"
#include "schemes/finite_volumes/reconstruction.h"
#include "schemes/sweep/forcing.h"

namespace rkdleg::internal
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
      return at_degree(problem.basis.degree,
                       [&](const auto K)
                       {
                         return problem.is_nodal()
                                    ? make_nodal_kernel<K>(problem.basis, gravity,
                                                           problem.dry_depth)
                                    : make_cell_kernel<K>(problem.basis, gravity,
                                                          problem.form == Form::balanced);
                       });
    }

    constexpr auto to_register = [](double &lane, const double plain) { lane = plain; };
    constexpr auto from_register = [](const double lane, double &plain) { plain = lane; };
  } // namespace

  template <typename Kind, typename... Arguments>
  Kind *DgScheme::make_pass(const Arguments &...arguments)
  {
    return static_cast<Kind *>(all_passes.emplace_back(std::make_unique<Kind>(arguments...)).get());
  }

  DgScheme::DgScheme(const Solution &solution)
      : problem(solution.problem), kernel(kernel_for(problem)), sweep(solution),
        state(sweep.schedule.cell_batches().size() * n_flow_components * problem.basis.n_modes),
        increment(state.size()), stage_state(state.size())
  {
    if (problem.has_limiter)
    {
      limiter = at_degree(problem.basis.degree, [&](const auto K)
                          { return make_cell_limiter<K>(problem.basis, problem.dry_depth); });
      limiting = make_pass<Limiting>(*limiter, sweep.schedule.cell_batches().size());
    }

    // From the modes and the fluxes to the rate. Sources belong here.
    Passes tendency;
    if (problem.tracks_highest)
      tendency.push_back(highest = make_pass<HighestDepth>(*kernel, sweep, problem.basis));
    if (limiting != nullptr)
      tendency.push_back(make_pass<BlendingRecall>(*limiting));
    if (problem.flow_case->is_forced())
      tendency.push_back(make_pass<Forcing>(solution, sweep.schedule));
    tendency.push_back(make_pass<Integration>(*kernel, sweep));

    // From new modes to what the next stage needs of them. What changes the modes comes first.
    if (problem.has_finite_volumes())
      publication.push_back(make_pass<Reconstruction>(solution, sweep.schedule));
    if (limiting != nullptr)
      publication.push_back(limiting);
    publication.push_back(make_pass<TraceOutput>(*kernel, sweep));
    publication.push_back(courant = make_pass<CourantRate>(sweep));

    stage_passes = evaluation = tendency;
    stage_passes.push_back(make_pass<Update>(problem.planet));
    stage_passes.insert(stage_passes.end(), publication.begin(), publication.end());
    evaluation.push_back(make_pass<RateOutput>(problem.planet));

    load(solution);
  }

  template <typename Register, typename Number, typename Visit>
  void DgScheme::pair_up(Register &modes, Number *plain, const std::size_t stride,
                         const unsigned int n_modes, const Visit &visit) const
  {
    auto *component = modes.data();
    for (const Schedule::Cells &cells : sweep.schedule.cell_batches())
      for (unsigned int c = 0; c < n_flow_components; ++c, component += problem.basis.n_modes)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          for (unsigned int m = 0; m < n_modes; ++m)
            visit(component[m][lane], plain[cells[lane] * stride + c * n_modes + m]);
  }

  void DgScheme::load(const Solution &solution)
  {
    pair_up(state, solution.numbers.data(), solution.numbers_per_cell(), problem.basis.n_modes,
            to_register);
    if (highest != nullptr)
      highest->forget();
    publish_state();
  }

  void DgScheme::store(Solution &solution) const
  {
    pair_up(state, solution.numbers.data(), solution.numbers_per_cell(), problem.basis.n_modes,
            from_register);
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

  StageContext DgScheme::context(const Stream<Simd> &in, Stream<Simd> &out)
  {
    return {in.data(), out.data(), state.data(), increment.data()};
  }

  void DgScheme::publish_state()
  {
    StageContext stage = context(state, state);
    stage.ends_step = true;
    reset_checks();
    sweep.run_without_fluxes(stage, publication);
    has_traces_of_state = true;
  }

  void DgScheme::advance(const Integrator &integrator, const double time, const double step)
  {
    if (!has_traces_of_state)
      publish_state();
    reset_checks();
    const bool keeps_start = limiting != nullptr;
    for (const Stage &weights : integrator.stages)
    {
      // A step starts with S = U and D = 0, and ends with U = S. Nothing is copied for that.
      const bool is_first = &weights == &integrator.stages.front(),
                 is_last = &weights == &integrator.stages.back();
      StageContext stage =
          context(is_first ? state : stage_state, is_last && !keeps_start ? state : stage_state);
      stage.time = time + weights.time * step;
      stage.step = step;
      stage.weights = weights;
      stage.starts_step = is_first;
      stage.ends_step = is_last;
      if (is_first)
        stage.weights.state_from_increment = stage.weights.increment_kept = 0;
      sweep.run(stage, stage_passes);
    }
    if (keeps_start)
      state.swap(stage_state);
    sweep.throw_any_failure();
  }

  void DgScheme::take_back_step()
  {
    Assert(limiting != nullptr, dealii::ExcMessage("The step has overwritten its start."));
    state.swap(stage_state);
    has_traces_of_state = false;
  }

  void DgScheme::evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                          const dealii::ArrayView<double> &rate)
  {
    AssertDimension(unknowns.size(), rate.size());
    const unsigned int stride = problem.unknowns_per_cell(), n_modes = problem.unknown_modes();
    pair_up(stage_state, unknowns.data(), stride, n_modes, to_register);

    StageContext stage = context(stage_state, stage_state);
    stage.time = time;
    has_traces_of_state = false;
    sweep.run_without_fluxes(stage, publication);
    sweep.run(stage, evaluation);
    sweep.throw_any_failure();

    pair_up(std::as_const(stage_state), rate.data(), stride, n_modes, from_register);
  }
} // namespace rkdleg::internal
