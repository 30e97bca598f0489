#include "loop/registers.h"

#include "time/properties.h"

#include <cstring>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Registers::Registers(const CellModes &ground, Schedule schedule, const ClassCells *of_class,
                       const MakeReconstruction &make_reconstruction)
      : problem(ground.problem), stages(ground, std::move(schedule), of_class, make_reconstruction),
        state(stages.sweep.cells.size() * stages.batch.size, Pack(0.)), increment(state),
        stage_state(state), is_prepared(stages.sweep.schedule.n_evaluated_batches()),
        is_observed(is_prepared)
  {
  }

  void Registers::put_modes(const double *modes, const std::size_t unknown, const std::size_t count,
                            const Schedule::Place &place, Stream<Pack> &target) const
  {
    const Batch &batch = stages.batch;
    Pack *const own = &target[place.batch * batch.size + unknown * batch.element.n_modes];
    const std::size_t n_exact = unknown == lambda_h ? n_residues(problem) : 0;
    stages.sweep.schedule.each_lane_of(place,
                                       [&](const unsigned int lane)
                                       {
                                         for (std::size_t m = 0; m < count; ++m)
                                           own[m][lane] = modes[m];
                                         for (std::size_t m = 0; m < n_exact; ++m)
                                           own[batch.n_unknowns + m][lane] =
                                               modes[m] - own[m][lane];
                                       });
  }

  void Registers::get_modes(const Stream<Pack> &source, const Schedule::Place &place,
                            const std::size_t unknown, const std::size_t count, double *modes) const
  {
    const Batch &batch = stages.batch;
    const Pack *const own = &source[place.batch * batch.size + unknown * batch.element.n_modes];
    for (std::size_t m = 0; m < count; ++m)
      modes[m] = own[m][place.lane];
    for (std::size_t m = 0, n = unknown == lambda_h ? n_residues(problem) : 0; m < n; ++m)
      modes[m] += own[batch.n_unknowns + m][place.lane];
  }

  void Registers::put(const double *plain, const Layout &layout, const Schedule::Place &place,
                      Stream<Pack> &target) const
  {
    std::array<double, max_modes> room;
    for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
      put_modes(problem.space.from_storage(plain + layout.start_of(k), room.data()), k,
                layout.n_modes, place, target);
  }

  void Registers::get(const Stream<Pack> &source, const Schedule::Place &place,
                      const Layout &layout, double *plain) const
  {
    for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
    {
      get_modes(source, place, k, layout.n_modes, plain + layout.start_of(k));
      problem.space.to_storage(plain + layout.start_of(k));
    }
  }

  void Registers::start(const double time)
  {
    now = time;
    std::fill(is_prepared.begin(), is_prepared.end(), 0);
    std::fill(is_observed.begin(), is_observed.end(), 0);
    stages.has_lost_water = false;
    prepare();
    for (unsigned int batch = 0; batch < is_prepared.size() && stages.memories; ++batch)
      stages.memories->start(batch, state_of(batch), now);
  }

  void Registers::observe(const unsigned int batch)
  {
    if (stages.memories && std::exchange(is_observed[batch], 1) == 0)
      stages.memories->observe(batch, state_of(batch), now);
  }

  void Registers::prepare()
  {
    StageContext stage = context(state, state);
    stage.ends_step = true;
    stage.next_time = now;
    for (auto begin = is_prepared.begin(), end = is_prepared.end(); begin != end;)
    {
      const auto first = std::find(begin, end, 0);
      begin = std::find(first, end, 1);
      std::fill(first, begin, 1);
      if (first != begin)
        stages.prepare(stage, first - is_prepared.begin(), begin - is_prepared.begin());
    }
  }

  const Registers::Tables &Registers::tables_of(const Integrator &integrator)
  {
    const std::vector<Stage> &own = integrator.stages;
    for (const Tables &known : known_tables)
      if (known.stages.size() == own.size() &&
          std::memcmp(known.stages.data(), own.data(), own.size() * sizeof(Stage)) == 0)
        return known;
    return known_tables.emplace_back(
        Tables{own, final_weights(integrator), StageFit(integrator),
               stages.fringe ? std::optional(DenseOutput(integrator, problem.local_steps->degree))
                             : std::nullopt});
  }

  void Registers::advance(const Step &step)
  {
    // At a formula's switch, a step starts just after the last one has ended.
    if (std::exchange(now, step.time) != step.time && stages.prepares_for_one_time())
      std::fill(is_prepared.begin(), is_prepared.end(), 0);
    stages.has_lost_water = false;
    prepare();
    if (has_sources)
      stages.batch.take_findings(); // what evaluate() and load() have left

    // A step starts with S = U and D = 0, and ends with U = S. Nothing is copied for that.
    const Tables &tables = tables_of(step.integrator);
    const std::vector<Stage> &weights = tables.stages;
    for (std::size_t k = 0; k < weights.size(); ++k)
    {
      const bool is_first = k == 0, is_last = k + 1 == weights.size();
      Stream<Pack> &in = is_first ? state : stage_state;
      StageContext stage = context(in, is_last && !keeps_start ? state : stage_state);
      stage.weights = weights[k];
      if (is_first)
        stage.weights.state_from_increment = stage.weights.increment_kept = 0;
      stage.time = step.time + stage.weights.time * step.length;
      stage.next_time = step.time + (is_last ? 1 : weights[k + 1].time) * step.length;
      stage.step = step.length;
      stage.share_of_step = tables.shares[k] * step.length;
      stage.ends_step = is_last;
      stage.whole = &step;
      stage.number = k;
      stage.fit = &tables.fit;
      stage.dense = tables.dense ? &*tables.dense : nullptr;
      stages.show_halo(stage, in.data());
      stages.advance(stage);
    }
    if (keeps_start)
      state.swap(stage_state);
    before = step.time;
    now = step.time + step.length;
    std::fill(is_observed.begin(), is_observed.end(), 0);
    if (has_sources)
      found = stages.batch.take_findings();
    stages.sweep.failure.throw_if_any();
  }

  void Registers::take_back_step()
  {
    Assert(keeps_start, dealii::ExcMessage("The step has overwritten its start."));
    state.swap(stage_state);
    now = before;
    std::fill(is_prepared.begin(), is_prepared.end(), 0);
  }

  StageContext Registers::prepare_other(const double time)
  {
    StageContext stage = context(stage_state, stage_state);
    stage.time = stage.next_time = time;
    std::fill(is_prepared.begin(), is_prepared.end(), 0);
    stages.prepare(stage, 0, is_prepared.size());
    stages.show_halo(stage, stage.out);
    return stage;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
