#include "mesh/patch.h"

namespace rkdleg::internal
{
  unsigned int Patch::find(const std::uint64_t id) const
  {
    const auto first_ghost = cells.begin() + n_owned;
    for (const auto &[begin, end] :
         {std::pair(cells.begin(), first_ghost), std::pair(first_ghost, cells.end())})
      if (const auto found =
              std::partition_point(begin, end, [&](const Cell &cell) { return cell.id < id; });
          found != end && found->id == id)
        return found - cells.begin();
    return none;
  }

  boost::container::static_vector<HalfEdge, max_half_edges>
  Patch::half_edges_of(const unsigned int cell) const
  {
    boost::container::static_vector<HalfEdge, max_half_edges> edges;
    for (unsigned int side = 0; side < n_sides; ++side)
      if (cells[cell].is_split[side])
      {
        edges.push_back({this, cell, side, HalfEdge::first_half});
        edges.push_back({this, cell, side, HalfEdge::second_half});
      }
      else
        edges.push_back(whole_side(cell, side));
    return edges;
  }

  boost::container::static_vector<HalfEdge, 4> fan_of(const HalfEdge &start)
  {
    boost::container::static_vector<HalfEdge, 4> fan = {start};
    for (HalfEdge next = start.previous().opposite(); !(next == start);
         next = next.previous().opposite())
      fan.push_back(next);
    return fan;
  }

  void Patch::find_neighbours() const
  {
    // The last cell of a fan is the one across its first half-edge, which the next fan has too.
    neighbours.reserve(std::size_t{n_owned} * max_half_edges);
    first_neighbour.push_back(0);
    for (unsigned int cell = 0; cell < n_owned; ++cell)
    {
      for (const HalfEdge &edge : half_edges_of(cell))
      {
        const auto fan = fan_of(edge);
        for (std::size_t k = 1; k + 1 < fan.size(); ++k)
          neighbours.push_back(fan[k].cell);
      }
      first_neighbour.push_back(neighbours.size());
    }
  }

  const Route &Patch::ghost_route() const
  {
    if (!ghosts)
    {
      std::vector<Route::Wish> wishes;
      for (std::size_t cell = n_owned; cell < cells.size(); ++cell)
        wishes.push_back({cells[cell].rank, cells[cell].id});
      ghosts.emplace(communicator, wishes, [&](const std::uint64_t id) { return find(id); });
    }
    return *ghosts;
  }
} // namespace rkdleg::internal
