#pragma once

#include "loop/term_kernels/term_kernel.h"
#include "physics/friction.h"
#include "terms/friction.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class FrictionKernel final : public TermKernel
  {
  public:
    using Owner = Friction;

    FrictionKernel(const Friction &term, Sweep &, const Element &) : term(term) {}

    void add_to_rate(Batch &batch) override
    {
      const std::size_t n_points = batch.element.n_points;
      const Pack *const momentum = batch.unknowns() + lambda_hu * n_points,
                        drag = term.drag_rate * batch.scale;
      Pack *const rate = batch.rate_of(lambda_hu);
      if (term.roughness > 0)
        add_with_manning(batch, drag);
      else
        for (std::size_t k = 0; k < 2 * n_points; ++k)
          rate[k] -= drag * momentum[k];
    }

  private:
    /// Manning's rate is at most 1 over the step, so that it can stop a film but never turn it
    /// round.
    void add_with_manning(Batch &batch, const Pack drag) const
    {
      const std::size_t n = batch.element.n, n_points = batch.element.n_points;
      const Pack *const columns = batch.tables.geometry + CellGeometry::X,
                        *const rows = batch.tables.geometry + batch.element.at.Y,
                        *const over_rho = batch.tables.geometry + batch.element.at.over_rho,
                        *const over_lambda = batch.over_lambda(),
                        *const unknowns = batch.unknowns(),
                        *const along_x = unknowns + lambda_hu * n_points,
                        *const along_y = unknowns + lambda_hv * n_points;
      const Pack most = batch.scale / std::max(batch.stage->step, tiny<Pack>(1e-100)),
                 factor = batch.scale * term.roughness;
      Pack *const rate = batch.flow.rate;

      // The rate is g n^2 |h u| h^(-7/3), which needs no division. Short loops let the long chains
      // of neighbouring nodes overlap.
      BatchNodes depths, roots, discharges;
      for (std::size_t qy = 0, q = 0; qy < n; ++qy)
      {
        const Pack Y = rows[qy], YY = 1. + Y * Y, twice = Y + Y;
        for (std::size_t qx = 0; qx < n; ++qx, ++q)
        {
          const Pack X = columns[qx], XX = 1. + X * X, x = along_x[q], y = along_y[q],
                     h = std::max(depth_of(unknowns[q], over_lambda[q]), Pack(thinnest_film));
          discharges[q] = XX * YY * (XX * x * x + y * (YY * y - twice * X * x));
          depths[q] = h;
          roots[q] = rough_inverse_cube_root(h);
        }
      }
      for (std::size_t q = 0; q < n_points; ++q)
      {
        discharges[q] = factor * square(over_rho[q]) * over_lambda[q] * std::sqrt(discharges[q]);
        roots[q] = better_inverse_cube_root(depths[q], roots[q]);
      }
      for (std::size_t q = 0; q < n_points; ++q)
        roots[q] = better_inverse_cube_root(depths[q], roots[q]);
      for (std::size_t q = 0; q < n_points; ++q)
      {
        const Pack root = roots[q], squared = root * root,
                   friction =
                       drag +
                       std::min((discharges[q] * root) * squared * (squared * squared), most);
        rate[lambda_hu * n_points + q] -= friction * along_x[q];
        rate[lambda_hv * n_points + q] -= friction * along_y[q];
      }
    }

    const Friction &term;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
