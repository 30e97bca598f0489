#include "loop/side_links.h"
#include "base/collective.h"
#include "geometry/edge_point.h"
#include "space/subcells.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  SideLinks::SideLinks(const CubedSphere &mesh, const Problem &problem, const Schedule &schedule,
                       const TraceLayout &layout)
      : outer_slots(n_sides * schedule.cell_batches().size()), communicator(mesh.communicator()),
        starts(1)
  {
    const std::vector<Schedule::Cells> &batches = schedule.cell_batches();
    const std::uint64_t count = outer_slots.size();
    total = dealii::Utilities::MPI::sum(count, communicator);
    begin = count_before(count, communicator);
    end = begin + count;
    CellValues first_slots(mesh, 1);
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
      for (std::size_t lane = 0; lane < Schedule::distinct(batches[batch]).size(); ++lane)
        *first_slots[mesh.cell(batches[batch][lane])] =
            static_cast<double>((begin + n_sides * batch) * pack_lanes + lane);
    first_slots.update_ghosts();
    const auto global_slot = [&](const HalfEdge &edge)
    {
      return static_cast<std::uint64_t>(*first_slots[edge.cell]) +
             std::uint64_t{edge.side} * pack_lanes;
    };

    for (std::size_t batch = schedule.n_inner_batches(); batch < batches.size(); ++batch)
      for (const unsigned int cell : batches[batch])
        for (const HalfEdge &edge : half_edges_of(mesh.cell(cell)))
          if (const HalfEdge other = edge.opposite(); other.cell->is_ghost())
            ghosts.push_back(global_slot(other) / pack_lanes);
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    const auto slot_of = [&](const HalfEdge &edge) -> unsigned int
    {
      const std::uint64_t row = global_slot(edge) / pack_lanes,
                          own_row =
                              edge.cell->is_ghost()
                                  ? count + (std::lower_bound(ghosts.begin(), ghosts.end(), row) -
                                             ghosts.begin())
                                  : row - begin;
      return own_row * pack_lanes + global_slot(edge) % pack_lanes;
    };

    const Basis &basis = problem.working_basis();
    const auto add_hanging =
        [&](const HalfEdge &own, const HalfEdge &other, const unsigned int lane)
    {
      const bool is_coarse = own.part != HalfEdge::whole;
      const HalfEdge &fine = is_coarse ? other : own, &coarse = is_coarse ? own : other;
      HangingSide side = {
          lane,          own.side,        is_coarse,         coarse.part == HalfEdge::first_half,
          slot_of(fine), slot_of(coarse), layout.offset(own)};
      for (unsigned int k = 0; k < basis.n_nodes; ++k)
      {
        const EdgePoint point(mesh.address(fine.cell), fine.side,
                              fine.point(basis.nodes[side.on_fine(k, basis.n_nodes)]));
        side.length[k] = point.tangents[fine.side % 2].norm();
        side.over_lambda[k] = 1 / point.area_element;
      }
      hanging.push_back(side);
    };
    for (unsigned int batch = 0; batch < batches.size(); ++batch)
    {
      // Spare lanes do the work of the first here too, since they write to its traces.
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        for (const HalfEdge &edge : half_edges_of(mesh.cell(batches[batch][lane])))
        {
          const HalfEdge other = edge.opposite();
          outer_slots[n_sides * batch + edge.side][lane] = slot_of(other);
          if (edge.part != HalfEdge::whole || other.part != HalfEdge::whole)
            add_hanging(edge, other, lane);
        }
      starts.push_back(hanging.size());
    }
    add_links(basis);
  }

  void SideLinks::add_links(const Basis &basis)
  {
    const std::vector<double> &nodes = basis.nodes, &weights = basis.weights;
    for (unsigned int p = 0; p < basis.n_nodes; ++p)
    {
      Link link = {p, 1};
      const double place = nodes[p] / 2;
      for (unsigned int k = 0; k < basis.n_nodes; ++k)
      {
        link.interpolation[k] = 1;
        for (unsigned int m = 0; m < basis.n_nodes; ++m)
          link.interpolation[k] *= m == k ? 1 : (place - nodes[m]) / (nodes[k] - nodes[m]);
        link.collection[k] = link.interpolation[k] * weights[p] / (2 * weights[k]);
      }
      const std::size_t after =
          std::upper_bound(nodes.begin() + 1, nodes.end(), place) - nodes.begin();
      link.straight[after] = (place - nodes[after - 1]) / (nodes[after] - nodes[after - 1]);
      link.straight[after - 1] = 1 - link.straight[after];
      by_points.push_back(link);
    }

    for (const Overlap &piece : overlaps(basis, 0))
    {
      Link link = {piece.fine, piece.of_fine};
      link.interpolation[piece.coarse] = link.straight[piece.coarse] = 1;
      link.collection[piece.coarse] = piece.of_coarse;
      by_pieces.push_back(link);
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
