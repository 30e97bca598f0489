#include "schemes/processes/tracer_passes.h"
#include "solution/tracer_bounds.h"

namespace rkdleg::internal
{
  Simd TracerLimiting::mean_of(const Simd *modes) const
  {
    return shop.problem.is_nodal() ? shop.kernel->mean(modes) : modes[0];
  }

  void TracerLimiting::draw_towards(const Simd &ratio, const Simd &kept, const Simd *mass,
                                    Simd *tracer) const
  {
    // The mode that is the mean stays as it is, so that not even rounding changes the mass.
    for (std::size_t m = shop.problem.is_nodal() ? 0 : 1; m < shop.n_modes; ++m)
    {
      const Simd uniform = ratio * mass[m];
      tracer[m] = if_less(kept, Simd(1.), uniform + kept * (tracer[m] - uniform), tracer[m]);
    }
  }

  void TracerLimiting::run(const StageContext &stage, BatchWork &batch)
  {
    const Tracers &tracers = shop.problem.tracers;
    Simd *const mass = stage.out + batch.first;

    // Where a depth was negative, its mixing ratio means nothing. So the cell is stirred.
    if (const Blending *const blending = batch.tables.blending;
        blending != nullptr && any_positive(blending->was_scaled))
      for (unsigned int k = 0; k < tracers.size(); ++k)
      {
        Simd *const tracer = mass + (n_flow_components + k) * shop.n_modes;
        draw_towards(mean_of(tracer) / std::max(mean_of(mass), Simd(least_mass)),
                     if_less(Simd(0.), blending->was_scaled, Simd(0.), Simd(1.)), mass, tracer);
      }

    if (!tracers.groups.empty())
      shop.take_state(batch.tables, mass, tracers.size());
    for (const std::vector<unsigned int> &group : tracers.groups)
      limit_group(group, stage, batch);
  }

  void TracerLimiting::limit_group(const std::vector<unsigned int> &group,
                                   const StageContext &stage, const BatchWork &batch)
  {
    const Tracers &tracers = shop.problem.tracers;
    const NodeWork &work = shop.work;
    const std::size_t n = shop.n_points;
    Simd *const mass = stage.out + batch.first;
    const auto modes_of = [&](const unsigned int k)
    { return mass + (n_flow_components + k) * shop.n_modes; };
    const Simd zero = 0., over_mean_mass = 1. / std::max(mean_of(mass), Simd(least_mass));

    Simd kept = 1.;
    std::array<Simd, max_tracers> means;
    for (const unsigned int k : group)
    {
      const Simd mean = mean_of(modes_of(k));
      means[k] = mean * over_mean_mass;
      if (tracers.all[k].has_source && any_positive(-mean))
      {
        // Its sink has taken more than there was. Only the step's result is carried on.
        for (std::size_t m = 0; m < shop.n_modes; ++m)
          modes_of(k)[m] = if_less(mean, zero, zero, modes_of(k)[m]);
        if (stage.ends_step)
          shop.book(1 + k, batch, std::max(-mean, zero));
        means[k] = std::max(means[k], zero);
      }

      const Simd *const ratios = &work.ratios[k * n];
      Simd least = means[k], most = means[k];
      for (std::size_t q = 0; q < n; ++q)
      {
        const Simd ratio = shop.problem.has_limiter
                               ? if_less(zero, work.over_mass[q], ratios[q], means[k])
                               : ratios[q];
        least = std::min(least, ratio);
        most = std::max(most, ratio);
      }
      kept = std::min(kept, share_within(tracers.all[k], means[k], least, most));
    }
    if (any_positive(1. - kept))
      for (const unsigned int k : group)
        draw_towards(means[k], kept, mass, modes_of(k));
  }
} // namespace rkdleg::internal
