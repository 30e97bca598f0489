#include "support.h"

namespace rkdleg::tests::dry_land_test
{
  /// A sea at the level 0, with islands.
  const Values islands = {{"Case/Name", "expression"},
                          {"Case/Expression/Surface", "0"},
                          {"Case/Expression/Bottom", "2000 * sin(5*x) * cos(4*y + z) - 500"}};

  const Values hump = {{"Case/Expression/Surface", "30 * exp(10 * (y - 1))"}};

  TEST(DryLand, ViewShowsTheSeaOrTheGroundAndNothingElse)
  {
    Model model = model_with(islands + moving_patch);
    const SphereView view(model);
    model.advance_to(1500);
    const Model::Vector surface = view.field("surface"), bottom = view.field("bottom"),
                        depth = view.field("depth"), highest = view.field("highest_surface"),
                        spin = view.field("potential_vorticity");
    unsigned int n_dry = 0, n_wrong = 0;
    for (const auto k : surface.locally_owned_elements())
    {
      const bool is_dry = depth[k] == 0;
      n_dry += is_dry ? 1 : 0;
      const bool is_right =
          is_dry ? surface[k] == bottom[k] && bottom[k] > -1e-3 && spin[k] == 0 &&
                       highest[k] >= bottom[k]
                 : depth[k] > 0 && std::abs(surface[k]) + std::abs(highest[k]) < 1e-9;
      n_wrong += is_right ? 0 : 1;
    }
    EXPECT_GT(mpi::sum(n_dry, MPI_COMM_WORLD), surface.size() / 10);
    EXPECT_EQ(n_wrong, 0U);
  }

  TEST(DryLand, ALoopOverEvaluateGivesTheModelsOwnSteps)
  {
    Model own = model_with(islands + hump + fixed_patch),
          driven = model_with(islands + hump + fixed_patch);
    for (unsigned int step = 0; step < 3; ++step)
    {
      const double t = own.time(), dt = own.stable_step();
      own.step();

      const Model::Vector start = driven.state();
      Model::Vector stage = start, rate, sum = start;
      driven.evaluate(t, stage, sum);
      stage.add(dt, sum);
      driven.evaluate(t + dt, stage, rate);
      sum += rate;
      stage = start;
      stage.add(dt / 4, sum);
      driven.evaluate(t + dt / 2, stage, rate);
      stage = start;
      stage.add(dt / 6, sum, 2 * dt / 3, rate);
      driven.set_state(stage, t + dt);
    }
    EXPECT_LT(distance(driven.state(), own.state()), 1e-12);
  }

  TEST(DryLand, SetStateTakesDryCellsButNoNegativeOnes)
  {
    Model model = model_with(islands);
    Model::Vector state = model.state();
    EXPECT_NO_THROW(model.set_state(state, 0));
    state *= -1;
    EXPECT_TRUE(has(message_of<InputError>([&] { model.set_state(state, 0); }), "the mean of"));
  }

  TEST(HighestSurface, FollowsSetStateAndStartsAgainWhenTimeGoesBack)
  {
    Model model = model_with({{"Case/Name", "expression"}, {"Output/Fields", "highest_surface"}});
    const auto highest = [&] {
      return largest(model.snapshot(), [](const Sample &s) { return s[Field::highest_surface]; });
    };
    const Model::Vector level = model.state();
    Model::Vector flood = level;
    flood *= 1.5;
    model.set_state(flood, 1);
    model.set_state(level, 2);
    EXPECT_NEAR(highest(), 7500, 1e-8);
    model.set_state(level, 0);
    EXPECT_NEAR(highest(), 5000, 1e-8);
  }

  TEST(ArrivalTime, FollowsTheStatesOfAUsersIntegrator)
  {
    Model model = model_with({{"Case/Name", "expression"},
                              {"Output/Fields", "arrival_time"},
                              {"Output/Arrival height", "75"}});
    const SphereView view(model);

    // The first state is a new start. From there the surface rises by 60 m a second.
    const Model::Vector level = model.state();
    for (const double time : {0, 1, 2})
    {
      Model::Vector flood = level;
      flood *= 1.2 * (1 + 0.01 * time);
      model.set_state(flood, time);
      EXPECT_NEAR(view.field("arrival_time").mean_value(), time < 2 ? -1 : 1.25, 1e-8);
    }
  }

  TEST(HighestSurface, IsRefusedByAViewUnlessItWasTracked)
  {
    Model model = model_with({});
    const SphereView view(model);
    EXPECT_TRUE(
        has(message_of<InputError>([&] { view.field("highest_surface"); }), "Output/Fields"));
  }
} // namespace rkdleg::tests::dry_land_test
