#pragma once

#include "loop/kernels/gauss_node_kernel.h"
#include "loop/kernels/modal_transforms.h"
#include "loop/kernels/nodal_terms.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  template <unsigned int K, Space space>
  class ModalNodeKernel final : public NodeKernelBase<K + 2>
  {
  public:
    explicit ModalNodeKernel(const Basis &basis) : Base(basis), transforms(basis) {}

    [[gnu::flatten]] const Pack *to_nodes(const Pack *modes, const unsigned int count,
                                          Pack *room) const override
    {
      for (std::size_t c = 0; c < count; ++c)
        transforms.evaluate(modes + c * n_modes, room + c * n_points);
      return room;
    }

    [[gnu::flatten]] void side_ratios(const Pack *mass, const Pack *tracers,
                                      const unsigned int count, const std::size_t stride,
                                      Pack *sides) const override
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

    [[gnu::flatten]] void project(const Pack *values, Pack *modes) const override
    {
      transforms.project(values, modes);
    }

    [[gnu::flatten]] void carry(const MassFlux &flux, const NodeKernel::Inflow &inflow,
                                const Pack *q, const Pack *source, Pack *rate) const override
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
  class LobattoNodeKernel final : public CollocatedNodeKernel<n>
  {
  public:
    using CollocatedNodeKernel<n>::CollocatedNodeKernel;

    [[gnu::flatten]] void side_ratios(const Pack *mass, const Pack *tracers,
                                      const unsigned int count, const std::size_t stride,
                                      Pack *sides) const override
    {
      Nodes over_mass;
      Base::invert_on_rim(mass, over_mass);
      for (std::size_t c = 0; c < count; ++c)
        Base::ratios_on_rim(tracers + c * n_points, over_mass, stride, sides + c * n);
    }

    [[gnu::flatten]] void carry(const MassFlux &flux, const NodeKernel::Inflow &inflow,
                                const Pack *q, const Pack *source, Pack *rate) const override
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
    void add_split_form(const Pack *f, const Pack *ratios, Nodes &sum) const
    {
      for (unsigned int line = 0; line < n; ++line)
      {
        std::array<Pack, n> loss = {};
#pragma GCC unroll 16
        for (unsigned int i = 0; i < n; ++i)
#pragma GCC unroll 16
          for (unsigned int m = i + 1; m < n; ++m)
          {
            const unsigned int p = node_on_line<n>(d, line, i), q = node_on_line<n>(d, line, m);
            const Pack pair = (f[p] + f[q]) * (ratios[p] + ratios[q]);
            loss[i] += this->derivative[i][m] * pair;
            loss[m] += this->derivative[m][i] * pair;
          }
        for (unsigned int i = 0; i < n; ++i)
          sum[node_on_line<n>(d, line, i)] -= 0.25 * loss[i];
      }
    }

    template <unsigned int d>
    void add_subcells(const Pack *f, const Pack *ratios, Nodes &sum) const
    {
      for (unsigned int k = 0; k + 1 < n; ++k)
      {
        const Pack before = 0.5 / this->weights[k], after = 0.5 / this->weights[k + 1];
        for (unsigned int line = 0; line < n; ++line)
        {
          const unsigned int p = node_on_line<n>(d, line, k), q = node_on_line<n>(d, line, k + 1);
          const Pack carried = f[p] * if_less(f[p], Pack(0.), ratios[q], ratios[p]);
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
    if (basis.space == Space::gauss)
      return std::make_unique<GaussNodeKernel<degree + 1>>(basis);
    return std::make_unique<LobattoNodeKernel<degree + 1>>(basis);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
