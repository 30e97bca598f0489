#include "mesh/following.h"
#include "base/collective.h"
#include "mesh/level_bounds.h"

#include <rkdleg/base/errors.h>

#include <deal.II/base/mpi.h>

namespace rkdleg::internal
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;

    /// Places are counted this many levels below the base mesh, as fine as any cell.
    constexpr unsigned int depth = max_levels;

    template <int spacedim>
    std::vector<std::uint64_t> places_of(const Forest<spacedim> &forest)
    {
      std::vector<std::uint64_t> places(forest.n_owned_cells());
      for (unsigned int cell = 0; cell < places.size(); ++cell)
        places[cell] = forest.place_on_curve(forest.address(cell),
                                             std::uint64_t{forest.cells_per_edge()} << depth);
      Assert(std::is_sorted(places.begin(), places.end()), dealii::ExcInternalError());
      return places;
    }

    /// The last of some rising starts that does not lie beyond a place.
    unsigned int range_of(const std::uint64_t place, const std::vector<std::uint64_t> &starts)
    {
      Assert(!starts.empty() && starts.front() <= place, dealii::ExcInternalError());
      return std::upper_bound(starts.begin(), starts.end(), place) - starts.begin() - 1;
    }
  } // namespace

  template <int asker_dim, int holder_dim>
  std::vector<double> fetch(const Forest<asker_dim> &asker, const Forest<holder_dim> &holder,
                            const unsigned int per_cell,
                            const std::function<void(unsigned int, double *)> &give)
  {
    AssertDimension(asker.cells_per_edge(), holder.cells_per_edge());
    const MPI_Comm communicator = holder.communicator();
    const std::vector<std::uint64_t> held = places_of(holder);

    const std::vector<std::uint64_t> rank_starts =
        starts_of_ranks(held.empty() ? std::nullopt : std::optional(held[0]), communicator);

    std::map<unsigned int, std::vector<std::uint64_t>> questions;
    for (const std::uint64_t place : places_of(asker))
      questions[range_of(place, rank_starts)].push_back(place);

    std::map<unsigned int, std::vector<double>> answers;
    for (const auto &[rank, places] : mpi::some_to_some(communicator, questions))
    {
      std::vector<double> &numbers = answers[rank];
      numbers.resize(places.size() * per_cell);
      for (std::size_t k = 0; k < places.size(); ++k)
        give(range_of(places[k], held), &numbers[k * per_cell]);
    }

    // Ranks follow each other along the curve, so their answers do too.
    std::vector<double> result;
    for (const auto &[rank, numbers] : mpi::some_to_some(communicator, answers))
      result.insert(result.end(), numbers.begin(), numbers.end());
    AssertDimension(result.size(), std::size_t{asker.n_owned_cells()} * per_cell);
    return result;
  }

  template <int follower_dim, int leader_dim>
  bool follow(const Forest<follower_dim> &follower, const Forest<leader_dim> &leader,
              const std::function<void()> &carry_out)
  {
    // Each pass takes cells a level nearer. One may have to wait for its neighbours' coarsening.
    for (unsigned int pass = 0; pass < 4 * depth; ++pass)
    {
      for (const auto &cell : follower.triangulation().active_cell_iterators())
      {
        cell->clear_refine_flag();
        cell->clear_coarsen_flag();
      }
      const std::vector<double> levels = fetch(follower, leader, 1,
                                               [&](const unsigned int cell, double *level)
                                               { *level = leader.cell(cell)->level(); });

      bool differs = false;
      for (unsigned int index = 0; index < levels.size(); ++index)
      {
        const auto cell = follower.cell(index);
        if (levels[index] > cell->level())
          cell->set_refine_flag();
        else if (levels[index] < cell->level())
          cell->set_coarsen_flag();
        differs |= levels[index] != cell->level();
      }
      if (!mpi::logical_or(differs, follower.communicator()))
        return pass > 0;
      carry_out();
    }
    throw RunError("A view and its model do not arrive at the same mesh. Make a new SphereView.");
  }

  template std::vector<double> fetch(const Forest<3> &, const Forest<2> &, unsigned int,
                                     const std::function<void(unsigned int, double *)> &);
  template std::vector<double> fetch(const Forest<2> &, const Forest<3> &, unsigned int,
                                     const std::function<void(unsigned int, double *)> &);
  template bool follow(const Forest<2> &, const Forest<3> &, const std::function<void()> &);
  template bool follow(const Forest<3> &, const Forest<2> &, const std::function<void()> &);
} // namespace rkdleg::internal
