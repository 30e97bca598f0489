#include "loop/stage.h"

#include "terms/case_terms.h"
#include "terms/hold.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  // A batch of cells, from its modes to those of the next stage.

  RKDLEG_INLINE void DgStage::find_flow_rate()
  {
    const Pack *const modes = batch.stage->in + batch.first;
    batch.look_at(modes);
    if (kernels.limiter)
      batch.tables.blending = &blendings[batch.index];
    sweep.mortars.collect_fluxes(batch.tables.traces, batch.index);

    batch.flow.wants_mass_flux = tracers || (fringe && fringe->books(batch.index));
    kernels.flow->start_rate(batch.tables, modes, rate.data(), batch.flow);
    if (!terms.empty() || head || held)
      batch.forget_sources();
    if (head)
      head->watch(batch);
    for (const std::unique_ptr<TermKernel> &term : terms)
      sweep.failure.guard([&] { term->add_to_rate(batch); });
    if (held)
      held->add_to_rate(batch);
    if (sinks)
      sinks->defer(batch);
    if (batch.water != nullptr)
    {
      batch.add_water(batch.water);
      batch.book_rate(depth_quantity, batch.element.mean(batch.water));
    }
    kernels.flow->finish_rate(batch.tables, rate.data());
  }

  RKDLEG_INLINE void DgStage::find_rate()
  {
    find_flow_rate();
    if (watch)
      watch->observe(batch);
    if (held)
      held->subtract(batch, rate.data());
    for (const std::unique_ptr<TermKernel> &term : terms)
      term->make_implicit(batch, rate.data());
    if (tracers)
      tracers->advect(batch, rate.data());
    if (sinks)
      sinks->take(batch, rate.data());
    if (fringe && batch.stage->whole != nullptr)
      fringe->take_rate(tracers ? &*tracers : nullptr, rate.data());
  }

  void DgStage::update()
  {
    // The increment is not read where it has no weight, and nothing follows the last stage.
    const StageContext &stage = *batch.stage;
    const Stage &weights = stage.weights;
    const bool reads = weights.state_from_increment != 0 || weights.increment_kept != 0;
    const bool writes = !stage.ends_step;
    const Pack step = batch.over_scale(stage.step);
    const Pack used = weights.state_from_increment, kept = weights.increment_kept;
    const Pack to_state = weights.state_from_rate * step,
               to_increment = weights.increment_from_rate * step;
    const Pack *const U = stage.start + batch.first, *const k = rate.data();
    Pack *const D = stage.increment + batch.first, *const S = stage.out + batch.first;
    const auto take_change = [&](const std::size_t m)
    {
      const Pack old = reads ? D[m] : Pack(0.), change = k[m];
      if (writes)
        D[m] = kept * old + to_increment * change;
      return used * old + to_state * change;
    };
    const std::size_t n = batch.n_unknowns, n_exact = is_single<Pack> ? batch.size - n : 0;
    for (std::size_t m = 0; m < n_exact; ++m)
      add_exactly(U[m], U[n + m] + take_change(m), S[m], S[n + m]);
#pragma GCC unroll 4
    for (std::size_t m = n_exact; m < n; ++m)
      S[m] = U[m] + take_change(m);
  }

  void DgStage::finish_step()
  {
    Pack *const modes = batch.stage->out + batch.first;
    if (sinks)
      sinks->settle(batch, modes);
    if (filter)
      filter->apply(batch, modes);
  }

  RKDLEG_INLINE void DgStage::prepare_batch()
  {
    Pack *const modes = batch.stage->out + batch.first;
    batch.look_at(modes);

    // First all that changes the modes.
    Pack *const residues = modes + batch.n_unknowns;
    const std::size_t n_residues = is_single<Pack> ? batch.size - batch.n_unknowns : 0;
    for (std::size_t q = 0; q < n_residues && batch.stage->ends_step; ++q)
      normalise(modes[q], residues[q]);
    if (reconstruction)
      reconstruction->reconstruct(batch.index, modes);
    if (head)
      sweep.failure.guard([&] { head->raise_bottom(batch); });
    if (kernels.limiter)
    {
      has_lost_water |= !kernels.limiter->limit(batch.tables, modes, blendings[batch.index]);
      batch.tables.blending = &blendings[batch.index];
      if (const Pack &was_scaled = blendings[batch.index].was_scaled;
          n_residues > 0 && any_positive(was_scaled))
        for (std::size_t q = 0; q < n_residues; ++q)
          residues[q] = if_less(Pack(0.), was_scaled, Pack(0.), residues[q]);
      if (head)
        sweep.failure.guard([&] { head->follow_limiter(batch, modes); });
    }
    if (tracer_limiter)
      tracer_limiter->limit(modes);
    if (wind != nullptr)
      sweep.failure.guard([&] { wind->take_wind(modes); });

    // Then what the neighbours will read.
    kernels.flow->write_traces(batch.tables, modes);
    sweep.mortars.split_traces(batch.tables.traces, batch.index);
    if (tracers)
      tracers->write_sides(batch, modes);
    for (const std::unique_ptr<TermKernel> &term : terms)
      term->write_sides(batch);

    if (batch.stage->ends_step)
    {
      // A comparison with NaN is false, so NaN becomes infinity and cannot hide in the maximum.
      const Pack own = sweep.cells.courant_rate(batch.index, *kernels.flow, batch.tables, modes),
                 infinity = std::numeric_limits<double>::infinity();
      courant_rates[batch.index] = if_less(own, infinity, own, infinity);
      if (fringe)
        fringe->leave_out_rim(batch.index, courant_rates[batch.index]);
    }
  }

  // All batches.

  template <typename Work>
  void DgStage::each_batch(const StageContext &stage, const unsigned int begin,
                           const unsigned int end, const Work &work)
  {
    for (unsigned int index = begin; index < end; ++index)
    {
      batch.begin(stage, index);
      work();
    }
  }

  template <typename Work>
  void DgStage::sweep_batches(const StageContext &stage, const Work &work)
  {
    const auto on_cells = [&](const unsigned int begin, const unsigned int end)
    { each_batch(stage, begin, end, work); };
    sweep.run(std::cref(on_cells));
  }

  void DgStage::advance(const StageContext &stage)
  {
    sweep_batches(stage,
                  [&]
                  {
                    // The memories look at the start of a step, and not at its end, since a step
                    // may be taken back.
                    if (memories && stage.starts_step())
                      sweep.perform(
                          &Profile::update, [&]
                          { memories->observe(batch.index, stage.in + batch.first, stage.time); });
                    if (fringe && stage.starts_step())
                      fringe->record_start();
                    sweep.perform(&Profile::cells, [&] { find_rate(); });
                    sweep.perform(&Profile::update,
                                  [&]
                                  {
                                    update();
                                    if (stage.ends_step)
                                      finish_step();
                                    if (!reconstruction)
                                      prepare_batch();
                                    if (fringe)
                                      fringe->record_result();
                                  });
                  });

    // A reconstruction needs the new means of other cells, and so a second loop.
    if (reconstruction)
      prepare(stage, 0, sweep.cells.size());
  }

  void DgStage::prepare(const StageContext &stage, const unsigned int begin, const unsigned int end)
  {
    if (reconstruction)
      sweep.perform(&Profile::exchange, [&] { reconstruction->exchange_means(stage.out); });
    each_batch(stage, begin, end,
               [&] { sweep.perform(&Profile::update, [&] { prepare_batch(); }); });
  }

  void DgStage::show_halo(const StageContext &stage, Pack *in)
  {
    if (!fringe)
      return;
    StageContext shown = stage;
    shown.out = in;
    shown.next_time = stage.time;
    shown.ends_step = false;
    fringe->aim_at(stage);

    // What the limiter takes from a copy is lost to nobody.
    const bool had_lost_water = has_lost_water;
    each_batch(shown, sweep.schedule.n_evaluated_batches(), sweep.cells.size(),
               [&]
               {
                 fringe->replay(in + batch.first);
                 sweep.perform(&Profile::update, [&] { prepare_batch(); });
               });
    has_lost_water = had_lost_water;
  }

  void DgStage::evaluate(const StageContext &stage)
  {
    sweep_batches(stage,
                  [&]
                  {
                    sweep.perform(&Profile::cells, [&] { find_rate(); });
                    const Pack per_second = batch.over_scale(1);
                    for (std::size_t m = 0; m < batch.size; ++m)
                      stage.out[batch.first + m] = per_second * rate[m];
                  });
  }

  void DgStage::hold(StageContext stage)
  {
    stage.is_of_background = true;
    sweep_batches(stage,
                  [&]
                  {
                    find_flow_rate();
                    held->record(batch, rate.data());
                    if (filter)
                      filter->spare(batch, stage.in + batch.first);
                  });
  }

  double DgStage::courant_rate() const
  {
    Pack largest = 0.;
    for (const Pack &own : courant_rates)
      largest = std::max(largest, own);
    double result = has_lost_water ? std::numeric_limits<double>::infinity() : 0;
    Batch::raise(result, largest);
    return result;
  }

  bool DgStage::amends_state() const
  {
    return reconstruction || kernels.limiter || tracer_limiter || wind != nullptr || memories;
  }

  // The set-up.

  namespace
  {
    Kernels kernels_for(const Problem &problem)
    {
      return make_kernels(problem.space,
                          {problem.planet.gravity, problem.form == Form::balanced, problem.datum,
                           problem.limiter ? std::optional(problem.dry_depth()) : std::nullopt,
                           problem.has_friction});
    }
  } // namespace

  DgStage::DgStage(const CellModes &ground, Schedule schedule, const ClassCells *of_class,
                   const MakeReconstruction &make_reconstruction)
      : sweep(ground, std::move(schedule)), kernels(kernels_for(ground.problem)),
        batch(sweep, *kernels.element), terms(make_term_kernels(sweep, *kernels.element)),
        reconstruction(make_reconstruction ? make_reconstruction(sweep.schedule) : nullptr),
        blendings(kernels.limiter ? sweep.cells.size() : 0), rate(batch.size, Pack(0.)),
        courant_rates(sweep.schedule.n_evaluated_batches(), Pack(0.))
  {
    const Problem &problem = ground.problem;
    if (of_class != nullptr)
      fringe.emplace(batch, *of_class);
    if (!problem.remembered.empty())
      memories.emplace(sweep, *kernels.element);
    if (const auto *const term = problem.terms.find<Head>())
      head.emplace(*term, batch);
    if (problem.terms.find<Hold>() != nullptr)
      held.emplace(batch);
    if (problem.limiter && problem.may_add_water())
      sinks.emplace(batch);
    if (problem.has_sources())
      watch.emplace();
    if (problem.filter)
      filter.emplace(batch);
    if (problem.tracers.size() > 0)
      tracers.emplace(batch);
    if (tracers && (problem.limiter || problem.tracers.keeps_bounds))
      tracer_limiter.emplace(batch);
    if (problem.terms.find<PrescribedWind>() != nullptr)
    {
      auto stand_in = std::make_unique<WindKernel>(batch, std::move(kernels.flow));
      wind = stand_in.get();
      kernels.flow = std::move(stand_in);
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
