#include "support.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

namespace rkdleg::tests::tracer_output_test
{
  const Values two_tracers = {{"Tracers/Names", "Dye, salt"}, {"Tracers/Initial", "2 + x; 35"}};

  TEST(TracerOutput, SnapshotGivesEachTracerInTurn)
  {
    Model model = model_with(two_tracers + fixed_patch + Values{{"Mesh/Cells per edge", "6"}});
    const Snapshot &snapshot = model.snapshot();
    EXPECT_EQ(snapshot.tracer_names(), (std::vector<std::string>{"Dye", "salt"}));
    const std::vector<double> xi = {0.1, 0.5, 1}, eta = {0, 0.7};
    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
    {
      const std::vector<Sample> &samples = snapshot.sample(cell, xi, eta);
      const std::vector<double> values = snapshot.sample_tracers({"salt", "Dye"}, cell, xi, eta);
      EXPECT_EQ(values.size(), 12U);
      for (unsigned int q = 0; q < 6; ++q)
      {
        EXPECT_NEAR(values.at(q), 35, 1e-11);
        EXPECT_NEAR(values.at(6 + q), 2 + samples[q].position.unit[0], 0.03);
      }
    }
    EXPECT_TRUE(has(message_of<InputError>([&] { snapshot.sample_tracers({"ink"}, 0, xi, eta); }),
                    "Choose from Dye, salt"));
  }

  TEST(TracerOutput, SphereViewGivesATracerByName)
  {
    Model model = model_with(two_tracers + fixed_patch + Values{{"Output/Fields", "depth"}});
    const SphereView view(model);
    const Model::Vector dye = view.field("dye");
    dealii::FEValues<2, 3> values(view.mapping(), view.dof_handler().get_fe(), dealii::QGauss<2>(2),
                                  dealii::update_values | dealii::update_quadrature_points);
    std::vector<double> numbers(values.n_quadrature_points);
    for (const auto &cell : view.dof_handler().active_cell_iterators())
      if (!cell->is_artificial())
      {
        values.reinit(cell);
        values.get_function_values(dye, numbers);
        for (const unsigned int q : values.quadrature_point_indices())
          EXPECT_NEAR(numbers[q], 2 + values.quadrature_point(q)[0], 0.01);
      }
    EXPECT_TRUE(has(message_of<InputError>([&] { view.field("sallt"); }), "mean \"salt\"?"));
  }

  TEST(TracerOutput, ModelKeepsItsOwnFieldsAtACheckpoint)
  {
    Parameters parameters = default_parameters();
    read_parameter_file(TEST_DATA "/checkpoint_v2/run.prm", parameters);
    parameters.set("Output/Fields", "auto");
    const Model model(parameters, MPI_COMM_WORLD, TEST_DATA "/checkpoint_v2/checkpoint.bin");
    EXPECT_EQ(model.parameters().choices("Output/Fields").size(), 8U);
  }
} // namespace rkdleg::tests::tracer_output_test
