// Holds evaluate() and ten steps to the results of release a35034b, which tests/data/recorded.txt
// keeps as a few weighted sums of each component. With RKDLEG_RECORD set to a path, the test writes
// such a file instead.
#include "recorded_settings.h"

#include <fstream>
#include <random>

namespace rkdleg::tests
{
  namespace
  {
    /// For each component: its largest size, and then sums with weights whose mean square is 1,
    /// over the root of their count. A sum so has the size of the typical error.
    constexpr unsigned int n_recorded_figures = 4;

    std::vector<double> recorded_figures(const Model &model, const Model::Vector &vector)
    {
      const Snapshot &snapshot = model.snapshot();
      const std::size_t n_components = 3 + snapshot.tracer_names().size(),
                        n_modes = vector.size() / model.n_cells() / n_components;
      const double norm = 1 / std::sqrt(static_cast<double>(model.n_cells() * n_modes));
      std::vector<double> figures;
      for (std::size_t c = 0; c < n_components; ++c)
      {
        std::array<double, n_recorded_figures> own = {};
        for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
        {
          // The weights depend on the cell's address, and not on the ranks.
          const CellAddress at = snapshot.address(cell);
          std::mt19937 engine(((at.panel * 2 + at.level) * 100 + at.j) * 100 + at.i);
          for (std::size_t m = 0; m < n_modes; ++m)
          {
            const double value = vector.local_element((cell * n_components + c) * n_modes + m);
            own[0] = std::max(own[0], std::abs(value));
            for (unsigned int k = 1; k < own.size(); ++k)
              own[k] += (engine() % 2 == 0 ? norm : -norm) * value;
          }
        }
        figures.push_back(mpi::max(own[0], MPI_COMM_WORLD));
        for (unsigned int k = 1; k < own.size(); ++k)
          figures.push_back(mpi::sum(own[k], MPI_COMM_WORLD));
      }
      return figures;
    }

    std::vector<double> recorded_figures(const Values &settings)
    {
      Model model = model_with(settings);
      const auto [rate, state] = recorded_results(model);
      std::vector<double> figures = recorded_figures(model, rate);
      for (const double figure : recorded_figures(model, state))
        figures.push_back(figure);
      return figures;
    }
  } // namespace

  TEST(RecordedResults, HoldInEachSpacePrecisionAndTerm)
  {
    if (RKDLEG_MAX_DEGREE < 3 || mpi::n_mpi_processes(MPI_COMM_WORLD) > 1)
      GTEST_SKIP() << "It needs degree 3, and ranks that share a core would take long.";
    if (const char *const path = std::getenv("RKDLEG_RECORD"))
    {
      std::ofstream file(path);
      for (const auto &[name, settings] : recorded_settings())
      {
        file << name << std::setprecision(name.find("single") != std::string::npos ? 9 : 16);
        for (const double figure : recorded_figures(settings))
          file << ' ' << figure;
        file << '\n';
      }
      GTEST_SKIP() << "The results are recorded in " << path;
    }

    std::ifstream file(TEST_DATA "/recorded.txt");
    for (const auto &[name, settings] : recorded_settings())
    {
      std::string recorded_name;
      file >> recorded_name;
      ASSERT_EQ(recorded_name, name);
      const double tolerance = name.find("single") != std::string::npos ? 1e-5 : 1e-12;
      const std::vector<double> figures = recorded_figures(settings);
      double size = 0;
      for (std::size_t k = 0; k < figures.size(); ++k)
      {
        double expected = 0;
        file >> expected;
        size = k % n_recorded_figures == 0 ? expected : size;
        EXPECT_NEAR(figures[k], expected, tolerance * size) << name << ", figure " << k;
      }
    }
  }
} // namespace rkdleg::tests
