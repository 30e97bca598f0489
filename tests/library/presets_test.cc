#include "support.h"

namespace rkdleg::tests::presets_test
{
  Parameters fast_at(const std::string &spacing)
  {
    return defaults_with({{"Discretization/Preset", "fast"}, {"Mesh/Spacing", spacing}});
  }

  TEST(Presets, ACopyOfAModelsParametersKeepsItsSchemeAndTakesAnotherSpacing)
  {
    // At every degree, a spacing of half the circumference fits one cell an edge.
    const Model first(fast_at("20000 km"), MPI_COMM_WORLD);
    EXPECT_EQ(first.n_cells(), 6U);
    EXPECT_EQ(first.parameters().text("Discretization/Space"), "gauss");

    Parameters copy = first.parameters();
    const int degree = copy.integer("Discretization/Degree");
    copy.set("Mesh/Spacing", std::to_string(5010 / (degree + 1.)) + " km");
    const Model second(copy, MPI_COMM_WORLD);
    EXPECT_EQ(second.n_cells(), 24U);
    for (const char *const name : {"Discretization/Space", "Discretization/Degree",
                                   "Discretization/Precision", "Time/Courant number"})
      EXPECT_EQ(second.parameters().text(name), first.parameters().text(name));
  }

  TEST(Presets, AProgramsOwnParametersOfTheseNamesWin)
  {
    Parameters parameters = default_parameters();
    parameters.declare("Discretization/Preset", "fast", "The program's own.");
    parameters.declare("Mesh/Spacing", "even", "The program's own.");
    parameters.set("Mesh/Cells per edge", "2");
    parameters.set("Discretization/Degree", "1");
    const Model model(parameters, MPI_COMM_WORLD);
    EXPECT_EQ(model.n_cells(), 24U);
    EXPECT_EQ(model.parameters().text("Discretization/Space"), "P");
  }
} // namespace rkdleg::tests::presets_test
