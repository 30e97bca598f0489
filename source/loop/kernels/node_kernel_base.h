#pragma once

#include "base/unrolled.h"
#include "loop/kernels/element.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// What depends on the n x n nodes alone, and not on the space.
  template <unsigned int n>
  class NodeKernelBase : public NodeKernel
  {
  public:
    explicit NodeKernelBase(const Basis &basis) : lift(0.5 / basis.weights[0])
    {
      AssertDimension(basis.n_nodes, n);
      for (unsigned int i = 0; i < n; ++i)
      {
        weights[i] = basis.weights[i];
        for (unsigned int m = 0; m < n; ++m)
          derivative[i][m] = basis.differentiation[i * n + m];
      }
      for (unsigned int i = 0; i < half; ++i)
        for (unsigned int m = 0; m < half; ++m)
        {
          const Pack &near = derivative[i][m], &far = derivative[i][n - 1 - m];
          of_even[i][m] = 2 * m + 1 == n ? near : 0.5 * (near + far);
          of_odd[i][m] = 0.5 * (near - far);
        }
    }

    Pack mean(const Pack *values) const final
    {
      Pack sum = 0.;
      for (unsigned int qy = 0; qy < n; ++qy)
      {
        Pack row = 0.;
        for (unsigned int qx = 0; qx < n; ++qx)
          row += weights[qx] * values[qy * n + qx];
        sum += weights[qy] * row;
      }
      return sum;
    }

    [[gnu::flatten]] void differentiate(const Pack *f, const Pack *g, Pack *by_xi,
                                        Pack *by_eta) const final
    {
      for (unsigned int line = 0; line < n; ++line)
        along_line<1>(f + line * n, by_xi + line * n);
      for (unsigned int line = 0; line < n; ++line)
        along_line<n>(g + line, by_eta + line);
    }

  protected:
    static constexpr unsigned int n_points = n * n;
    using Nodes = std::array<Pack, n_points>;

    /// Calls visit(side, point, node).
    template <typename Visit>
    RKDLEG_INLINE static void each_rim_point(const Visit &visit)
    {
      unrolled<n_sides>(
          [&](const auto side)
          {
#pragma GCC unroll 16
            for (unsigned int p = 0; p < n; ++p)
            {
              const auto [qx, qy] = node_on_side(side, p, n);
              visit(side, p, qy * n + qx);
            }
          });
    }

    RKDLEG_INLINE static void invert_on_rim(const Pack *mass, Nodes &inverse)
    {
#pragma GCC unroll 100
      for (unsigned int q = 0; q < n_points; ++q)
        if (is_on_rim(q, n))
          inverse[q] = if_less(Pack(least_mass), mass[q], 1. / std::max(mass[q], Pack(least_mass)),
                               Pack(0.));
    }

    RKDLEG_INLINE static void ratios_on_rim(const Pack *tracer, const Nodes &over_mass,
                                            const std::size_t stride, Pack *sides)
    {
      each_rim_point([&](const unsigned int side, const unsigned int p, const unsigned int q)
                     { sides[side * stride + p] = tracer[q] * over_mass[q]; });
    }

    /// The source, less what leaves through the sides.
    RKDLEG_INLINE Nodes with_sides(const MassFlux &flux, const Inflow &inflow, const Pack *ratios,
                                   const Pack *source) const
    {
      Nodes sum;
#pragma GCC unroll 100
      for (unsigned int q = 0; q < n_points; ++q)
        sum[q] = source != nullptr ? source[q] : Pack(0.);
      each_rim_point(
          [&](const unsigned int side, const unsigned int p, const unsigned int q)
          {
            const unsigned int point = side * n + p;
            sum[q] -= lift * (flux.sides[point] * ratios[q] +
                              inflow.flux[point] * inflow.ratios[side * inflow.stride + n - 1 - p]);
          });
      return sum;
    }

    /// On [0, 1].
    std::array<std::array<Pack, n>, n> derivative;
    std::array<Pack, n> weights;

  private:
    static constexpr unsigned int half = (n + 1) / 2;

    /// Mirrored nodes share their sums over the even and the odd part.
    template <unsigned int stride>
    RKDLEG_INLINE void along_line(const Pack *in, Pack *out) const
    {
      std::array<Pack, half> even, odd;
      unrolled<half>(
          [&](const auto m)
          {
            const Pack low = in[m * stride], high = in[(n - 1 - m) * stride];
            even[m] = 2 * m + 1 == n ? low : low + high;
            odd[m] = low - high;
          });
      unrolled<half>(
          [&](const auto i)
          {
            Pack symmetric = of_odd[i][0] * odd[0], skew = of_even[i][0] * even[0];
            for (unsigned int m = 1; m < n / 2; ++m)
              symmetric += of_odd[i][m] * odd[m];
            for (unsigned int m = 1; m < half; ++m)
              skew += of_even[i][m] * even[m];
            out[i * stride] = 2 * i + 1 == n ? symmetric : symmetric + skew;
            if (2 * i + 1 != n)
              out[(n - 1 - i) * stride] = symmetric - skew;
          });
    }

    std::array<std::array<Pack, half>, half> of_even, of_odd;

    /// Turns a side's flux into a source at its nodes: 1 over twice their weight.
    Pack lift;
  };

  /// For the spaces whose modes are the values at the nodes.
  template <unsigned int n>
  class CollocatedNodeKernel : public NodeKernelBase<n>
  {
  public:
    using NodeKernelBase<n>::NodeKernelBase;

    const Pack *to_nodes(const Pack *modes, unsigned int, Pack *) const final { return modes; }

    void project(const Pack *values, Pack *modes) const final { std::copy_n(values, n * n, modes); }
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
