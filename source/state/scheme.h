#pragma once

#include "state/solution.h"
#include "state/step.h"

namespace rkdleg::internal
{
  /// Seconds spent on each kind of work.
  struct Profile
  {
    double cells = 0, faces = 0, vertices = 0, exchange = 0;

    /// The Runge-Kutta update, with the new traces and the step size.
    double update = 0;
  };

  /// Cells that take their steps together. All ranks call the functions that are not const
  /// together. If a user's flux or case throws, its rank alone gets the exception, after it has
  /// done its share of the communication.
  class StepClass
  {
  public:
    virtual ~StepClass() = default;

    virtual void advance(const Step &step) = 0;

    /// Goes back to the unknowns before the step that has just been taken. It needs
    /// Problem::may_repeat_steps().
    virtual void take_back_step() { throw std::logic_error("This scheme keeps no earlier step."); }

    /// The Courant number of a step of one second on this rank. It is infinite if the mean state
    /// of a cell is not finite, or its depth negative.
    virtual double courant_rate() const = 0;

    /// Of the last step. It needs Problem::has_sources().
    virtual StepFindings findings() const { throw std::logic_error("This scheme has no sources."); }

    // The rest serves local steps.

    /// Once a step is accepted, and before the faster classes follow.
    virtual void keep_step() {}

    /// Once those have caught up.
    virtual void settle() {}
  };

  /// Of a class of local steps, on all ranks together.
  struct ClassSize
  {
    /// Its own cells, and those with the copies that it evaluates.
    std::uint64_t own, evaluated;

    /// The most that any rank has: of evaluated cells, and of ranks that it exchanges traces with.
    std::uint64_t most_on_a_rank, most_partners;
  };

  /// A discretisation on one fixed mesh, with its own copy of the unknowns. It is made from a
  /// solution, whose mesh and ground it takes, and load() comes before all else.
  ///
  /// As a StepClass it is all cells or, with local steps, the slowest class.
  class Scheme : public StepClass
  {
  public:
    /// With local steps, the classes from the slowest. Otherwise they are empty.
    virtual std::vector<std::pair<StepClass *, ClassSize>> classes() { return {}; }

    /// Takes the unknowns of a solution on the same mesh, at a time in seconds.
    virtual void load(const Solution &solution, double time) = 0;

    /// Whether store() would now tell more than load() was given, as it does if the scheme limits
    /// or completes the state, or keeps a field with a memory.
    virtual bool amends_what_it_loads() const { return false; }

    /// Copies the unknowns back, and adds to the solution's memories.
    virtual void store(Solution &solution) const = 0;

    /// The same for these cells at least.
    virtual void store_cells(Solution &solution, const std::vector<unsigned int> & /*cells*/) const
    {
      store(solution);
    }

    /// Whether all ranks must call those two together.
    virtual bool stores_together() const { return false; }

    /// The change in a second of any unknowns, in the order of Solution::get_unknowns(). The two
    /// may be the same array. The scheme's own unknowns stay as they are.
    virtual void evaluate(double time, const dealii::ArrayView<const double> &unknowns,
                          const dealii::ArrayView<double> &rate) = 0;

    /// From now on, takes away the rate that this state has at time 0: all of the depth's and the
    /// momentum's. The water that this adds or takes has the local tracers.
    virtual void hold(const Solution & /*background*/) {}

    /// Later steps add their times to `target`, unless it is null.
    virtual void record_profile(Profile * /*target*/) {}
  };
} // namespace rkdleg::internal
