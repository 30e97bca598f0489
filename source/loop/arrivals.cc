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

    /// At a node of a new cell, from the cells that it has replaced.
    double inherited_departure(const Problem &problem, const Maxima &departures,
                               const CellAddress &address, const std::size_t node)
    {
      const Basis &basis = problem.space.storage;
      const auto old = departures.finest_at(basis, address, basis.nodes[node % basis.n_nodes],
                                            basis.nodes[node / basis.n_nodes]);
      if (!old)
        return 0;

      // A high wave must not reach beyond its subcell, which may end at a dike.
      const double *const values = departures.find(basis, old->cell);
      const SubcellPoint point = old->among_nodes(basis);
      return Maxima::value_at(values, point,
                              [&](const unsigned int corner) {
                                return corner == point.node ||
                                       std::abs(values[corner]) < 2 * problem.arrival_height;
                              });
    }
  } // namespace

  Arrivals::Arrivals(const Sweep &sweep)
      : sweep(sweep), problem(sweep.solution.problem),
        n_points(square(problem.space.storage.n_nodes)),
        initial_depth(sweep.cells.size(), n_points), last_depth(sweep.cells.size(), n_points),
        threshold(sweep.cells.size(), n_points),
        last_time(sweep.cells.size(), std::numeric_limits<double>::infinity()),
        negated_times(sweep.cells.size(), n_points * pack_lanes)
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

  void Arrivals::start(const Solution &solution, const unsigned int batch, const Pack *depths,
                       const double time)
  {
    // The user's own integrator loads each of its steps.
    if (time > last_time[batch])
      return observe(batch, depths, time);

    const Basis &basis = problem.space.storage;
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
    {
      const unsigned int cell = sweep.schedule.cell_batches()[batch][lane];
      const CellAddress address = solution.mesh.address(cell);
      const Maxima &departures = solution.memories.at(departure_memory)[cell];
      const double *const own = departures.find(basis, address),
                          *const times =
                              solution.memories.at(Field::arrival_time)[cell].find(basis, address);
      for (std::size_t q = 0; q < n_points; ++q)
      {
        const double depth = depths[q][lane];
        const bool is_known = times != nullptr && times[q] > Maxima::never_wet;
        const double departure = own != nullptr ? own[q]
                                 : depth > problem.dry_depth()
                                     ? inherited_departure(problem, departures, address, q)
                                     : 0;

        // A new node in the shallows must not take a ripple for the wetting of land.
        double initial = in_grains(depth - departure);
        if (!is_known && std::abs(departure) < problem.arrival_height &&
            std::abs(departure) > threshold_for(initial))
          initial = in_grains(depth);
        initial_depth[batch][q][lane] = initial;
        threshold[batch][q][lane] =
            is_known ? has_arrived : threshold_for(initial_depth[batch][q][lane]);
      }
    }
    std::fill(negated_times[batch], negated_times[batch + 1], Maxima::never_wet);
    std::copy_n(depths, n_points, last_depth[batch]);
    last_time[batch] = time;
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

  void Arrivals::hand_over(Solution &solution, const unsigned int batch,
                           const unsigned int lane) const
  {
    const Basis &basis = problem.space.storage;
    const unsigned int cell = sweep.schedule.cell_batches()[batch][lane];
    const CellAddress address = solution.mesh.address(cell);
    solution.memories[Field::arrival_time][cell].raise(basis, address,
                                                       negated_times[batch] + lane * n_points);
    NodalValues departures;
    for (std::size_t q = 0; q < n_points; ++q)
      departures[q] = double{last_depth[batch][q][lane]} - initial_depth[batch][q][lane];
    Maxima &latest = solution.memories[departure_memory][cell];
    latest.numbers.clear();
    latest.raise(basis, address, departures.data());
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
