#pragma once

#include "geometry/panel_chart.h"
#include "schemes/kernels/cell_kernel.h"
#include "schemes/sweep/schedule.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// The axes of each lane's PanelChart, which place a batch's nodes on the sphere.
  struct BatchPanels
  {
    /// For each batch of the schedule.
    static std::vector<BatchPanels> of(const CubedSphere &mesh, const Schedule &schedule)
    {
      std::vector<BatchPanels> all(schedule.cell_batches().size());
      for (std::size_t batch = 0; batch < all.size(); ++batch)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          const PanelChart &chart =
              chart_of(mesh.address(schedule.cell_batches()[batch][lane]).panel);
          for (unsigned int d = 0; d < 3; ++d)
          {
            all[batch].centre[d][lane] = chart.centre[d];
            all[batch].first[d][lane] = chart.first[d];
            all[batch].second[d][lane] = chart.second[d];
          }
        }
      return all;
    }

    /// Calls visit(node, its position, a function that gives a tangent vector's contravariant
    /// components there).
    template <typename Visit>
    RKDLEG_INLINE void each_node(const Simd *geometry, const unsigned int n_nodes,
                                 const Visit &visit) const
    {
      const CellGeometry at(n_nodes);
      for (unsigned int qy = 0, q = 0; qy < n_nodes; ++qy)
        for (unsigned int qx = 0; qx < n_nodes; ++qx, ++q)
        {
          const Simd X = geometry[CellGeometry::X + qx], Y = geometry[at.Y + qy],
                     over_rho = geometry[at.over_rho + q];

          // The components are the products with the gradients of x and y.
          const auto to_chart = [&](const Case::Batch &vector, const double factor = 1)
          {
            return ChartVector<Simd>{
                factor * (vector * (first - X * centre)) / (over_rho * (1. + X * X)),
                factor * (vector * (second - Y * centre)) / (over_rho * (1. + Y * Y))};
          };
          visit(q, Case::Batch(over_rho * (centre + X * first + Y * second)), to_chart);
        }
    }

    Case::Batch centre, first, second;
  };
} // namespace rkdleg::internal
