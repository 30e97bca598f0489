// The hanging faces of the time loop. The flow, the tracers and the terms with faces all cross them
// here, by the tables of space/mortar.h.
//
// A cell works on its whole side, and knows nothing of hanging. The traces of a coarse side have
// two more slots, for its halves, and the flow takes one of two ways through them:
//
// - In P and Q the unknowns are interpolated to the halves. Those then meet the fine sides as on
//   any other face, which lets a hanging vertex take all its states.
// - In a collocated space each half gets a copy of the whole trace, and the mortar is solved here.
//   Only so can a troubled side be cut into pieces.
#pragma once

#include "loop/traces.h"
#include "space/mortar.h"
#include "state/solution.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// An owned cell's part in a hanging face. A coarse side has two.
  struct MortarSide
  {
    /// The place on the fine or the coarse side, counted anticlockwise, of a node as the mortar
    /// counts it.
    unsigned int on_fine(const unsigned int k) const { return is_first_half ? n - 1 - k : k; }
    unsigned int on_coarse(const unsigned int k) const { return is_first_half ? k : n - 1 - k; }

    /// A value at a point of the mortar, from the coarse side's values, which are `stride` apart.
    double from_coarse(const std::array<double, max_nodes> &weights, const double *values,
                       const std::size_t stride) const
    {
      double sum = 0;
      for (unsigned int k = 0; k < n; ++k)
        sum += weights[k] * values[on_coarse(k) * stride];
      return sum;
    }

    /// Sets this side to 0, among values at the points of all sides of its batch.
    void clear(Pack *sides) const
    {
      for (unsigned int p = 0; p < n; ++p)
        sides[side * n + p][lane] = 0;
    }

    /// Adds to those values what this side takes of the flux at a point of the mortar.
    void collect(const MortarPoint &point, const double flux, Pack *sides) const
    {
      if (!is_coarse)
        sides[side * n + on_fine(point.fine)][lane] += point.of_fine * flux;
      else
        for (unsigned int k = 0; k < n; ++k)
          sides[side * n + on_coarse(k)][lane] += point.restriction[k] * flux;
    }

    /// Its lane in the batch, its side in the cell, and the number of points on a side.
    unsigned int lane, side, n;

    /// Whether it is the coarse one, and which half of the coarse side the face is.
    bool is_coarse, is_first_half;

    /// Where the cell's own half-edge starts among the traces.
    unsigned int trace;

    /// SideFrame::length() and 1 / Lambda at the nodes of the fine side.
    std::array<double, max_nodes> length = {}, over_lambda = {};
  };

  /// What leaves the cell of a MortarSide, at each point of a mortar, times SideFrame::length().
  struct MortarFluxes
  {
    const Mortar *mortar = nullptr;
    std::array<double, max_mortar_points> outward = {};
  };

  /// Calls visit(lane, own half-edge, opposite one) for each MortarSide of a batch, in their order.
  /// Spare lanes have theirs too, since they repeat the work of the first.
  template <typename Visit>
  void each_hanging_edge(const Patch &patch, const Schedule::Cells &cells, const Visit &visit)
  {
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      for (const HalfEdge &edge : patch.half_edges_of(cells[lane]))
        if (const HalfEdge other = edge.opposite();
            edge.part != HalfEdge::whole || other.part != HalfEdge::whole)
          visit(lane, edge, other);
  }

  class Mortars
  {
  public:
    Mortars(const CellModes &ground, const Schedule &schedule, const TraceLayout &layout);

    /// Whether the flow takes the second of the two ways above.
    static bool solve_own_fluxes(const Space &space) { return space.basis.is_collocated(); }

    // The flow.

    /// After a batch has written its traces: fills the halves of its coarse sides.
    void split_traces(Real *traces, const unsigned int batch) const
    {
      for (std::size_t k = first_split[batch]; k < first_split[batch + 1]; ++k)
        split_side(traces, k);
    }

    /// Turns traces into fluxes, on the faces between owned cells or on those to ghosts.
    void run_inner(Real *traces) { run(traces, 0, n_inner); }
    void run_border(Real *traces) { run(traces, n_inner, nodes.size()); }

    /// Before a batch reads its fluxes: gives each coarse side those of its halves.
    void collect_fluxes(Real *traces, const unsigned int batch) const
    {
      for (std::size_t k = first_split[batch]; k < first_split[batch + 1]; ++k)
        collect_side(traces, k);
    }

    // The tracers and the terms with faces.

    dealii::ArrayView<const MortarSide> sides_in(const unsigned int batch) const
    {
      return {sides.data() + first_side[batch], first_side[batch + 1] - first_side[batch]};
    }

    /// The flow's flux of mass. It needs the tracers, and is valid during the turn of the side's
    /// batch.
    MortarFluxes mass_fluxes(const MortarSide &side, const Real *traces) const;

    const Mortar of_nodes, of_pieces;

  private:
    /// A coarse side: the offsets of its whole trace and of its two halves.
    struct SplitSide
    {
      unsigned int whole, halves;
    };

    /// What P and Q need at a point of such a side, or of its halves.
    struct SplitPoint
    {
      SideFrame<double> frame;
      double lambda, bottom;
    };

    /// A node of both sides of a batch of hanging faces, in a collocated space.
    struct Node
    {
      Offsets fine, coarse;

      /// SideFrame::length() at the fine node, and 1 over that at the coarse one.
      Pack fine_length, over_coarse_length;
    };

    using Traces = std::array<TracePoint<Pack>, max_nodes>;

    /// The outward fluxes of such a batch. Those of the coarse side are times its length.
    struct Result
    {
      std::array<Flux<Pack>, max_nodes> fine, coarse;

      /// The mass that leaves the fine side, at each point of the mortar.
      std::array<Pack, max_mortar_points> masses;
    };

    void add_side(const TraceLayout &layout, unsigned int lane, const HalfEdge &own,
                  const HalfEdge &other);
    void add_split_side(const CellModes &ground, const TraceLayout &layout, const HalfEdge &whole);
    void add_split_points(const CellModes &ground, const HalfEdge &edge);
    void add_faces(const TraceLayout &layout, const std::vector<HalfEdge> &fine_sides);

    void split_side(Real *traces, std::size_t index) const;
    void collect_side(Real *traces, std::size_t index) const;

    void run(Real *traces, std::size_t begin, std::size_t end);
    template <typename FaceFlux>
    void by_nodes(std::size_t first, const Traces &fine, const Traces &coarse,
                  Result &result) const;
    void by_pieces(std::size_t first, const Traces &fine, const Traces &coarse,
                   Result &result) const;
    void keep_masses(const Node *node, const Pack &is_smooth, const Result &smooth,
                     const Result &troubled);

    const Problem &problem;
    const std::size_t n;

    /// Whether the bottom in the traces is raised by a Head, and so is not that of the ground.
    const bool has_head;

    /// Batch after batch, with where each batch's start.
    std::vector<MortarSide> sides;
    std::vector<SplitSide> split_sides;
    std::vector<std::size_t> first_side, first_split;

    /// For each split side, the n points of the whole and then those of the halves.
    std::vector<SplitPoint> split_points;

    /// The n nodes of each batch of faces in turn, and where those to ghosts start.
    Stream<Node> nodes;
    Stream<Weighting<Pack>> weightings;
    std::size_t n_inner = 0;

    /// If there are tracers, it has the layout of the traces. A half-edge's first number is 1 if
    /// its mortar was that of nodes and 0 if that of pieces, and Result::masses follow.
    std::vector<double> kept_masses;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
