#include "loop/mortars.h"

#include "loop/face_flux.h"
#include "terms/head.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Mass and contravariant momentum. The last number is Lambda times the surface, which single
    /// precision keeps level where it would not from the mass.
    using Padded = std::array<double, 4>;

    RKDLEG_INLINE void add_scaled(Padded &sum, const double factor, const Padded &term)
    {
      for (unsigned int c = 0; c < sum.size(); ++c)
        sum[c] += factor * term[c];
    }

    RKDLEG_INLINE void add_scaled(Flux<Pack> &sum, const Pack &factor, const Flux<Pack> &flux)
    {
      sum = {sum.mass + factor * flux.mass, sum.normal + factor * flux.normal,
             sum.tangential + factor * flux.tangential};
    }

    /// At the point that is a fraction t along a half-edge.
    SideFrame<double> frame_at(const CellAddress &address, const HalfEdge &edge, const double t)
    {
      const auto [xi, eta] = edge.point(t);
      const double X = std::tan(address.x(xi)), Y = std::tan(address.y(eta));
      return {edge.side, X, Y, 1 / std::sqrt(1 + X * X + Y * Y),
              std::sqrt(1 + square(edge.side % 2 == 0 ? Y : X))};
    }

    /// A split side has the points of the whole, and those of its two halves.
    constexpr std::size_t slots_per_split_side = 3;
  } // namespace

  // The set-up.

  Mortars::Mortars(const CellModes &ground, const Schedule &schedule, const TraceLayout &layout)
      : of_nodes(mortar_of_nodes(ground.problem.space.basis)),
        of_pieces(mortar_of_pieces(ground.problem.space.basis)), problem(ground.problem),
        n(layout.n_points), has_head(problem.terms.find<Head>() != nullptr),
        first_side(schedule.cell_batches().size() + 1), first_split(first_side)
  {
    if (problem.finest_level() == 0)
      return;
    const Patch &patch = schedule.patch;

    // Each face is known by its fine side. Both ranks solve one that they share.
    std::vector<HalfEdge> inner, border;
    for (std::size_t batch = 0; batch < schedule.cell_batches().size(); ++batch)
    {
      const Schedule::Cells &cells = schedule.cell_batches()[batch];
      for (const unsigned int cell : Schedule::distinct(cells))
        for (unsigned int side = 0; side < n_sides; ++side)
          if (patch.cells[cell].is_split[side])
            add_split_side(ground, layout, patch.whole_side(cell, side));
      const auto add = [&](const unsigned int lane, const HalfEdge &own, const HalfEdge &other)
      {
        add_side(layout, lane, own, other);
        const bool is_fine = own.part == HalfEdge::whole,
                   is_spare = lane > 0 && own.cell == cells[0];
        if (!is_spare && (is_fine || !schedule.evaluates(other.cell)))
          (other.is_ghost() ? border : inner).push_back(is_fine ? own : other);
      };
      if (batch < schedule.n_evaluated_batches())
        each_hanging_edge(patch, cells, add);
      first_side[batch + 1] = sides.size();
      first_split[batch + 1] = split_sides.size();
    }
    if (!solve_own_fluxes(problem.space))
      return;

    add_faces(layout, inner);
    n_inner = nodes.size();
    add_faces(layout, border);
    if (problem.tracers.size() > 0)
      kept_masses.resize(layout.partitioner->locally_owned_size() +
                         layout.partitioner->n_ghost_indices());
  }

  void Mortars::add_side(const TraceLayout &layout, const unsigned int lane, const HalfEdge &own,
                         const HalfEdge &other)
  {
    const bool is_coarse = own.part != HalfEdge::whole;
    const HalfEdge &fine = is_coarse ? other : own, &coarse = is_coarse ? own : other;
    MortarSide side = {lane,
                       own.side,
                       layout.n_points,
                       is_coarse,
                       coarse.part == HalfEdge::first_half,
                       layout.offset(own)};
    const CellAddress address = fine.address();
    for (unsigned int k = 0; k < n; ++k)
    {
      const SideFrame<double> frame =
          frame_at(address, fine, problem.space.basis.nodes[side.on_fine(k)]);
      side.length[k] = frame.length();
      side.over_lambda[k] = 1 / frame.lambda();
    }
    sides.push_back(side);
  }

  void Mortars::add_split_side(const CellModes &ground, const TraceLayout &layout,
                               const HalfEdge &whole)
  {
    const auto as = [&](const HalfEdge::Part part) {
      return HalfEdge{whole.patch, whole.cell, whole.side, part};
    };
    split_sides.push_back({layout.offset(whole), layout.offset(as(HalfEdge::first_half))});
    if (!solve_own_fluxes(problem.space))
      for (const auto part : {HalfEdge::whole, HalfEdge::first_half, HalfEdge::second_half})
        add_split_points(ground, as(part));
  }

  void Mortars::add_split_points(const CellModes &ground, const HalfEdge &edge)
  {
    const Basis &basis = problem.space.basis;
    for (const double node : basis.nodes)
    {
      const SideFrame<double> frame = frame_at(edge.address(), edge, node);
      SplitPoint point = {frame, frame.lambda(), 0};
      if (problem.form == Form::balanced)
      {
        const auto [xi, eta] = edge.point(node);
        const Basis::Table x = basis.values_at({xi}), y = basis.values_at({eta});
        basis.evaluate(ground.modes(edge.cell, lambda), x, y, &point.lambda);
        basis.evaluate(ground.modes(edge.cell, lambda_b), x, y, &point.bottom);
        point.bottom = static_cast<Real>(point.bottom / point.lambda - problem.datum);
      }
      split_points.push_back(point);
    }
  }

  void Mortars::add_faces(const TraceLayout &layout, const std::vector<HalfEdge> &fine_sides)
  {
    const std::vector<double> &places = problem.space.basis.nodes;
    for (std::size_t first = 0; first < fine_sides.size(); first += pack_lanes)
    {
      const std::size_t start = nodes.size();
      nodes.resize(start + n);
      weightings.resize(nodes.size());
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        // Spare lanes repeat the last face.
        const HalfEdge fine = fine_sides[std::min(first + lane, fine_sides.size() - 1)],
                       coarse = fine.opposite();
        const CellAddress own = fine.address(), other = coarse.address();
        for (unsigned int k = 0; k < n; ++k)
        {
          // The two sides run against each other.
          const unsigned int q = coarse.part == HalfEdge::first_half ? k : n - 1 - k, p = n - 1 - q;
          const EdgePoint on_fine(own, fine.side, fine.point(places[p])),
              on_coarse(other, coarse.side, point_on_side(coarse.side, places[q]));
          Node &node = nodes[start + k];
          node.fine[lane] = layout.offset(fine, p);
          node.coarse[lane] = layout.offset(coarse, q);
          node.fine_length[lane] = on_fine.tangents[fine.side % 2].norm();
          node.over_coarse_length[lane] = 1 / on_coarse.tangents[coarse.side % 2].norm();
          set_weighting(weightings[start + k], lane, on_fine, own.panel != other.panel);
        }
      }
    }
  }

  // Between a coarse side and its halves.

  void Mortars::split_side(Real *traces, const std::size_t index) const
  {
    const Real *in = traces + split_sides[index].whole;
    Real *const halves = traces + split_sides[index].halves;
    if (solve_own_fluxes(problem.space))
    {
      std::copy_n(in, n * numbers_per_point, std::copy_n(in, n * numbers_per_point, halves));
      return;
    }

    // Along a side the unknowns are polynomials, as the velocity is not. So they are interpolated.
    const SplitPoint *const points = &split_points[slots_per_split_side * n * index];
    std::array<Padded, max_nodes> whole;
    for (std::size_t q = 0; q < n; ++q, in += numbers_per_point)
    {
      const SplitPoint &point = points[q];
      const auto [state, bottom] = read_trace(in);
      const double mass = point.lambda * state.h, scale = mass / point.frame.length();
      const auto [x, y] = point.frame.to_chart_times_length(scale * state.u, scale * state.v);
      whole[q] = {mass, x, y, point.lambda * (state.h + bottom)};
    }

    // The second half is the mirror image of the first.
    const auto write = [&](const std::size_t p, const Padded &U)
    {
      const SplitPoint &point = points[n + p];
      const auto [u, v] = point.frame.to_side(velocity_of<double>({U[0], {U[1], U[2]}}));
      const double bottom =
                       has_head ? static_cast<Real>((U[3] - U[0]) / point.lambda) : point.bottom,
                   h = is_single<Pack> ? U[3] / point.lambda - bottom : U[0] / point.lambda;
      write_trace(halves + p * numbers_per_point, {{h, u, v}, bottom});
    };
    for (const MortarPoint &point : of_nodes)
    {
      Padded first = {}, second = {};
      for (std::size_t q = 0; q < n; ++q)
      {
        add_scaled(first, point.interpolation[q], whole[q]);
        add_scaled(second, point.interpolation[q], whole[n - 1 - q]);
      }
      write(point.fine, first);
      write(2 * n - 1 - point.fine, second);
    }
  }

  void Mortars::collect_side(Real *traces, const std::size_t index) const
  {
    const Real *in = traces + split_sides[index].halves;
    Real *const whole = traces + split_sides[index].whole;
    if (solve_own_fluxes(problem.space))
    {
      const std::size_t size = n * numbers_per_point;
      std::transform(in, in + size, in + size, whole, std::plus<>());
      return;
    }

    const SplitPoint *const points = &split_points[slots_per_split_side * n * index];
    std::array<Padded, std::size_t{2} * max_nodes> halves;
    for (std::size_t p = 0; p < 2 * n; ++p, in += numbers_per_point)
    {
      const SideFrame<double> &frame = points[n + p].frame;
      const Flux<double> flux = read_flux(in);
      const auto [x, y] = frame.to_chart_times_length(flux.normal, flux.tangential);
      halves[p] = {frame.length() * flux.mass, x, y, 0};
    }
    for (std::size_t q = 0; q < n; ++q)
    {
      Padded flux = {};
      for (const MortarPoint &point : of_nodes)
      {
        add_scaled(flux, point.restriction[q], halves[point.fine]);
        add_scaled(flux, point.restriction[n - 1 - q], halves[2 * n - 1 - point.fine]);
      }
      const double inverse = 1 / points[q].frame.length();
      const auto [normal, tangential] =
          points[q].frame.to_side({flux[1] * inverse, flux[2] * inverse});
      write_flux(whole + q * numbers_per_point, {flux[0] * inverse, normal, tangential});
    }
  }

  // The fluxes of a collocated space.

  void Mortars::run(Real *traces, const std::size_t begin, const std::size_t end)
  {
    const Pack zero = 0.;
    for (std::size_t first = begin; first < end; first += n)
    {
      const Node *const node = &nodes[first];
      Traces fine, coarse;
      for (std::size_t k = 0; k < n; ++k)
      {
        fine[k] = read_trace(traces, node[k].fine);
        coarse[k] = read_trace(traces, node[k].coarse);
      }

      // The coarse cell alone chooses the mortar. If its two halves chose differently, they would
      // not add up to the weights of its nodes.
      const Pack is_smooth =
          problem.limiter ? if_less(zero, coarse[0].state.h, Pack(1.), zero) : Pack(1.);
      const bool has_smooth = any_positive(is_smooth), has_troubled = any_positive(1. - is_smooth);
      Result smooth, troubled;
      for (Result *const result : {&smooth, &troubled})
        for (std::size_t k = 0; k < n; ++k)
          result->fine[k] = result->coarse[k] = {0., 0., 0.};
      if (!problem.space.has_subcells())
        by_nodes<MeanBottomFlux>(first, fine, coarse, smooth);
      else if (has_smooth)
        by_nodes<HigherBottomFlux>(first, fine, coarse, smooth);
      if (has_troubled)
        by_pieces(first, fine, coarse, troubled);

      for (std::size_t k = 0; k < n; ++k)
      {
        write_flux(traces, node[k].fine,
                   flux_if_less(zero, is_smooth, smooth.fine[k], troubled.fine[k]));
        Flux<Pack> part = {0., 0., 0.};
        add_scaled(part, node[k].over_coarse_length,
                   flux_if_less(zero, is_smooth, smooth.coarse[k], troubled.coarse[k]));
        write_flux(traces, node[k].coarse, part);
      }
      if (!kept_masses.empty())
        keep_masses(node, is_smooth, smooth, troubled);
    }
  }

  template <typename FaceFlux>
  [[gnu::noinline]] void Mortars::by_nodes(const std::size_t first, const Traces &fine,
                                           const Traces &coarse, Result &result) const
  {
    FaceFlux flux(problem);
    for (const MortarPoint &point : of_nodes)
    {
      TracePoint<Pack> sum = {{0., 0., 0.}, 0.};
      for (std::size_t q = 0; q < n; ++q)
      {
        const double weight = point.interpolation[q];
        const auto &[h, u, v] = coarse[q].state;
        sum = {{sum.state.h + weight * h, sum.state.u + weight * u, sum.state.v + weight * v},
               sum.height + weight * coarse[q].height};
      }
      if (problem.allows_dry_land())
      {
        // Over a rough bottom the depth may undershoot. The surface is kept.
        sum.state.h = std::max(sum.state.h, Pack(0.));
      }
      flux.set(point.fine, fine[point.fine], sum);
    }
    flux.solve(n, &weightings[first]);

    for (const MortarPoint &point : of_nodes)
    {
      const unsigned int p = point.fine;
      result.fine[p] = flux.out_of_inner(p);
      result.masses[p] = result.fine[p].mass;
      for (std::size_t q = 0; q < n; ++q)
        add_scaled(result.coarse[q], point.restriction[q] * nodes[first + p].fine_length,
                   flux.out_of_outer(p));
    }
  }

  [[gnu::noinline]] void Mortars::by_pieces(const std::size_t first, const Traces &fine,
                                            const Traces &coarse, Result &result) const
  {
    const double gravity = problem.planet.gravity;
    for (const MortarPoint &piece : of_pieces)
    {
      const TracePoint<Pack> &inner = fine[piece.fine], &outer = coarse[piece.coarse];
      FaceDepths<Pack> depths =
          flowing<Pack>(over_higher_bottom(std::abs(inner.state.h), std::abs(outer.state.h),
                                           outer.height - inner.height),
                        problem.dry_depth());
      Flux<Pack> flux =
          positive_flux<Pack>({depths.inner, inner.state.u, inner.state.v},
                              {depths.outer, -outer.state.u, -outer.state.v}, gravity);
      result.masses[&piece - of_pieces.data()] = flux.mass;
      add_scaled(result.fine[piece.fine], piece.of_fine,
                 without_pressure(flux, depths.inner, gravity));
      add_scaled(result.coarse[piece.coarse],
                 piece.restriction[piece.coarse] * nodes[first + piece.fine].fine_length,
                 without_pressure(from_other_side(flux), depths.outer, gravity));
    }
  }

  // The flux of mass, for the tracers.

  void Mortars::keep_masses(const Node *node, const Pack &is_smooth, const Result &smooth,
                            const Result &troubled)
  {
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      for (const Offsets Node::*const side : {&Node::fine, &Node::coarse})
      {
        double *const numbers =
            &kept_masses[std::min((node[0].*side)[lane], (node[n - 1].*side)[lane])];
        const bool has_nodes = is_smooth[lane] > 0;
        numbers[0] = is_smooth[lane];
        for (std::size_t k = 0; k < (has_nodes ? of_nodes : of_pieces).size(); ++k)
          numbers[k + 1] = (has_nodes ? smooth : troubled).masses[k][lane];
      }
  }

  MortarFluxes Mortars::mass_fluxes(const MortarSide &side, const Real *traces) const
  {
    MortarFluxes mass = {&of_nodes};
    if (!solve_own_fluxes(problem.space))
    {
      for (unsigned int k = 0; k < n; ++k)
      {
        const std::size_t point = side.is_coarse ? side.on_coarse(k) : side.on_fine(k);
        mass.outward[k] =
            side.length[k] * read_flux(traces + side.trace + point * numbers_per_point).mass;
      }
      return mass;
    }

    const double *const numbers = &kept_masses[side.trace];
    mass.mortar = numbers[0] > 0 ? &of_nodes : &of_pieces;
    for (std::size_t k = 0; k < mass.mortar->size(); ++k)
      mass.outward[k] =
          (side.is_coarse ? -1 : 1) * side.length[(*mass.mortar)[k].fine] * numbers[k + 1];
    return mass;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
