// The unknowns of some cells in SIMD batches, and their way through the stages of a step.
#pragma once

#include "loop/stage.h"
#include "time/stage_fit.h"

#include <list>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// All ranks call its functions together, but for those of one cell.
  class Registers
  {
  public:
    /// As for DgStage.
    Registers(const CellModes &ground, Schedule schedule, const ClassCells *of_class,
              const MakeReconstruction &make_reconstruction = {});

    // One cell.

    /// Of a cell's plain numbers, whose components have `n_modes` each.
    struct Layout
    {
      /// That of CellModes.
      static Layout with_ground(const Problem &problem)
      {
        return {problem.space.basis.n_modes, true};
      }

      std::size_t start_of(const unsigned int unknown) const
      {
        return std::size_t{n_modes} * (has_ground ? component_of_unknown(unknown) : unknown);
      }

      unsigned int n_modes;

      /// Whether it has all components, and not just the unknowns.
      bool has_ground;
    };

    void put(const double *plain, const Layout &layout, const Schedule::Place &place,
             Stream<Pack> &target) const;
    void get(const Stream<Pack> &source, const Schedule::Place &place, const Layout &layout,
             double *plain) const;

    /// The same for the first `count` modes of one unknown, in the scheme's own basis.
    void put_modes(const double *modes, std::size_t unknown, std::size_t count,
                   const Schedule::Place &place, Stream<Pack> &target) const;
    void get_modes(const Stream<Pack> &source, const Schedule::Place &place, std::size_t unknown,
                   std::size_t count, double *modes) const;

    /// Where a batch starts in `state`.
    Pack *state_of(const unsigned int batch) { return &state[batch * stages.batch.size]; }

    // All cells.

    /// After `state` has been set to that of this time in s.
    void start(double time);

    /// Lets the memories of a batch see `state`, unless they have.
    void observe(unsigned int batch);

    /// After some cells of a batch have changed in `state`. prepare() then takes it up.
    void touch(const unsigned int batch) { is_prepared[batch] = 0; }

    /// Brings the traces and the Courant rate up to date with `state`.
    void prepare();

    void advance(const Step &step);
    void take_back_step();

    /// Gives other unknowns the traces, which have been put into `stage_state`.
    StageContext prepare_other(double time);

    const Problem &problem;
    DgStage stages;

    /// U, D and S of Stage. Between steps only the first holds anything, except that if it
    /// `keeps_start`, S is left with the U before the step.
    Stream<Pack> state, increment, stage_state;

    /// The time of `state`, in s.
    double now = 0;

    /// Of the last step, if the problem has sources.
    StepFindings found;

  private:
    /// What follows from an integrator's stages.
    struct Tables
    {
      std::vector<Stage> stages;
      std::vector<double> shares;
      StageFit fit;
      std::optional<DenseOutput> dense;
    };
    const Tables &tables_of(const Integrator &integrator);

    StageContext context(const Stream<Pack> &in, Stream<Pack> &out)
    {
      return {in.data(), out.data(), state.data(), increment.data()};
    }

    const bool has_sources = problem.has_sources(), keeps_start = problem.may_repeat_steps();
    std::list<Tables> known_tables;

    /// The time before the last step, in s.
    double before = 0;

    /// For each batch but the halo.
    std::vector<std::uint8_t> is_prepared, is_observed;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
