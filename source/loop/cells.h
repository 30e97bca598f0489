// The tables of all batches of cells, in the order of the schedule.
#pragma once

#include "geometry/panel_chart.h"
#include "loop/kernels/flow_kernel.h"
#include "loop/traces.h"
#include "state/cell_scales.h"
#include "state/solution.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Some arrays of values at the nodes, for each batch.
  template <typename Number>
  class BatchTable
  {
  public:
    BatchTable() = default;

    BatchTable(const std::size_t n_batches, const std::size_t per_batch)
        : per_batch(per_batch), values(n_batches * per_batch, Number(0.))
    {
    }

    bool empty() const { return values.empty(); }
    Number *operator[](const unsigned int batch) { return values.data() + batch * per_batch; }
    const Number *operator[](const unsigned int batch) const
    {
      return values.data() + batch * per_batch;
    }

    /// Asks for the next batch's values.
    void prefetch_after(const unsigned int batch) const
    {
      prefetch_bytes((*this)[batch + 1], per_batch * sizeof(Number));
    }

  private:
    std::size_t per_batch = 0;
    Stream<Number> values;
  };

  using NodeTable = BatchTable<Pack>;

  /// The axes of each lane's PanelChart, which place a batch's nodes on the sphere.
  struct BatchPanels
  {
    /// Calls visit(node, part, its position, a function that gives a tangent vector's contravariant
    /// components there). These are in double precision, as users' code takes them.
    template <typename Visit>
    RKDLEG_INLINE void each_node(const Pack *geometry, const unsigned int n_nodes,
                                 const Visit &visit) const
    {
      const CellGeometry at(n_nodes);
      for (unsigned int qy = 0, q = 0; qy < n_nodes; ++qy)
        for (unsigned int qx = 0; qx < n_nodes; ++qx, ++q)
          for (unsigned int part = 0; part < n_parts; ++part)
          {
            // A rounded root would leave the position off the unit sphere.
            const Simd X = part_of(geometry[CellGeometry::X + qx], part),
                       Y = part_of(geometry[at.Y + qy], part),
                       over_rho = is_single<Pack> ? 1. / std::sqrt(1. + X * X + Y * Y)
                                                  : part_of(geometry[at.over_rho + q], part);
            const Case::Batch &centre = parts[part].centre, &first = parts[part].first,
                              &second = parts[part].second;

            // The components are the products with the gradients of x and y.
            const auto to_chart = [&](const Case::Batch &vector, const double factor = 1)
            {
              return ChartVector<Simd>{
                  factor * (vector * (first - X * centre)) / (over_rho * (1. + X * X)),
                  factor * (vector * (second - Y * centre)) / (over_rho * (1. + Y * Y))};
            };
            visit(q, part, Case::Batch(over_rho * (centre + X * first + Y * second)), to_chart);
          }
    }

    struct Axes
    {
      Case::Batch centre, first, second;
    };
    std::array<Axes, n_parts> parts;
  };

  class CellBatches
  {
  public:
    /// The ground and the schedule must outlive them.
    CellBatches(const CellModes &ground, const Schedule &schedule, const TraceLayout &layout);

    unsigned int size() const { return extras.size(); }

    /// Of what lies ahead, it sets only the tables that it holds itself.
    RKDLEG_INLINE CellBatch operator()(const unsigned int batch, Real *traces) const
    {
      AssertIndexRange(batch, size());
      const Pack *const metric = &geometry[std::size_t{batch} * at.size];
      CellBatch tables = {metric,
                          nullptr,
                          traces,
                          &extras[batch].offsets,
                          {metric + at.size, metric, metric, metric, metric, metric}};
      prefetch_part<sizeof(Offsets), 1>(&extras[std::min(batch + 2, size() - 1)].offsets, 0);
      if (const std::optional<std::size_t> &first = extras[batch].bottom)
      {
        tables.bottom = &bottoms[*first];
        tables.ahead.bottom = tables.bottom + square(space.basis.n_nodes);
      }
      return tables;
    }

    /// A batch's own tables, in which Head raises the bottom. With that, all have the second.
    Pack *own_geometry(const unsigned int batch) { return &geometry[std::size_t{batch} * at.size]; }
    Bottom<Pack> *own_bottom(const unsigned int batch)
    {
      return &bottoms[extras[batch].bottom.value_or(0)];
    }

    /// The Courant number of a step of one second.
    Pack courant_rate(unsigned int batch, const FlowKernel &kernel, const CellBatch &tables,
                      const Pack *modes) const;

    /// Calls visit(lane, node, its position) for all nodes that a basis has in a batch.
    void each_position(
        unsigned int batch, const Basis &basis,
        const std::function<void(unsigned int, unsigned int, const Position &)> &visit) const;

    // Tables that only some terms need. The first call makes each.

    /// The bottom at the nodes of a batch, in m.
    const Pack *bottom_at_nodes(unsigned int batch) const;

    const BatchPanels &panels(unsigned int batch) const;

    /// In the chart, times R^2. It is 0 in spare lanes, and in copies.
    const Pack &area(unsigned int batch) const;

  private:
    struct Extras
    {
      /// 1 / Lambda for the mean.
      Pack over_lambda;
      CellScales<Pack> scales;

      Offsets offsets;

      /// Where its table starts in `bottoms`, if any of its cells has a bottom.
      std::optional<std::size_t> bottom;
    };

    /// One lane of a batch's geometry.
    struct Lane
    {
      void set(const unsigned int index, const double value) const { table[index][lane] = value; }

      Pack *table;
      unsigned int lane, cell;
    };

    const CellAddress &address_of(const unsigned int cell) const
    {
      return schedule.patch.cells[cell].address;
    }

    void set_metric(const Lane &to) const;
    void set_ground(const Lane &to) const;
    void set_gauss_sides(const Lane &to) const;
    void set_scales(unsigned int cell, Extras &extra, unsigned int lane) const;
    void tabulate_bottoms();

    const CellModes &ground;
    const Problem &problem;
    const Space &space;
    const Schedule &schedule;
    const CellGeometry at;
    Stream<Pack> geometry;
    Stream<Bottom<Pack>> bottoms;
    Stream<Extras> extras;

    /// Over a flat bottom, all batches share one table of heights.
    mutable NodeTable heights;
    mutable bool is_flat = true;
    mutable std::vector<BatchPanels> all_panels;
    mutable std::vector<Pack> areas;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
