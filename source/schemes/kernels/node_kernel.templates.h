#pragma once

#include "schemes/kernels/modal_transforms.h"
#include "schemes/kernels/nodal_terms.h"
#include "schemes/kernels/node_kernel.h"

namespace rkdleg::internal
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
          const Simd &near = derivative[i][m], &far = derivative[i][n - 1 - m];
          of_even[i][m] = 2 * m + 1 == n ? near : 0.5 * (near + far);
          of_odd[i][m] = 0.5 * (near - far);
        }
    }

    Simd mean(const Simd *values) const final
    {
      Simd sum = 0.;
      for (unsigned int qy = 0; qy < n; ++qy)
      {
        Simd row = 0.;
        for (unsigned int qx = 0; qx < n; ++qx)
          row += weights[qx] * values[qy * n + qx];
        sum += weights[qy] * row;
      }
      return sum;
    }

    [[gnu::flatten]] void differentiate(const Simd *f, const Simd *g, Simd *by_xi,
                                        Simd *by_eta) const final
    {
      for (unsigned int line = 0; line < n; ++line)
        along_line<1>(f + line * n, by_xi + line * n);
      for (unsigned int line = 0; line < n; ++line)
        along_line<n>(g + line, by_eta + line);
    }

  protected:
    static constexpr unsigned int n_points = n * n;
    using Nodes = std::array<Simd, n_points>;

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

    RKDLEG_INLINE static void invert_on_rim(const Simd *mass, Nodes &inverse)
    {
#pragma GCC unroll 100
      for (unsigned int q = 0; q < n_points; ++q)
        if (q < n || q >= n_points - n || q % n == 0 || q % n == n - 1)
          inverse[q] = if_less(Simd(least_mass), mass[q], 1. / std::max(mass[q], Simd(least_mass)),
                               Simd(0.));
    }

    RKDLEG_INLINE static void ratios_on_rim(const Simd *tracer, const Nodes &over_mass,
                                            const std::size_t stride, Simd *sides)
    {
      each_rim_point([&](const unsigned int side, const unsigned int p, const unsigned int q)
                     { sides[side * stride + p] = tracer[q] * over_mass[q]; });
    }

    /// The source, less what leaves through the sides.
    RKDLEG_INLINE Nodes with_sides(const MassFlux &flux, const Inflow &inflow, const Simd *ratios,
                                   const Simd *source) const
    {
      Nodes sum;
#pragma GCC unroll 100
      for (unsigned int q = 0; q < n_points; ++q)
        sum[q] = source != nullptr ? source[q] : Simd(0.);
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
    std::array<std::array<Simd, n>, n> derivative;
    std::array<Simd, n> weights;

  private:
    static constexpr unsigned int half = (n + 1) / 2;

    /// Mirrored nodes share their sums over the even and the odd part.
    template <unsigned int stride>
    RKDLEG_INLINE void along_line(const Simd *in, Simd *out) const
    {
      std::array<Simd, half> even, odd;
      unrolled<half>(
          [&](const auto m)
          {
            const Simd low = in[m * stride], high = in[(n - 1 - m) * stride];
            even[m] = 2 * m + 1 == n ? low : low + high;
            odd[m] = low - high;
          });
      unrolled<half>(
          [&](const auto i)
          {
            Simd symmetric = of_odd[i][0] * odd[0], skew = of_even[i][0] * even[0];
            for (unsigned int m = 1; m < n / 2; ++m)
              symmetric += of_odd[i][m] * odd[m];
            for (unsigned int m = 1; m < half; ++m)
              skew += of_even[i][m] * even[m];
            out[i * stride] = 2 * i + 1 == n ? symmetric : symmetric + skew;
            if (2 * i + 1 != n)
              out[(n - 1 - i) * stride] = symmetric - skew;
          });
    }

    std::array<std::array<Simd, half>, half> of_even, of_odd;

    /// Turns a side's flux into a source at its nodes: 1 over twice their weight.
    Simd lift;
  };

  template <unsigned int K, Space space>
  class ModalNodeKernel final : public NodeKernelBase<K + 2>
  {
  public:
    explicit ModalNodeKernel(const Basis &basis) : Base(basis), transforms(basis) {}

    [[gnu::flatten]] const Simd *to_nodes(const Simd *modes, const unsigned int count,
                                          Simd *room) const override
    {
      for (std::size_t c = 0; c < count; ++c)
        transforms.evaluate(modes + c * n_modes, room + c * n_points);
      return room;
    }

    [[gnu::flatten]] void side_ratios(const Simd *mass, const Simd *tracers,
                                      const unsigned int count, const std::size_t stride,
                                      Simd *sides) const override
    {
      Nodes values, over_mass;
      transforms.template evaluate<true>(mass, values.data());
      Base::invert_on_rim(values.data(), over_mass);
      for (std::size_t c = 0; c < count; ++c)
      {
        transforms.template evaluate<true>(tracers + c * n_modes, values.data());
        Base::ratios_on_rim(values.data(), over_mass, stride, sides + c * (K + 2));
      }
    }

    [[gnu::flatten]] void project(const Simd *values, Simd *modes) const override
    {
      transforms.project(values, modes);
    }

    [[gnu::flatten]] void carry(const MassFlux &flux, const NodeKernel::Inflow &inflow,
                                const Simd *q, const Simd *source, Simd *rate) const override
    {
      const Nodes sum = Base::with_sides(flux, inflow, q, source);
      transforms.weak_form(
          [&](const unsigned int node) { return flux.transport[0][node] * q[node]; },
          [&](const unsigned int node) { return flux.transport[1][node] * q[node]; }, sum.data(),
          rate, [](unsigned int) {});
    }

  private:
    using Base = NodeKernelBase<K + 2>;
    using Base::n_points;
    using typename Base::Nodes;
    static constexpr unsigned int n_modes = row_start(space, K, K + 1);

    ModalTransforms<K, space> transforms;
  };

  template <unsigned int n>
  class CollocatedNodeKernel final : public NodeKernelBase<n>
  {
  public:
    using NodeKernelBase<n>::NodeKernelBase;

    const Simd *to_nodes(const Simd *modes, unsigned int, Simd *) const override { return modes; }

    [[gnu::flatten]] void side_ratios(const Simd *mass, const Simd *tracers,
                                      const unsigned int count, const std::size_t stride,
                                      Simd *sides) const override
    {
      Nodes over_mass;
      Base::invert_on_rim(mass, over_mass);
      for (std::size_t c = 0; c < count; ++c)
        Base::ratios_on_rim(tracers + c * n_points, over_mass, stride, sides + c * n);
    }

    void project(const Simd *values, Simd *modes) const override
    {
      std::copy_n(values, n_points, modes);
    }

    [[gnu::flatten]] void carry(const MassFlux &flux, const NodeKernel::Inflow &inflow,
                                const Simd *q, const Simd *source, Simd *rate) const override
    {
      Nodes sum = Base::with_sides(flux, inflow, q, source);
      unrolled<2>([&](const auto d) { add_split_form<d>(flux.transport[d].data(), q, sum); });
      if (flux.has_subcells)
        unrolled<2>([&](const auto d) { add_subcells<d>(flux.subcells[d].data(), q, sum); });
      std::copy(sum.begin(), sum.end(), rate);
    }

  private:
    using Base = NodeKernelBase<n>;
    using Base::n_points;
    using typename Base::Nodes;

    /// Each pair of nodes on a line exchanges the mean flux of mass, with their mean ratio.
    template <unsigned int d>
    void add_split_form(const Simd *f, const Simd *ratios, Nodes &sum) const
    {
      for (unsigned int line = 0; line < n; ++line)
      {
        std::array<Simd, n> loss = {};
#pragma GCC unroll 16
        for (unsigned int i = 0; i < n; ++i)
#pragma GCC unroll 16
          for (unsigned int m = i + 1; m < n; ++m)
          {
            const unsigned int p = node_on_line<n>(d, line, i), q = node_on_line<n>(d, line, m);
            const Simd pair = (f[p] + f[q]) * (ratios[p] + ratios[q]);
            loss[i] += this->derivative[i][m] * pair;
            loss[m] += this->derivative[m][i] * pair;
          }
        for (unsigned int i = 0; i < n; ++i)
          sum[node_on_line<n>(d, line, i)] -= 0.25 * loss[i];
      }
    }

    template <unsigned int d>
    void add_subcells(const Simd *f, const Simd *ratios, Nodes &sum) const
    {
      for (unsigned int k = 0; k + 1 < n; ++k)
      {
        const Simd before = 0.5 / this->weights[k], after = 0.5 / this->weights[k + 1];
        for (unsigned int line = 0; line < n; ++line)
        {
          const unsigned int p = node_on_line<n>(d, line, k), q = node_on_line<n>(d, line, k + 1);
          const Simd carried = f[p] * if_less(f[p], Simd(0.), ratios[q], ratios[p]);
          sum[p] -= before * carried;
          sum[q] += after * carried;
        }
      }
    }
  };

  template <unsigned int degree>
  std::unique_ptr<NodeKernel> make_node_kernel(const Basis &basis)
  {
    if (basis.space == Space::P)
      return std::make_unique<ModalNodeKernel<degree, Space::P>>(basis);
    if (basis.space == Space::Q)
      return std::make_unique<ModalNodeKernel<degree, Space::Q>>(basis);
    return std::make_unique<CollocatedNodeKernel<degree + 1>>(basis);
  }
} // namespace rkdleg::internal
