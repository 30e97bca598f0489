#include "loop/dg_scheme.h"

#include "loop/stage.h"
#include "time/properties.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Holds the registers, and takes them through the stages of a step.
  class DgScheme final : public Scheme
  {
  public:
    DgScheme(const Solution &solution, const MakeReconstruction &make_reconstruction)
        : problem(solution.problem), stages(solution, make_reconstruction),
          state(stages.sweep.cells.size() * stages.batch.size), increment(state.size()),
          stage_state(state.size())
    {
    }

    void load(const Solution &solution, const double time) override
    {
      to_register(solution.numbers.data(), Layout::of(solution), state);
      now = time;
      prepare_state();
      if (stages.memories)
        stages.start_memories(state.data(), solution, now);
    }

    bool amends_what_it_loads() const override
    {
      return problem.has_finite_volumes() || problem.limiter || problem.tracers.keeps_bounds ||
             problem.flow_case->prescribes_wind() || stages.memories;
    }

    void store(Solution &solution) const override
    {
      from_register(state, Layout::of(solution), solution.numbers.data());
      if (stages.memories)
        stages.remember(state.data(), solution, now);
    }

    void advance(const Step &step) override
    {
      now = step.time;
      if (!is_state_prepared)
        prepare_state();
      stages.reset_checks();

      const std::vector<Stage> &weights = step.integrator.stages;
      std::vector<double> shares(weights.size());
      std::optional<StageFit> fit;
      if (has_sources)
      {
        shares = final_weights(step.integrator);
        fit.emplace(step.integrator);
        stages.batch.take_findings(); // what evaluate() and load() have left
      }

      // A step starts with S = U and D = 0, and ends with U = S. Nothing is copied for that.
      for (std::size_t k = 0; k < weights.size(); ++k)
      {
        const bool is_first = k == 0, is_last = k + 1 == weights.size();
        StageContext stage =
            context(is_first ? state : stage_state, is_last && !keeps_start ? state : stage_state);
        stage.weights = weights[k];
        if (is_first)
          stage.weights.state_from_increment = stage.weights.increment_kept = 0;
        stage.time = step.time + stage.weights.time * step.length;
        stage.next_time = step.time + (is_last ? 1 : weights[k + 1].time) * step.length;
        stage.step = step.length;
        stage.share_of_step = shares[k] * step.length;
        stage.ends_step = is_last;
        stage.whole = &step;
        stage.number = k;
        stage.fit = fit ? &*fit : nullptr;
        stages.advance(stage);
      }
      if (keeps_start)
        state.swap(stage_state);
      before = step.time;
      now = step.time + step.length;
      if (has_sources)
        found = stages.batch.take_findings();
      stages.sweep.failure.throw_if_any();
    }

    void take_back_step() override
    {
      Assert(keeps_start, dealii::ExcMessage("The step has overwritten its start."));
      state.swap(stage_state);
      now = before;
      is_state_prepared = false;
    }

    void evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                  const dealii::ArrayView<double> &rate) override
    {
      AssertDimension(unknowns.size(), rate.size());
      const Layout layout = {problem.unknowns_per_cell(), problem.unknown_modes(), false};
      stages.evaluate(prepare_other(unknowns.data(), layout, time));
      stages.sweep.failure.throw_if_any();
      from_register(stage_state, layout, rate.data());
    }

    void hold(const Solution &background) override
    {
      stages.hold(prepare_other(background.numbers.data(), Layout::of(background), 0));
      prepare_state();
      stages.sweep.failure.throw_if_any();
    }

    double courant_rate() const override { return stages.courant_rate(); }
    StepFindings findings() const override { return found; }
    void record_profile(Profile *target) override { stages.sweep.profile = target; }

  private:
    /// Of a plain array, whose cells are `stride` apart and whose components have `n_modes`
    /// numbers.
    struct Layout
    {
      static Layout of(const Solution &solution)
      {
        return {solution.numbers_per_cell(), solution.problem.space.basis.n_modes, true};
      }

      std::size_t stride;
      unsigned int n_modes;

      /// Whether it has all components, and not just the unknowns.
      bool has_ground;
    };

    /// Calls visit(its start in a register, its lane, its start in the array) for each unknown
    /// component of each cell.
    template <typename Visit>
    void pair_up(const Layout &layout, const Visit &visit) const
    {
      std::size_t in_register = 0;
      for (const Schedule::Cells &cells : stages.sweep.schedule.cell_batches())
        for (unsigned int k = 0; k < problem.n_unknown_components();
             ++k, in_register += problem.space.basis.n_modes)
        {
          const std::size_t first =
              std::size_t{layout.n_modes} * (layout.has_ground ? component_of_unknown(k) : k);
          for (unsigned int lane = 0; lane < pack_lanes; ++lane)
            visit(in_register, lane, cells[lane] * layout.stride + first);
        }
    }

    void to_register(const double *plain, const Layout &layout, Stream<Pack> &target) const
    {
      pair_up(layout,
              [&](const std::size_t first, const unsigned int lane, const std::size_t in_plain)
              {
                std::array<double, max_modes> room;
                const double *const modes =
                    problem.space.from_storage(plain + in_plain, room.data());
                for (unsigned int m = 0; m < layout.n_modes; ++m)
                  target[first + m][lane] = modes[m];
              });
    }

    void from_register(const Stream<Pack> &source, const Layout &layout, double *plain) const
    {
      pair_up(layout,
              [&](const std::size_t first, const unsigned int lane, const std::size_t in_plain)
              {
                double *const modes = plain + in_plain;
                for (unsigned int m = 0; m < layout.n_modes; ++m)
                  modes[m] = source[first + m][lane];
                problem.space.to_storage(modes);
              });
    }

    StageContext context(const Stream<Pack> &in, Stream<Pack> &out)
    {
      return {in.data(), out.data(), state.data(), increment.data()};
    }

    /// Brings the traces and the Courant rate up to date with `state`.
    void prepare_state()
    {
      StageContext stage = context(state, state);
      stage.ends_step = true;
      stage.next_time = now;
      stages.reset_checks();
      stages.prepare(stage);
      is_state_prepared = true;
    }

    /// Puts other unknowns into `stage_state`, and gives them the traces.
    StageContext prepare_other(const double *plain, const Layout &layout, const double time)
    {
      to_register(plain, layout, stage_state);
      StageContext stage = context(stage_state, stage_state);
      stage.time = stage.next_time = time;
      is_state_prepared = false;
      stages.prepare(stage);
      return stage;
    }

    const Problem &problem;
    const bool has_sources = problem.has_sources(), keeps_start = problem.may_repeat_steps();

    /// store() uses its scratch, and lets its memories observe the last state.
    mutable DgStage stages;

    /// U, D and S of Stage. Between steps only the first holds anything, except that if it
    /// `keeps_start`, S is left with the U before the step.
    Stream<Pack> state, increment, stage_state;

    /// The time of `state`, and that before the last step, in s.
    double now = 0, before = 0;
    bool is_state_prepared = false;
    StepFindings found;
  };

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution,
                                         const MakeReconstruction &make_reconstruction)
  {
    return std::make_unique<DgScheme>(solution, make_reconstruction);
  }

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution)
  {
    return make_dg_scheme(solution, {});
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
