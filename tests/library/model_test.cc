#include "support.h"

#include <csignal>

namespace rkdleg::tests::model_test
{
  TEST(Model, StepsEndWhereTheyAreToldTo)
  {
    Model model = model_with({});
    const double dt = model.stable_step();
    model.step();
    EXPECT_EQ(model.time(), dt);
    model.step(dt + 1);
    EXPECT_EQ(model.time(), dt + 1);
    model.advance_to(3.5 * dt);
    model.advance_to(3.5 * dt);
    EXPECT_EQ(model.time(), 3.5 * dt);
    EXPECT_EQ(model.n_steps(), 5U);
    EXPECT_EQ(model.end_time(), 3 * day);
  }

  TEST(Model, ASnapshotFollowsTheExactFlowThroughStepsAndMeshes)
  {
    Model first =
        model_with(moving_patch + Values{{"Case/Name", "lauter"}, {"Mesh/Cells per edge", "4"}});
    const Snapshot &snapshot = first.snapshot();
    Model model = std::move(first);
    const double mass = model.mass();
    model.advance_to(3600);

    const auto error_against = [&](const double time)
    {
      return largest(snapshot,
                     [&](const Sample &s)
                     {
                       return std::abs(s[Field::eastward_wind] -
                                       model.flow_case().flow(s.position, time).eastward_wind);
                     });
    };
    EXPECT_EQ(snapshot.time(), 3600);
    EXPECT_EQ(mpi::sum(snapshot.n_cells(), MPI_COMM_WORLD), model.n_cells());
    EXPECT_LT(error_against(3600), error_against(0) / 3);
    EXPECT_NEAR(model.mass() / mass, 1, 1e-14);
  }

  TEST(Model, MassIsThatOfTheFormula)
  {
    const Model model = model_with({{"Case/Name", "expression"},
                                    {"Case/Expression/Surface", "1000 + 300 * z^2"},
                                    {"Mesh/Cells per edge", "8"}});
    EXPECT_NEAR(model.mass() / (4 * pi * square(Planet().radius)), 1100, 1e-4);
  }

  TEST(Model, SnapshotHasThePotentialsThatOutputFieldsNames)
  {
    // A rigid rotation about the pole has the streamfunction -R u z.
    Model model = model_with({{"Case/Williamson 2/Tilt", "0"},
                              {"Case/Williamson 2/Speed", "10"},
                              {"Output/Fields", "streamfunction"}});
    const double scale = 10 * Planet().radius;
    const Snapshot &snapshot = model.snapshot();
    EXPECT_LT(largest(snapshot, [&](const Sample &s)
                      { return std::abs(s[Field::streamfunction] / scale + s.position.unit[2]); }),
              1e-2);
    model.step();
    EXPECT_EQ(largest(snapshot, [](const Sample &s) { return std::abs(s[Field::streamfunction]); }),
              0);
  }

  TEST(Model, TwoRunSideBySideOnOneCommunicatorAndOnSplitOnes)
  {
    const std::array<Values, 2> settings = {
        moving_patch + Values{{"Case/Name", "williamson5"}},
        Values{{"Case/Name", "lauter"}, {"Discretization/Flux", "hllc"}}};
    const auto result_of = [](const Model &model) { return model.state().l2_norm(); };
    const auto alone = [&](const unsigned int k, const MPI_Comm communicator)
    {
      Model model = model_with(settings[k], communicator);
      const SphereView view(model);
      for (const double time : {1500, 3000})
        model.advance_to(time);
      return result_of(model);
    };
    const std::array<double, 2> expected = {alone(0, MPI_COMM_WORLD), alone(1, MPI_COMM_WORLD)};

    std::array<Model, 2> models = {model_with(settings[0]), model_with(settings[1])};
    for (const double time : {1500, 3000})
      for (Model &model : models)
        model.advance_to(time);
    EXPECT_EQ(result_of(models[0]), expected[0]);
    EXPECT_EQ(result_of(models[1]), expected[1]);

    const unsigned int colour = mpi::this_mpi_process(MPI_COMM_WORLD) % 2;
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(colour), 0, &part);
    EXPECT_NEAR(alone(colour, part) / expected[colour], 1, 1e-13);
    MPI_Comm_free(&part);
  }

  TEST(Model, WritesNoFileCatchesNoSignalAndPrintsNothing)
  {
    namespace fs = std::filesystem;
    const auto handlers = []
    {
      std::vector<void (*)(int)> result;
      for (const int signal : {SIGTERM, SIGINT, SIGUSR1, SIGXFSZ})
      {
        struct sigaction action = {};
        ::sigaction(signal, nullptr, &action);
        result.push_back(action.sa_handler);
      }
      return result;
    };
    const auto before = handlers();
    const fs::path home = fs::current_path(),
                   empty =
                       fs::temp_directory_path() / ("rkdleg_empty_" + std::to_string(::getpid()));
    fs::create_directory(empty);
    fs::current_path(empty);
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();

    Model model = model_with({{"Case/Name", "file"},
                              {"Case/File/Path", "/usr/share/ncarg/data/cdf/uv300.nc"},
                              {"Case/File/Select", "time=1"},
                              {"Case/File/Balance", "surface from wind"},
                              {"Checkpoint/Interval", "1 s"}});
    model.step();

    EXPECT_EQ(testing::internal::GetCapturedStderr() + testing::internal::GetCapturedStdout(), "");
    fs::current_path(home);
    EXPECT_TRUE(fs::is_empty(empty));
    fs::remove_all(empty);
    EXPECT_EQ(handlers(), before);
    ASSERT_EQ(model.messages().size(), 3U);
    EXPECT_TRUE(has(model.messages()[0], "The eastward wind is U"));
    EXPECT_TRUE(has(model.messages()[2], "Balanced the surface"));
  }

  TEST(Model, ReinitialiseGivesTheStateOfAFreshModel)
  {
    Model model = model_with(fixed_patch);
    const Model::Vector start = model.state();
    model.step();
    model.reinitialise();
    EXPECT_EQ(model.time(), 0);
    EXPECT_EQ(distance(model.state(), start), 0);
  }

  TEST(Model, OpensTheProgramsCheckpoint)
  {
    const auto open = [](const std::string &degree)
    {
      Parameters parameters = default_parameters();
      read_parameter_file(TEST_DATA "/checkpoint_v1/run.prm", parameters);
      parameters.set("Discretization/Degree", degree);
      parameters.set("Output/Fields", "streamfunction"); // which the stored run had not
      return Model(std::move(parameters), MPI_COMM_WORLD,
                   TEST_DATA "/checkpoint_v1/checkpoint.bin");
    };
    Model model = open("2");
    EXPECT_EQ(model.time(), 6 * 3600);

    // These three stand in the file's header.
    EXPECT_EQ(model.n_steps(), 24U);
    EXPECT_EQ(model.n_cells(), 33U);
    EXPECT_NEAR(model.mass() / 2.8666006143789384e18, 1, 1e-13);

    // The stored run had another integrator, so a new run differs by the error of the time steps.
    const Model::Vector stored = model.state();
    model.reinitialise();
    const double moved = distance(model.state(), stored);
    model.advance_to(6 * 3600);
    EXPECT_LT(distance(model.state(), stored), moved / 100);
    EXPECT_TRUE(has(message_of<InputError>([&] { open("1"); }), "the checkpoint has \"2\""));
  }
} // namespace rkdleg::tests::model_test
