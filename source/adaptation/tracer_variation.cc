#include "adaptation/tracer_variation.h"

#include <cmath>

namespace rkdleg::internal
{
  namespace
  {
    /// A tracer whose range is below this share of its size differs from a constant by rounding.
    constexpr double rounding_share = 1e-9;
  } // namespace

  TracerIndicator::TracerIndicator(const IndicatorContext &context) : ThresholdIndicator(context)
  {
    if (context.tracers.empty())
      context.parameters.reject("Adaptation/Indicator",
                                "but the run has no tracers. Set Tracers/Names and "
                                "Tracers/Initial, or choose another indicator.");
  }

  std::vector<double> TracerIndicator::measure(const Snapshot &snapshot) const
  {
    const std::vector<std::string> names = snapshot.tracer_names();
    const std::vector<double> &nodes = snapshot.nodes();
    const std::size_t n = names.size();

    // Of each tracer in each cell, and on the sphere.
    std::vector<double> spreads(snapshot.n_cells() * n), lows(n, HUGE_VAL), highs(n, -HUGE_VAL);
    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
    {
      const std::vector<Sample> &samples = snapshot.sample(cell, nodes, nodes);
      const std::vector<double> values = snapshot.sample_tracers(names, cell, nodes, nodes);
      for (std::size_t k = 0; k < n; ++k)
      {
        double low = HUGE_VAL, high = -HUGE_VAL;
        for (std::size_t q = 0; q < samples.size(); ++q)
          if (samples[q][Field::depth] > 0)
          {
            low = std::min(low, values[k * samples.size() + q]);
            high = std::max(high, values[k * samples.size() + q]);
          }
        spreads[cell * n + k] = std::max(0., high - low);
        lows[k] = std::min(lows[k], low);
        highs[k] = std::max(highs[k], high);
      }
    }
    const MPI_Comm communicator = snapshot.communicator();
    MPI_Allreduce(MPI_IN_PLACE, lows.data(), static_cast<int>(n), MPI_DOUBLE, MPI_MIN,
                  communicator);
    MPI_Allreduce(MPI_IN_PLACE, highs.data(), static_cast<int>(n), MPI_DOUBLE, MPI_MAX,
                  communicator);

    std::vector<double> measures(snapshot.n_cells());
    for (std::size_t k = 0; k < n; ++k)
      if (const double range = highs[k] - lows[k];
          range > rounding_share * std::max(std::abs(lows[k]), std::abs(highs[k])))
        for (unsigned int cell = 0; cell < measures.size(); ++cell)
          measures[cell] = std::max(measures[cell],
                                    spreads[cell * n + k] / range / snapshot.address(cell).width());
    return measures;
  }
} // namespace rkdleg::internal
