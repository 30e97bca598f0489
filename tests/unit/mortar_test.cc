#include "loop_support.h"
#include "space/mortar.h"

namespace rkdleg::internal::mortar_test
{
  TEST(Mortar, OfNodesInterpolatesTheCoarsePolynomialAndNeverOvershootsLinearly)
  {
    for_each_space(
        max_degree,
        [](const Space &space)
        {
          const Basis &basis = space.basis;
          const auto f = [&](const double t) { return std::pow(t - 0.3, basis.n_nodes - 1); };
          for (const MortarPoint &point : mortar_of_nodes(basis))
          {
            double value = 0, total = 0, place = 0;
            for (unsigned int k = 0; k < basis.n_nodes; ++k)
            {
              value += point.interpolation[k] * f(basis.nodes[k]);
              total += point.linear[k];
              place += point.linear[k] * basis.nodes[k];
              EXPECT_GE(point.linear[k], 0);
            }
            EXPECT_NEAR(value, f(basis.nodes[point.fine] / 2), 1e-14);
            EXPECT_NEAR(total, 1, 1e-15);
            EXPECT_NEAR(place, std::max(basis.nodes[point.fine] / 2, basis.nodes[0]), 1e-15);
          }
        });
  }

  TEST(Mortar, GivesTheCoarseSideWhatItTakesFromTheFineOneAndKeepsAUniformFlux)
  {
    for_each_space(max_degree,
                   [](const Space &space)
                   {
                     const Basis &basis = space.basis;
                     const unsigned int n = basis.n_nodes;
                     for (const Mortar &mortar : {mortar_of_nodes(basis), mortar_of_pieces(basis)})
                     {
                       EXPECT_LE(mortar.size(), max_mortar_points);
                       std::vector<double> fine(n), coarse(n);
                       for (const MortarPoint &point : mortar)
                       {
                         // The fine side is half as long, and the other half is the mirror image.
                         double taken = 0;
                         for (unsigned int k = 0; k < n; ++k)
                         {
                           taken += basis.weights[k] * point.restriction[k];
                           coarse[k] += point.restriction[k] + point.restriction[n - 1 - k];
                         }
                         EXPECT_NEAR(taken, basis.weights[point.fine] * point.of_fine / 2, 1e-15);
                         fine[point.fine] += point.of_fine;
                       }
                       for (unsigned int k = 0; k < n; ++k)
                       {
                         EXPECT_NEAR(fine[k], 1, 1e-13);
                         EXPECT_NEAR(coarse[k], 1, 1e-13);
                       }
                     }
                   });
  }
} // namespace rkdleg::internal::mortar_test
