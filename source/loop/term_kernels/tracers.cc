#include "loop/term_kernels/tracers.h"

#include "state/tracer_bounds.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  TracerKernel::TracerKernel(const Batch &batch)
      : tracers(batch.problem.tracers), element(batch.element),
        sides(batch.sweep.add_side_values(tracers.size())),
        outward(tracers.size() * element.n_side_points)
  {
    if (!batch.problem.may_add_water() || !batch.problem.allows_dry_land())
      return;
    const CellBatches &cells = batch.sweep.cells;
    on_land = NodeTable(cells.size(), tracers.size() * element.n_points);
    for (unsigned int index = 0; index < cells.size(); ++index)
      cells.each_position(index, batch.element.basis,
                          [&](const unsigned int lane, const unsigned int q, const Position &place)
                          {
                            for (unsigned int k = 0; k < tracers.size(); ++k)
                              on_land[index][k * element.n_points + q][lane] =
                                  tracers.value_or_zero(k, place);
                          });
  }

  void TracerKernel::advect(Batch &batch, Pack *rate)
  {
    const MassFlux flux = batch.moved_water.empty() ? batch.flow.mass_flux : total_mass_flux(batch);
    cross_faces(batch, flux.sides);
    const Pack *const ratios = batch.ratios();
    for (unsigned int k = 0, count = tracers.size(); k < count; ++k)
    {
      const std::size_t first = (n_flow_components + k) * element.n_modes;
      for (const void *const ahead :
           {batch.tables.ahead.in, batch.tables.ahead.start, batch.tables.ahead.increment})
        prefetch_bytes(static_cast<const Pack *>(ahead) + first, element.n_modes * sizeof(Pack));
      prefetch_bytes(sides.to_write(batch.index + 1) + k * element.n_side_points,
                     element.n_side_points * sizeof(Pack));
      element.advect(flux, ratios + k * element.n_points, &outward[k * element.n_side_points],
                     batch.water == nullptr && batch.tracer_sources[k] == nullptr
                         ? nullptr
                         : source_of(batch, k),
                     rate + first);
    }
  }

  MassFlux TracerKernel::total_mass_flux(const Batch &batch)
  {
    // A null pointer stands for zeros.
    const auto add = [](const Pack *&sum, const Pack *part, Pack *room, const std::size_t count)
    {
      if (sum != nullptr && part != nullptr)
      {
        std::transform(sum, sum + count, part, room, std::plus<>());
        sum = room;
      }
      else if (part != nullptr)
        sum = part;
    };
    MassFlux total = batch.flow.mass_flux;
    for (const MovedWater *const moved : batch.moved_water)
    {
      for (unsigned int d = 0; d < 2; ++d)
      {
        add(total.transport[d], moved->flux.transport[d], total_transport[d].data(),
            element.n_points);
        add(total.subcells[d], moved->flux.subcells[d], total_subcells[d].data(), element.n_points);
      }
      add(total.sides, moved->flux.sides, total_sides.data(), element.n_side_points);
    }
    return total;
  }

  void TracerKernel::cross_faces(const Batch &batch, const Pack *mass)
  {
    const std::size_t count = tracers.size(), stride = element.n_side_points;
    Pack *const result = outward.data();
    const auto take_upwind = [&](const auto n_tracers)
    {
      return [=](const std::size_t point, const auto &own, const auto &outer)
      {
        const Pack leaving = std::max(mass[point], Pack(0.)),
                   entering = std::min(mass[point], Pack(0.));
        for (std::size_t k = 0; k < n_tracers; ++k)
          result[k * stride + point] = leaving * own(k) + entering * outer(k);
      };
    };
    if (count == 1)
      sides.each_point<1>(batch.index, take_upwind(std::integral_constant<std::size_t, 1>()));
    else
      sides.each_point(batch.index, take_upwind(count));

    // On a mortar, the flow and each term that moves water take their own upwind side.
    const Mortars &mortars = batch.sweep.mortars;
    const dealii::ArrayView<const MortarSide> hanging = mortars.sides_in(batch.index);
    for (const MortarSide &side : hanging)
      for (std::size_t k = 0; k < count; ++k)
        side.clear(result + k * stride);
    for (std::size_t k = 0; k < hanging.size(); ++k)
    {
      cross_mortar(batch, k, mortars.mass_fluxes(hanging[k], batch.tables.traces));
      for (const MovedWater *const moved : batch.moved_water)
        cross_mortar(batch, k, moved->on_mortars[k]);
    }
  }

  void TracerKernel::cross_mortar(const Batch &batch, const std::size_t k, const MortarFluxes &mass)
  {
    const MortarSide &side = batch.sweep.mortars.sides_in(batch.index)[k];
    const std::size_t count = tracers.size();
    std::array<double, std::size_t{max_tracers} * max_nodes> fine, coarse;
    sides.read_mortar(batch.index, k, fine.data(), coarse.data());
    for (std::size_t index = 0; index < mass.mortar->size(); ++index)
    {
      const MortarPoint &point = (*mass.mortar)[index];
      const bool leaves_coarse = (mass.outward[index] > 0) == side.is_coarse;
      std::array<double, max_tracers> ratios;
      for (std::size_t t = 0; t < count; ++t)
        ratios[t] = leaves_coarse ? side.from_coarse(point.interpolation, &coarse[t], count)
                                  : fine[side.on_fine(point.fine) * count + t];

      // Between its points the coarse side may leave the bounds, as a straight line does not.
      for (std::size_t g = 0; g < tracers.groups.size() && leaves_coarse; ++g)
      {
        std::array<double, max_tracers> linear;
        double kept = 1;
        for (const unsigned int t : tracers.groups[g])
        {
          linear[t] = side.from_coarse(point.linear, &coarse[t], count);
          kept = std::min(kept, share_within(tracers.all[t], linear[t], ratios[t], ratios[t]));
        }
        for (const unsigned int t : tracers.groups[g])
          ratios[t] = linear[t] + kept * (ratios[t] - linear[t]);
      }
      for (std::size_t t = 0; t < count; ++t)
        side.collect(point, mass.outward[index] * ratios[t], &outward[t * element.n_side_points]);
    }
  }

  const Pack *TracerKernel::source_of(Batch &batch, const unsigned int tracer)
  {
    const Pack *const water = batch.water, *const own = batch.tracer_sources[tracer];

    const std::size_t n = element.n_points;
    const Pack *const ratios = batch.ratios() + tracer * n, *const mass = batch.unknowns(),
                      *const depths = on_land.empty() ? nullptr : batch.depths();
    const Pack zero = 0., scale = batch.scale, dry_depth = batch.problem.dry_depth();
    for (std::size_t q = 0; q < n; ++q)
    {
      Pack ratio = ratios[q];
      if (depths != nullptr && water != nullptr)
        ratio = if_less(dry_depth, depths[q], ratio,
                        if_less(zero, water[q], on_land[batch.index][tracer * n + q], ratio));
      source[q] = (water != nullptr ? water[q] * ratio : zero) +
                  (own != nullptr ? scale * mass[q] * own[q] : zero);
    }
    batch.book_rate(first_tracer_quantity + tracer, element.mean(source.data()));
    return source.data();
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
