#include "loop/memories.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    constexpr Real never_observed = std::numeric_limits<Real>::lowest();
  }

  Memories::Memories(const Sweep &sweep, const Element &element)
      : layout(sweep.problem), sweep(sweep), element(element), problem(sweep.problem),
        n_points(square(problem.space.storage.n_nodes))
  {
    const Basis &storage = problem.space.storage;
    const auto table_if = [&](const bool is_needed, const std::size_t size)
    { return is_needed ? NodeTable(sweep.cells.size(), size) : NodeTable(); };
    over_lambda = table_if(n_points != element.n_points, n_points);
    gnomonic = table_if(layout.greatest_speed.has_value(), std::size_t{2} * storage.n_nodes);
    greatest_depth = table_if(layout.greatest_depth.has_value(), n_points);
    greatest_speed = table_if(layout.greatest_speed.has_value(), n_points);
    first_depth = table_if(layout.first_depth.has_value(), n_points);
    if (layout.departures)
      arrivals.emplace(sweep);

    GnomonicGrid grid;
    for (unsigned int index = 0; index < sweep.cells.size(); ++index)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const unsigned int cell = sweep.schedule.cell_batches()[index][lane];
        if (!over_lambda.empty())
        {
          NodalValues area;
          storage.evaluate(sweep.ground.modes(cell, lambda), storage.values, storage.values,
                           area.data());
          for (std::size_t q = 0; q < n_points; ++q)
            over_lambda[index][q][lane] = 1 / area[q];
        }
        if (gnomonic.empty())
          continue;
        grid.move_to(sweep.schedule.patch.cells[cell].address, storage.nodes, storage.nodes);
        for (unsigned int k = 0; k < storage.n_nodes; ++k)
        {
          gnomonic[index][k][lane] = grid.X[k];
          gnomonic[index][storage.n_nodes + k][lane] = grid.Y[k];
        }
      }
  }

  const Pack *Memories::find_depths(const unsigned int batch, const Pack *modes, Pack *depths,
                                    Pack *room) const
  {
    const Pack *const mass = element.to_output_nodes(modes, room);
    std::transform(mass, mass + n_points,
                   over_lambda.empty()
                       ? sweep.cells(batch, nullptr).geometry + element.at.over_lambda
                       : over_lambda[batch],
                   depths, std::multiplies<>());
    return mass;
  }

  void Memories::find_speeds(const unsigned int batch, const Pack *modes, const Pack *mass,
                             Pack *speeds) const
  {
    BatchNodes room;
    const Pack *const along_x = element.to_output_nodes(modes + element.n_modes, room.data()),
                      *const along_y = element.to_output_nodes(modes + 2 * element.n_modes, speeds);

    // The chart's metric is (1 + X^2) (1 + Y^2) / rho^4 times [1 + X^2, -XY; -XY, 1 + Y^2].
    const std::size_t n = problem.space.storage.n_nodes;
    const Pack least_mass = tiny<Pack>(1e-100);
    for (std::size_t qy = 0, q = 0; qy < n; ++qy)
      for (std::size_t qx = 0; qx < n; ++qx, ++q)
      {
        const Pack X = gnomonic[batch][qx], Y = gnomonic[batch][n + qy], XX = 1. + X * X,
                   YY = 1. + Y * Y, U = along_x[q], V = along_y[q];
        speeds[q] = std::sqrt(XX * YY * (XX * U * U - 2. * X * Y * U * V + YY * V * V)) /
                    ((XX + Y * Y) * std::max(mass[q], least_mass));
      }
  }

  void Memories::start(const unsigned int batch, const Pack *modes, const double time)
  {
    for (NodeTable *const greatest : {&greatest_depth, &greatest_speed})
      if (!greatest->empty())
        std::fill_n((*greatest)[batch], n_points, Pack(never_observed));
    BatchNodes depths, room;
    find_depths(batch, modes, depths.data(), room.data());
    if (!first_depth.empty())
      std::copy_n(depths.begin(), n_points, first_depth[batch]);
    if (arrivals)
      arrivals->start(batch, depths.data(), time);
  }

  void Memories::observe(const unsigned int batch, const Pack *modes, const double time)
  {
    BatchNodes depths, room, speeds;
    const Pack *const mass = find_depths(batch, modes, depths.data(), room.data());
    const Pack dry_depth = problem.dry_depth();
    const auto raise = [&](Pack *const own, const BatchNodes &values)
    {
      for (std::size_t q = 0, n = n_points; q < n; ++q)
        own[q] = if_less(dry_depth, depths[q], std::max(own[q], values[q]), own[q]);
    };
    if (!greatest_depth.empty())
      raise(greatest_depth[batch], depths);
    if (!greatest_speed.empty())
    {
      find_speeds(batch, modes, mass, speeds.data());
      raise(greatest_speed[batch], speeds);
    }
    if (arrivals)
      arrivals->observe(batch, depths.data(), time);
  }

  void Memories::write(const Schedule::Place &place, double *row) const
  {
    const auto write_part = [&](const Observations::Start &start, const NodeTable &table)
    {
      for (std::size_t q = 0; q < n_points && start; ++q)
      {
        const Real own = table[place.batch][q][place.lane];
        row[*start + q] = own > never_observed ? own : Maxima::never_wet;
      }
    };
    write_part(layout.first_depth, first_depth);
    write_part(layout.greatest_depth, greatest_depth);
    write_part(layout.greatest_speed, greatest_speed);
    if (arrivals)
      arrivals->write(place, row + *layout.negated_times, row + *layout.departures);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
