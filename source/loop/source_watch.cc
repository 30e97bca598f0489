#include "loop/source_watch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void SourceWatch::observe(Batch &batch)
  {
    const StageContext &stage = *batch.stage;
    if (stage.whole == nullptr)
      return;
    if (stage.ends_step)
      find_sizes(batch);
    if (stage.starts_or_ends_step() && batch.water != nullptr)
      watch_depth(batch);
    if (batch.watched.empty())
      return;

    const std::size_t per_batch = batch.problem.n_unknown_components() * pack_lanes;
    sums.resize(batch.sweep.cells.size() * per_batch);
    const StageFit *const fit = stage.fit;
    const Pack &area = batch.sweep.cells.area(batch.index);
    const double whole = n_panels * square(batch.problem.planet.radius * pi / 2);
    for (const auto &[unknown, means] : batch.watched)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        if (area[lane] == 0)
          continue;
        StageFit::Sums &own = sums[batch.index * per_batch + unknown * pack_lanes + lane];
        if (stage.starts_step())
          own = {};
        fit->add(stage.number, stage.step * means[lane], own);
        if (!stage.ends_step)
          continue;
        const unsigned int quantity = quantity_of_unknown(unknown);
        const double change = fit->size(own), error = fit->error(own), share = area[lane] / whole;
        batch.findings.changes[quantity] += change;
        batch.findings.errors[quantity] += error;
        batch.findings.changes_by_area[quantity] += share * change;
        batch.findings.errors_by_area[quantity] += share * error;
      }
  }

  void SourceWatch::watch_depth(Batch &batch)
  {
    const Pack *const mass = batch.unknowns(), *const water = batch.water;
    Pack strongest = 0., thinnest = mass[0];
    for (std::size_t q = 0, n = batch.element.n_points; q < n; ++q)
    {
      strongest = std::max(strongest, std::abs(water[q]));
      thinnest = std::min(thinnest, mass[q]);
    }
    Batch::raise(batch.findings.local_error,
                 batch.stage->whole->error_of_depth(strongest / batch.scale,
                                                    std::max(thinnest, Pack(0.)),
                                                    batch.problem.dry_depth()));
  }

  void SourceWatch::find_sizes(Batch &batch)
  {
    const Element &element = batch.element;
    const Pack *const modes = batch.stage->in + batch.first, mass = element.mean_of_modes(modes),
                      over_mass = inverse_of_mass(mass);
    Batch::raise(batch.findings.sizes[depth_quantity], mass);
    for (unsigned int k = 1; k < batch.problem.n_unknown_components(); ++k)
      Batch::raise(batch.findings.sizes[quantity_of_unknown(k)],
                   std::abs(element.mean_of_modes(modes + k * element.n_modes)) * over_mass);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
