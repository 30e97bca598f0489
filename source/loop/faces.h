// The faces and vertices that do not hang, or that Mortars has made ordinary. Each replaces traces
// by fluxes.
#pragma once

#include "loop/traces.h"
#include "state/problem.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{

  /// Turns the traces of faces into fluxes, at every point that has two states. It leaves out the
  /// hanging faces that Mortars solves itself.
  class FaceBatches
  {
  public:
    FaceBatches(const Problem &problem, const Schedule &schedule, const TraceLayout &layout);

    /// A range of the schedule's groups.
    void run(Real *traces, const unsigned int begin, const unsigned int end) const
    {
      run_own(traces, own_index[begin], own_index[end]);
    }

    /// The faces to ghosts. Both ranks compute such a face, alike, which saves a second exchange.
    void run_border(Real *traces) const { run_own(traces, own_index.back(), batches.size()); }

  private:
    struct Batch
    {
      Offsets inner, outer;
    };

    void add_batch(const TraceLayout &layout, const HalfEdge *faces, std::size_t n_faces);
    void run_own(Real *traces, unsigned int begin, unsigned int end) const;

    template <typename FaceFlux>
    void run_with(Real *traces, unsigned int begin, unsigned int end) const;

    const Problem &problem;

    /// The ends of a face are left to VertexBatches if they take all states.
    unsigned int first_point, n_points;

    Stream<Batch> batches;

    /// For each point of each batch. If the flux takes no notice of them, all share a few.
    const bool has_weightings;
    Stream<Weighting<Pack>> weightings;

    /// How many of `batches` hold the first so many of the schedule's groups.
    std::vector<unsigned int> own_index;
  };

  /// Evolves each vertex once, from the states of all its cells, and writes the fluxes at the ends
  /// of all its faces. There are no batches if vertices take two states.
  class VertexBatches
  {
  public:
    VertexBatches(const Problem &problem, const Schedule &schedule, const TraceLayout &layout);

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
                           const TraceLayout &layout);

    template <unsigned int n>
    void run(Real *traces, const Batch &batch) const;

    const Problem &problem;
    Stream<Batch> batches;

    /// How many batches the first so many cell batches need.
    std::vector<unsigned int> needed;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
