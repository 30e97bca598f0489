// What the passes of the sources, the viscosity and the tracers share. doc/physics_method.md has
// their formulas.
#pragma once

#include "loop/kernels/element.h"
#include "loop/sweep.h"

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

  class Workshop
  {
  public:
    Workshop(const Solution &solution, Sweep &sweep, std::unique_ptr<NodeKernel> kernel);

    unsigned int n_batches() const { return sweep.schedule.cell_batches().size(); }

    /// Calls visit(lane, node, its position) for all nodes of a batch.
    void
    each_position(unsigned int batch,
                  const std::function<void(unsigned int, unsigned int, const Position &)> &) const;

    /// Sets the state in `work` from a batch's modes: that of the flow, and with `n_ratios` that of
    /// the tracers.
    void take_state(const CellBatch &batch, const Pack *modes, unsigned int n_ratios);

    /// At the nodes, in m.
    const Pack *bottom(const unsigned int batch) const { return bottoms[is_flat ? 0 : batch]; }

    /// The members of Metric at the nodes.
    struct Metrics
    {
      BatchNodes g11, g12, g22, lambda, over_lambda;
    };

    /// They are computed once for a batch's turn.
    const Metrics &metrics(const BatchWork &batch);

    /// What turns a change in a second into the units of the kernel's rate.
    Pack scale(const BatchWork &batch) const
    {
      return problem.planet.radius * batch.tables.geometry[CellGeometry::half_width];
    }

    /// A gain of water as it is applied to a node's mass, in the kernel's units. In single
    /// precision a sink spares a film, whose wind and tracers it would otherwise drown in its own
    /// rounding.
    Pack applied_water(const Pack &water, const Pack &mass, const StageContext &stage,
                       const BatchWork &batch) const
    {
      if (!is_single<Pack> || !problem.has_limiter)
        return water;
      return if_less(mass * scale(batch), -spared_share * stage.step * water, Pack(0.), water);
    }

    /// That film, as a share of what the sink takes in a step.
    static constexpr double spared_share = is_single<Pack> ? 1e-3 : 0;

    /// Counts a change of the cells' means of Lambda h (0) or of a tracer (from 1) as added.
    void book(const unsigned int account, const BatchWork &batch, const Pack &change)
    {
      added[account] += *areas[batch.index] * change;
    }

    /// The same for the mean of a rate, in the kernel's units.
    void book_rate(const unsigned int account, const StageContext &stage, const BatchWork &batch,
                   const Pack &mean)
    {
      book(account, batch, stage.share_of_step / scale(batch) * mean);
    }

    const Problem &problem;
    const CubedSphere &mesh;
    Sweep &sweep;
    const std::unique_ptr<NodeKernel> kernel;
    const CellGeometry at;

    /// Nodes in a direction and in a cell, and the modes of a component.
    const std::size_t n, n_points, n_modes;

    /// Whether the tracers or the limiter need NodeWork::water.
    const bool keeps_water;

    /// The node of each point of the sides.
    std::vector<unsigned int> side_nodes;

    /// Of the quadrature rule on the cell's own square.
    std::vector<double> node_weights;

    NodeWork work;

    /// The flux of the surface diffusion, if there are tracers too. Hanging faces have theirs in
    /// the order of SideLinks::hanging_in().
    MassFlux diffusion;
    std::vector<LinkFluxes> diffusion_on_links;

    /// As Scheme::added_in_step(), in each lane.
    std::vector<Pack> added;

  private:
    std::vector<Pack> room;

    bool is_flat = true;
    NodeTable bottoms;

    /// In the chart, times R^2. It is 0 in spare lanes.
    NodeTable areas;

    Metrics last_metrics;
    std::optional<unsigned int> batch_of_metrics;
  };

  /// Evaluates `in` at the nodes, for the passes that follow and for the kernel.
  class NodeState final : public Pass
  {
  public:
    explicit NodeState(Workshop &shop) : Pass(&Profile::cells), shop(shop) {}

    void run(const StageContext &stage, BatchWork &batch) override
    {
      shop.take_state(batch.tables, stage.in + batch.first, shop.problem.tracers.size());
      shop.work.has_gain = false;
      if (shop.keeps_water)
        std::fill_n(shop.work.water.begin(), shop.n_points, Pack(0.));
      batch.tables.work = &shop.work;
    }

  private:
    Workshop &shop;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
