#include "support.h"

#include <rkdleg/adaptation/indicator.h>
#include <rkdleg/time/integrator.h>

namespace rkdleg::tests::extensions_test
{
  /// Euler's method in three stages. The second drops what the first has put in the increment.
  struct ForgetfulEuler : Integrator
  {
    ForgetfulEuler() { stages = {{0, 0, 0, 0, 1}, {0, 0, 0, 0, 0}, {0, 1, 1, 0, 0}}; }
  };

  TEST(Model, AStageCanSetTheIncrementToZero)
  {
    integrators().add<ForgetfulEuler>("forgetful_euler");
    Model model = model_with({{"Case/Name", "lauter"}, {"Time/Integrator", "forgetful_euler"}});
    Model::Vector u = model.state(), rate;
    model.evaluate(0, u, rate);
    u.add(model.stable_step(), rate);
    model.step();
    EXPECT_LT(distance(model.state(), u), 1e-14);
  }

  struct Everywhere : Indicator
  {
    Motion motion() const override { return Motion::none; }
    std::vector<Wish> wishes(const Snapshot &snapshot, double) const override
    {
      return std::vector<Wish>(snapshot.n_cells(), {1, false});
    }
  };

  TEST(Registry, AProgramsOwnNameWinsOverOneThatTheLibraryHasGained)
  {
    Registry<Indicator, IndicatorContext> copy = indicators();
    copy.add<Everywhere>("none");
    Parameters parameters = default_parameters();
    EXPECT_NE(dynamic_cast<Everywhere *>(copy.create("none", {parameters, {}, 0}).get()), nullptr);
    EXPECT_EQ(copy.names().size(), indicators().names().size());
    for (const std::string name : {"none", "jump"})
      EXPECT_TRUE(has(message_of<std::logic_error>([&] { copy.add<Everywhere>(name); }), "twice"));
  }

  TEST(Extensions, ReadTheDefaultFieldsBeforeThereIsAModel)
  {
    const std::vector<std::string> fields = default_parameters().choices("Output/Fields");
    EXPECT_EQ(fields.size(), 8U);
    EXPECT_EQ(fields.at(7), "potential_vorticity");
  }

  TEST(Extensions, KeepTheirOwnParametersOfSourcesAndTracers)
  {
    Parameters parameters = parameters_with({});
    parameters.declare("Viscosity/Wind", "strong", "The program's own.");
    parameters.declare("Tracers/Names", "a b c", "Likewise.");
    parameters.declare("Sources/Drag time", "5", "Likewise.");
    EXPECT_EQ(Model(parameters, MPI_COMM_WORLD).stable_step(), model_with({}).stable_step());
  }
} // namespace rkdleg::tests::extensions_test
