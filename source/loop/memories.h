#pragma once

#include "loop/kernels/element.h"
#include "loop/sweep.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Keeps the greatest value of each field with a memory, at the nodes of the output.
  class Memories
  {
  public:
    Memories(const Sweep &sweep, const Element &element);

    /// Raises a batch's values by those of these modes, where they are wet.
    void observe(unsigned int batch, const Pack *modes);

    /// Raises the solution's memories by all that has been observed.
    void hand_over(Solution &solution) const;

    void forget();

  private:
    const Sweep &sweep;
    const Element &element;
    const Problem &problem;
    const std::size_t n_points;

    /// 1 / Lambda at the nodes of the output. It is empty if those are the scheme's own.
    NodeTable over_lambda;

    /// For each batch, field after field.
    NodeTable greatest;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
