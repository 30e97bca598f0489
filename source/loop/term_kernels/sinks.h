// With the limiter, a sink takes no more water than there is. doc/method/terms.md has the three
// steps. In the nodal space, the modes are the values at the nodes.
#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class SinkKernel
  {
  public:
    explicit SinkKernel(const Batch &batch)
        : owed(batch.sweep.cells.size(), batch.element.n_points), owes(batch.sweep.cells.size())
    {
    }

    /// Before Batch::water is added to the rate: takes out of it what might empty a node.
    void defer(Batch &batch);

    /// Once all rates are known: takes that from what a forward Euler step would leave.
    void take(Batch &batch, Pack *rate);

    /// After a step's last update: takes from its result what the stages could not.
    void settle(Batch &batch, Pack *modes);

  private:
    /// Of the batch whose turn it is, as a positive rate.
    BatchNodes deferred;
    bool has_deferred = false;

    /// Lambda h at each node, and for each batch whether any is.
    NodeTable owed;
    std::vector<bool> owes;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
