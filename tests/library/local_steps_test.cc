// A Model with local steps, as a user's program meets it.
#include "support.h"

namespace rkdleg::tests::local_steps_test
{
  Model model_with_box(const std::string &local_steps)
  {
    return model_with({{"Case/Name", "galewsky"},
                       {"Mesh/Cells per edge", "4"},
                       {"Discretization/Degree", "1"},
                       {"Time/Integrator", "ssp_rk3"},
                       {"Sources/Hold", "background"},
                       {"Adaptation/Indicator", "none"},
                       {"Adaptation/Boxes", "5, 5, 40, 44, 31, 35"},
                       {"Time/Local steps", local_steps}});
  }

  TEST(LocalSteps, AStepIsThatOfTheSlowestClassAndTheStableStepThatOfAllCells)
  {
    Model local = model_with_box("on"), global = model_with_box("off");
    const double stable = global.stable_step();
    local.step();
    EXPECT_GT(local.time(), 3.9 * stable);
    EXPECT_EQ(local.n_steps(), 1U);
    global.advance_to(local.time());
    EXPECT_NEAR(local.stable_step(), global.stable_step(), 1e-3 * stable);
    EXPECT_LT(distance(local.state(), global.state()), 1e-4);
  }

  TEST(LocalSteps, OneRankMayLookAtItsCellsAlone)
  {
    Model model = model_with_box("on");
    model.step();
    if (mpi::this_mpi_process(MPI_COMM_WORLD) == 0)
    {
      EXPECT_GT(model.snapshot().sample(0, {0.5}, {0.5})[0][Field::depth], 3000);
    }
    model.step();
    EXPECT_EQ(model.n_steps(), 2U);
  }

  TEST(LocalSteps, EvaluateAndSetStateLeaveTheRunAsItIs)
  {
    Model plain = model_with_box("on"), probed = model_with_box("on"),
          global = model_with_box("off");
    plain.advance_to(1000);
    probed.advance_to(1000);
    Model::Vector rate, expected;
    probed.evaluate(1000, probed.state(), rate);
    global.evaluate(1000, probed.state(), expected);
    EXPECT_EQ(distance(rate, expected), 0);

    probed.set_state(probed.state(), 1000);
    plain.advance_to(2000);
    probed.advance_to(2000);
    EXPECT_EQ(distance(probed.state(), plain.state()), 0);

    probed.reinitialise();
    probed.advance_to(1000);
    probed.advance_to(2000);
    EXPECT_EQ(distance(probed.state(), plain.state()), 0);
  }

  TEST(Focus, KeepsAModelFromStepsPastTheEnd)
  {
    Model model = model_with({{"Mesh/Cells per edge", "2"},
                              {"Discretization/Degree", "1"},
                              {"Adaptation/Levels", "1"},
                              {"Adaptation/Focus", "probes"},
                              {"Output/Probes", "0, 0"},
                              {"Time/End time", "100 s"}});
    EXPECT_TRUE(has(message_of<InputError>([&] { model.advance_to(101); }), "later Time/End time"));
    EXPECT_EQ(model.time(), 100);
  }
} // namespace rkdleg::tests::local_steps_test
