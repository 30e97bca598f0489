#pragma once

#include "space/basis.h"

namespace rkdleg::internal
{
  /// The basis of the space gauss, with the changes between its values and the modes of Q, which
  /// hold the same polynomial.
  class GaussBasis : public Basis
  {
  public:
    explicit GaussBasis(const unsigned int degree)
        : Basis(degree, Space::gauss), at_ends{values_at({0.}), values_at({1.})},
          legendre(Basis(degree, Space::Q).values_at(nodes))
    {
      for (unsigned int k = 0; k < n_nodes; ++k)
        for (unsigned int q = 0; q < n_nodes; ++q)
          moments.push_back((2 * k + 1) * weights[q] * legendre[q * n_nodes + k]);
    }

    void from_modes(const double *modes, double *at_nodes) const
    {
      evaluate(modes, legendre, legendre, at_nodes);
    }

    void to_modes(const double *at_nodes, double *modes) const
    {
      evaluate(at_nodes, moments, moments, modes);
    }

    /// The tables of the lower and of the upper end.
    std::array<Table, 2> at_ends;

  private:
    Table legendre, moments;
  };
} // namespace rkdleg::internal
