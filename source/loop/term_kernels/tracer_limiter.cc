#include "loop/term_kernels/tracer_limiter.h"

#include "state/tracer_bounds.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void TracerLimiter::draw_towards(const Pack &ratio, const Pack &kept, Pack *tracer) const
  {
    for (std::size_t m = first_changed_mode(); m < element.n_modes; ++m)
    {
      const Pack uniform = ratio * mass[m];
      tracer[m] = if_less(kept, Pack(1.), uniform + kept * (tracer[m] - uniform), tracer[m]);
    }
  }

  void TracerLimiter::limit(Pack *modes)
  {
    mass = modes;

    // Where a depth was negative, its mixing ratio means nothing. So the cell is stirred.
    if (const Blending *const blending = batch.tables.blending;
        blending != nullptr && any_positive(blending->was_scaled))
      for (unsigned int k = 0; k < tracers.size(); ++k)
      {
        Pack *const tracer = modes_of(k);
        draw_towards(element.mean_of_modes(tracer) /
                         std::max(element.mean_of_modes(mass), Pack(least_mass)),
                     if_less(Pack(0.), blending->was_scaled, Pack(0.), Pack(1.)), tracer);
      }

    for (const Group &group : tracers.groups)
    {
      for (const unsigned int k : group)
        take_mean(k);
      limit_group(group);
    }
  }

  Pack *TracerLimiter::modes_of(const unsigned int tracer) const
  {
    return mass + (n_flow_components + tracer) * element.n_modes;
  }

  void TracerLimiter::take_mean(const unsigned int k)
  {
    const Pack zero = 0., mean = element.mean_of_modes(modes_of(k));
    Pack *const ratios = batch.ratios() + k * element.n_points;
    cells[k].mean = mean / std::max(element.mean_of_modes(mass), Pack(least_mass));
    if (tracers.all[k].has_source && any_positive(-mean))
    {
      // Its sink has taken more than there was. Only the step's result is carried on.
      for (std::size_t m = 0; m < element.n_modes; ++m)
        modes_of(k)[m] = if_less(mean, zero, zero, modes_of(k)[m]);
      for (std::size_t q = 0; q < element.n_points; ++q)
        ratios[q] = if_less(mean, zero, zero, ratios[q]);
      if (batch.stage->ends_step)
      {
        const Pack cut = std::max(-mean, zero);
        batch.book(first_tracer_quantity + k, cut);
        batch.sum_into(batch.findings.cut[first_tracer_quantity + k],
                       batch.sweep.cells.area(batch.index) * cut);
      }
      cells[k].mean = std::max(cells[k].mean, zero);
    }
    for (std::size_t q = 0; q < element.n_points && batch.problem.allows_dry_land(); ++q)
      ratios[q] = if_less(zero, batch.over_mass()[q], ratios[q], cells[k].mean);
  }

  Pack TracerLimiter::share_kept(const Group &group)
  {
    Pack kept = 1.;
    for (const unsigned int k : group)
    {
      // Two chains, since each comparison waits for the one before.
      const std::size_t n = element.n_points;
      const Pack *const ratios = batch.ratios() + k * n;
      Pack least = cells[k].mean, most = least, other_least = ratios[n - 1],
           other_most = other_least;
      for (std::size_t q = 0; q + 1 < n; q += 2)
      {
        least = std::min(least, ratios[q]);
        most = std::max(most, ratios[q]);
        other_least = std::min(other_least, ratios[q + 1]);
        other_most = std::max(other_most, ratios[q + 1]);
      }
      least = std::min(least, other_least);
      most = std::max(most, other_most);

      // The neighbours take the values on the sides, which must so keep the bounds too.
      if (n_sides_apart > 0)
        element.to_sides(ratios, cells[k].on_sides.data(), 1);
      for (std::size_t point = 0; point < n_sides_apart; ++point)
      {
        least = std::min(least, cells[k].on_sides[point]);
        most = std::max(most, cells[k].on_sides[point]);
      }
      cells[k].rounding = rounding_of(least, most);
      kept = std::min(kept, share_within(tracers.all[k], cells[k].mean, least, most));
    }
    return kept;
  }

  void TracerLimiter::move_towards_bounds(const Group &group, const Pack &kept)
  {
    Pack *const ratios = batch.ratios();
    const Pack *const masses = batch.unknowns(), *const over_mass = batch.over_mass();
    const std::size_t n = element.n_points, n_modes = element.n_modes;
    const Pack zero = 0., one = 1.;

    // The share of each point's departure from the mean that clipping would take.
    BatchNodes cut;
    BatchSides side_cut;
    std::fill_n(cut.begin(), n, zero);
    std::fill_n(side_cut.begin(), n_sides_apart, zero);
    for (const unsigned int k : group)
    {
      const Pack mean = cells[k].mean, margin = 0.5 * cells[k].rounding,
                 down = std::min(tracers.all[k].low - mean, zero) - margin,
                 up = std::max(tracers.all[k].high - mean, zero) + margin;
      const auto clip = [&](const Pack *values, const std::size_t count, Pack *shares)
      {
        for (std::size_t q = 0; q < count; ++q)
        {
          const Pack departure = values[q] - mean,
                     excess = std::max(down - departure, departure - up);
          shares[q] =
              std::max(shares[q], if_less(zero, excess, excess / std::abs(departure), zero));
        }
      };
      clip(ratios + k * n, n, cut.data());
      clip(cells[k].on_sides.data(), n_sides_apart, side_cut.data());
    }

    // Each member's direction is the projection of that change, without its mass.
    Pack wanted = 0., reached = 0.;
    const Pack over_mean_mass = 1. / std::max(element.mean_of_modes(mass), Pack(least_mass));
    for (const unsigned int k : group)
    {
      BatchNodes change, weighted, products;
      for (std::size_t q = 0; q < n; ++q)
      {
        change[q] = cut[q] * (cells[k].mean - ratios[k * n + q]);
        products[q] = change[q] * change[q];
      }
      if (n_sides_apart > 0)
      {
        // The least change of the nodes that moves a side's point by d is the lift of 2 d / n^2.
        BatchSides side_change, side_products;
        for (std::size_t point = 0; point < n_sides_apart; ++point)
        {
          const Pack d = side_cut[point] * (cells[k].mean - cells[k].on_sides[point]);
          side_change[point] = 2. / square(element.n) * d;
          side_products[point] = side_change[point] * d;
        }
        element.lift(side_change.data(), change.data());
        element.lift(side_products.data(), products.data());
      }
      for (std::size_t q = 0; q < n; ++q)
      {
        weighted[q] = masses[q] * change[q];
        products[q] *= masses[q];
      }
      const double range = tracers.all[k].high - tracers.all[k].low,
                   weight = group.size() > 1 ? 1 / square(range) : 1;
      wanted += weight * element.mean(products.data());

      Pack *const direction = &directions[k * (n_modes + n)];
      element.project(weighted.data(), direction);
      const Pack shift = element.mean_of_modes(direction) * over_mean_mass;
      for (std::size_t m = 0; m < n_modes; ++m)
        direction[m] -= shift * mass[m];
      const Pack *const at_nodes = element.to_nodes(direction, 1, weighted.data());
      for (std::size_t q = 0; q < n; ++q)
      {
        products[q] = at_nodes[q] * change[q];
        direction[n_modes + q] = at_nodes[q] * over_mass[q];
      }
      reached += weight * element.mean(products.data());
    }

    // No polynomial within the bounds is nearer than this length, along that direction.
    const Pack length =
        if_less(kept, one, if_less(wanted, 1e3 * reached, wanted / reached, zero), zero);
    for (const unsigned int k : group)
    {
      const Pack *const direction = &directions[k * (n_modes + n)];
      for (std::size_t m = first_changed_mode(); m < n_modes; ++m)
        modes_of(k)[m] += length * direction[m];
      for (std::size_t q = 0; q < n; ++q)
        ratios[k * n + q] += length * direction[n_modes + q];
    }
  }

  void TracerLimiter::limit_group(const Group &group)
  {
    // A second move would gain little for its cost.
    Pack kept = share_kept(group);
    if (!any_positive(1. - kept))
      return;
    move_towards_bounds(group, kept);
    kept = share_kept(group);
    if (any_positive(1. - kept))
      for (const unsigned int k : group)
        draw_towards(cells[k].mean, kept, modes_of(k));
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
