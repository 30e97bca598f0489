#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The arithmetic of a term of terms/. A kernel names that term as its `Owner`, and is
  /// constructed from it, the Sweep and the Element.
  class TermKernel
  {
  public:
    virtual ~TermKernel() = default;

    /// Adds to the flow's rate at the nodes.
    virtual void add_to_rate(Batch &batch) = 0;

    /// An implicit term changes here the whole rate of the flow's modes.
    virtual void make_implicit(Batch &, Pack * /*rate*/) {}

    /// A term with faces writes here what its neighbours will need of the batch's new state.
    virtual void write_sides(Batch &) {}
  };

  /// For all of the problem's terms but Head, Hold and PrescribedWind, which have places of their
  /// own in a stage. All ranks must call it.
  std::vector<std::unique_ptr<TermKernel>> make_term_kernels(Sweep &sweep, const Element &element);
} // namespace rkdleg::internal::RKDLEG_PRECISION
