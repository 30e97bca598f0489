#pragma once

#include "loop/traces.h"
#include "state/problem.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Evolves each vertex once, from the states of all its cells, and writes the fluxes at the ends
  /// of all its faces. There are no batches if vertices take two states.
  class VertexBatches
  {
  public:
    VertexBatches(const CubedSphere &mesh, const Problem &problem, const Schedule &schedule,
                  const TraceLayout &layout);

    /// Does what the schedule's cell batches from `begin` to `end` need, beyond those before them.
    void run_for_cells(Real *traces, unsigned int begin, unsigned int end) const;

  private:
    struct Batch
    {
      Pack ratio;

      /// The outward normal of each sector's first face, in the principal axes.
      std::array<Direction<Pack>, 4> normals;

      /// Each sector's points on its first and on its second face.
      std::array<Offsets, 4> first, second;

      unsigned int n_sectors, n_vertices;
    };

    static void add_vertex(Batch &batch, boost::container::static_vector<HalfEdge, 4> fan,
                           const CubedSphere &mesh, const TraceLayout &layout);

    template <unsigned int n>
    void run(Real *traces, const Batch &batch) const;

    const Problem &problem;
    Stream<Batch> batches;

    /// How many batches the first so many cell batches need.
    std::vector<unsigned int> needed;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
