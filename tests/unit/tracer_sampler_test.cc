// One cell of degree 2, with Lambda = 1 and a depth of 2, whose tracer varies along x alone.
#include "diagnostics/samplers.h"

#include <gtest/gtest.h>

namespace rkdleg::internal::tracer_sampler_test
{
  struct OneCell
  {
    explicit OneCell(const SpaceKind kind)
        : problem{{}, nullptr,       {},      {},   Method::dg, {kind, 2}, Form::balanced,
                  {}, LevelBounds(), nullptr, false}
    {
      problem.tracers.all.push_back({"dye"});
      modes.resize(std::size_t{problem.n_components()} * problem.space.storage.n_modes);
      set(lambda, [](double) { return 1.; });
      set(lambda_h, [](double) { return 2.; });
    }

    void set(const unsigned int component, const std::function<double(double)> &of_xi)
    {
      const Basis &basis = problem.space.storage;
      NodalValues nodal = {};
      for (unsigned int q = 0; q < square(basis.n_nodes); ++q)
        nodal[q] = of_xi(basis.nodes[q % basis.n_nodes]);
      basis.project(nodal.data(), &modes[std::size_t{component} * basis.n_modes]);
    }

    double at(const double xi) const
    {
      return sample_tracers_of_cell(problem, modes.data(), {0},
                                    CellGrid(problem.space.storage, {xi}, {0.3}))[0];
    }

    Problem problem;
    std::vector<double> modes;
  };

  TEST(TracerSampler, ClampsBetweenTheNodesButShowsAViolationAtThem)
  {
    for (const SpaceKind space : {SpaceKind::P, SpaceKind::Q, SpaceKind::nodal})
    {
      // The parabola is 0 at the first two nodes, so it dips between them. It is 3 at the last.
      OneCell cell(space);
      const double root = cell.problem.space.storage.nodes[1];
      const auto parabola = [&](const double xi) { return 3 * xi * (xi - root) / (1 - root); };
      cell.set(first_tracer, [&](const double xi) { return 2 * parabola(xi); });
      EXPECT_NEAR(cell.at(root / 2), parabola(root / 2), 1e-14);

      cell.problem.tracers.all[0].low = 0;
      cell.problem.tracers.all[0].high = 1;
      EXPECT_NEAR(cell.at(root / 2), 0, 1e-14);
      EXPECT_NEAR(cell.at(0.95), parabola(0.95), 1e-14);
      EXPECT_NEAR(cell.at(1), 3, 1e-14);
    }
  }

  TEST(TracerSampler, DryNodesTakeNoPart)
  {
    // The subcells end at 1/6 and 5/6. The last is dry, but has a film with much of the tracer.
    OneCell cell(SpaceKind::nodal);
    cell.problem.limiter = Limiter{1e-3};
    cell.problem.tracers.all[0].low = 4;
    cell.problem.tracers.all[0].high = 5;
    cell.set(lambda_h, [](const double xi) { return xi < 0.9 ? 2 : 1e-4; });
    cell.set(first_tracer, [](const double xi) { return 2 * (4 + 2 * xi); });
    EXPECT_NEAR(cell.at(0.25), 4.5, 1e-14);
    EXPECT_NEAR(cell.at(0.8), 5, 1e-14);
    EXPECT_EQ(cell.at(0.9), 0);
  }
} // namespace rkdleg::internal::tracer_sampler_test
