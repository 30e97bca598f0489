#pragma once

#include "mesh/cubed_sphere.h"

#include <functional>

namespace rkdleg::internal
{
  /// MatrixFree's order of cells and faces, and its loop over them. It serves both precisions:
  /// Schedule packs the cells and faces anew.
  class MeshLoop
  {
  public:
    /// An owned cell, and how many batches of faces must come before it.
    struct Turn
    {
      unsigned int cell, waits_for;
    };

    explicit MeshLoop(const CubedSphere &mesh);
    ~MeshLoop();

    /// In the order of their turns. Those on the border of the rank, or in one of MatrixFree's
    /// batches with such a cell, come last and wait for more than n_face_batches().
    std::vector<Turn> turns;

    /// MatrixFree's batches of faces, without the faces to ghosts, which may leave one empty.
    unsigned int n_face_batches() const;
    boost::container::static_vector<HalfEdge, n_lanes> faces_of(unsigned int batch) const;

    /// Works on the batches of faces from `begin` to `end`.
    using Work = std::function<void(unsigned int begin, unsigned int end)>;

    /// MatrixFree's loop. In each round it calls on_cells(), and then on_faces().
    void run(const Work &on_faces, const std::function<void()> &on_cells) const;

  private:
    struct Loops;
    const CubedSphere &mesh;
    std::unique_ptr<Loops> loops;
  };
} // namespace rkdleg::internal
