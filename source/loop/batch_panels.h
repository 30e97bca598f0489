#pragma once

#include "geometry/panel_chart.h"
#include "loop/kernels/flow_kernel.h"
#include "loop/schedule.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The axes of each lane's PanelChart, which place a batch's nodes on the sphere.
  struct BatchPanels
  {
    /// For each batch of the schedule.
    static std::vector<BatchPanels> of(const CubedSphere &mesh, const Schedule &schedule)
    {
      std::vector<BatchPanels> all(schedule.cell_batches().size());
      for (std::size_t batch = 0; batch < all.size(); ++batch)
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        {
          const PanelChart &chart =
              chart_of(mesh.address(schedule.cell_batches()[batch][lane]).panel);
          Axes &axes = all[batch].parts[lane / n_lanes];
          for (unsigned int d = 0; d < 3; ++d)
          {
            axes.centre[d][lane % n_lanes] = chart.centre[d];
            axes.first[d][lane % n_lanes] = chart.first[d];
            axes.second[d][lane % n_lanes] = chart.second[d];
          }
        }
      return all;
    }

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
} // namespace rkdleg::internal::RKDLEG_PRECISION
