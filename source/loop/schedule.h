#pragma once

#include "base/pack.h"
#include "mesh/mesh_loop.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The batches of cells, and the order in which one sweep takes them and the faces.
  ///
  /// A batch of cells overwrites its traces, so its turn comes when all its faces are done.
  /// Batches on the border to other ranks need the traces of ghosts, and come last.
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

    /// About how many cells the faces are ahead of the cells.
    static constexpr unsigned int lead = 384;

    explicit Schedule(const CubedSphere &mesh);

    /// The batches of cells in their turns. Those from n_inner_batches() on are the border.
    const std::vector<Cells> &cell_batches() const { return cells; }
    unsigned int n_inner_batches() const { return waits_for.size(); }

    /// MatrixFree's loop over its batches of faces, and over the inner batches of cells.
    void loop(const MeshLoop::Work &on_faces, const MeshLoop::Work &on_cells) const;

    const MeshLoop order;

  private:
    std::vector<Cells> cells;

    /// How many batches of faces each inner batch of cells waits for.
    std::vector<unsigned int> waits_for;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
