// The built-in values of Adaptation/Indicator.
#include "base/collective.h"
#include "base/text.h"
#include "cases/sphere_formula.h"
#include "data/data_fields.h"
#include "diagnostics/solution_snapshot.h"
#include "geometry/cell_tree.h"
#include "input/formula_clock.h"
#include "input/parameter_use.h"
#include "state/lakes.h"
#include "state/noise.h"

#include <rkdleg/adaptation/indicator.h>

#include <cmath>
#include <unordered_map>

namespace rkdleg::internal
{
  namespace
  {
    /// Each automatic threshold has a floor, so that rounding does not refine a lake at rest. This
    /// is single precision's, in m.
    double noise_in(const Snapshot &snapshot)
    {
      const auto *const own = dynamic_cast<const SolutionSnapshot *>(&snapshot);
      return own != nullptr ? noise_of_surface(own->solution) : 0;
    }
  } // namespace

  /// Follows the magnitude of the relative vorticity, in 1/s.
  class VorticityIndicator : public ThresholdIndicator
  {
  public:
    using ThresholdIndicator::ThresholdIndicator;

    Motion motion() const override { return Motion::wind; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return largest_in_cells(snapshot,
                              [](const Sample &s) { return std::abs(s[Field::vorticity]); });
    }

    /// The floor is the vorticity of a rigid rotation at 30 m/s, which needs no fine cells.
    double automatic_threshold(const Snapshot &snapshot, const double largest) const override
    {
      return std::max(0.1 * largest, 2 * 30 / snapshot.planet().radius);
    }
  };

  /// Follows the slope of the surface, in m/m.
  class SurfaceGradientIndicator : public ThresholdIndicator
  {
  public:
    using ThresholdIndicator::ThresholdIndicator;

    Motion motion() const override { return Motion::gravity_waves; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return largest_in_cells(snapshot, [](const Sample &s) { return s.slope.norm(); });
    }

    double automatic_threshold(const Snapshot &snapshot, const double largest) const override
    {
      // Beside a side, the nodes of the coarsest cell are about this far apart.
      double width = 0;
      for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
        width = std::max(width, snapshot.address(cell).width());
      const double spacing = dealii::Utilities::MPI::max(width, snapshot.communicator()) *
                             snapshot.planet().radius / square(snapshot.degree() + 1);
      return std::max({0.5 * largest, 1e-10, noise_in(snapshot) / spacing});
    }

    double coarsening_share(const Snapshot &) const override { return 0.75; }
  };

  /// Follows the jump of the surface between cells, in m, which estimates its error.
  class JumpIndicator : public ThresholdIndicator
  {
  public:
    using ThresholdIndicator::ThresholdIndicator;

    Motion motion() const override { return Motion::gravity_waves; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      return snapshot.surface_jumps();
    }

    double automatic_threshold(const Snapshot &snapshot, const double largest) const override
    {
      return std::max({0.5 * largest, 1e-6, noise_in(snapshot)});
    }

    /// Coarsening multiplies a jump by 2^(K + 1), which must not refine the cell again.
    double coarsening_share(const Snapshot &snapshot) const override
    {
      return std::pow(0.5, snapshot.degree() + 1);
    }
  };

  /// Follows the surface's departure from Adaptation/Sea level where it is wet, in m. In a lake it
  /// is that from the lake's own level, if that is less.
  class WaveIndicator : public ThresholdIndicator
  {
  public:
    explicit WaveIndicator(const IndicatorContext &context)
        : ThresholdIndicator(context), sea_level(context.parameters.number("Adaptation/Sea level"))
    {
    }

    Motion motion() const override { return Motion::gravity_waves; }

