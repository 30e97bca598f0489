#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The arithmetic of PrescribedWind. It stands in for the flow's kernel, with the continuity
  /// equation alone.
  class WindKernel final : public FlowKernel
  {
  public:
    /// `batch` is the one whose turn it is, and `usual` the kernel that this replaces.
    WindKernel(Batch &batch, std::unique_ptr<FlowKernel> usual)
        : batch(batch), element(batch.element), usual(std::move(usual)),
          winds(batch.sweep.cells.size(), 2 * element.n_points), frames(element.n_side_points),
          node_rate(n_flow_components * element.n_points)
    {
      ones.fill(1.);
    }

    /// Takes the case's wind at the time of the new modes. Their momentum follows it only at the
    /// end of a step, for the output.
    void take_wind(Pack *modes)
    {
      const std::size_t n = element.n_points;
      Pack *const wind = winds[batch.index];
      batch.to_chart(
          [&](const Case::Batch &position)
          { return batch.problem.flow_case->prescribed_wind(position, batch.stage->next_time); },
          wind, wind + n);
      for (std::size_t d = 0; d < 2 && batch.stage->ends_step; ++d)
      {
        const Pack *const mass = batch.unknowns();
        BatchNodes momentum;
        std::transform(mass, mass + n, wind + d * n, momentum.begin(), std::multiplies<>());
        element.project(momentum.data(), modes + (lambda_hu + d) * element.n_modes);
      }
    }

    void write_traces(const CellBatch &tables, const Pack *modes) const override
    {
      BatchNodes values;
      const Pack *const mass = element.to_nodes(modes, 1, values.data());
      std::transform(mass, mass + element.n_points, batch.over_lambda(), values.begin(),
                     std::multiplies<>());

      BatchSides depth, x, y, bottom;
      element.to_sides(values.data(), depth.data(), 1);
      element.to_sides(winds[batch.index], x.data(), 1);
      element.to_sides(winds[batch.index] + element.n_points, y.data(), 1);
      if (tables.bottom != nullptr)
      {
        for (std::size_t q = 0; q < element.n_points; ++q)
          values[q] = tables.bottom[q].height;
        element.to_sides(values.data(), bottom.data(), 1);
      }
      element.side_frames(tables, frames.data());
      for (std::size_t point = 0; point < element.n_side_points; ++point)
      {
        const auto [normal, tangential] = frames[point].to_side({x[point], y[point]});
        const Pack height = element.basis.kind == SpaceKind::nodal ? depth[point]
                            : tables.bottom != nullptr             ? bottom[point]
                                                                   : Pack(0.);
        write_trace(tables.traces + point * numbers_per_point, *tables.offsets,
                    {{depth[point], normal, tangential}, height});
      }
    }

    void start_rate(const CellBatch &tables, const Pack *, Pack *, FlowAtNodes &flow) override
    {
      const Pack *const wind = winds[batch.index], *const depths = batch.depths(),
                        *const area = batch.metrics().lambda.data();
      for (std::size_t q = 0, n = element.n_points; q < n; ++q)
      {
        const Pack mass = area[q] * depths[q];
        transport[0][q] = mass * wind[q];
        transport[1][q] = mass * wind[n + q];
      }
      element.side_frames(tables, frames.data());
      for (std::size_t point = 0; point < element.n_side_points; ++point)
        outward[point] = frames[point].length() *
                         read_flux(tables.traces + point * numbers_per_point, *tables.offsets).mass;

      std::fill(node_rate.begin(), node_rate.end(), Pack(0.));
      flow.rate = node_rate.data();
      flow.mass_flux = {{transport[0].data(), transport[1].data()}, {}, outward.data()};
    }

    /// The depth is the tracer whose mixing ratio is 1.
    void finish_rate(const CellBatch &, Pack *rate) override
    {
      element.advect(batch.flow.mass_flux, ones.data(), outward.data(), node_rate.data(), rate);
      std::fill_n(rate + element.n_modes, 2 * element.n_modes, Pack(0.));
    }

    CellSpeeds speeds(const CellBatch &tables, const Pack *modes,
                      const Pack &over_mean_lambda) const override
    {
      return usual->speeds(tables, modes, over_mean_lambda);
    }

  private:
    Batch &batch;
    const Element &element;
    std::unique_ptr<FlowKernel> usual;

    /// Contravariant, along x and then along y.
    NodeTable winds;

    // Of the batch whose turn it is.
    mutable std::vector<SideFrame<Pack>> frames;
    std::vector<Pack> node_rate;
    std::array<BatchNodes, 2> transport;
    BatchSides outward;
    BatchNodes ones;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
