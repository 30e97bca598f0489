#include "loop/arrivals.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    constexpr Real has_arrived = std::numeric_limits<Real>::infinity();

    /// Initial depths are multiples of this, in m. So a depth less its rounded departure gives the
    /// same one again, and a resumed run equals an unbroken one.
    constexpr double depth_grain = 0x1p-36;

    double in_grains(const double depth)
    {
      return std::round(depth / depth_grain) * depth_grain;
    }
  } // namespace

  Arrivals::Arrivals(const Sweep &sweep)
      : problem(sweep.problem), n_points(square(problem.space.storage.n_nodes)),
        initial_depth(sweep.cells.size(), n_points), last_depth(sweep.cells.size(), n_points),
        threshold(sweep.cells.size(), n_points),
        last_time(sweep.cells.size(), std::numeric_limits<double>::infinity()),
        has_restarted(sweep.cells.size()), negated_times(sweep.cells.size(), n_points * pack_lanes)
  {
  }

  double Arrivals::threshold_for(const double initial_depth) const
  {
    // Land gets wet at the dry depth. Rounding must not wet a film that is just below that.
    const double dry = problem.dry_depth();
    return initial_depth > dry || !problem.allows_dry_land()
               ? problem.arrival_height
               : std::max(dry - initial_depth, std::min(problem.arrival_height, dry / 2));
  }

  void Arrivals::start(const unsigned int batch, const Pack *depths, const double time)
  {
    // The user's own integrator loads each of its steps.
    has_restarted[batch] = time <= last_time[batch];
    if (!has_restarted[batch])
      return observe(batch, depths, time);

    std::fill_n(threshold[batch], n_points, Pack(has_arrived));
    std::fill(negated_times[batch], negated_times[batch + 1], Maxima::never_wet);
    std::copy_n(depths, n_points, last_depth[batch]);
    last_time[batch] = time;
  }

  void Arrivals::go_on_from(const Schedule::Place &place, const ArrivalsSoFar &past)
  {
    const auto [batch, lane] = place;
    for (std::size_t q = 0; q < n_points && has_restarted[batch]; ++q)
    {
      const double depth = last_depth[batch][q][lane],
                   departure = past.is_old() || depth > problem.dry_depth() ? past.departure(q) : 0;

      // A new node in the shallows must not take a ripple for the wetting of land.
      double initial = in_grains(depth - departure);
      if (!past.has_arrived(q) && std::abs(departure) < problem.arrival_height &&
          std::abs(departure) > threshold_for(initial))
        initial = in_grains(depth);
      initial_depth[batch][q][lane] = initial;
      if (!past.has_arrived(q))
        threshold[batch][q][lane] = threshold_for(initial_depth[batch][q][lane]);
    }
  }

  void Arrivals::observe(const unsigned int batch, const Pack *depths, const double time)
  {
    const Pack *const initial = initial_depth[batch], *const limit = threshold[batch];
    Pack excess = 0.;
    for (std::size_t q = 0, n = n_points; q < n; ++q)
      excess = std::max(excess, std::abs(depths[q] - initial[q]) - limit[q]);
    if (any_positive(excess))
      note(batch, depths, time);
    std::copy_n(depths, n_points, last_depth[batch]);
    last_time[batch] = time;
  }

  void Arrivals::note(const unsigned int batch, const Pack *depths, const double time)
  {
    for (std::size_t q = 0; q < n_points; ++q)
    {
      const Pack before = last_depth[batch][q] - initial_depth[batch][q],
                 now = depths[q] - initial_depth[batch][q];
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        if (Real &limit = threshold[batch][q][lane]; std::abs(now[lane]) > limit)
        {
          // The surface is taken to be linear in time between two observations.
          const double share =
              std::abs(before[lane]) > limit
                  ? 0
                  : (std::copysign(limit, now[lane]) - before[lane]) / (now[lane] - before[lane]);
          negated_times[batch][lane * n_points + q] =
              -(last_time[batch] + share * (time - last_time[batch]));
          limit = has_arrived;
        }
    }
  }

  void Arrivals::write(const Schedule::Place &place, double *times, double *departures) const
  {
    const auto [batch, lane] = place;
    std::copy_n(negated_times[batch] + lane * n_points, n_points, times);
    for (std::size_t q = 0; q < n_points; ++q)
      departures[q] = double{last_depth[batch][q][lane]} - initial_depth[batch][q][lane];
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
