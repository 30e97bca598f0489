#include "loop/schedule.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Schedule::Schedule(const CubedSphere &mesh) : order(mesh)
  {
    const auto is_inner = [&](const MeshLoop::Turn &turn)
    { return turn.waits_for <= order.n_face_batches(); };
    const auto add_batches = [&](auto turn, const auto end)
    {
      while (turn != end)
      {
        Cells &batch = cells.emplace_back();
        batch.fill(turn->cell);
        for (unsigned int lane = 0; lane < pack_lanes && turn != end; ++lane)
          batch[lane] = (turn++)->cell;
        if (is_inner(*std::prev(turn)))
          waits_for.push_back(std::prev(turn)->waits_for);
      }
    };
    const auto border = std::partition_point(order.turns.begin(), order.turns.end(), is_inner);
    add_batches(order.turns.begin(), border);
    add_batches(border, order.turns.end());
  }

  void Schedule::loop(const MeshLoop::Work &on_faces, const MeshLoop::Work &on_cells) const
  {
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
    order.run(std::cref(next_faces), std::cref(next_cells));
    AssertDimension(faces_done, order.n_face_batches());
    next_cells();
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
