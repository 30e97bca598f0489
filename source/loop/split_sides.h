#pragma once

#include "geometry/side_frame.h"
#include "loop/traces.h"
#include "state/solution.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The coarse sides of hanging faces. Their cells work on the whole side and their faces on its
  /// halves, so that neither knows of hanging. Where the space is collocated, HangingFaces does
  /// that work, and this class only copies the whole to the halves and adds the halves up.
  class SplitSides
  {
  public:
    SplitSides(const Solution &solution, const Schedule &schedule, const TraceLayout &layout);

    /// Most batches have none, and can skip the two functions below.
    bool any_in(const unsigned int batch) const { return starts[batch] != starts[batch + 1]; }

    /// Evaluates the traces that a batch of cells has written at the points of the halves.
    void spread_traces(Real *traces, unsigned int batch) const;

    /// Gives each whole side the flux whose moments are those of its halves' fluxes.
    void collect_fluxes(Real *traces, unsigned int batch) const;

  private:
    struct Side
    {
      unsigned int whole, halves; ///< offsets
    };

    struct Point
    {
      SideFrame<double> frame;
      double lambda, bottom;
    };

    void add_points(const Solution &solution, unsigned int cell, const HalfEdge &edge);

    void copy_to_halves(Real *traces, unsigned int batch) const;
    void add_up_halves(Real *traces, unsigned int batch) const;

    bool is_collocated;
    std::size_t n_nodes;
    std::vector<Side> sides;

    /// For each side, the n_nodes points of the whole and then those of the halves.
    std::vector<Point> points;

    /// Where each batch's sides start.
    std::vector<unsigned int> starts;

    /// The Lagrange polynomials of the whole at the points of the halves; and the same times the
    /// weight of the half's point over that of the whole's.
    std::vector<double> interpolation, collection;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
