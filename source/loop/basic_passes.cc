#include "loop/basic_passes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  void Integration::run(const StageContext &stage, BatchWork &batch)
  {
    if (split_sides.any_in(batch.index))
      split_sides.collect_fluxes(batch.tables.traces, batch.index);
    kernel.integrate(batch.tables, stage.in + batch.first, batch.rate);
  }

  void Update::run(const StageContext &stage, BatchWork &batch)
  {
    // The increment is not read where it has no weight, and nothing follows the last stage.
    const Stage &weights = stage.weights;
    const bool reads = weights.state_from_increment != 0 || weights.increment_kept != 0;
    const bool writes = !stage.ends_step;
    const Pack scale = stage.step / radius / batch.tables.geometry[CellGeometry::half_width];
    const Pack used = weights.state_from_increment, kept = weights.increment_kept;
    const Pack to_state = weights.state_from_rate * scale,
               to_increment = weights.increment_from_rate * scale;

    const Pack *const U = stage.start + batch.first, *const k = batch.rate;
    Pack *const D = stage.increment + batch.first, *const S = stage.out + batch.first;
#pragma GCC unroll 4
    for (std::size_t m = 0, n = batch.size; m < n; ++m)
    {
      const Pack old = reads ? D[m] : Pack(0.), change = k[m];
      S[m] = U[m] + (used * old + to_state * change);
      if (writes)
        D[m] = kept * old + to_increment * change;
    }
  }

  void RateOutput::run(const StageContext &stage, BatchWork &batch)
  {
    const Pack scale = 1 / radius / batch.tables.geometry[CellGeometry::half_width];
    for (std::size_t m = 0; m < batch.size; ++m)
      stage.out[batch.first + m] = scale * batch.rate[m];
  }

  void TraceOutput::run(const StageContext &stage, BatchWork &batch)
  {
    kernel.write_traces(batch.tables, stage.out + batch.first);
    if (split_sides.any_in(batch.index))
      split_sides.spread_traces(batch.tables.traces, batch.index);
  }

  void CourantRate::run(const StageContext &stage, BatchWork &batch)
  {
    if (!stage.ends_step)
      return;

    // A comparison with NaN is false, so NaN becomes infinity and cannot hide in the maximum.
    const Pack own = cells.courant_rate(batch.index, stage.out + batch.first),
               infinity = std::numeric_limits<double>::infinity();
    largest_in_lanes = std::max(largest_in_lanes, if_less(own, infinity, own, infinity));
  }

  double CourantRate::largest() const
  {
    double result = 0;
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      result = std::max<double>(result, largest_in_lanes[lane]);
    return result;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
