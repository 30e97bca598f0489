#include "loop/mortars.h"
#include "geometry/side_frame.h"
#include "loop/faces.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    RKDLEG_INLINE void add_flux(Flux<Pack> &sum, const Pack &factor, const Flux<Pack> &flux)
    {
      sum = {sum.mass + factor * flux.mass, sum.normal + factor * flux.normal,
             sum.tangential + factor * flux.tangential};
    }
  } // namespace

  HangingFaces::HangingFaces(const CubedSphere &mesh, const Problem &problem,
                             const Schedule &schedule, const TraceLayout &layout)
      : problem(problem), n_nodes(layout.n_points)
  {
    if (!problem.is_collocated() || problem.finest_level == 0)
      return;
    std::vector<double> on_half = problem.working_basis().nodes;
    for (double &node : on_half)
      node /= 2;
    interpolation = problem.working_basis().values_at(on_half);
    pieces = overlaps(problem.working_basis(), 0);
    if (problem.tracers.size() > 0)
      recorded.resize(layout.partitioner->locally_owned_size() +
                      layout.partitioner->n_ghost_indices());

    std::vector<HalfEdge> inner, rim;
    for (const Schedule::Cells &batch : schedule.cell_batches())
      for (const unsigned int cell : Schedule::distinct(batch))
        for (const HalfEdge &edge : half_edges_of(mesh.cell(cell)))
        {
          const HalfEdge other = edge.opposite();
          if (other.part != HalfEdge::whole)
            (other.cell->is_ghost() ? rim : inner).push_back(edge);
          else if (edge.part != HalfEdge::whole && other.cell->is_ghost())
            rim.push_back(other);
        }
    add_batches(mesh, layout, inner);
    n_inner = points.size();
    add_batches(mesh, layout, rim);
  }

  void HangingFaces::add_batches(const CubedSphere &mesh, const TraceLayout &layout,
                                 const std::vector<HalfEdge> &fine_sides)
  {
    const std::vector<double> &nodes = problem.working_basis().nodes;
    for (std::size_t first = 0; first < fine_sides.size(); first += pack_lanes)
    {
      const std::size_t start = points.size();
      points.resize(start + n_nodes);
      weightings.resize(points.size());
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        // Spare lanes repeat the last face.
        const HalfEdge fine = fine_sides[std::min(first + lane, fine_sides.size() - 1)],
                       coarse = fine.opposite();
        const CellAddress own = mesh.address(fine.cell), other = mesh.address(coarse.cell);
        for (unsigned int k = 0; k < n_nodes; ++k)
        {
          // The two sides run against each other.
          const unsigned int q = coarse.part == HalfEdge::first_half ? k : n_nodes - 1 - k,
                             p = n_nodes - 1 - q;
          const EdgePoint on_fine(own, fine.side, fine.point(nodes[p])),
              on_coarse(other, coarse.side, point_on_side(coarse.side, nodes[q]));
          Point &point = points[start + k];
          point.fine[lane] = layout.offset(fine, p);
          point.coarse[lane] = layout.offset(coarse, q);
          point.fine_length[lane] = on_fine.tangents[fine.side % 2].norm();
          point.over_coarse_length[lane] = 1 / on_coarse.tangents[coarse.side % 2].norm();
          set_weighting(weightings[start + k], lane, on_fine, own.panel != other.panel);
        }
      }
    }
  }

  void HangingFaces::run(Real *traces, const std::size_t begin, const std::size_t end) const
  {
    const Pack zero = 0.;
    for (std::size_t first = begin; first < end; first += n_nodes)
    {
      const Point *const point = &points[first];
      Traces fine, coarse;
      for (std::size_t k = 0; k < n_nodes; ++k)
      {
        fine[k] = read_trace(traces, point[k].fine);
        coarse[k] = read_trace(traces, point[k].coarse);
      }

      // The coarse cell alone decides. If its two halves differed, they would not add up to the
      // weights of its nodes.
      const Pack is_smooth =
          problem.has_limiter ? if_less(zero, coarse[0].state.h, Pack(1.), zero) : Pack(1.);
      const bool has_smooth = any_positive(is_smooth), has_troubled = any_positive(1. - is_smooth);
      Result smooth, troubled;
      if (has_smooth)
        by_interpolation(first, fine, coarse, smooth);
      if (has_troubled)
        by_pieces(first, fine, coarse, troubled);

      const Result &a = has_smooth ? smooth : troubled, &b = has_troubled ? troubled : smooth;
      for (std::size_t k = 0; k < n_nodes; ++k)
      {
        write_flux(traces, point[k].fine, flux_if_less(zero, is_smooth, a.fine[k], b.fine[k]));
        Flux<Pack> part = {0., 0., 0.};
        add_flux(part, point[k].over_coarse_length,
                 flux_if_less(zero, is_smooth, a.coarse[k], b.coarse[k]));
        write_flux(traces, point[k].coarse, part);
      }
      if (!recorded.empty())
        record(point, is_smooth, smooth, troubled);
    }
  }

  void HangingFaces::record(const Point *point, const Pack &is_smooth, const Result &smooth,
                            const Result &troubled) const
  {
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      for (const Offsets Point::*const side : {&Point::fine, &Point::coarse})
      {
        double *const numbers =
            &recorded[std::min((point[0].*side)[lane], (point[n_nodes - 1].*side)[lane])];
        const bool by_points = is_smooth[lane] > 0;
        numbers[0] = is_smooth[lane];
        for (std::size_t k = 0; k < (by_points ? n_nodes : pieces.size()); ++k)
          numbers[k + 1] = (by_points ? smooth : troubled).masses[k][lane];
      }
  }

  [[gnu::noinline]] void HangingFaces::by_interpolation(const std::size_t first, const Traces &fine,
                                                        const Traces &coarse, Result &result) const
  {
    NodalFlux flux(problem);
    for (std::size_t p = 0; p < n_nodes; ++p)
    {
      TracePoint<Pack> sum = {{0., 0., 0.}, 0.};
      for (std::size_t q = 0; q < n_nodes; ++q)
      {
        const double weight = interpolation[p * n_nodes + q];
        const auto &[h, u, v] = coarse[q].state;
        sum = {{sum.state.h + weight * h, sum.state.u + weight * u, sum.state.v + weight * v},
               sum.bottom + weight * coarse[q].bottom};
      }
      if (problem.has_limiter)
      {
        // Over a rough bottom the depth may undershoot. The surface is kept.
        sum.bottom += std::min(sum.state.h, Pack(0.));
        sum.state.h = std::max(sum.state.h, Pack(0.));
      }
      flux.set(p, fine[p], sum);
    }
    flux.solve(n_nodes, &weightings[first]);

    const std::vector<double> &weights = problem.working_basis().weights;
    std::fill_n(result.coarse.begin(), n_nodes, Flux<Pack>{0., 0., 0.});
    for (std::size_t p = 0; p < n_nodes; ++p)
    {
      result.fine[p] = flux.out_of_inner(p);
      result.masses[p] = result.fine[p].mass;
      for (std::size_t q = 0; q < n_nodes; ++q)
        add_flux(result.coarse[q],
                 interpolation[p * n_nodes + q] * weights[p] / (2 * weights[q]) *
                     points[first + p].fine_length,
                 flux.out_of_outer(p));
    }
  }

  [[gnu::noinline]] void HangingFaces::by_pieces(const std::size_t first, const Traces &fine,
                                                 const Traces &coarse, Result &result) const
  {
    std::fill_n(result.fine.begin(), n_nodes, Flux<Pack>{0., 0., 0.});
    std::fill_n(result.coarse.begin(), n_nodes, Flux<Pack>{0., 0., 0.});
    const double gravity = problem.planet.gravity;
    for (const Overlap &piece : pieces)
    {
      const TracePoint<Pack> &inner = fine[piece.fine], &outer = coarse[piece.coarse];
      FaceDepths<Pack> depths =
          flowing<Pack>(over_higher_bottom(std::abs(inner.state.h), std::abs(outer.state.h),
                                           outer.bottom - inner.bottom),
                        problem.dry_depth);
      Flux<Pack> flux =
          positive_flux<Pack>({depths.inner, inner.state.u, inner.state.v},
                              {depths.outer, -outer.state.u, -outer.state.v}, gravity);
      result.masses[&piece - pieces.data()] = flux.mass;
      add_flux(result.fine[piece.fine], piece.of_fine,
               without_pressure(flux, depths.inner, gravity));
      add_flux(result.coarse[piece.coarse],
               piece.of_coarse * points[first + piece.fine].fine_length,
               without_pressure(from_other_side(flux), depths.outer, gravity));
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
