// Where a class of local steps meets the others, within its stages. doc/method/local_steps.md has
// the method and its words.
#pragma once

#include "loop/term_kernels/tracers.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// A table with some numbers for a few of the batches.
  class SparseTable
  {
  public:
    SparseTable(const std::size_t n_batches, const std::size_t per_batch)
        : per_batch(per_batch), starts(n_batches, absent)
    {
    }

    /// Gives a batch its zeros, unless it has them.
    void add(const unsigned int batch)
    {
      if (starts[batch] != absent)
        return;
      starts[batch] = values.size();
      values.resize(values.size() + per_batch, Pack(0.));
    }

    /// Null if the batch has none.
    Pack *operator[](const unsigned int batch)
    {
      return starts[batch] == absent ? nullptr : &values[starts[batch]];
    }

    const std::size_t per_batch;

  private:
    static constexpr std::size_t absent = ~std::size_t{0};
    std::vector<std::size_t> starts;
    Stream<Pack> values;
  };

  class Fringe
  {
  public:
    /// `batch` is the one whose turn it is. The cells must outlive the fringe.
    Fringe(const Batch &batch, const ClassCells &cells);

    // At a batch's turn.

    bool books(const unsigned int index) { return outflows[index] != nullptr; }

    /// Once the rate is known: books what leaves the sides, and gives the rim its first rate again.
    void take_rate(const TracerKernel *tracers, Pack *rate);

    /// Before a step's first stage, and after each.
    void record_start();
    void record_result();

    /// Sets the lanes of the rim to 0, since that need not bear the step.
    void leave_out_rim(const unsigned int index, Pack &courant_rate)
    {
      if (const Pack *const rim = rims[index])
        courant_rate = if_less(Pack(0.), rim[0], Pack(0.), courant_rate);
    }

    // The halo.

    /// Before the batches of a stage.
    void aim_at(const StageContext &stage);

    /// Sets a batch's modes to what that stage should see.
    void replay(Pack *modes);

    /// The start and the length of each slower class's last step, in s.
    std::vector<std::array<double, 2>> slower_steps;

    /// The coefficients of polynomials in time, each of Batch::size. For the cells that faster
    /// classes replay they are those of the last step, and for the halo those that it is given.
    SparseTable records;

    /// For each side and account, what has left the cell in the last step. Times the cell's width
    /// over R, it is a mean of the component times the squared width.
    SparseTable outflows;

  private:
    /// Replaces a replayed state where it is too far from `safe`, or its tracers are out of bounds.
    void guard_depths(Pack *modes, const Pack *safe) const;
    void guard_tracers(Pack *modes) const;

    const Batch &batch;
    const ClassCells &cells;
    const unsigned int degree;

    /// 1 in the lanes of the rim, and then the rate of the step's first stage.
    SparseTable rims;

    /// For each slower class, the weights of its coefficients in this stage. In the place of the
    /// first, which is always 1, stands the share of its step that has passed.
    std::vector<DenseOutput::Coefficients> weights;
    std::vector<Pack> straight;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
