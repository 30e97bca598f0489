#include "loop/dg_scheme.h"

#include "loop/local_scheme.h"
#include "loop/registers.h"

#include <numeric>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// All cells with one step.
  class DgScheme final : public Scheme
  {
  public:
    DgScheme(const Solution &solution, const MakeReconstruction &make_reconstruction)
        : problem(solution.problem),
          registers(solution, Schedule(solution), nullptr, make_reconstruction)
    {
    }

    void load(const Solution &solution, const double time) override
    {
      put(solution.numbers.data(), solution.numbers_per_cell(), stored, registers.state);
      registers.start(time);
      if (!stages.memories || !stages.memories->arrivals)
        return;
      std::vector<double> row(ArrivalsSoFar::size(max_modes));
      for (unsigned int cell = 0; cell < n_cells(); ++cell)
      {
        ArrivalsSoFar::write(solution, cell, row.data());
        stages.memories->arrivals->go_on_from(schedule.place_of(cell), {row.data()});
      }
    }

    bool amends_what_it_loads() const override { return stages.amends_state(); }

    void store(Solution &solution) const override
    {
      std::vector<unsigned int> all(n_cells());
      std::iota(all.begin(), all.end(), 0);
      store_cells(solution, all);
    }

    void store_cells(Solution &solution, const std::vector<unsigned int> &cells) const override
    {
      std::vector<double> row(stages.memories ? stages.memories->layout.size : 0);
      for (const unsigned int cell : cells)
      {
        const Schedule::Place place = schedule.place_of(cell);
        registers.get(registers.state, place, stored, solution.modes(cell));
        if (!stages.memories)
          continue;
        registers.observe(place.batch);
        stages.memories->write(place, row.data());
        stages.memories->layout.hand_over(row.data(), solution, cell);
      }
    }

    void advance(const Step &step) override { registers.advance(step); }
    void take_back_step() override { registers.take_back_step(); }

    void evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                  const dealii::ArrayView<double> &rate) override
    {
      AssertDimension(unknowns.size(), rate.size());
      const Registers::Layout layout = {problem.unknown_modes(), false};
      const std::size_t stride = problem.unknowns_per_cell();
      put(unknowns.data(), stride, layout, registers.stage_state);
      stages.evaluate(registers.prepare_other(time));
      stages.sweep.failure.throw_if_any();
      for (unsigned int cell = 0; cell < n_cells(); ++cell)
        registers.get(registers.stage_state, schedule.place_of(cell), layout, &rate[cell * stride]);
    }

    void hold(const Solution &background) override
    {
      put(background.numbers.data(), background.numbers_per_cell(), stored, registers.stage_state);
      stages.hold(registers.prepare_other(0));
      registers.prepare();
      stages.sweep.failure.throw_if_any();
    }

    double courant_rate() const override { return stages.courant_rate(); }
    StepFindings findings() const override { return registers.found; }
    void record_profile(Profile *target) override { stages.sweep.profile = target; }

  private:
    unsigned int n_cells() const { return schedule.patch.n_owned; }

    void put(const double *plain, const std::size_t stride, const Registers::Layout &layout,
             Stream<Pack> &target) const
    {
      for (const Schedule::Cells &batch : schedule.cell_batches())
        for (const unsigned int cell : Schedule::distinct(batch))
          registers.put(plain + cell * stride, layout, schedule.place_of(cell), target);
    }

    const Problem &problem;
    const Registers::Layout stored = Registers::Layout::with_ground(problem);

    /// store() lets its memories observe the last state.
    mutable Registers registers;
    DgStage &stages = registers.stages;
    const Schedule &schedule = stages.sweep.schedule;
  };

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution,
                                         const MakeReconstruction &make_reconstruction)
  {
    return std::make_unique<DgScheme>(solution, make_reconstruction);
  }

  std::unique_ptr<Scheme> make_dg_scheme(const Solution &solution)
  {
    return solution.n_classes > 1 ? make_local_scheme(solution) : make_dg_scheme(solution, {});
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
