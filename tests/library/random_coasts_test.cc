// Seeded random lakes, reliefs and humps on tiny meshes. The ranks share the seeds out.
#include "../trials.h"
#include "support.h"

#include <random>

namespace rkdleg::tests::random_coasts_test
{
  class Dice
  {
  public:
    explicit Dice(const unsigned int seed) : engine(seed) {}

    double between(const double low, const double high)
    {
      return low + (high - low) * (static_cast<double>(engine()) / 4294967296.);
    }

    unsigned int below(const unsigned int count) { return engine() % count; }

    template <typename Item>
    Item one_of(const std::vector<Item> &items)
    {
      return items[below(items.size())];
    }

    std::string number(const double low, const double high)
    {
      return "(" + std::to_string(between(low, high)) + ")";
    }

    /// The cosine of the angle from a random point.
    std::string cosine()
    {
      const double z = between(-1, 1), lon = between(-pi, pi);
      const Vector3 axis = Position(lon, std::asin(z)).unit;
      return "((" + std::to_string(axis[0]) + ")*x + (" + std::to_string(axis[1]) + ")*y + (" +
             std::to_string(axis[2]) + ")*z)";
    }

  private:
    std::mt19937 engine;
  };

  struct Coast
  {
    explicit Coast(const unsigned int seed)
    {
      // Each draw is a statement of its own, since operands have no fixed order.
      Dice dice(seed);
      height = std::pow(10, dice.between(1, 3.5));
      const auto wave = [&](const double shortest)
      {
        std::string text = "sin(" + dice.number(1, shortest);
        text += "*" + dice.cosine();
        return text + " + " + dice.number(0, 6) + ")";
      };
      std::string relief = dice.number(0.2, 1) + "*";
      relief += wave(4) + " + ";
      relief += dice.number(0, 0.5) + "*";
      relief += wave(40);
      relief = dice.one_of<std::string>({relief, relief, relief, "0", "sign(" + relief + ")"});

      // A basin keeps every sphere from being dry.
      const std::string bottom =
          std::to_string(height) + " * (" + dice.cosine() + " > 0.6 ? -1 : " + relief + ")";
      const double level = height * dice.between(-0.7, 0.7);
      std::string surface = std::to_string(level), wind = "0";
      is_at_rest = seed % 4 == 0;
      if (!is_at_rest)
      {
        const std::string near = dice.cosine(), size = dice.number(-height / 4, 2 * height);
        surface +=
            " + " + size + " * " +
            dice.one_of<std::string>({"exp(20 * (" + near + " - 1))", "(" + near + " > 0.8)"});
        wind = dice.one_of<std::string>(
            {"0", dice.number(-1, 1) + " * cos(lat) * sqrt(g * " + std::to_string(height) + ")"});
      }

      const unsigned int levels = dice.below(3);
      settings = {
          {"Case/Name", "expression"},
          {"Case/Expression/Bottom", bottom},
          {"Case/Expression/Surface", surface},
          {"Case/Expression/Eastward wind", wind},
          {"Planet/Rotation rate", dice.one_of<std::string>({"0", "7e-5"})},
          {"Mesh/Cells per edge", std::to_string(1 + dice.below(4 - levels))},
          {"Discretization/Limiter", "on"},
          {"Discretization/Degree", std::to_string(1 + dice.below(std::min(5, RKDLEG_MAX_DEGREE)))},
          {"Discretization/Flux",
           dice.one_of<std::string>({"leg", "leg_isotropic", "godunov", "rusanov", "hllc"})},
          {"Adaptation/Levels", std::to_string(levels)},
          {"Adaptation/Indicator", "region"},
          {"Adaptation/Region", "2 * (x * cos(t / 3000) + y * sin(t / 3000) > 0.7)"},
          {"Adaptation/Interval", std::to_string(end() / 5) + " s"}};
    }

    double wave_speed() const { return std::sqrt(Planet().gravity * height); }

    /// Waves go some way round the sphere.
    double end() const { return Planet().radius / wave_speed(); }

    double height; ///< the scale of the relief and the water, m
    bool is_at_rest;
    Values settings;
  };