  private:
    /// At the nodes of a cell. Reading those of a nodal solution is thirty times quicker than
    /// sampling them.
    template <typename Visit>
    static void each_wet_surface(const Snapshot &snapshot, const SolutionSnapshot *own,
                                 const unsigned int cell, const Visit &visit)
    {
      if (own == nullptr || !own->problem.space.has_subcells())
      {
        for (const Sample &s : snapshot.sample(cell, snapshot.nodes(), snapshot.nodes()))
          if (s[Field::depth] > 0)
            visit(s[Field::surface]);
        return;
      }
      const double *const modes = own->solution.modes(cell), dry_depth = own->problem.dry_depth();
      for (std::size_t q = 0, n = own->problem.space.storage.n_modes; q < n; ++q)
        if (const double area = modes[lambda * n + q]; modes[q] > dry_depth * area)
          visit((modes[q] + modes[lambda_b * n + q]) / area);
    }

    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      const auto *const own = dynamic_cast<const SolutionSnapshot *>(&snapshot);
      std::vector<double> measures(snapshot.n_cells());
      for (unsigned int cell = 0; cell < measures.size(); ++cell)
      {
        double lowest = HUGE_VAL, highest = -HUGE_VAL;
        each_wet_surface(snapshot, own, cell,
                         [&](const double surface)
                         {
                           lowest = std::min(lowest, surface);
                           highest = std::max(highest, surface);
                         });
        const auto departure_from = [&](const double level) {
          return std::max({highest - level, level - lowest, 0.});
        };
        measures[cell] = departure_from(sea_level);
        if (own != nullptr && measures[cell] > 0)
          if (const std::optional<double> lake = lake_level(own->problem, snapshot.address(cell)))
            measures[cell] = std::min(measures[cell], departure_from(*lake));
      }
      return measures;
    }

    /// The share is small, since a wave on the open sea is far lower than at its source or on a
    /// shelf.
    double automatic_threshold(const Snapshot &snapshot, const double largest) const override
    {
      return std::max({0.02 * largest, 1e-6, noise_in(snapshot)});
    }

