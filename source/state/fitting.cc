#include "state/fitting.h"
#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  namespace
  {
    /// No depth of a new cell is corrected by more than this share. Over real relief, 2% would
    /// change a tsunami's height by as much, and more where it is focused.
    constexpr double largest_correction = 0.001;

    /// Waves on subcells that become land or sea go to the rest of the cell, if they change its
    /// water by at most this share.
    constexpr double largest_spreading = 0.1;

    using Children = std::array<double *, 4>;

    double mean_over(const Basis &basis, const Children &children, const std::size_t component)
    {
      double sum = 0;
      for (const double *const child : children)
        sum += basis.mean(child + component * basis.n_modes);
      return sum / 4;
    }

    /// Lambda times the depth of still water at the nodes of a nodal cell.
    NodalValues still_water(const Basis &basis, const double level, const double *modes)
    {
      const std::size_t n = basis.n_modes;
      NodalValues water;
      for (std::size_t q = 0; q < n; ++q)
        water[q] = std::max(level * modes[lambda * n + q] - modes[lambda_b * n + q], 0.);
      return water;
    }

    /// Corrects the children's depths towards this mean of still_water(), and returns the mean
    /// that they then have beyond it. The correction grows as the square of the depth, so that
    /// shores and harbours stay true.
    double fit_still_water(const Basis &basis, const double level, const double volume,
                           const Children &children)
    {
      const std::size_t n = basis.n_modes;
      std::array<NodalValues, 4> squares;
      double excess = -volume, weight = 0, deepest = 0;
      for (unsigned int c = 0; c < 4; ++c)
      {
        const NodalValues water = still_water(basis, level, children[c]);
        for (std::size_t q = 0; q < n; ++q)
        {
          squares[c][q] = square(water[q]);
          deepest = std::max(deepest, water[q]);
        }
        excess += basis.mean(water.data()) / 4;
        weight += basis.mean(squares[c].data()) / 4;
      }
      if (!(weight > 0))
        return excess;

      const double most = largest_correction / deepest,
                   factor = std::clamp(excess / weight, -most, most);
      for (unsigned int c = 0; c < 4; ++c)
        for (std::size_t q = 0; q < n; ++q)
          children[c][lambda_b * n + q] += factor * squares[c][q];
      return std::abs(factor) < most ? 0 : excess - factor * weight;
    }

    /// Sets Lambda h at the nodes. Water that leaves a node takes its tracers along, and water that
    /// comes has the cell's mean, or in a dry cell the model's.
    void set_water(const Problem &problem, const NodalValues &mass, const double *model,
                   double *modes)
    {
      const Basis &basis = problem.space.storage;
      const std::size_t n = basis.n_modes;
      const double before = basis.mean(modes), after = basis.mean(mass.data());
      for (unsigned int k = 0; k < problem.tracers.size(); ++k)
      {
        double *const tracer = modes + (first_tracer + k) * n;
        const bool is_new = after > 2 * before && before < problem.dry_depth();
        const double ratio = mean_ratio(problem, is_new ? model : modes, k),
                     total = basis.mean(tracer) + (after - before) * ratio;
        for (std::size_t q = 0; q < n; ++q)
          tracer[q] = mass[q] < modes[q] ? tracer[q] * (mass[q] / modes[q])
                                         : tracer[q] + (mass[q] - modes[q]) * ratio;
        if (after > 0)
          shift_ratio(problem, (total - basis.mean(tracer)) / after, mass.data(), tracer);
      }

      // A wave's transport goes on over a step in the bottom, but must not fling a film.
      for (std::size_t q = 0; q < n; ++q)
      {
        for (const std::size_t c : {lambda_hu, lambda_hv})
          modes[c * n + q] *= 2 * mass[q] < modes[q] ? 2 * mass[q] / modes[q] : 1;
        modes[q] = mass[q];
      }
    }

    /// Lambda h at the nodes, as move_onto_ground() describes it.
    NodalValues water_on_ground(const Problem &problem, const StillLevel &level,
                                const double *model, const double *modes)
    {
      const std::size_t n = problem.space.storage.n_modes;
      const NodalDepths own(problem, modes);
      NodalValues mass;
      for (std::size_t q = 0; q < n; ++q)
      {
        const double area = model[lambda * n + q], bottom = model[lambda_b * n + q] / area;
        const bool was_sea = level && own.b[q] < *level, is_sea = level && bottom < *level;
        double depth = std::max(own.h[q], 0.);
        if (depth > 0 && (was_sea || !own.is_troubled))
          depth = std::max(depth + (own.b[q] - bottom), 0.);
        else if (is_sea && !was_sea && model[q] > 0)
          depth += *level - bottom;
        mass[q] = area * depth;
      }
      return mass;
    }

    void copy_ground(const Basis &basis, const double *model, double *modes)
    {
      const std::size_t n = basis.n_modes;
      std::copy(model + lambda * n, model + first_tracer * n, modes + lambda * n);
    }

    /// A tracer whose mass is to be restored. The extremes are those of the wet cells' means.
    struct Shortfall
    {
      Shortfall(const Solution &solution, const unsigned int tracer, const double mass)
          : tracer(tracer), lack(mass - solution.mass(first_tracer + tracer))
      {
        for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
          if (solution.mean(cell, lambda_h) > solution.problem.dry_depth())
          {
            const double ratio = mean_ratio(solution.problem, solution.modes(cell), tracer);
            low = std::min(low, ratio);
            high = std::max(high, ratio);
          }
        low = dealii::Utilities::MPI::min(low, solution.mesh.communicator());
        high = dealii::Utilities::MPI::max(high, solution.mesh.communicator());
      }

      bool varies() const { return high - low > 1e-9 * std::abs(high); }

      unsigned int tracer;
      double lack; ///< m^3
      double low = HUGE_VAL, high = -HUGE_VAL;
    };

    /// How much of the lacks a cell may take, from 0 to 1. One tracer must be between its extremes
    /// there, and each must have room on the side to which it is to move.
    double weight_of(const Problem &problem, const double *modes, const std::vector<Shortfall> &all)
    {
      double mixed = 0, room = 1;
      for (const Shortfall &own : all)
        if (own.varies())
        {
          const double x = std::clamp(
              (mean_ratio(problem, modes, own.tracer) - own.low) / (own.high - own.low), 0., 1.);
          mixed = std::max(mixed, 4 * x * (1 - x));
          room = std::min(room, own.lack > 0 ? 1 - x : x);
        }
      return mixed * room;
    }

    /// The tracers share one weight in each cell, which keeps any linear relation between them.
    void restore_together(Solution &solution, const std::vector<unsigned int> &group,
                          const std::vector<double> &masses)
    {
      if (group.empty())
        return;
      const Problem &problem = solution.problem;
      const CubedSphere &mesh = solution.mesh;
      std::vector<Shortfall> all;
      all.reserve(group.size());
      for (const unsigned int k : group)
        all.emplace_back(solution, k, masses[k]);

      std::vector<double> weights(mesh.n_owned_cells());
      double total = 0;
      for (unsigned int cell = 0; cell < weights.size(); ++cell)
      {
        weights[cell] = weight_of(problem, solution.modes(cell), all);
        total += weights[cell] * solution.mean(cell, lambda_h) *
                 square(mesh.address(cell).width() * problem.planet.radius);
      }
      total = dealii::Utilities::MPI::sum(total, mesh.communicator());

      // If too little lies between the extremes, all water shares the lack.
      const bool has_room =
          std::all_of(all.begin(), all.end(),
                      [&](const Shortfall &own) {
                        return !own.varies() || std::abs(own.lack) < total * (own.high - own.low);
                      });
      const double water = solution.mass();
      for (const Shortfall &own : all)
        for (unsigned int cell = 0; cell < weights.size(); ++cell)
          shift_ratio(problem,
                      own.lack * (has_room && own.varies() ? weights[cell] / total : 1 / water),
                      solution.modes(cell), solution.modes(cell, first_tracer + own.tracer));
    }
  } // namespace

  double fit_family(const Problem &problem, const StillLevel &level, double *const parent,
                    const Children &children)
  {
    const Basis &basis = problem.space.storage;
    const std::size_t n = basis.n_modes;
    const double area = basis.mean(parent + lambda * n),
                 stretch = area / mean_over(basis, children, lambda);
    for (double *const child : children)
      for (std::size_t m = lambda * n; m < first_tracer * n; ++m)
        child[m] *= stretch;

    const auto volume_of = [&](const double *modes)
    { return level ? basis.mean(still_water(basis, *level, modes).data()) : 0; };
    const double volume = volume_of(parent);
    if (volume == 0 && std::all_of(children.begin(), children.end(),
                                   [&](const double *child) { return volume_of(child) == 0; }))
    {
      // Dry or rough land has no level surface to keep.
      if (problem.allows_dry_land() && NodalDepths(problem, parent).is_troubled)
        return 0;
      const double rise =
          (basis.mean(parent + lambda_b * n) - mean_over(basis, children, lambda_b)) / area;
      for (double *const child : children)
        for (std::size_t m = 0; m < n; ++m)
          child[lambda_b * n + m] += rise * child[lambda * n + m];
      return 0;
    }

    const double excess = fit_still_water(basis, *level, volume, children);
    std::vector<double> merged(problem.numbers_per_cell());
    merge_children(problem, level, {children[0], children[1], children[2], children[3]},
                   merged.data());
    NodalValues mass = water_on_ground(problem, level, merged.data(), parent);

    const double before = basis.mean(parent), moved = basis.mean(mass.data());
    const bool spreads = std::abs(before + excess - moved) < largest_spreading * moved;
    for (std::size_t q = 0; q < n && spreads; ++q)
      mass[q] *= (before + excess) / moved;
    set_water(problem, mass, merged.data(), parent);
    copy_ground(basis, merged.data(), parent);
    return spreads ? excess : moved - before;
  }

  void move_onto_ground(const Problem &problem, const StillLevel &level, const double *const model,
                        double *const modes)
  {
    const Basis &basis = problem.space.storage;
    const std::size_t n = basis.n_modes;
    if (std::equal(model + lambda * n, model + first_tracer * n, modes + lambda * n))
      return;
    if (problem.allows_dry_land())
      set_water(problem, water_on_ground(problem, level, model, modes), model, modes);
    else
    {
      const double surface =
          (basis.mean(modes) + basis.mean(modes + lambda_b * n)) / basis.mean(modes + lambda * n);
      for (std::size_t m = 0; m < n; ++m)
        modes[m] += (modes[lambda_b * n + m] - model[lambda_b * n + m]) -
                    surface * (modes[lambda * n + m] - model[lambda * n + m]);
    }
    copy_ground(basis, model, modes);
  }

  void take_from_the_floor(Solution &solution, const double volume)
  {
    const Problem &problem = solution.problem;
    const double share = volume / solution.mass();
    for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      for (unsigned int m = 0; m < problem.space.storage.n_modes; ++m)
      {
        solution.modes(cell, lambda_b)[m] += share * solution.modes(cell)[m];
        for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
        {
          double &unknown = solution.modes(cell, component_of_unknown(k))[m];
          unknown -= share * unknown;
        }
      }
  }

  void restore_tracers(Solution &solution, const std::vector<double> &masses)
  {
    const Tracers &tracers = solution.problem.tracers;
    for (const std::vector<unsigned int> &group : tracers.groups)
      restore_together(solution, group, masses);
    std::vector<unsigned int> unbounded;
    for (unsigned int k = 0; k < tracers.size(); ++k)
      if (!tracers.all[k].is_bounded())
        unbounded.push_back(k);
    restore_together(solution, unbounded, masses);
  }
} // namespace rkdleg::internal
