// A Runge-Kutta stage is a list of passes, each of which does one thing to a batch of cells.
#pragma once

#include "loop/kernels/flow_kernel.h"
#include "state/scheme.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// What all batches of a stage share. Registers hold the unknowns' modes, batch after batch.
  struct StageContext
  {
    /// The stage value S that is evaluated, and the one that results. They may be the same.
    const Pack *in;
    Pack *out;

    /// The registers U and D of Stage.
    const Pack *start;
    Pack *increment;

    double time = 0, step = 0; ///< s
    Stage weights = {};

    /// The time that `out` has, and how long the rate counts in the step's result, in s.
    double next_time = 0, share_of_step = 0;

    /// Whether `in` is the state at the start of a step, and whether `out` is that at its end.
    bool starts_step = false, ends_step = false;
  };

  /// A batch of cells on its way through the passes.
  struct BatchWork
  {
    /// In the order of the schedule.
    unsigned int index;

    /// Where its modes start in a register, and their number.
    std::size_t first, size;

    CellBatch tables;

    /// As CellKernel::integrate() gives it. It lasts until the next pass that needs neighbours.
    Pack *rate;
  };

  class Pass
  {
  public:
    explicit Pass(double Profile::*const account) : account(account) {}
    virtual ~Pass() = default;

    virtual void run(const StageContext &stage, BatchWork &batch) = 0;

    /// A pass that stays within its cells is fused with those before it: a batch goes through all
    /// of them while it is in the cache. One that needs neighbours waits until every batch has come
    /// this far, and then calls exchange().
    virtual bool needs_neighbours() const { return false; }

    /// Fetches what run() needs of other cells. All ranks call it together.
    virtual void exchange(const StageContext &) {}

    /// Where its time is booked.
    double Profile::*const account;
  };

  using Passes = std::vector<Pass *>;

  /// Owns passes.
  class PassStore
  {
  public:
    template <typename Kind, typename... Arguments>
    Kind *make(Arguments &&...arguments)
    {
      auto pass = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
      return static_cast<Kind *>(passes.emplace_back(std::move(pass)).get());
    }

  private:
    std::vector<std::unique_ptr<Pass>> passes;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
