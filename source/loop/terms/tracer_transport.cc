#include "loop/terms/tracer_passes.h"
#include "state/tracer_bounds.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  TracerTransport::TracerTransport(Workshop &shop, const SideValues &sides)
      : Pass(&Profile::cells), shop(shop), tracers(shop.problem.tracers), sides(sides),
        outer(n_sides * sides.stride)
  {
    if (!shop.keeps_water || !shop.problem.has_limiter)
      return;
    on_land = NodeTable(shop.n_batches(), shop.work.ratios.size());
    for (unsigned int batch = 0; batch < shop.n_batches(); ++batch)
      shop.each_position(batch,
                         [&](const unsigned int lane, const unsigned int q, const Position &place)
                         {
                           for (unsigned int k = 0; k < tracers.size(); ++k)
                             on_land[batch][k * shop.n_points + q][lane] =
                                 tracers.value_or_zero(k, place);
                         });
  }

  void TracerTransport::run(const StageContext &stage, BatchWork &batch)
  {
    sides.read_outer(batch.index, outer.data());
    MassFlux &flux = shop.work.flux;
    if (shop.problem.viscosity.surface > 0)
      add_diffusion();
    for (std::size_t point = 0, count = n_sides * shop.n; point < count; ++point)
    {
      const Pack outward = flux.sides[point];
      inflow[point] = std::min(outward, Pack(0.));
      flux.sides[point] = std::max(outward, Pack(0.));
    }
    if (shop.sweep.links->hanging_in(batch.index).size() > 0)
      cross_hanging_faces(batch);

    for (unsigned int k = 0; k < tracers.size(); ++k)
    {
      const std::size_t first = (n_flow_components + k) * shop.n_modes;
      for (const void *const ahead :
           {batch.tables.ahead.in, batch.tables.ahead.start, batch.tables.ahead.increment})
        prefetch_bytes(static_cast<const Pack *>(ahead) + first, shop.n_modes * sizeof(Pack));

      const Pack *const source = gain_of(k, batch);
      if (source != nullptr)
        shop.book_rate(1 + k, stage, batch, shop.kernel->mean(source));
      shop.kernel->carry(flux, {inflow.data(), &outer[k * shop.n], sides.stride},
                         &shop.work.ratios[k * shop.n_points], source, batch.rate + first);
    }
  }

  void TracerTransport::add_diffusion()
  {
    MassFlux &flux = shop.work.flux;
    const MassFlux &diffusion = shop.diffusion;
    for (unsigned int d = 0; d < 2; ++d)
      for (std::size_t q = 0; q < shop.n_points; ++q)
      {
        flux.transport[d][q] += diffusion.transport[d][q];
        if (diffusion.has_subcells)
          flux.subcells[d][q] =
              diffusion.subcells[d][q] + (flux.has_subcells ? flux.subcells[d][q] : Pack(0.));
      }
    flux.has_subcells = flux.has_subcells || diffusion.has_subcells;
    for (std::size_t point = 0; point < n_sides * shop.n; ++point)
      flux.sides[point] += diffusion.sides[point];
  }

  const Pack *TracerTransport::gain_of(const unsigned int tracer, const BatchWork &batch)
  {
    const NodeWork &work = shop.work;
    const std::size_t n = shop.n_points, first = tracer * n;
    const bool has_source = tracers.all[tracer].source || !shop.problem.sources.named.empty();
    if (!shop.keeps_water && !has_source)
      return nullptr;

    const Pack zero = 0., scale = shop.scale(batch), dry_depth = shop.problem.dry_depth;
    for (std::size_t q = 0; q < n; ++q)
    {
      Pack ratio = work.ratios[first + q];
      if (!on_land.empty())
        ratio = if_less(dry_depth, work.depth[q], ratio,
                        if_less(zero, work.water[q], on_land[batch.index][first + q], ratio));
      gain[q] = (shop.keeps_water ? work.water[q] * ratio : zero) +
                (has_source ? scale * work.unknowns[q] * work.tracer_sources[first + q] : zero);
    }
    return gain.data();
  }

  void TracerTransport::cross_hanging_faces(const BatchWork &batch)
  {
    const auto hanging = shop.sweep.links->hanging_in(batch.index);
    const std::size_t n = shop.n;
    for (const HangingSide &side : hanging)
    {
      for (std::size_t point = side.side * n; point < (side.side + 1) * n; ++point)
      {
        shop.work.flux.sides[point][side.lane] = 0;
        inflow[point][side.lane] = 1;
      }
      for (std::size_t k = 0; k < tracers.size() * n; ++k)
        outer[side.side * sides.stride + k][side.lane] = 0;
    }
    for (std::size_t k = 0; k < hanging.size(); ++k)
    {
      carry_across(hanging[k], flow_across(hanging[k], batch.tables.traces));
      if (shop.problem.viscosity.surface > 0)
        carry_across(hanging[k], shop.diffusion_on_links[k]);
    }
  }

  LinkFluxes TracerTransport::flow_across(const HangingSide &side, const Real *traces) const
  {
    const SideLinks &links = *shop.sweep.links;
    LinkFluxes mass = {&links.by_points};
    if (!shop.problem.is_collocated())
    {
      for (unsigned int k = 0; k < shop.n; ++k)
        mass.outward[k] =
            side.length[k] *
            read_flux(traces + side.trace + std::size_t{numbers_per_point} * side.on_own(k, shop.n))
                .mass;
      return mass;
    }

    const double *const recorded = shop.sweep.hanging_faces.mass_fluxes(side.trace);
    mass.links = recorded[0] > 0 ? &links.by_points : &links.by_pieces;
    for (std::size_t k = 0; k < mass.links->size(); ++k)
      mass.outward[k] =
          (side.is_coarse ? -1 : 1) * side.length[(*mass.links)[k].fine] * recorded[k + 1];
    return mass;
  }

  void TracerTransport::carry_across(const HangingSide &side, const LinkFluxes &mass)
  {
    const std::size_t n = shop.n;
    std::array<double, std::size_t{max_tracers} * max_nodes> fine, coarse;
    sides.read_slot(side.fine, fine.data());
    sides.read_slot(side.coarse, coarse.data());

    // The outer ratios run the other way.
    HangingSide reversed = side;
    reversed.is_first_half = !side.is_first_half;

    for (std::size_t index = 0; index < mass.links->size(); ++index)
    {
      const Link &link = (*mass.links)[index];
      const bool leaves_coarse = (mass.outward[index] > 0) == side.is_coarse;
      std::array<double, max_tracers> ratios;
      for (unsigned int k = 0; k < tracers.size(); ++k)
        ratios[k] = leaves_coarse ? side.from_coarse(link.interpolation, &coarse[k * n], n)
                                  : fine[k * n + side.on_fine(link.fine, n)];

      // Between its points the coarse side may overshoot, as a straight line does not.
      for (std::size_t g = 0; g < tracers.groups.size() && leaves_coarse; ++g)
      {
        std::array<double, max_tracers> straight;
        double kept = 1;
        for (const unsigned int k : tracers.groups[g])
        {
          straight[k] = side.from_coarse(link.straight, &coarse[k * n], n);
          kept = std::min(kept, share_within(tracers.all[k], straight[k], ratios[k], ratios[k]));
        }
        for (const unsigned int k : tracers.groups[g])
          ratios[k] = straight[k] + kept * (ratios[k] - straight[k]);
      }

      for (unsigned int k = 0; k < tracers.size(); ++k)
        reversed.collect(link, mass.outward[index] * ratios[k], n,
                         &outer[side.side * sides.stride + k * n]);
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
