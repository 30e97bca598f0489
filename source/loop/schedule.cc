#include "loop/schedule.h"

#include <numeric>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void Schedule::add_batches(const std::vector<unsigned int> &order)
  {
    for (std::size_t k = 0; k < order.size(); ++k)
    {
      const unsigned int lane = k % pack_lanes;
      if (lane == 0)
        cells.emplace_back().fill(order[k]);
      cells.back()[lane] = order[k];
      places[order[k]] = {static_cast<unsigned int>(cells.size() - 1), lane};
    }
  }

  Schedule::Schedule(const Solution &solution)
      : patch(solution.mesh.patch()), places(patch.n_owned, {Patch::none, 0})
  {
    if (solution.problem.limiter)
      sort_by_work(solution);
    else
      take_order_of(solution.mesh);
  }

  Schedule::Schedule(const ClassCells &of_class)
      : patch(of_class.patch), members(of_class.members.data()),
        places(patch.n_owned, {Patch::none, 0})
  {
    sort_by_work(of_class.modes);
  }

  void Schedule::take_order_of(const CubedSphere &mesh)
  {
    mesh_loop = std::make_unique<MeshLoop>(mesh);
    std::vector<unsigned int> inner, border;
    for (const MeshLoop::Turn &turn : mesh_loop->turns)
      if (turn.waits_for > mesh_loop->n_face_batches())
        border.push_back(turn.cell);
      else
      {
        waits_for.resize(inner.size() / pack_lanes + 1);
        waits_for.back() = turn.waits_for;
        inner.push_back(turn.cell);
      }
    add_batches(inner);
    add_batches(border);
    n_evaluated = cells.size();

    for (unsigned int batch = 0; batch < mesh_loop->n_face_batches(); ++batch)
    {
      const auto group = mesh_loop->faces_of(batch);
      faces.insert(faces.end(), group.begin(), group.end());
      face_groups.push_back(faces.size());
    }
  }

  void Schedule::sort_by_work(const CellModes &modes)
  {
    // A batch in which smooth cells mix with shores does the work of both. Copies, and the cells
    // that meet other classes, have work between the steps. Like groups follow each other.
    std::array<std::vector<unsigned int>, 6> groups;
    for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
    {
      if (members != nullptr && members[cell].role == ClassCells::Role::halo)
        continue;
      bool is_apart = is_copy(cell);
      for (const HalfEdge &edge : patch.half_edges_of(cell))
        is_apart |= is_copy(edge.opposite().cell);
      const auto wetness = static_cast<unsigned int>(wetness_of(modes, cell));
      groups[2 * wetness + (is_apart == (wetness % 2 == 0) ? 1 : 0)].push_back(cell);
    }
    std::vector<unsigned int> order;
    for (const std::vector<unsigned int> &group : groups)
      order.insert(order.end(), group.begin(), group.end());

    const bool meets_at_vertices = modes.problem.all_vertex_states;
    const auto is_inner = [&](const unsigned int cell)
    {
      bool meets_ghost = false;
      for (const HalfEdge &edge : patch.half_edges_of(cell))
        meets_ghost |=
            edge.opposite().is_ghost() ||
            (meets_at_vertices && edge.previous().opposite().previous().opposite().is_ghost());
      return !meets_ghost;
    };
    const auto first_on_border = std::stable_partition(order.begin(), order.end(), is_inner);
    add_batches({order.begin(), first_on_border});
    waits_for.resize(cells.size());
    std::iota(waits_for.begin(), waits_for.end(), 1U);
    add_batches({first_on_border, order.end()});
    n_evaluated = cells.size();

    std::vector<unsigned int> halo;
    for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
      if (places[cell].batch == Patch::none)
        halo.push_back(cell);
    add_batches(halo);

    // Each batch brings the faces that none before it has.
    const auto turn_of = [&](const unsigned int cell)
    { return places[cell].batch * pack_lanes + places[cell].lane; };
    for (unsigned int batch = 0; batch < n_evaluated; ++batch)
    {
      for (const unsigned int cell : distinct(cells[batch]))
        for (const HalfEdge &edge : patch.half_edges_of(cell))
          if (const HalfEdge other = edge.opposite();
              !other.is_ghost() && turn_of(cell) < turn_of(other.cell))
            faces.push_back(edge);
      face_groups.push_back(faces.size());
    }
  }

  void Schedule::loop(const MeshLoop::Work &on_faces, const MeshLoop::Work &on_cells) const
  {
    if (!mesh_loop)
    {
      constexpr unsigned int round = 128 / pack_lanes; // whose traces stay in the cache
      for (unsigned int begin = 0; begin < n_evaluated; begin += round)
      {
        const unsigned int end = std::min(begin + round, n_evaluated);
        on_faces(begin, end);
        on_cells(std::min(begin, n_inner_batches()), std::min(end, n_inner_batches()));
      }
      return;
    }

    unsigned int faces_done = 0, cells_done = 0;
    const auto next_faces = [&](const unsigned int begin, const unsigned int end)
    {
      AssertDimension(begin, faces_done); // the turns count on this order
      on_faces(begin, end);
      faces_done = end;
    };

    // MatrixFree offers a round of cells before their faces, so the cells are a round behind.
    const auto next_cells = [&]
    {
      const unsigned int begin = cells_done;
      while (cells_done < waits_for.size() && waits_for[cells_done] <= faces_done)
        ++cells_done;
      on_cells(begin, cells_done);
    };
    mesh_loop->run(std::cref(next_faces), std::cref(next_cells));
    AssertDimension(faces_done, mesh_loop->n_face_batches());
    next_cells();
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
