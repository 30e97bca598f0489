// Every rank must get the error, or the test would hang or fail on one of them.
#include "support.h"

#include <rkdleg/adaptation/indicator.h>
#include <rkdleg/flux/rusanov.h>
#include <rkdleg/mesh/chart_mesh.h>

namespace rkdleg::tests::errors_test
{
  bool is_armed = false;

  void fail_on_the_last_rank()
  {
    if (is_armed &&
        mpi::this_mpi_process(MPI_COMM_WORLD) + 1 == mpi::n_mpi_processes(MPI_COMM_WORLD))
      throw std::out_of_range("the user's table is too short");
  }

  struct FailingCase : Case
  {
    Flow flow(const Position &, double) const override { return {1000, 0, 0}; }
    bool is_forced() const override { return true; }
    Batch forcing(const Batch &, double) const override
    {
      fail_on_the_last_rank();
      return {};
    }
  };

  struct FailingBottom : Case
  {
    Flow flow(const Position &, double) const override { return {1000, 0, 0}; }
    double bottom(const Position &) const override
    {
      fail_on_the_last_rank();
      return 0;
    }
  };

  struct FailingFlux : Rusanov
  {
    using Rusanov::Rusanov;
    Flux<Simd> operator()(const State<Simd> &inner, const State<Simd> &outer,
                          const Weighting<Simd> &) const
    {
      fail_on_the_last_rank();
      return Rusanov::operator()(inner, outer);
    }
  };

  struct FailingIndicator : ThresholdIndicator
  {
    using ThresholdIndicator::ThresholdIndicator;
    Motion motion() const override { return Motion::wind; }
    double automatic_threshold(const Snapshot &, double) const override { return 1; }
    std::vector<double> measure(const Snapshot &snapshot) const override
    {
      fail_on_the_last_rank();
      return std::vector<double>(snapshot.n_cells());
    }
  };

  TEST(Errors, OfAPlugInOnOneRankReachAll)
  {
    cases().add<FailingCase>("failing");
    fluxes().add<FluxOf<FailingFlux>>("failing");
    indicators().add<FailingIndicator>("failing");
    const Values adaptive = {{"Adaptation/Levels", "1"}, {"Adaptation/Interval", "0"}},
                 matrix_free = {{"Discretization/Method", "dg_matrix_free"}};
    for (const auto &plug_in :
         std::vector<std::pair<std::string, Values>>{{"Case/Name", adaptive},
                                                     {"Discretization/Flux", adaptive},
                                                     {"Adaptation/Indicator", adaptive},
                                                     {"Case/Name", matrix_free},
                                                     {"Discretization/Flux", matrix_free}})
    {
      const std::string &name = plug_in.first;
      Model model = model_with(plug_in.second + Values{{name, "failing"}});
      Model::Vector state = model.state(), rate;
      is_armed = true;
      if (name != "Adaptation/Indicator")
      {
        EXPECT_TRUE(
            has(message_of<RunError>([&] { model.evaluate(0, state, rate); }), "too short"));
      }
      EXPECT_TRUE(has(message_of<RunError>([&] { model.step(); }), "too short")) << name;
      is_armed = false;
    }
  }

  TEST(Errors, InAChangeOfTheMeshAreRepeatedUntilTheModelStartsAgain)
  {
    cases().add<FailingBottom>("failing_bottom");
    Model model = model_with({{"Case/Name", "failing_bottom"},
                              {"Adaptation/Levels", "1"},
                              {"Adaptation/Indicator", "none"}});
    SphereView view(model);
    for (const auto &cell : view.triangulation().active_cell_iterators())
      cell->set_refine_flag();
    is_armed = true;
    EXPECT_TRUE(has(message_of<RunError>([&] { view.adapt(); }), "too short"));
    is_armed = false;
    EXPECT_TRUE(has(message_of<RunError>([&] { model.step(); }), "too short"));
    EXPECT_TRUE(has(message_of<RunError>([&] { model.state(); }), "too short"));
    EXPECT_TRUE(has(message_of<RunError>([&] { view.field(Field::depth); }), "too short"));
    model.reinitialise();
    model.step();
    EXPECT_NEAR(view.field(Field::depth).linfty_norm(), 1000, 1e-9);
  }

