// Which side of which cell lies across each side of a batch, for the passes that read their
// neighbours' SideValues. A hanging face is crossed by links, each of which carries one flux.
#pragma once

#include "loop/kernels/node_work.h"
#include "loop/traces.h"
#include "state/problem.h"

#include <deal.II/base/array_view.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The points of a hanging face's two sides are counted from the end of the coarse side that the
  /// face touches, as in HangingFaces.
  struct Link
  {
    /// Its point of the fine side, and its share of that point's weight.
    unsigned int fine;
    double of_fine;

    /// For each point of the coarse side: its weight in the link's value, the same for the value
    /// on the straight line between two points, and its share of the link's flux.
    std::array<double, max_nodes> interpolation = {}, straight = {}, collection = {};
  };

  /// An owned cell's part in a hanging face. A coarse side has two.
  struct HangingSide
  {
    /// The place on a cell's own side, counted anticlockwise, of a point as Link counts it.
    unsigned int on_fine(const unsigned int k, const unsigned int n) const
    {
      return is_first_half ? n - 1 - k : k;
    }
    unsigned int on_coarse(const unsigned int k, const unsigned int n) const
    {
      return is_first_half ? k : n - 1 - k;
    }
    unsigned int on_own(const unsigned int k, const unsigned int n) const
    {
      return is_coarse ? on_coarse(k, n) : on_fine(k, n);
    }

    /// Adds a link's flux to those at the points of the cell's own side.
    void collect(const Link &link, const double flux, const unsigned int n, Pack *own_side) const
    {
      if (!is_coarse)
        own_side[on_fine(link.fine, n)][lane] += link.of_fine * flux;
      else
        for (unsigned int k = 0; k < n; ++k)
          own_side[on_coarse(k, n)][lane] += link.collection[k] * flux;
    }

    /// From the coarse side's values, with one of a link's rows of weights.
    double from_coarse(const std::array<double, max_nodes> &weights, const double *values,
                       const unsigned int n) const
    {
      double sum = 0;
      for (unsigned int k = 0; k < n; ++k)
        sum += weights[k] * values[on_coarse(k, n)];
      return sum;
    }

    unsigned int lane, side;
    bool is_coarse, is_first_half;

    /// The slots of the two whole sides.
    unsigned int fine, coarse;

    /// Where the cell's own half-edge starts among the traces.
    unsigned int trace;

    /// SideFrame::length() and 1 / Lambda at the fine points.
    std::array<double, max_nodes> length = {}, over_lambda = {};
  };

  /// What crosses a hanging face, out of the cell that holds its HangingSide.
  struct LinkFluxes
  {
    const std::vector<Link> *links = nullptr;

    /// Times SideFrame::length().
    std::array<double, std::size_t{2} *max_nodes> outward = {};
  };

  /// Each side of each batch has a row, with a slot for each lane. The rows of this rank come
  /// first, and then those of other ranks that face them. A slot's number is its row times the
  /// lanes, plus its lane.
  class SideLinks
  {
  public:
    /// All ranks must call it.
    SideLinks(const CubedSphere &mesh, const Problem &problem, const Schedule &schedule,
              const TraceLayout &layout);

    dealii::ArrayView<const HangingSide> hanging_in(const unsigned int batch) const
    {
      return {hanging.data() + starts[batch], starts[batch + 1] - starts[batch]};
    }

    /// For each row of this rank, the slots across it. Across a split side, it is one of the two.
    std::vector<Offsets> outer_slots;

    /// Among the rows of all ranks: their number, this rank's first and last, and its ghosts.
    std::uint64_t total = 0, begin = 0, end = 0;
    std::vector<std::uint64_t> ghosts;
    MPI_Comm communicator;

    /// One link for each fine point, for a smooth coarse side. And one for each overlap of two
    /// subcells, in the nodal space.
    std::vector<Link> by_points, by_pieces;

  private:
    void add_links(const Basis &basis);

    std::vector<HangingSide> hanging;
    std::vector<std::size_t> starts;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
