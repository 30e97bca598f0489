// The friction of doc/method/terms.md, with the symbols of that page.
#pragma once

#include "loop/term_kernels/formulas.h"
#include "loop/term_kernels/term_kernel.h"
#include "terms/friction.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class FrictionKernel final : public TermKernel
  {
  public:
    using Owner = Friction;

    FrictionKernel(const Friction &term, Sweep &sweep, const Element &element);

    void add_to_rate(Batch &batch) override;
    void make_implicit(Batch &batch, Pack *rate) override;

  private:
    void add_quadratic(Batch &batch);

    /// With one theta for each node, or for each cell. `tau` is in the unit of Batch::over_scale().
    /// They return the sum of the squared lags.
    Pack throttle_nodes(Batch &batch, const Pack &tau, Pack *rate) const;
    static Pack throttle_cells(const Batch &batch, const Pack &tau, const Pack &stiffness,
                               Pack *rate);

    const Friction &term;
    TermFormulas formulas;

    // Of the batch whose turn it is. Rates are times Batch::scale.

    /// The quadratic friction's rate is kappa times |Lambda h u|.
    BatchNodes kappas, quadratic_rates, over_depths;
    Pack largest_kappa = 0., largest_quadratic_rate = 0.;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
