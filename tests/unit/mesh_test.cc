#include "../trials.h"
#include "adaptation/marking.h"
#include "adaptation/transfer.h"
#include "config/settings.h"
#include "diagnostics/diagnostics.h"
#include "diagnostics/solution_snapshot.h"
#include "geometry/panel_chart.h"
#include "state/projection.h"
#include "support.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal::mesh_test
{
  std::vector<unsigned int> random_levels(const CubedSphere &mesh, Random &random,
                                          const double share)
  {
    std::vector<unsigned int> levels(mesh.n_owned_cells());
    for (unsigned int &level : levels)
      level = random(0, 1) < share ? 2 : 0;
    return levels;
  }

  TEST(PanelChart, PullsBackWhatItPushesForwardAndKnowsItsGradient)
  {
    Random random;
    for (unsigned int trial = 0; trial < 60; ++trial)
    {
      const PanelChart &chart = chart_of(trial % n_panels);
      const dealii::Point<2> p(random(-0.78, 0.78), random(-0.78, 0.78));
      const dealii::Tensor<1, 2> step({1e-6, -2e-6});
      EXPECT_EQ(panel_of(chart.push_forward(p)), trial % n_panels);
      EXPECT_LT(chart.pull_back(chart.push_forward(p)).distance(p), 1e-15);
      const Vector3 change = (chart.push_forward(p + step) - chart.push_forward(p - step)) / 2;
      EXPECT_LT(
          (dealii::apply_transformation(chart.push_forward_gradient(p), step) - change).norm(),
          1e-15);
    }
  }

  TEST(HalfEdges, MeetOnTheSphereAndSatisfyEulersFormula)
  {
    Random random;
    for (const unsigned int n : {1, 2, 3, 6})
    {
      CubedSphere mesh(MPI_COMM_SELF, n);
      const auto place = [&](const HalfEdge &edge, const double t)
      { return edge.address().position(edge.point(t)[0], edge.point(t)[1]).unit; };
      for (unsigned int round = 0; round < 3; ++round)
      {
        double euler = mesh.n_owned_cells();
        for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
          for (const HalfEdge &edge : mesh.patch().half_edges_of(cell))
          {
            ASSERT_LT((place(edge, 0.3) - place(edge.opposite(), 0.7)).norm(), 1e-14);
            for (const HalfEdge &other : fan_of(edge))
              ASSERT_LT((place(edge, 0) - place(other, 0)).norm(), 1e-14);
            euler += 1. / static_cast<double>(fan_of(edge).size()) - 0.5;
          }
        EXPECT_NEAR(euler, 2, 1e-9);
        flag_cells(mesh, random_levels(mesh, random, 0.2), true);
        mesh.refine_and_coarsen();
      }
    }
  }

  TEST(Marking, ReachCoversTheCellsThatAFeatureCanEnter)
  {
    const CubedSphere mesh(MPI_COMM_SELF, 12);
    std::array<double, 2> inside = {};
    const unsigned int centre = mesh.locate(Position(0.01, 0.01).unit, inside).value();
    // Rounding must not decide about a reach of a whole number of cells.
    for (const auto &[cells, count] :
         {std::pair{0.5, 9}, {1.5, 25}, {2.5, 49}, {3 - 1e-10, 49}, {3 + 1e-10, 49}, {3.001, 81}})
    {
      std::vector<double> reaches(mesh.n_owned_cells());
      reaches[centre] = cells * mesh.address(centre).width();
      const std::vector<bool> reached = within_reach(mesh, reaches);
      EXPECT_EQ(std::count(reached.begin(), reached.end(), true), count);
    }
  }

  TEST(Transfer, FiftyRoundsKeepTheMassAndALevelSurface)
  {
    for (const std::string name : {"lake_at_rest", "williamson5"})
    {
      Parameters parameters = default_parameters();
      parameters.set("Case/Name", name, "test");
      parameters.set("Discretization/Degree", "2");
      parameters.set("Adaptation/Levels", "2", "test");
      const Settings settings(parameters, 1, 1e12);
      CubedSphere mesh(MPI_COMM_SELF, 3);
      Solution solution(mesh, settings.problem);
      CaseProjection initial(settings.problem);
      initial.project(solution);
      const auto diagnostics = [&] { return diagnose(SolutionSnapshot(solution, 0)); };
      const double mass = diagnostics().invariants.mass;

      Random random;
      const unsigned int n_rounds = 2 * tests::n_trials(25);
      unsigned int shrank = 0;
      for (unsigned int round = 0; round < n_rounds; ++round)
      {
        const std::size_t before = mesh.n_global_cells();
        flag_cells(mesh, random_levels(mesh, random, round % 2 == 0 ? 0.3 : 0.02), true);
        refine_and_transfer(mesh, solution, initial);
        shrank += mesh.n_global_cells() < before ? 1 : 0;
      }
      EXPECT_GT(shrank, n_rounds / 5);
      EXPECT_NEAR(diagnostics().invariants.mass / mass, 1, 1e-14);
      const auto [low, high] = diagnostics().ranges[static_cast<unsigned int>(Field::surface)];
      EXPECT_LT(name == "lake_at_rest" ? high - low : 0, 1e-9);
    }
  }
} // namespace rkdleg::internal::mesh_test
