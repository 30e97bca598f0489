#pragma once

#include "base/pack.h"
#include "mesh/mesh_loop.h"
#include "state/class_cells.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The batches of cells, and the order in which one sweep takes them and the faces.
  ///
  /// A batch of cells overwrites its traces, so its turn comes when all its faces are done.
  /// Batches on the border to other ranks need the traces of ghosts, and come after the inner ones.
  /// Last come those of a *halo*, whose cells only show their traces to the others.
  class Schedule
  {
  public:
    /// Indices of owned cells. Spare lanes repeat the first, and so just repeat its work.
    using Cells = std::array<unsigned int, pack_lanes>;

    /// The cells of a batch without the repeats.
    static boost::container::static_vector<unsigned int, pack_lanes> distinct(const Cells &cells)
    {
      return {cells.begin(), std::find(cells.begin() + 1, cells.end(), cells[0])};
    }

    struct Place
    {
      unsigned int batch, lane;
    };

    /// About how many cells the faces are ahead of the cells.
    static constexpr unsigned int lead = 384;

    /// All cells of a mesh. Without the limiter they have MatrixFree's order, and its loop.
    explicit Schedule(const Solution &solution);

    /// The cells of a class of local steps, which must outlive it.
    explicit Schedule(const ClassCells &of_class);

    /// The batches of cells in their turns: the inner ones, the border, and then the halo.
    const std::vector<Cells> &cell_batches() const { return cells; }
    unsigned int n_inner_batches() const { return waits_for.size(); }
    unsigned int n_evaluated_batches() const { return n_evaluated; }

    Place place_of(const unsigned int cell) const { return places[cell]; }

    /// Whether a cell is owned, and not of the halo.
    bool evaluates(const unsigned int cell) const
    {
      return cell < patch.n_owned && places[cell].batch < n_evaluated;
    }

    /// Whether a cell stands in for one of another class.
    bool is_copy(const unsigned int cell) const
    {
      return members != nullptr && members[cell].role != ClassCells::Role::own;
    }

    /// Calls visit(lane) for a cell's own lane, and for the spare ones that repeat it.
    template <typename Visit>
    RKDLEG_INLINE void each_lane_of(const Place &place, const Visit &visit) const
    {
      visit(place.lane);
      const Cells &batch = cells[place.batch];
      for (unsigned int lane = pack_lanes - 1;
           place.lane == 0 && lane > 0 && batch[lane] == batch[0]; --lane)
        visit(lane);
    }

    /// The faces between owned cells, in their turns, and where each group of them starts. One more
    /// start marks the end.
    std::vector<HalfEdge> faces;
    std::vector<unsigned int> face_groups = {0};

    /// The loop over the groups of faces, and over the inner batches of cells.
    void loop(const MeshLoop::Work &on_faces, const MeshLoop::Work &on_cells) const;

    const Patch &patch;

  private:
    void take_order_of(const CubedSphere &mesh);

    /// Along the curve, but with those cells together whose batches do the same work.
    void sort_by_work(const CellModes &modes);

    void add_batches(const std::vector<unsigned int> &order);

    /// Null unless it has that order, or is of a class.
    std::unique_ptr<const MeshLoop> mesh_loop;
    const ClassCells::Member *members = nullptr;

    std::vector<Cells> cells;
    std::vector<Place> places;
    unsigned int n_evaluated = 0;

    /// How many groups of faces each inner batch of cells waits for.
    std::vector<unsigned int> waits_for;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