  TEST(Errors, ABlowUpIsRepeatedUntilTheStateIsSet)
  {
    Model model = model_with({{"Time/Courant number", "20"}});
    const Model::Vector start = model.state();
    const std::string message = message_of<RunError>([&] { model.advance_to(100 * day); });
    EXPECT_TRUE(has(message, "blew up at time"));
    EXPECT_EQ(message_of<RunError>([&] { model.step(); }), message);
    model.set_state(start, 0);
    model.step(1);
    EXPECT_LT(distance(model.state(), start), 1e-4);
  }

  TEST(Errors, AWrongStateIsRefusedAndChangesNothing)
  {
    Model model = model_with({});
    const Model::Vector good = model.state(),
                        other = model_with({{"Mesh/Cells per edge", "2"}}).state();
    Model::Vector rate, bad = good;
    EXPECT_TRUE(
        has(message_of<InputError>([&] { model.evaluate(0, other, rate); }), "has 432 numbers"));
    EXPECT_TRUE(has(message_of<InputError>([&] { model.set_state({}, 5); }), "has 0 numbers"));
    EXPECT_TRUE(has(message_of<InputError>([&] { model.set_state(good, NAN); }), "a finite time"));
    for (const auto &[value, cause] : {std::pair{-1., "is -1 m"}, {HUGE_VAL, "is not finite"}})
    {
      if (mpi::this_mpi_process(MPI_COMM_WORLD) == 0)
        bad.local_element(0) = value;
      EXPECT_TRUE(has(message_of<InputError>([&] { model.set_state(bad, 5); }), cause));
    }
    EXPECT_EQ(model.time(), 0);
    EXPECT_EQ(distance(model.state(), good), 0);
  }

  TEST(Errors, TimeRunsOnlyForward)
  {
    Model model = model_with({});
    model.advance_to(10);
    EXPECT_TRUE(has(message_of<InputError>([&] { model.advance_to(5); }), "is at 10 s"));
    EXPECT_TRUE(has(message_of<InputError>([&] { model.step(10); }), "is at 10 s"));
    EXPECT_TRUE(has(message_of<InputError>([&] { model.advance_to(HUGE_VAL); }), "a finite time"));
  }

  TEST(Errors, WrongInputIsNamed)
  {
    EXPECT_TRUE(has(message_of<InputError>(
                        [] {
                          model_with({{"Time/End time", "6"}});
                        }),
                    "has no unit"));
    EXPECT_TRUE(
        has(message_of<InputError>([] { model_with({}, MPI_COMM_NULL); }), "MPI_COMM_NULL"));
    EXPECT_TRUE(
        has(message_of<InputError>([] { const ChartMesh mesh(MPI_COMM_WORLD, 0); }), "from 1 to"));
    EXPECT_TRUE(
        has(message_of<InputError>(
                [] { const Model model(parameters_with({}), MPI_COMM_WORLD, "absent.bin"); }),
            "not a whole checkpoint"));
  }

  TEST(Errors, ParametersCanBeCopiedAndSayWhenTheyHaveBeenMoved)
  {
    const std::string name = "Mesh/Cells per edge";
    Parameters parameters = parameters_with({}), copy = parameters;
    copy.set(name, "2");
    EXPECT_EQ(Model(std::move(parameters), MPI_COMM_WORLD).n_cells(), 54U);
    // NOLINTNEXTLINE(bugprone-use-after-move)
    EXPECT_TRUE(has(message_of<std::logic_error>([&] { parameters.text(name); }), "moved away"));
    parameters = copy;
    EXPECT_EQ(parameters.integer(name), 2);
    EXPECT_TRUE(has(message_of<std::logic_error>([&] { copy.text("Mesh/Cells per egde"); }),
                    "Did you mean \"Mesh/Cells per edge\"?"));
  }

#ifdef DEBUG
  TEST(Assertions, GuardAnIndex)
  {
    dealii::deal_II_exceptions::disable_abort_on_exception();
    const Model model = model_with({});
    EXPECT_THROW(model.snapshot().address(model.snapshot().n_cells()), dealii::ExceptionBase);
    dealii::deal_II_exceptions::enable_abort_on_exception();
  }
#endif
} // namespace rkdleg::tests::errors_test
