#include "support.h"

namespace rkdleg::tests::operator_test
{
  void take_rk4_step(const Model &model, Model::Vector &u, const double t, const double dt)
  {
    Model::Vector k1, k2, k3, k4, v = u;
    model.evaluate(t, u, k1);
    v.add(dt / 2, k1);
    model.evaluate(t + dt / 2, v, k2);
    (v = u).add(dt / 2, k2);
    model.evaluate(t + dt / 2, v, k3);
    (v = u).add(dt, k3);
    model.evaluate(t + dt, v, k4);
    u.add(dt / 6, k1, dt / 3, k2);
    u.add(dt / 3, k3, dt / 6, k4);
  }

  std::vector<Values> all_kinds_of_scheme()
  {
    const Values mountain = {{"Case/Name", "williamson5"}};
    std::vector<Values> kinds = {
        mountain + fixed_patch,
        mountain + Values{{"Discretization/Space", "Q"}, {"Discretization/Form", "published"}},
        mountain + Values{{"Discretization/Method", "fv_linear"}},
        {{"Case/Name", "deformation"},
         {"Time/Courant number", "0.02"}}}; // its forcing has the time
    if (mpi::n_mpi_processes(MPI_COMM_WORLD) == 1)
      kinds.push_back({{"Discretization/Method", "dg_reference"},
                       {"Discretization/Degree", "1"},
                       {"Mesh/Cells per edge", "2"}});
    return kinds;
  }

  TEST(Model, AUsersRk4LoopEqualsTheIntegrator)
  {
    double worst = 0;
    for (const Values &kind : all_kinds_of_scheme())
    {
      Model model =
          model_with(kind + Values{{"Time/Integrator", "rk4"}, {"Discretization/Filter", "off"}});
      const Model::Vector start = model.state();
      Model::Vector u = start;
      const bool is_slow = model.parameters().is("Discretization/Method", "dg_reference");
      for (unsigned int step = 0; step < (is_slow ? 1 : 20); ++step)
      {
        take_rk4_step(model, u, model.time(), model.stable_step());
        model.step();
      }
      EXPECT_GT(distance(u, start), 1e-4);
      EXPECT_LT(distance(u, model.state()), 1e-11);
      worst = std::max(worst, distance(u, model.state()));
    }
    RecordProperty("distance", testing::PrintToString(worst));
  }

  TEST(Model, EvaluateLeavesTheModelAlone)
  {
    for (const Values &kind : all_kinds_of_scheme())
    {
      const Values settings = kind + Values{{"Time/Integrator", "ssp_rk2"}};
      Model model = model_with(settings), twin = model_with(settings);
      Model::Vector other = model.state(), rate;
      other *= 1.5;
      model.evaluate(1e4, other, rate);
      model.evaluate(1e4, other, other);
      EXPECT_EQ(distance(other, rate), 0);
      EXPECT_EQ(model.stable_step(), twin.stable_step());
      model.step();
      twin.step();
      EXPECT_EQ(distance(model.state(), twin.state()), 0);
    }
  }

  TEST(Model, StateHasOnlyThePrognosticUnknowns)
  {
    EXPECT_EQ(model_with({}).state().size(), 54U * 3 * 6);
    EXPECT_EQ(model_with({{"Discretization/Space", "Q"}}).state().size(), 54U * 3 * 9);
    EXPECT_EQ(model_with({{"Discretization/Method", "fv_linear"}}).state().size(), 54U * 3);
  }

  TEST(Model, AStateThatIsSetGoesOnAsItWouldHave)
  {
    for (const Values &kind : all_kinds_of_scheme())
    {
      const Values settings = kind + Values{{"Time/Integrator", "ssp_rk2"}};
      Model model = model_with(settings), other = model_with(settings);
      model.step();
      other.set_state(model.state(), model.time());
      const auto depth = [](const Sample &s) { return s[Field::depth]; };
      EXPECT_DOUBLE_EQ(largest(other.snapshot(), depth), largest(model.snapshot(), depth));
      model.step();
      other.step();
      EXPECT_DOUBLE_EQ(other.time(), model.time());
      EXPECT_LT(distance(other.state(), model.state()), 1e-14);
    }
  }

  TEST(Model, AUsersLoopAdaptsAsTheModelsOwnDoes)
  {
    const Parameters parameters =
        parameters_with(moving_patch + Values{{"Case/Name", "lauter"}, {"Time/Integrator", "rk4"}});
    Model model(parameters, MPI_COMM_WORLD), twin(parameters, MPI_COMM_WORLD);
    Model::Vector u = model.state();
    unsigned int n_changes = 0;
    while (model.time() < 3000)
    {
      if (model.adapt_if_due())
      {
        u = model.state();
        ++n_changes;
      }
      const double t = model.time(), dt = model.stable_step();
      take_rk4_step(model, u, t, dt);
      model.set_state(u, t + dt);
      twin.step();
    }
    EXPECT_EQ(n_changes, 2U); // a round every 20 minutes
    EXPECT_EQ(model.n_cells(), twin.n_cells());
    EXPECT_LT(distance(u, twin.state()), 1e-11);
  }
} // namespace rkdleg::tests::operator_test
