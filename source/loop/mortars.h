#pragma once

#include "loop/nodal_flux.h"
#include "loop/traces.h"
#include "space/subcells.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The faces between a collocated cell and a finer one. Each half of the coarse side holds a copy
  /// of the whole side's trace, and gets its part of the whole side's flux.
  ///
  /// A smooth coarse side is interpolated to the fine nodes, and takes the flux back by the
  /// transpose. A troubled one has no polynomial to trust: the face is then cut at the edges of
  /// both sides' subcells, and each piece takes the flux of its two nodes.
  class HangingFaces
  {
  public:
    /// There are none unless the space is collocated.
    HangingFaces(const CubedSphere &mesh, const Problem &problem, const Schedule &schedule,
                 const TraceLayout &layout);

    /// Those between owned cells, and those to ghosts.
    void run_inner(Real *traces) const { run(traces, 0, n_inner); }
    void run_rim(Real *traces) const { run(traces, n_inner, points.size()); }

    /// If there are tracers: the last fluxes of mass out of the fine side, for the half-edge whose
    /// trace starts at this offset. There is one for each fine point if the first number is
    /// positive, and else one for each piece. They follow that number.
    const double *mass_fluxes(const unsigned int trace) const { return &recorded[trace]; }

  private:
    /// The points of both sides are counted from the end of the coarse side that the face touches.
    struct Point
    {
      Offsets fine, coarse;

      /// SideFrame::length() at the fine point, and 1 over that at the coarse point.
      Pack fine_length, over_coarse_length;
    };

    using Traces = std::array<TracePoint<Pack>, max_nodes>;
    using Fluxes = std::array<Flux<Pack>, max_nodes>;

    /// The outward fluxes of a batch's two sides. Those of the coarse side are times its length.
    struct Result
    {
      Fluxes fine, coarse;

      /// As mass_fluxes() has them.
      std::array<Pack, std::size_t{2} * max_nodes> masses;
    };

    void add_batches(const CubedSphere &mesh, const TraceLayout &layout,
                     const std::vector<HalfEdge> &fine_sides);
    void run(Real *traces, std::size_t begin, std::size_t end) const;
    void record(const Point *point, const Pack &is_smooth, const Result &smooth,
                const Result &troubled) const;
    void by_interpolation(std::size_t first, const Traces &fine, const Traces &coarse,
                          Result &result) const;
    void by_pieces(std::size_t first, const Traces &fine, const Traces &coarse,
                   Result &result) const;

    const Problem &problem;
    std::size_t n_nodes;

    /// The n_nodes points of each batch in turn, and where those of the rim start.
    Stream<Point> points;
    Stream<Weighting<Pack>> weightings;
    std::size_t n_inner = 0;

    Basis::Table interpolation;
    std::vector<Overlap> pieces;

    /// It has the layout of the traces, or is empty.
    mutable std::vector<double> recorded;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
