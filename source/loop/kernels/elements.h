// The elements of the four spaces.
#pragma once

#include "loop/kernels/element.h"
#include "loop/kernels/modal_transforms.h"
#include "loop/kernels/node_line.h"
#include "space/space.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// What depends on the `size` x `size` nodes alone.
  template <unsigned int size, bool has_side_nodes>
  class ElementOnNodes : public Element
  {
  public:
    explicit ElementOnNodes(const Basis &basis) : Element(basis), line(basis) {}

    Pack mean(const Pack *values) const final { return line.mean_of_square(values); }

    [[gnu::flatten]] void to_sides(const Pack *__restrict values, Pack *__restrict sides,
                                   const std::size_t stride) const final
    {
      each_line<has_side_nodes>(
          [&](const auto at)
          {
            auto [low, high] = line.template ends<at.stride>(values + at.first);
            sides[at.low * stride] = low;
            sides[at.high * stride] = high;
          });
    }

    [[gnu::flatten]] void to_outward(const Pack *__restrict x, const Pack *__restrict y,
                                     Pack *__restrict sides, const std::size_t stride) const final
    {
      each_line<has_side_nodes>(
          [&](const auto at)
          {
            auto [low, high] = line.template ends<at.stride>(at.choose(x, y));
            sides[at.low * stride] = -low;
            sides[at.high * stride] = high;
          });
    }

    [[gnu::flatten]] void lift(const Pack *__restrict sides, Pack *__restrict values) const final
    {
      each_line<has_side_nodes>(
          [&](const auto at) {
            line.template lift<at.stride>({sides[at.low], sides[at.high]}, values + at.first);
          });
    }

    [[gnu::flatten]] void side_frames(const CellBatch &batch,
                                      SideFrame<Pack> *__restrict frames) const final
    {
      constexpr CellGeometry layout(size, has_side_nodes ? SpaceKind::nodal : SpaceKind::gauss);
      if constexpr (has_side_nodes)
        each_side_node<size>(batch, layout,
                             [&](const unsigned int point, unsigned int,
                                 const SideFrame<Pack> &frame) { frames[point] = frame; });
      else
        each_gauss_side_point<size>(batch, layout,
                                    [&](const std::size_t point, const SideFrame<Pack> &frame)
                                    { frames[point] = frame; });
    }

    [[gnu::flatten]] void differentiate(const Pack *__restrict values, Pack *__restrict by_x,
                                        Pack *__restrict by_y) const final
    {
      each_line([&](const auto at)
                { line.template slope<at.stride>(values + at.first, at.choose(by_x, by_y)); });
    }

    [[gnu::flatten]] void divergence(const Pack *__restrict x, const Pack *__restrict y,
                                     Pack *__restrict result) const final
    {
      each_line(
          [&](const auto at)
          { line.template slope<at.stride, at.is_along_y>(at.choose(x, y), result + at.first); });
    }

    [[gnu::flatten]] void weak_gradient(const Pack *__restrict values, const Pack *__restrict sides,
                                        Pack *__restrict by_x, Pack *__restrict by_y) const final
    {
      each_line(
          [&](const auto at)
          {
            line.template weak_slope<at.stride>(values + at.first, {sides[at.low], sides[at.high]},
                                                at.choose(by_x, by_y));
          });
    }

    [[gnu::flatten]] void convergence(const Pack *__restrict x, const Pack *__restrict y,
                                      const Pack *__restrict outward,
                                      Pack *__restrict result) const final
    {
      each_line(
          [&](const auto at)
          {
            line.template convergence<at.stride, at.is_along_y>(
                at.choose(x, y), {outward[at.low], outward[at.high]}, result + at.first);
          });
    }

  protected:
    static constexpr std::size_t n_nodes = std::size_t{size} * size;
    using Nodes = std::array<Pack, n_nodes>;

    /// A line of nodes.
    template <bool along_y>
    struct LineOfNodes
    {
      static constexpr bool is_along_y = along_y;
      static constexpr unsigned int stride = along_y ? size : 1;

      /// Its start in the one of two arrays that goes with its direction.
      template <typename Pointer>
      Pointer choose(const Pointer x, const Pointer y) const
      {
        return (along_y ? y : x) + first;
      }

      /// Its first node, and the points of the sides at its ends.
      std::size_t first, low, high;
    };

    /// Calls visit(line) for the lines along x, and then for those along y. Only light work gains
    /// from `is_unrolled`.
    template <bool is_unrolled = false, typename Visit>
    RKDLEG_INLINE static void each_line(const Visit &visit)
    {
      unrolled<2>(
          [&](const auto d)
          {
            const auto visit_line = [&](const std::size_t k)
            {
              visit(LineOfNodes<d == 1>{d == 0 ? k * size : k,
                                        point_of_line(side_at_end(d, 0), k, size),
                                        point_of_line(side_at_end(d, 1), k, size)});
            };
            if constexpr (is_unrolled)
              unrolled<size>(visit_line);
            else
#pragma GCC unroll 1
              for (std::size_t k = 0; k < size; ++k)
                visit_line(k);
          });
    }

    NodeLine<size, has_side_nodes> line;
  };

  /// What the spaces with Gauss-Lobatto nodes share.
  template <unsigned int size>
  class LobattoElement : public ElementOnNodes<size, true>
  {
  public:
    explicit LobattoElement(const Basis &basis)
        : ElementOnNodes<size, true>(basis), lift_weight(0.5 / basis.weights[0])
    {
    }

  protected:
    using ElementOnNodes<size, true>::n_nodes;
    using typename ElementOnNodes<size, true>::Nodes;

    /// Element::side_ratios(), where evaluate(modes, room) gives values at the nodes on the sides.
    template <typename Evaluate>
    RKDLEG_INLINE void ratios_at_side_nodes(const Evaluate &evaluate, const Pack *mass,
                                            const Pack *tracers, const std::size_t count,
                                            Pack *sides) const
    {
      Nodes room, over_mass;
      const Pack *const masses = evaluate(mass, room);
#pragma GCC unroll 100
      for (unsigned int q = 0; q < n_nodes; ++q)
        if (is_on_a_side(q, size))
          over_mass[q] = inverse_of_mass(masses[q]);
      for (std::size_t k = 0; k < count; ++k)
      {
        const Pack *const values = evaluate(tracers + k * this->n_modes, room);
        each_point([&](const std::size_t point, const unsigned int q)
                   { sides[point * count + k] = values[q] * over_mass[q]; });
      }
    }

    /// A source, which may be null, less what leaves through the sides.
    RKDLEG_INLINE Nodes less_outflow(const Pack *source, const Pack *outward) const
    {
      Nodes sum;
#pragma GCC unroll 100
      for (unsigned int q = 0; q < n_nodes; ++q)
        sum[q] = source != nullptr ? source[q] : Pack(0.);
      each_point([&](const std::size_t point, const unsigned int q)
                 { sum[q] -= lift_weight * outward[point]; });
      return sum;
    }

  private:
    /// Calls visit(point, node) for the points of the sides.
    template <typename Visit>
    RKDLEG_INLINE static void each_point(const Visit &visit)
    {
      unrolled<n_sides>(
          [&](const auto side)
          {
#pragma GCC unroll 16
            for (unsigned int p = 0; p < size; ++p)
            {
              const auto [qx, qy] = node_on_side(side, p, size);
              visit(side * size + p, qy * size + qx);
            }
          });
    }

    Pack lift_weight;
  };

  /// P and Q.
  template <unsigned int K, SpaceKind kind>
  class ModalElement final : public LobattoElement<K + 2>
  {
  public:
    explicit ModalElement(const Basis &basis) : LobattoElement<K + 2>(basis), transforms(basis) {}

    [[gnu::flatten]] const Pack *to_nodes(const Pack *__restrict modes, const unsigned int count,
                                          Pack *__restrict room) const override
    {
      for (std::size_t c = 0; c < count; ++c)
        transforms.evaluate(modes + c * row_start(kind, K, K + 1), room + c * this->n_nodes);
      return room;
    }

    [[gnu::flatten]] void project(const Pack *values, Pack *modes) const override
    {
      transforms.project(values, modes);
    }

    [[gnu::flatten]] void side_ratios(const Pack *mass, const Pack *tracers,
                                      const unsigned int count,
                                      Pack *__restrict sides) const override
    {
      const auto evaluate = [&](const Pack *modes, auto &room)
      {
        transforms.template evaluate<true>(modes, room.data());
        return room.data();
      };
      this->ratios_at_side_nodes(evaluate, mass, tracers, count, sides);
    }

    [[gnu::flatten]] void advect(const MassFlux &flux, const Pack *q, const Pack *outward,
                                 const Pack *source, Pack *__restrict rate) const override
    {
      const auto sum = this->less_outflow(source, outward);
      const Pack *const x = flux.transport[0], *const y = flux.transport[1];
      transforms.weak_form([&](const unsigned int node) { return x[node] * q[node]; },
                           [&](const unsigned int node) { return y[node] * q[node]; }, sum.data(),
                           rate, [](unsigned int) {});
    }

  private:
    ModalTransforms<K, kind> transforms;
  };

  /// In a collocated space the modes are the values at the nodes.
  template <typename Base>
  class CollocatedElement : public Base
  {
  public:
    using Base::Base;
    const Pack *to_nodes(const Pack *modes, unsigned int, Pack *) const final { return modes; }
    void project(const Pack *values, Pack *modes) const final
    {
      std::copy_n(values, Base::n_nodes, modes);
    }
  };

  /// The space nodal, which advects by the split form and the subcells.
  template <unsigned int size>
  class NodalElement final : public CollocatedElement<LobattoElement<size>>
  {
  public:
    explicit NodalElement(const Basis &basis) : CollocatedElement<LobattoElement<size>>(basis)
    {
      std::copy(basis.differentiation.begin(), basis.differentiation.end(), derivative.begin());
    }

    [[gnu::flatten]] void side_ratios(const Pack *mass, const Pack *tracers,
                                      const unsigned int count,
                                      Pack *__restrict sides) const override
    {
      this->ratios_at_side_nodes([](const Pack *modes, auto &) { return modes; }, mass, tracers,
                                 count, sides);
    }

    [[gnu::flatten]] void advect(const MassFlux &flux, const Pack *q, const Pack *outward,
                                 const Pack *source, Pack *rate) const override
    {
      auto sum = this->less_outflow(source, outward);
      this->each_line(
          [&](const auto at)
          {
            add_split_form<at.stride>(flux.transport[at.is_along_y] + at.first, q + at.first,
                                      &sum[at.first]);
          });
      if (flux.subcells[0] != nullptr)
        this->each_line(
            [&](const auto at)
            {
              add_subcells<at.stride>(flux.subcells[at.is_along_y] + at.first, q + at.first,
                                      &sum[at.first]);
            });
      std::copy(sum.begin(), sum.end(), rate);
    }

  private:
    /// Each pair of nodes on a line exchanges the mean flux of mass, with their mean ratio.
    template <std::size_t stride>
    void add_split_form(const Pack *f, const Pack *ratios, Pack *sum) const
    {
      std::array<Pack, size> loss = {};
#pragma GCC unroll 16
      for (unsigned int i = 0; i < size; ++i)
#pragma GCC unroll 16
        for (unsigned int m = i + 1; m < size; ++m)
        {
          const Pack pair =
              (f[i * stride] + f[m * stride]) * (ratios[i * stride] + ratios[m * stride]);
          loss[i] += derivative[i * size + m] * pair;
          loss[m] += derivative[m * size + i] * pair;
        }
      for (unsigned int i = 0; i < size; ++i)
        sum[i * stride] -= 0.25 * loss[i];
    }

    /// Each subcell gives the next one its upwind ratio.
    template <std::size_t stride>
    void add_subcells(const Pack *f, const Pack *ratios, Pack *sum) const
    {
      const double *const weights = this->basis.weights.data();
      for (std::size_t k = 0, p = 0; k + 1 < size; ++k, p += stride)
      {
        const Pack advected = 0.5 * f[p] * if_less(f[p], Pack(0.), ratios[p + stride], ratios[p]);
        sum[p] -= (1 / weights[k]) * advected;
        sum[p + stride] += (1 / weights[k + 1]) * advected;
      }
    }

    /// On [0, 1].
    std::array<Pack, std::size_t{size} * size> derivative;
  };

  /// The space gauss. Its sides have no nodes, so their values are interpolated.
  template <unsigned int size>
  class GaussElement final : public CollocatedElement<ElementOnNodes<size, false>>
  {
  public:
    explicit GaussElement(const Space &space)
        : CollocatedElement<ElementOnNodes<size, false>>(space.basis),
          at_output_nodes(space.basis.values_at(space.storage.nodes))
    {
      // Each node's Lagrange polynomial is projected along x. Along y its sum over the rows is 1.
      for (std::size_t point = 0; point <= size; ++point)
      {
        NodalValues values = {}, modes;
        for (std::size_t row = 0; row <= size; ++row)
          values[row * (size + 1) + point] = 1;
        space.storage.project(values.data(), modes.data());
        values = space.at_nodes(modes.data());
        for (std::size_t k = 0; k < size; ++k)
          from_output_nodes[k][point] = values[k];
      }
    }

    void project_output(const Pack *__restrict values, Pack *__restrict modes) const override
    {
      const auto at_node = [&](const std::size_t k, const Pack *line, const std::size_t stride)
      {
        Pack sum = from_output_nodes[k][0] * line[0];
        for (std::size_t point = 1; point <= size; ++point)
          sum += from_output_nodes[k][point] * line[point * stride];
        return sum;
      };
      for (std::size_t qy = 0; qy < size; ++qy)
      {
        std::array<Pack, size + 1> row;
        for (std::size_t point = 0; point <= size; ++point)
          row[point] = at_node(qy, values + point, size + 1);
        for (std::size_t qx = 0; qx < size; ++qx)
          modes[qy * size + qx] = at_node(qx, row.data(), 1);
      }
    }

    const Pack *to_output_nodes(const Pack *modes, Pack *room) const override
    {
      const auto interpolate =
          [&](const std::size_t point, const Pack *values, const std::size_t stride)
      {
        Pack sum = 0.;
        for (std::size_t k = 0; k < size; ++k)
          sum += at_output_nodes[point * size + k] * values[k * stride];
        return sum;
      };
      for (std::size_t qy = 0; qy <= size; ++qy)
      {
        std::array<Pack, size> row;
        for (std::size_t k = 0; k < size; ++k)
          row[k] = interpolate(qy, modes + k, size);
        for (std::size_t qx = 0; qx <= size; ++qx)
          room[qy * (size + 1) + qx] = interpolate(qx, row.data(), 1);
      }
      return room;
    }

    [[gnu::flatten]] void side_ratios(const Pack *mass, const Pack *tracers,
                                      const unsigned int count, Pack *sides) const override
    {
      Nodes over_mass, ratios;
      for (unsigned int q = 0; q < n_nodes; ++q)
        over_mass[q] = 1. / mass[q];
      for (std::size_t k = 0; k < count; ++k)
      {
        for (unsigned int q = 0; q < n_nodes; ++q)
          ratios[q] = tracers[k * n_nodes + q] * over_mass[q];
        this->to_sides(ratios.data(), sides + k, count);
      }
    }

    [[gnu::flatten]] void advect(const MassFlux &flux, const Pack *q, const Pack *outward,
                                 const Pack *source, Pack *rate) const override
    {
      Nodes x, y;
      for (unsigned int node = 0; node < n_nodes; ++node)
      {
        x[node] = flux.transport[0][node] * q[node];
        y[node] = flux.transport[1][node] * q[node];
      }
      this->convergence(x.data(), y.data(), outward, rate);
      for (unsigned int node = 0; node < n_nodes && source != nullptr; ++node)
        rate[node] += source[node];
    }

  private:
    using ElementOnNodes<size, false>::n_nodes;
    using typename ElementOnNodes<size, false>::Nodes;

    Basis::Table at_output_nodes;
    std::array<std::array<Real, size + 1>, size> from_output_nodes = {};
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
