#pragma once

#include "loop/kernels/node_kernel_base.h"
#include "loop/kernels/node_line.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The sides have no nodes here, so their mixing ratios are interpolated.
  template <unsigned int n>
  class GaussNodeKernel final : public CollocatedNodeKernel<n>
  {
  public:
    explicit GaussNodeKernel(const Basis &basis) : CollocatedNodeKernel<n>(basis), line(basis) {}

    [[gnu::flatten]] void side_ratios(const Pack *mass, const Pack *tracers,
                                      const unsigned int count, const std::size_t stride,
                                      Pack *sides) const override
    {
      for (std::size_t c = 0; c < count; ++c)
      {
        Nodes ratios;
        for (unsigned int q = 0; q < n_points; ++q)
          ratios[q] = tracers[c * n_points + q] * (1. / mass[q]);
        each_line(
            [&](const auto d, const unsigned int k, const unsigned int first)
            {
              const auto ends = line.template ends<(d == 0 ? 1 : n)>(&ratios[first]);
              for (unsigned int end = 0; end < 2; ++end)
              {
                const unsigned int side = side_at_end(d, end);
                sides[side * stride + c * n + point_of_line(side, k, n) % n] = ends[end];
              }
            });
      }
    }

    [[gnu::flatten]] void carry(const MassFlux &flux, const NodeKernel::Inflow &inflow,
                                const Pack *q, const Pack *source, Pack *rate) const override
    {
      for (unsigned int node = 0; node < n_points; ++node)
        rate[node] = source != nullptr ? source[node] : Pack(0.);
      each_line(
          [&](const auto d, const unsigned int k, const unsigned int first)
          {
            constexpr unsigned int stride = d == 0 ? 1 : n;
            auto outward = line.template ends<stride>(q + first);
            for (unsigned int end = 0; end < 2; ++end)
            {
              const unsigned int side = side_at_end(d, end), point = point_of_line(side, k, n);
              outward[end] =
                  flux.sides[point] * outward[end] +
                  inflow.flux[point] * inflow.ratios[side * inflow.stride + n - 1 - point % n];
            }
            Nodes carried;
            for (unsigned int i = 0, node = first; i < n; ++i, node += stride)
              carried[node] = flux.transport[d][node] * q[node];
            line.template convergence<stride, true>(&carried[first], outward, rate + first);
          });
    }

  private:
    static constexpr unsigned int n_points = n * n;
    using Nodes = std::array<Pack, n_points>;

    /// Calls visit(direction, line, its first node).
    template <typename Visit>
    static void each_line(const Visit &visit)
    {
      unrolled<2>(
          [&](const auto d)
          {
            for (unsigned int k = 0; k < n; ++k)
              visit(d, k, d == 0 ? k * n : k);
          });
    }

    GaussLine<n> line;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
