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
    for (const auto &[unknown, means] : batch.watched)
      for (unsigned int lane = 0; lane < pack_lanes && area[lane] > 0; ++lane)
      {
        StageFit::Sums &own = sums[batch.index * per_batch + unknown * pack_lanes + lane];
        if (stage.starts_step)
          own = {};
        fit->add(stage.number, stage.step * means[lane], own);
        if (!stage.ends_step)
          continue;
        batch.findings.changes[quantity_of_unknown(unknown)] += fit->size(own);
        batch.findings.errors[quantity_of_unknown(unknown)] += fit->error(own);
      }
  }

  void SourceWatch::watch_depth(Batch &batch)
  {
    const Pack *const depths = batch.depths(), *const over_lambda = batch.over_lambda(),
                      per_second = batch.over_scale(1);
    const Step &step = *batch.stage->whole;
    const double dry_depth = batch.problem.dry_depth();
    Pack worst = 0.;
    for (std::size_t q = 0, n = batch.element.n_points; q < n; ++q)
      worst = std::max(worst, step.error_of_depth(per_second * batch.water[q] * over_lambda[q],
                                                  depths[q], dry_depth));
    Batch::raise(batch.findings.local_error, worst);
  }

  void SourceWatch::find_sizes(Batch &batch)
  {
    const std::size_t n = batch.element.n_points;
    const auto take_size = [&](const unsigned int quantity, const auto &value_at)
    {
      Pack size = 0.;
      for (std::size_t q = 0; q < n; ++q)
        size = std::max(size, std::abs(value_at(q)));
      Batch::raise(batch.findings.sizes[quantity], size);
    };
    const Pack *const U = batch.unknowns(), *const over_lambda = batch.over_lambda();
    take_size(depth_quantity, [&](const std::size_t q) { return U[q] * over_lambda[q]; });
    const Pack *const over_mass = batch.over_mass();
    for (const Component c : {lambda_hu, lambda_hv})
      take_size(wind_quantity, [&](const std::size_t q) { return U[c * n + q] * over_mass[q]; });
    for (unsigned int k = 0; k < batch.problem.tracers.size(); ++k)
      take_size(first_tracer_quantity + k,
                [ratios = batch.ratios() + k * n](const std::size_t q) { return ratios[q]; });
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
