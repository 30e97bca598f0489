// Model's calls for arrays. program/test_python_*.py have the rest, through the Python package.
#include "support.h"

namespace arrays_test
{
  using namespace rkdleg;

  Model stirred_model(const std::string &space)
  {
    Parameters parameters = default_parameters();
    for (const auto &[name, value] :
         std::map<std::string, std::string>{{"Case/Name", "random"},
                                            {"Case/Random/Degrees", "1, 3"},
                                            {"Stirring/Rate", "1e-4"},
                                            {"Stirring/Degrees", "2"},
                                            {"Data/Fields", "rain = 0"},
                                            {"Sources/Depth", "rain"},
                                            {"Mesh/Cells per edge", "2"},
                                            {"Adaptation/Boxes", "1, 1, 10, 20, 10, 20"},
                                            {"Discretization/Degree", "2"},
                                            {"Discretization/Space", space}})
      parameters.set(name, value);
    return {std::move(parameters), MPI_COMM_WORLD};
  }

  double distance_of_states(const Model &first, const Model &second)
  {
    Model::Vector difference = first.state();
    difference -= second.state();
    return difference.linfty_norm() / first.state().linfty_norm();
  }

  TEST(Arrays, TheFieldsCarryAStateToAnotherModel)
  {
    for (const std::string space : {"P", "gauss", "nodal"})
    {
      Model model = stirred_model(space), other = model.copy();
      model.step();
      other.restart(7);
      EXPECT_GT(distance_of_states(model, other), 0.1);
      other.set_fields({{"surface", model.field("surface")},
                        {"eastward_wind", model.field("eastward_wind")},
                        {"northward_wind", model.field("northward_wind")}});
      EXPECT_LT(distance_of_states(model, other), 1e-13) << space;
    }
  }

  TEST(Arrays, AGaussNodeIsSampledAsItIsRead)
  {
    const Model model = stirred_model("gauss");
    const Model::Points points = model.points();
    for (const std::string name : {"northward_wind", "potential_vorticity"})
    {
      const std::vector<double> read = model.field(name),
                                sampled = model.sample({name}, points.longitudes, points.latitudes);
      ASSERT_EQ(sampled.size(), read.size());
      for (std::size_t k = 0; k < read.size(); ++k)
        ASSERT_NEAR(sampled[k], read[k], name == "northward_wind" ? 1e-11 : 1e-20);
    }
  }

  TEST(Arrays, ACopyOutlivesItsOriginalAndTakesData)
  {
    Model model = stirred_model("Q").copy();
    const Snapshot &snapshot = model.snapshot();
    const double mass = model.mass();
    GriddedArray rain = {{0, 90, 180, 270}, {-60, -20, 20, 60}, std::vector(16, 1.), "mm/s"};
    model.set_data("rain", rain);
    rain.values.pop_back();
    EXPECT_THROW(model.set_data("rain", rain), InputError);
    model.advance_to(1000);
    EXPECT_NEAR(model.mass() / mass, 1 + 1. / 10000, 1e-7);
    EXPECT_EQ(snapshot.time(), 1000);
  }

  TEST(Arrays, AnyRankCanStopTheSteps)
  {
    Model model = stirred_model("P");
    const bool asks = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    EXPECT_FALSE(model.advance_to(day, [&] { return asks && model.n_steps() == 2; }));
    EXPECT_EQ(model.n_steps(), 2U);
  }
} // namespace arrays_test