    double sea_level;
  };

  /// Follows how much any tracer varies over a cell's wet nodes, as a share of its range on the
  /// sphere, for each radian of the cell's width. So a smooth tracer measures alike on all levels.
  class TracerIndicator : public ThresholdIndicator
  {
  public:
    /// Throws an InputError if the run has no tracers.
    explicit TracerIndicator(const IndicatorContext &context);

    Motion motion() const override { return Motion::wind; }

  private:
    std::vector<double> measure(const Snapshot &snapshot) const override;

    /// A jump measures more on each finer level. The cap keeps it from hiding the smooth tracers,
    /// and the floor lets the mesh coarsen when all are constant.
    double automatic_threshold(const Snapshot &, const double largest) const override
    {
      return std::clamp(0.5 * largest, 1e-6, 0.5);
    }
  };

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

  /// Takes the level from a formula: the highest that it has in the cell, until the next round.
  class RegionIndicator : public Indicator
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      parameters.declare(
          name, "0", ParameterType::text(),
          "For the indicator region: the wanted level, as a formula in lon, lat, x, y, z and t. "
          "It is rounded to the nearest level.");
    }

    explicit RegionIndicator(const IndicatorContext &context)
        : parameters(context.parameters), formula(context.parameters, name, context.planet),
          moves(formula.depends_on_time()), finest_level(context.finest_level)
    {
      const Position place(Vector3({0.48, 0.6, 0.64})); // on no line of symmetry
      clock.add(formula.formula, formula.fixed_at(place), 0, 0);
    }

    Motion motion() const override { return moves ? Motion::wind : Motion::none; }

    std::vector<Wish> wishes(const Snapshot &snapshot, const double until) const override
    {
      // The data has only a few slices in memory, so with that all cells take one time after the
      // other.
      const std::vector<double> all = times_between(snapshot.time(), until);
      const std::size_t at_once = formula.has_moving_field() ? 1 : all.size();
      std::vector<Wish> result(snapshot.n_cells());
      const auto ask_at = [&](const std::vector<double> &times)
      {
        if (moves)
          known.clear();
        for (unsigned int cell = 0; cell < result.size(); ++cell)
          result[cell].level =
              std::max(result[cell].level, level_of(snapshot.address(cell), times));
      };
      on_every_rank(snapshot.communicator(),
                    [&]
                    {
                      for (const double *first = all.data(); first != all.data() + all.size();
                           first += at_once)
                        ask_at({first, first + at_once});
                    });

      const bool asks = std::any_of(result.begin(), result.end(),
                                    [](const Wish &wish) { return wish.level > 0; });
      if (!moves && !dealii::Utilities::MPI::logical_or(asks, snapshot.communicator()))
        note_doubt(parameters, name,
                   "which asks for no level at the points that were tried. A small region can lie "
                   "between them, so give it in Adaptation/Boxes.");
      return result;
    }

  private:
    /// Those at which the formula is asked, in their order.
    std::vector<double> times_between(const double now, const double until) const
    {
      std::vector<double> times = {now};
      if (!moves)
        return times;

      // A formula that switches more often than this will have shown what it can.
      constexpr std::size_t most_switches = 16;
      while (const auto next = times.size() <= most_switches && !clock.empty()
                                   ? clock.first_switch(times.back(), until)
                                   : std::nullopt)
        times.push_back(*next);
      for (double next = now; times.size() <= 16 * most_switches && formula.has_moving_field() &&
                              (next = formula.data->next_slice_after(next)) < until;)
        times.push_back(next);
      times.insert(times.end(), {(now + until) / 2, until});
      std::sort(times.begin(), times.end());
      return times;
    }

    /// A cell's points are among its children's, so that they never undo its wish.
    unsigned int level_of(const CellAddress &address, const std::vector<double> &times) const
    {
      if (address.level >= std::min(overview_level(address), finest_level))
        return level_at_points(address, times);
      const auto [entry, is_new] = known.try_emplace(tree_key(address), 0);
      unsigned int &level = entry->second;
      for (unsigned int child = 0; child < 4 && is_new && level < finest_level; ++child)
        level = std::max(level, level_of(address.child(child), times));
      return level;
    }

    unsigned int level_at_points(const CellAddress &address, const std::vector<double> &times) const
    {
      double level = 0;
      for (const double eta : {0., 0.25, 0.5, 0.75, 1.})
        for (const double xi : {0., 0.25, 0.5, 0.75, 1.})
        {
          const Position position = address.position(xi, eta);
          for (const double time : times)
          {
            const double value = formula(position, time);
            if (std::isnan(value))
              parameters.reject(name, "which is not a number at " +
                                          place_text(position.longitude, position.latitude) +
                                          ". Make it one everywhere.");
            level = std::max(level, value);
          }
        }
      return std::lround(std::min<double>(level, finest_level));
    }

    static constexpr const char *name = "Adaptation/Region";
    Parameters &parameters;
    SphereFormula formula;
    FormulaClock clock;
    bool moves;
    unsigned int finest_level;

    /// The levels of cells that have looked below themselves, by tree_key().
    mutable std::unordered_map<std::uint64_t, unsigned int> known;
  };

  /// Leaves every cell as it is, so that the mesh is the caller's to change.
  class NoIndicator : public Indicator
  {
  public:
    Motion motion() const override { return Motion::none; }

    std::vector<Wish> wishes(const Snapshot &snapshot, double) const override
    {
      std::vector<Wish> result(snapshot.n_cells());
      for (unsigned int cell = 0; cell < result.size(); ++cell)
        result[cell].level = snapshot.address(cell).level;
      return result;
    }
  };
} // namespace rkdleg::internal

namespace rkdleg
{
  Registry<Indicator, IndicatorContext> &indicators()
  {
    using namespace internal;
    static auto registry = Registry<Indicator, IndicatorContext>()
                               .add<VorticityIndicator>("vorticity")
                               .add<SurfaceGradientIndicator>("surface_gradient")
                               .add<JumpIndicator>("jump")
                               .add<RegionIndicator>("region")
                               .add_replaceable<NoIndicator>("none")
                               .add_replaceable<WaveIndicator>("wave")
                               .add_replaceable<TracerIndicator>("tracer");
    return registry;
  }
} // namespace rkdleg
