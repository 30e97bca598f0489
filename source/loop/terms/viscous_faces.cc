#include "loop/terms/viscous_faces.h"
#include "config/step_size.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// Calls put(pair, jump, flux) from own(field) and outer(field), at one point. `stiffness` is
    /// the penalty over the width, and `across` is G along the normal.
    template <bool has_wind, bool has_surface, typename Number, typename Own, typename Outer,
              typename Put>
    RKDLEG_INLINE void penalty_terms(const Own &own, const Outer &outer, const Number &stiffness,
                                     const Number &over_lambda, const Number &across,
                                     const double dry_depth, const Put &put)
    {
      constexpr unsigned int height = has_wind ? 4 : 0, depth = height + (has_surface ? 2 : 0);
      const Number zero = 0.;
      Number rise = has_surface ? outer(height) - own(height) : zero;

      // Only the penalty acts beside a shallow cell or on a step, and nothing beside a dry point.
      Number of_jump = 1., of_penalty = stiffness;
      if (dry_depth > 0)
      {
        const Number inner_depth = own(depth), outer_depth = outer(depth);
        of_jump = if_less(4. * std::abs(rise), std::min(inner_depth, outer_depth), of_jump, zero);
        of_penalty =
            if_less(Number(dry_depth), std::min(std::abs(inner_depth), std::abs(outer_depth)),
                    stiffness, zero);
        rise = available_rise(rise, std::abs(inner_depth), std::abs(outer_depth));
      }

      // The outer side has both directions reversed.
      const Number of_sum = 0.5 * of_jump;
      for (unsigned int pair = 0; pair < ViscousFields::surface && has_wind; ++pair)
      {
        const Number jump = -(outer(2 * pair) + own(2 * pair));
        put(pair, of_jump * jump,
            of_sum * (own(2 * pair + 1) + outer(2 * pair + 1)) + of_penalty * over_lambda * jump);
      }
      if (has_surface)
        put(ViscousFields::surface, of_jump * rise,
            of_sum * (own(height + 1) - outer(height + 1)) + of_penalty * across * rise);
    }
  } // namespace

  ViscousFaces::ViscousFaces(Workshop &shop, const ViscousFields &fields, const SideValues &sides)
      : shop(shop), fields(fields), sides(sides), penalty(viscous_penalty(shop.problem.basis)),
        outer_values(n_sides * sides.stride)
  {
  }

  void ViscousFaces::solve(const BatchWork &batch)
  {
    if (fields.first == ViscousFields::surface)
      solve_with<false, true>(batch);
    else if (fields.end > ViscousFields::surface)
      solve_with<true, true>(batch);
    else
      solve_with<true, false>(batch);
  }

  template <bool has_wind, bool has_surface>
  void ViscousFaces::solve_with(const BatchWork &batch)
  {
    const double dry_depth = shop.problem.dry_depth;
    const unsigned int *const nodes = shop.side_nodes.data();
    sides.read_outer(batch.index, outer_values.data());
    const Workshop::Metrics &metrics = shop.metrics(batch);
    const Pack width = 2. * batch.tables.geometry[CellGeometry::half_width],
               stiffness = penalty / width;
    const std::size_t n = shop.n;
    for (std::size_t side = 0, point = 0; side < n_sides; ++side)
    {
      const Pack *const own = sides.own(batch.index) + side * sides.stride,
                        *const outer = &outer_values[side * sides.stride],
                        *const across = side % 2 == 1 ? metrics.g11.data() : metrics.g22.data();
      for (std::size_t p = 0; p < n; ++p, ++point)
      {
        const unsigned int q = nodes[point];
        penalty_terms<has_wind, has_surface>(
            [&](const std::size_t field) { return own[field * n + p]; },
            [&](const std::size_t field) { return outer[field * n + n - 1 - p]; }, stiffness,
            metrics.over_lambda[q], across[q], dry_depth,
            [&](const unsigned int pair, const Pack &jump, const Pack &flux)
            {
              jumps[pair][point] = jump;
              fluxes[pair][point] = flux;
            });
      }
    }

    const auto hanging = shop.sweep.links->hanging_in(batch.index);
    for (const HangingSide &side : hanging)
      for (unsigned int pair = fields.first; pair < fields.end; ++pair)
        for (std::size_t point = side.side * n; point < (side.side + 1) * n; ++point)
          jumps[pair][point][side.lane] = fluxes[pair][point][side.lane] = 0;
    shop.diffusion_on_links.resize(hanging.size());
    for (std::size_t k = 0; k < hanging.size(); ++k)
      solve_hanging<has_wind, has_surface>(hanging[k], width[hanging[k].lane],
                                           shop.diffusion_on_links[k]);
  }

  template <bool has_wind, bool has_surface>
  void ViscousFaces::solve_hanging(const HangingSide &side, const double width,
                                   LinkFluxes &diffusion)
  {
    const std::size_t n = shop.n;
    std::array<double, std::size_t{ViscousFields::most} * max_nodes> fine, coarse;
    sides.read_slot(side.fine, fine.data());
    sides.read_slot(side.coarse, coarse.data());
    const bool is_shallow = fields.count > fields.depth && !(coarse[fields.depth * n] > 0);
    diffusion.links = is_shallow ? &shop.sweep.links->by_pieces : &shop.sweep.links->by_points;
    const double stiffness = penalty / (side.is_coarse ? width / 2 : width),
                 to_mass = -shop.problem.viscosity.surface / shop.problem.planet.radius;

    for (std::size_t index = 0; index < diffusion.links->size(); ++index)
    {
      const Link &link = (*diffusion.links)[index];
      std::array<std::array<double, ViscousFields::most>, 2> values =
          {}; // of the fine side, and of the coarse one
      for (unsigned int field = 0; field < fields.count; ++field)
      {
        values[0][field] = fine[field * n + side.on_fine(link.fine, n)];
        values[1][field] = side.from_coarse(link.interpolation, &coarse[field * n], n);
      }
      const double over_lambda = side.over_lambda[link.fine];
      penalty_terms<has_wind, has_surface>(
          [&](const std::size_t field) { return values[side.is_coarse ? 1 : 0][field]; },
          [&](const std::size_t field) { return values[side.is_coarse ? 0 : 1][field]; }, stiffness,
          over_lambda, square(side.length[link.fine]) * over_lambda, shop.problem.dry_depth,
          [&](const unsigned int pair, const double jump, const double flux)
          {
            side.collect(link, jump, n, &jumps[pair][side.side * n]);
            side.collect(link, flux, n, &fluxes[pair][side.side * n]);
            if (pair == ViscousFields::surface)
              diffusion.outward[index] = to_mass * flux;
          });
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
