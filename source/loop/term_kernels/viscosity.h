// The symmetric interior penalty method of doc/method/terms.md, with the symbols of that page.
//
// The divergence, the vorticity and the slope that a cell finds by itself go out with its traces,
// so a stage needs no further exchange.
#pragma once

#include "loop/term_kernels/term_faces.h"
#include "loop/term_kernels/term_kernel.h"
#include "terms/viscosity.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class ViscosityKernel final : public TermKernel
  {
  public:
    using Owner = Viscosity;

    ViscosityKernel(const Viscosity &term, Sweep &sweep, const Element &element)
        : term(term), problem(sweep.problem), element(element), has_wind(term.wind > 0),
          has_surface(term.surface > 0), penalty(problem.space.penalty()),
          depth_field(field_of_depth(has_wind, has_surface)),
          faces(sweep, element, depth_field + (problem.allows_dry_land() ? 1 : 0),
                has_wind ? 6 : 2),
          sides(faces.fields),
          own_derivatives(sweep.cells.size(), has_wind ? 2 * element.n_points : 0),
          is_deep(sweep.cells.size(), Pack(1.)),
          solve_faces(problem.allows_dry_land() ? face_solver<true>() : face_solver<false>())
    {
    }

    void write_sides(Batch &batch) override
    {
      Pack *const fields = sides.to_write(batch.index);
      if (has_wind)
        write_wind(batch, fields);
      if (has_surface)
        write_surface(batch, fields + field_of_surface(has_wind));
      if (problem.allows_dry_land())
        write_depth(batch, fields + depth_field);
    }

    void add_to_rate(Batch &batch) override
    {
      (this->*solve_faces)(batch);

      if (has_wind)
        add_wind(batch);
      if (has_surface)
        add_surface(batch);

      if (const Pack is_shallow = 1. - is_deep[batch.index]; any_positive(is_shallow))
        add_shallow(batch, is_shallow);
    }

  private:
    /// A cell shows its neighbours up to three pairs of fields, in its own directions. The first of
    /// a pair has its jump penalised, and the second its mean taken.
    enum Pair : unsigned int
    {
      normal_wind,     ///< A and the divergence
      tangential_wind, ///< B and the vorticity
      surface          ///< eta and N
    };

    /// Each pair has two of TermFaces::results: its starred value, and the jump that the cell
    /// lifts. Those of the surface come first, since its starred value is the flux of mass.
    static constexpr unsigned int starred(const unsigned int pair)
    {
      return pair == surface ? 0 : 2 + 2 * pair;
    }
    static constexpr unsigned int jump_of(const unsigned int pair) { return starred(pair) + 1; }

    static constexpr unsigned int field_of_surface(const bool with_wind)
    {
      return with_wind ? 4 : 0;
    }

    /// Beside dry land, the depth follows the pairs. A shallow cell reverses its sign.
    static constexpr unsigned int field_of_depth(const bool with_wind, const bool with_surface)
    {
      return field_of_surface(with_wind) + (with_surface ? 2 : 0);
    }

    /// How much higher the outer surface counts, between two nodes of which one may be shallow.
    template <typename Number>
    RKDLEG_INLINE static Number available_rise(const Number &rise, const Number &own_depth,
                                               const Number &outer_depth)
    {
      return std::min(std::max(rise, -own_depth), outer_depth);
    }

    // After the update: what a cell finds by itself.

    /// The vorticity is the divergence of the covariant wind, turned clockwise.
    void write_wind(Batch &batch, Pack *fields)
    {
      const std::size_t n = element.n_points, stride = sides.n_fields;
      const NodeMetrics &metrics = batch.metrics();
      const Pack *const U = batch.unknowns(),
                        half_width = batch.tables.geometry[CellGeometry::half_width];
      std::array<std::array<BatchNodes, 2>, 2> vectors;
      BatchNodes over_area;
      const Pack *const derivatives_ahead = own_derivatives[batch.index + 1];
      for (std::size_t q = 0; q < n; ++q)
      {
        prefetch_bytes(derivatives_ahead + 2 * q, 2 * sizeof(Pack));

        // One division gives 1 / Lambda and 1 / (Lambda h). A dry node has no momentum.
        const Pack mass = std::max(U[q], Pack(least_mass)), area = half_width * metrics.lambda[q],
                   inverse = 1. / (mass * area);
        const Pack factor = metrics.lambda[q] * area * inverse, x = factor * U[lambda_hu * n + q],
                   y = factor * U[lambda_hv * n + q];
        vectors[normal_wind][0][q] = x;
        vectors[normal_wind][1][q] = y;
        vectors[tangential_wind][0][q] = metrics.g11[q] * y - metrics.g12[q] * x;
        vectors[tangential_wind][1][q] = metrics.g12[q] * y - metrics.g22[q] * x;
        over_area[q] = mass * inverse;
      }
      for (std::size_t pair = 0; pair < 2; ++pair)
      {
        const auto &[x, y] = vectors[pair];
        Pack *const derivative = own_derivatives[batch.index] + pair * n;
        element.to_outward(x.data(), y.data(), fields + 2 * pair, stride);
        element.divergence(x.data(), y.data(), derivative);
        std::transform(derivative, derivative + n, over_area.begin(), derivative,
                       std::multiplies<>());
        element.to_sides(derivative, fields + 2 * pair + 1, stride);
      }
    }

    void surface_at_nodes(Batch &batch, BatchNodes &result) const
    {
      const Pack *const depths = batch.depths();
      std::transform(depths, depths + element.n_points, batch.bottom(), result.begin(),
                     std::plus<>());
    }

    /// Replaces a gradient by `factor` times G times it.
    void raise_index(Batch &batch, const Pack factor, std::array<BatchNodes, 2> &gradient) const
    {
      const NodeMetrics &metrics = batch.metrics();
      for (std::size_t q = 0, n = element.n_points; q < n; ++q)
      {
        const Pack x = factor * gradient[0][q], y = factor * gradient[1][q];
        gradient[0][q] = metrics.g11[q] * x + metrics.g12[q] * y;
        gradient[1][q] = metrics.g12[q] * x + metrics.g22[q] * y;
      }
    }

    void write_surface(Batch &batch, Pack *fields) const
    {
      BatchNodes eta;
      std::array<BatchNodes, 2> slope;
      surface_at_nodes(batch, eta);
      element.to_sides(eta.data(), fields, sides.n_fields);
      element.differentiate(eta.data(), slope[0].data(), slope[1].data());
      raise_index(batch, 1. / batch.tables.geometry[CellGeometry::half_width], slope);
      element.to_outward(slope[0].data(), slope[1].data(), fields + 1, sides.n_fields);
    }

    /// A cell is shallow if a node is dry, or if its surface diffuses and varies by more than its
    /// least depth.
    void write_depth(Batch &batch, Pack *field)
    {
      const std::size_t n = element.n_points;
      const Pack *const depths = batch.depths();
      BatchNodes values;
      surface_at_nodes(batch, values);
      Pack thinnest = depths[0], lowest = values[0], highest = lowest;
      for (std::size_t q = 1; q < n; ++q)
      {
        thinnest = std::min(thinnest, depths[q]);
        lowest = std::min(lowest, values[q]);
        highest = std::max(highest, values[q]);
      }
      const Pack relief = has_surface ? highest - lowest : Pack(0.),
                 deep = if_less(std::max(relief, Pack(problem.dry_depth())), thinnest, Pack(1.),
                                Pack(0.));
      is_deep[batch.index] = deep;

      for (std::size_t q = 0; q < n; ++q)
        values[q] = (2. * deep - 1.) * depths[q];
      element.to_sides(values.data(), field, sides.n_fields);
      for (std::size_t k = 0; k < 2 * n && has_wind && any_positive(1. - deep); ++k)
        own_derivatives[batch.index][k] *= deep;
    }

    // The faces.

    /// The results at one point. The jumps are [A] / 2, [B] / 2 and [eta] / 2.
    template <bool with_wind, bool with_surface, bool with_land, typename Number, typename Own,
              typename Outer, typename Put>
    RKDLEG_INLINE static void penalty_terms(const Own &own, const Outer &outer,
                                            const FacePoint<Number> &point, const double penalty,
                                            const double dry_depth, const double to_mass,
                                            const Put &put)
    {
      constexpr unsigned int height = field_of_surface(with_wind),
                             depth = field_of_depth(with_wind, with_surface);
      const Number zero = 0.;
      Number rise = with_surface ? outer(height) - own(height) : zero;

      // Only the penalty acts beside a shallow cell or on a step, and nothing beside a dry point.
      Number half = 0.5, stiffness = penalty * point.over_width;
      if constexpr (with_land)
      {
        const Number inner_depth = own(depth), outer_depth = outer(depth);
        half = if_less(4. * std::abs(rise), std::min(inner_depth, outer_depth), half, zero);
        stiffness =
            if_less(Number(dry_depth), std::min(std::abs(inner_depth), std::abs(outer_depth)),
                    stiffness, zero);
        rise = available_rise(rise, std::abs(inner_depth), std::abs(outer_depth));
      }

      // The outer side has both directions reversed.
      for (unsigned int pair = 0; pair < surface && with_wind; ++pair)
      {
        const Number jump = -(outer(2 * pair) + own(2 * pair));
        put(jump_of(pair), half * jump);
        put(starred(pair), half * (own(2 * pair + 1) + outer(2 * pair + 1)) +
                               stiffness * point.over_lambda * jump);
      }
      if (!with_surface)
        return;
      put(jump_of(surface), half * rise);
      put(starred(surface), to_mass * (half * (own(height + 1) - outer(height + 1)) +
                                       stiffness * point.across * rise));
    }

    template <bool with_wind, bool with_surface, bool with_land>
    void solve_faces_with(Batch &batch)
    {
      const double dry_depth = problem.dry_depth(), to_mass = surface_to_mass();
      faces.solve<field_of_depth(with_wind, with_surface) + (with_land ? 1 : 0)>(
          batch, [&](const double *coarse) { return !with_land || coarse[depth_field] > 0; },
          [=, s = penalty](const auto &own, const auto &outer, const auto &point, const auto &put)
          {
            penalty_terms<with_wind, with_surface, with_land>(own, outer, point, s, dry_depth,
                                                              to_mass, put);
          });
    }

    using FaceSolver = void (ViscosityKernel::*)(Batch &);

    template <bool with_land>
    FaceSolver face_solver() const
    {
      if (!has_wind)
        return &ViscosityKernel::solve_faces_with<false, true, with_land>;
      return has_surface ? &ViscosityKernel::solve_faces_with<true, true, with_land>
                         : &ViscosityKernel::solve_faces_with<true, false, with_land>;
    }

    // The rates.

    void add_wind(Batch &batch)
    {
      const std::size_t n = element.n_points;
      const NodeMetrics &metrics = batch.metrics();
      const Pack half_width = batch.tables.geometry[CellGeometry::half_width];

      // The cell's own derivatives gain the jumps, and are then written anew before they are read
      // again.
      Pack *const divergence = own_derivatives[batch.index], *const vorticity = divergence + n;
      Pack *const normal_jump = faces.results[jump_of(normal_wind)].data(),
                  *const tangential_jump = faces.results[jump_of(tangential_wind)].data();
      const Pack over_half_width = 1. / half_width;
      for (std::size_t point = 0, count = element.n_side_points; point < count; ++point)
      {
        const Pack over_area = over_half_width * faces.over_lambda[point];
        normal_jump[point] *= over_area;
        tangential_jump[point] *= over_area;
      }
      element.lift(normal_jump, divergence);
      element.lift(tangential_jump, vorticity);

      std::array<BatchNodes, 2> of_divergence, of_vorticity;
      element.weak_gradient(divergence, faces.results[starred(normal_wind)].data(),
                            of_divergence[0].data(), of_divergence[1].data());
      element.weak_gradient(vorticity, faces.results[starred(tangential_wind)].data(),
                            of_vorticity[0].data(), of_vorticity[1].data());

      // The last term is the 2 Lambda u that spares rigid rotation.
      const Pack *const U = batch.unknowns(), *const over_lambda = batch.over_lambda();
      const Pack factor = term.wind / problem.planet.radius, width = 2. * half_width;
      Pack *const rate = batch.rate_of(lambda_hu);
      const Pack *const to_write = sides.to_write(batch.index + 1);
      for (std::size_t q = 0; q < n; ++q)
      {
        prefetch_bytes(to_write + 4 * q, 4 * sizeof(Pack));
        const Pack weight = factor * over_lambda[q], mass = U[q], rigid = width * metrics.lambda[q],
                   x = of_divergence[0][q], y = of_divergence[1][q],
                   along_x = mass * (metrics.g11[q] * x + metrics.g12[q] * y - of_vorticity[1][q]) +
                             rigid * U[lambda_hu * n + q],
                   along_y = mass * (metrics.g12[q] * x + metrics.g22[q] * y + of_vorticity[0][q]) +
                             rigid * U[lambda_hv * n + q];
        rate[q] += weight * along_x;
        rate[n + q] += weight * along_y;
      }
    }

    /// What turns N into a flux of mass.
    double surface_to_mass() const { return -term.surface / problem.planet.radius; }

    void add_surface(Batch &batch)
    {
      // With the jumps, the surface on the sides is the mean of the two.
      const Pack *const own = sides.own(batch.index) + field_of_surface(has_wind);
      BatchSides on_sides;
      for (std::size_t point = 0, stride = sides.n_fields; point < element.n_side_points; ++point)
        on_sides[point] = own[point * stride] + faces.results[jump_of(surface)][point];

      BatchNodes values;
      surface_at_nodes(batch, values);
      element.weak_gradient(values.data(), on_sides.data(), transport[0].data(),
                            transport[1].data());
      raise_index(batch,
                  is_deep[batch.index] * surface_to_mass() /
                      batch.tables.geometry[CellGeometry::half_width],
                  transport);
      faces.move_water(batch, transport[0].data(), transport[1].data());
    }

    /// A shallow cell has no gradients. Its neighbouring nodes exchange water and wind in pairs
    /// instead, if both are wet.
    void add_shallow(Batch &batch, const Pack &is_shallow)
    {
      const std::size_t n = element.n, n_points = element.n_points;
      const std::vector<double> &nodes = element.basis.nodes, &weights = element.basis.weights;
      const NodeMetrics &metrics = batch.metrics();
      const Pack *const depth = batch.depths(), *const bottom = batch.bottom(),
                        *const over_mass = batch.over_mass();
      const Pack zero = 0., over_length = 0.5 * is_shallow / batch.scale;
      BatchNodes water;
      std::fill_n(water.begin(), n_points, zero);
      for (unsigned int d = 0; d < 2; ++d)
        for (std::size_t p = 0, stride = d == 0 ? 1 : n; p < n_points; ++p)
        {
          const std::size_t k = p / stride % n, q = p + stride;
          subcell_flux[d][p] = zero;
          if (k + 1 == n)
            continue;
          const BatchNodes &across = d == 0 ? metrics.g11 : metrics.g22;
          const Pack conductance = if_less(
              Pack(problem.dry_depth()), std::min(depth[p], depth[q]),
              over_length * (across[p] + across[q]) / (2 * (nodes[k + 1] - nodes[k])), zero);
          const double before = 0.5 / weights[k], after = 0.5 / weights[k + 1];

          const Pack mass =
              -term.surface * conductance *
              available_rise(depth[q] + bottom[q] - (depth[p] + bottom[p]), depth[p], depth[q]);
          subcell_flux[d][p] = mass;
          water[p] -= before * mass;
          water[q] += after * mass;
          for (const Component c : {lambda_hu, lambda_hv})
          {
            const Pack *const momentum = batch.unknowns() + c * n_points;
            const Pack pull =
                term.wind * conductance * (momentum[q] * over_mass[q] - momentum[p] * over_mass[p]);
            batch.rate_of(c)[p] += before * depth[p] * pull;
            batch.rate_of(c)[q] -= after * depth[q] * pull;
          }
        }
      batch.add_water(water.data());
      faces.water.flux.subcells = {subcell_flux[0].data(), subcell_flux[1].data()};
    }

    const Viscosity &term;
    const Problem &problem;
    const Element &element;
    const bool has_wind, has_surface;
    const double penalty;
    const unsigned int depth_field;
    TermFaces faces;
    SideValues &sides;

    /// At the nodes: the divergence and then the vorticity.
    NodeTable own_derivatives;

    /// For each batch, 0 in shallow cells and else 1.
    std::vector<Pack> is_deep;

    // Of the batch whose turn it is.

    std::array<BatchNodes, 2> transport, subcell_flux;

    const FaceSolver solve_faces;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
