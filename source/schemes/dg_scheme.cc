#include "schemes/dg_scheme.h"

#include <chrono>

namespace rkdleg::internal
{
  namespace
  {
    template <unsigned int degree = RKDLEG_MAX_DEGREE>
    std::unique_ptr<CellKernel> kernel_for(const Problem &problem)
    {
      if (problem.basis.degree == degree)
        return make_cell_kernel<degree>(problem.basis, problem.planet.gravity,
                                        problem.form == Form::balanced);
      if constexpr (degree > 1)
        return kernel_for<degree - 1>(problem);
      else
        throw std::logic_error("This degree is not compiled.");
    }
  } // namespace

  DgScheme::DgScheme(const Solution &solution)
      : problem(solution.problem), kernel(kernel_for(problem)), schedule(solution.mesh),
        layout(std::make_unique<TraceLayout>(solution.mesh, schedule, problem.basis.n_nodes)),
        traces(layout->partitioner), cells(solution, schedule, *layout),
        faces(solution.mesh, problem, schedule, *layout),
        vertices(solution.mesh, problem, schedule, *layout),
        split_sides(solution, schedule, *layout),
        modes_per_batch(std::size_t{n_unknown_components} * problem.basis.n_modes),
        state(schedule.cell_batches().size() * modes_per_batch), increment(state.size()),
        stage_state(state.size()), rate(modes_per_batch)
  {
    layout.reset();
    if (problem.has_finite_volumes())
      reconstruction.emplace(solution, schedule);
    for (unsigned int batch = 0; batch < schedule.cell_batches().size(); ++batch)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (unsigned int m = 0; m < modes_per_batch; ++m)
          state[batch * modes_per_batch + m][lane] =
              solution.modes(schedule.cell_batches()[batch][lane])[m];
    publish_all(state.data(), true);
  }

  void DgScheme::store(Solution &solution) const
  {
    for (unsigned int batch = 0; batch < schedule.cell_batches().size(); ++batch)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (unsigned int m = 0; m < modes_per_batch; ++m)
          solution.modes(schedule.cell_batches()[batch][lane])[m] =
              state[batch * modes_per_batch + m][lane];
  }

  double DgScheme::courant_rate() const
  {
    double largest = 0;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      largest = std::max(largest, largest_rate[lane]);
    return largest;
  }

  void DgScheme::advance(const Integrator &integrator, const double time, const double step)
  {
    largest_rate = 0.;
    for (const Stage &stage : integrator.stages)
    {
      Sweep sweep = {stage, stage_state.data(), stage_state.data(), time + stage.time * step,
                     step / problem.planet.radius};
      if (&stage == &integrator.stages.front())
      {
        sweep.in = state.data();
        sweep.stage.state_from_increment = sweep.stage.increment_kept = 0;
      }
      if (&stage == &integrator.stages.back())
      {
        sweep.out = state.data();
        sweep.stage.increment_kept = sweep.stage.increment_from_rate = 0;
      }
      run(sweep);
    }
  }

  template <typename Work>
  void DgScheme::timed(double Profile::*part, const Work &work)
  {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = profile != nullptr ? Clock::now() : Clock::time_point();
    work();
    if (profile != nullptr)
      profile->*part += std::chrono::duration<double>(Clock::now() - start).count();
  }

  void DgScheme::run(const Sweep &sweep)
  {
    timed(&Profile::exchange, [&] { traces.start_exchange(); });
    schedule.loop([this](const unsigned int begin, const unsigned int end)
                  { timed(&Profile::faces, [&] { faces.run(traces.begin(), begin, end); }); },
                  [this, &sweep](const unsigned int begin, const unsigned int end)
                  { run_cells(sweep, begin, end); });
    timed(&Profile::exchange, [&] { traces.finish_exchange(); });

    timed(&Profile::faces, [&] { faces.run_rim(traces.begin()); });
    run_cells(sweep, schedule.n_inner_batches(), schedule.cell_batches().size());
    if (reconstruction)
      timed(&Profile::update, [&] { publish_all(sweep.out, sweep.out == state.data()); });
  }

  void DgScheme::run_cells(const Sweep &sweep, const unsigned int begin, const unsigned int end)
  {
    timed(&Profile::vertices, [&] { vertices.run_for_cells(traces.begin(), begin, end); });

    const bool forced = problem.flow_case->is_forced();
    const std::size_t trace_lead =
        std::size_t{Schedule::lead} * n_sides * problem.basis.n_nodes * numbers_per_point;
    for (unsigned int index = begin; index < end; ++index)
    {
      const std::size_t at = index * modes_per_batch;
      CellBatch batch = cells(index, traces.begin());
      batch.ahead.in = sweep.in + at + modes_per_batch;
      batch.ahead.start = state.data() + at + modes_per_batch;
      batch.ahead.increment = increment.data() + at + modes_per_batch;
      batch.ahead.traces = traces.begin() + batch.offsets[0] + trace_lead;
      timed(&Profile::cells,
            [&]
            {
              if (forced)
                batch.forcing = cells.forcing(index, sweep.time);
              split_sides.collect_fluxes(traces.begin(), index);
              kernel->integrate(batch, sweep.in + at, rate.data());
            });
      timed(&Profile::update,
            [&]
            {
              update(sweep, index, batch.geometry[CellGeometry::half_width]);
              if (!reconstruction)
                publish(index, batch, sweep.out + at, sweep.out == state.data());
            });
    }
  }

  void DgScheme::update(const Sweep &sweep, const unsigned int batch, const Simd &half_width)
  {
    // An increment that has no weight is not touched.
    const Stage &stage = sweep.stage;
    const bool reads = stage.state_from_increment != 0 || stage.increment_kept != 0;
    const bool writes = stage.increment_kept != 0 || stage.increment_from_rate != 0;
    const Simd scale = sweep.step / half_width, used = stage.state_from_increment,
               kept = stage.increment_kept;
    const Simd to_state = stage.state_from_rate * scale,
               to_increment = stage.increment_from_rate * scale;

    const std::size_t n = modes_per_batch, at = batch * n;
    const Simd *const U = &state[at], *const k = rate.data();
    Simd *const D = &increment[at], *const S = sweep.out + at;
    for (std::size_t m = 0; m < n; ++m)
    {
      const Simd old = reads ? D[m] : Simd(0.), change = k[m];
      S[m] = U[m] + (used * old + to_state * change);
      if (writes)
        D[m] = kept * old + to_increment * change;
    }
  }

  // One copy of this code serves a fresh start and a running step, so they round alike.
  [[gnu::noinline]] void DgScheme::publish(const unsigned int index, const CellBatch &batch,
                                           const Simd *modes, const bool ends_step)
  {
    kernel->write_traces(batch, modes);
    split_sides.spread_traces(traces.begin(), index);
    if (ends_step)
    {
      // A comparison with NaN is false, so NaN becomes infinity and cannot hide in the maximum.
      const Simd own = cells.courant_rate(index, modes),
                 infinity = std::numeric_limits<double>::infinity();
      largest_rate = std::max(largest_rate, if_less(own, infinity, own, infinity));
    }
  }

  void DgScheme::publish_all(Simd *modes, const bool ends_step)
  {
    if (reconstruction)
      (*reconstruction)(modes);
    for (unsigned int batch = 0; batch < schedule.cell_batches().size(); ++batch)
      publish(batch, cells(batch, traces.begin()), modes + batch * modes_per_batch, ends_step);
  }

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution)
  {
    return std::make_unique<DgScheme>(solution);
  }
} // namespace rkdleg::internal