  void check(const unsigned int seed)
  {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Coast coast(seed);
    Model model = model_with(coast.settings, MPI_COMM_SELF);
    const double mass = model.mass();
    double least = 0, fastest = 0;
    while (model.time() < coast.end())
    {
      model.step(coast.end());
      const Model::Vector state = model.state();
      const unsigned int per_cell = state.size() / model.n_cells();
      for (unsigned int k = 0; k < state.size(); ++k)
        least = std::min(least, !std::isfinite(state[k])      ? -1
                                : k % per_cell < per_cell / 3 ? state[k]
                                                              : 0);
      if (model.n_steps() % 8 == 0 || model.time() == coast.end())
        fastest = std::max(
            fastest, largest(model.snapshot(), [](const Sample &s) { return s.velocity.norm(); }));
    }
    EXPECT_EQ(least, 0);
    EXPECT_NEAR(model.mass() / mass, 1, 1e-12);

    // The surface spans at most 5 heights, and a dam of that height sends its front off at
    // 2 sqrt(5) wave speeds. The wind adds one.
    EXPECT_LT(fastest, coast.is_at_rest ? 1e-8 : 5.5 * coast.wave_speed());
  }

  /// The same coast with some sources and viscosity, a constant, and two tracers that add up to 3.
  Values with_physics(const Coast &coast, const unsigned int seed)
  {
    Dice dice(seed + 1000);
    const std::string patch = "(" + dice.cosine() + " > 0.3)",
                      time = std::to_string(coast.end() / 3);
    Values settings =
        coast.settings + Values{{"Tracers/Names", "constant, dye, rest"},
                                {"Tracers/Initial", "7; 1 + " + patch + "; 2 - " + patch},
                                {"Tracers/Limiter", seed % 3 == 0 ? "none" : "bounds"}};
    const std::string viscosity = std::to_string(0.02 * Planet().radius * coast.wave_speed());
    Values choices = {{"Sources/Manning", "0.03"},
                      {"Sources/Drag time", time + " s"},
                      {"Viscosity/Wind", viscosity},
                      {"Viscosity/Surface", viscosity}};
    if (!coast.is_at_rest) // rain on one side, and a sink that empties the other
      choices["Sources/Depth"] =
          dice.cosine() + " * " + std::to_string(coast.height) + " / " + time;
    for (const auto &choice : choices)
      if (dice.below(2) == 0)
        settings.insert(choice);
    return settings;
  }

  void check_physics(const unsigned int seed)
  {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Coast coast(seed);
    const Values settings = with_physics(coast, seed);
    SCOPED_TRACE(testing::PrintToString(settings));
    Model model = model_with(settings, MPI_COMM_SELF);
    const double mass = model.mass(), end = coast.end() / 4;
    double least = 0, off_constant = 0, off_sum = 0, off_bounds = 0;
    while (model.time() < end)
    {
      model.step(end);
      const Model::Vector state = model.state();
      const unsigned int n = state.size() / model.n_cells() / 6;
      for (unsigned int k = 0; k < state.size(); k += k % n + 1 < n ? 1 : 5 * n + 1)
      {
        const double depth = state[k];
        least =
            std::min(least, std::isfinite(depth + state[k + n] + state[k + 4 * n]) ? depth : -1);
        if (depth < 1e-3)
          continue;
        const double dye = state[k + 4 * n] / depth;
        off_constant = std::max(off_constant, std::abs(state[k + 3 * n] / depth - 7));
        off_sum = std::max(off_sum, std::abs(dye + state[k + 5 * n] / depth - 3));
        off_bounds = std::max(off_bounds, std::abs(dye - 1.5) - 0.5);
      }
    }
    EXPECT_EQ(least, 0);

    // A millimetre of water may be what is left of kilometres, and has their rounding.
    EXPECT_LT(off_constant, 1e-9);
    EXPECT_LT(off_sum, 1e-9);
    EXPECT_LT(off_bounds, settings.at("Tracers/Limiter") == "bounds" ? 1e-10 : 10);
    if (settings.count("Sources/Depth") == 0)
    {
      EXPECT_NEAR(model.mass() / mass, 1, 1e-12);
    }
    EXPECT_LT(largest(model.snapshot(), [](const Sample &s) { return s.velocity.norm(); }),
              coast.is_at_rest ? 1e-8 : 5.5 * coast.wave_speed());
  }

  void check_seeds(void (*const check_one)(unsigned int), const unsigned int count)
  {
    for (unsigned int seed = mpi::this_mpi_process(MPI_COMM_WORLD); seed < n_trials(count);
         seed += mpi::n_mpi_processes(MPI_COMM_WORLD))
      EXPECT_NO_THROW(check_one(seed)) << "seed " << seed;
  }

  TEST(RandomCoasts, KeepTheirDepthMassAndRest)
  {
    check_seeds(check, 200);
  }

  TEST(RandomCoasts, KeepTheirTracersUnderSourcesAndViscosity)
  {
    check_seeds(check_physics, 60);
  }
} // namespace rkdleg::tests::random_coasts_test
