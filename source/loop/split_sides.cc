#include "loop/split_sides.h"
#include "geometry/panel_chart.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// The whole and its two halves.
    constexpr std::size_t slots_per_side = 3;

    /// Mass and contravariant momentum. The last number is Lambda times the surface, which single
    /// precision keeps level where it would not from the mass.
    using Padded = std::array<double, 4>;

    RKDLEG_INLINE void add(Padded &sum, const double factor, const Padded &term)
    {
      for (unsigned int c = 0; c < sum.size(); ++c)
        sum[c] += factor * term[c];
    }
  } // namespace

  SplitSides::SplitSides(const Solution &solution, const Schedule &schedule,
                         const TraceLayout &layout)
      : is_collocated(solution.problem.is_collocated()), n_nodes(layout.n_points), starts(1)
  {
    const Basis &basis = solution.problem.basis;
    const auto lagrange = dealii::Polynomials::generate_complete_Lagrange_basis(
        dealii::QGaussLobatto<1>(n_nodes).get_points());
    for (const unsigned int half : {0, 1})
      for (unsigned int p = 0; p < n_nodes; ++p)
        for (unsigned int q = 0; q < n_nodes; ++q)
        {
          interpolation.push_back(lagrange[q].value((half + basis.nodes[p]) / 2));
          collection.push_back(interpolation.back() * basis.weights[p] / (2 * basis.weights[q]));
        }

    for (const Schedule::Cells &batch : schedule.cell_batches())
    {
      for (const unsigned int cell : Schedule::distinct(batch))
        for (const HalfEdge &half : half_edges_of(solution.mesh.cell(cell)))
          if (half.part == HalfEdge::first_half)
          {
            sides.push_back(
                {layout.offset({half.cell, half.side, HalfEdge::whole}), layout.offset(half)});
            for (const auto part : {HalfEdge::whole, HalfEdge::first_half, HalfEdge::second_half})
              if (!is_collocated)
                add_points(solution, cell, {half.cell, half.side, part});
          }
      starts.push_back(sides.size());
    }
  }

  void SplitSides::add_points(const Solution &solution, const unsigned int cell,
                              const HalfEdge &edge)
  {
    const Basis &basis = solution.problem.basis;
    const CellAddress address = solution.mesh.address(cell);
    for (const double node : basis.nodes)
    {
      const auto [xi, eta] = edge.point(node);
      const double X = std::tan(address.x(xi)), Y = std::tan(address.y(eta));
      const SideFrame<double> frame(edge.side, X, Y, 1 / std::sqrt(1 + X * X + Y * Y),
                                    std::sqrt(1 + square(edge.side % 2 == 0 ? Y : X)));
      Point point = {frame, area_element(X, Y), 0};
      if (solution.problem.form == Form::balanced)
      {
        const Basis::Table x = basis.values_at({xi}), y = basis.values_at({eta});
        basis.evaluate(solution.modes(cell, lambda), x, y, &point.lambda);
        basis.evaluate(solution.modes(cell, lambda_b), x, y, &point.bottom);
        point.bottom = static_cast<Real>(point.bottom / point.lambda - solution.problem.datum);
      }
      points.push_back(point);
    }
  }

  void SplitSides::copy_to_halves(Real *traces, const unsigned int batch) const
  {
    const std::size_t size = n_nodes * numbers_per_point;
    for (std::size_t index = starts[batch]; index < starts[batch + 1]; ++index)
      for (const std::size_t half : {0, 1})
        std::copy_n(traces + sides[index].whole, size, traces + sides[index].halves + half * size);
  }

  void SplitSides::add_up_halves(Real *traces, const unsigned int batch) const
  {
    const std::size_t size = n_nodes * numbers_per_point;
    for (std::size_t index = starts[batch]; index < starts[batch + 1]; ++index)
    {
      const Real *const first = traces + sides[index].halves;
      std::transform(first, first + size, first + size, traces + sides[index].whole, std::plus<>());
    }
  }

  void SplitSides::spread_traces(Real *traces, const unsigned int batch) const
  {
    if (is_collocated)
      return copy_to_halves(traces, batch);
    for (std::size_t index = starts[batch]; index < starts[batch + 1]; ++index)
    {
      // Along a side the unknowns are polynomials, as the velocity is not. So they are
      // interpolated.
      const Point *point = &points[slots_per_side * n_nodes * index];
      std::array<Padded, max_nodes> whole;
      const Real *in = traces + sides[index].whole;
      for (unsigned int q = 0; q < n_nodes; ++q, ++point, in += numbers_per_point)
      {
        const auto [state, bottom] = read_trace(in);
        const auto [h, u, v] = state;
        const double mass = point->lambda * h, scale = mass / point->frame.length();
        const auto [x, y] = point->frame.to_chart_times_length(scale * u, scale * v);
        whole[q] = {mass, x, y, point->lambda * (h + bottom)};
      }

      Real *out = traces + sides[index].halves;
      for (std::size_t p = 0; p < 2 * n_nodes; ++p, ++point, out += numbers_per_point)
      {
        Padded U = {};
        for (unsigned int q = 0; q < n_nodes; ++q)
          add(U, interpolation[p * n_nodes + q], whole[q]);
        const auto [u, v] = point->frame.to_side(velocity_of<double>({U[0], {U[1], U[2]}}));
        const double h =
            is_single<Pack> ? U[3] / point->lambda - point->bottom : U[0] / point->lambda;
        write_trace(out, {{h, u, v}, point->bottom});
      }
    }
  }

  void SplitSides::collect_fluxes(Real *traces, const unsigned int batch) const
  {
    if (is_collocated)
      return add_up_halves(traces, batch);
    for (std::size_t index = starts[batch]; index < starts[batch + 1]; ++index)
    {
      const Point *const first = &points[slots_per_side * n_nodes * index];
      std::array<Padded, std::size_t{2} * max_nodes> halves;
      const Real *in = traces + sides[index].halves;
      for (unsigned int p = 0; p < 2 * n_nodes; ++p, in += numbers_per_point)
      {
        const SideFrame<double> &frame = first[n_nodes + p].frame;
        const Flux<double> flux = read_flux(in);
        const auto [x, y] = frame.to_chart_times_length(flux.normal, flux.tangential);
        halves[p] = {frame.length() * flux.mass, x, y, 0};
      }

      Real *out = traces + sides[index].whole;
      for (unsigned int q = 0; q < n_nodes; ++q, out += numbers_per_point)
      {
        Padded flux = {};
        for (std::size_t p = 0; p < 2 * n_nodes; ++p)
          add(flux, collection[p * n_nodes + q], halves[p]);
        const double inverse = 1 / first[q].frame.length();
        const auto [normal, tangential] =
            first[q].frame.to_side({flux[1] * inverse, flux[2] * inverse});
        write_flux(out, {flux[0] * inverse, normal, tangential});
      }
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
