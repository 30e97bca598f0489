// The transfer between the levels of nodal cells, on seeded random relief.
#include "space/subcells.h"
#include "state/fitting.h"
#include "state/memory_fields.h"
#include "support.h"

namespace rkdleg::internal::levels_test
{
  using Cell = std::vector<double>;

  /// Four children with a sea at the level 20 m, and their parent.
  struct Family
  {
    Family(const unsigned int degree, const double lowest, const double highest, Random &random)
        : problem{{},
                  nullptr,
                  {},
                  {},
                  Method::dg,
                  {SpaceKind::nodal, degree},
                  Form::balanced,
                  Limiter{1e-3, sea_level},
                  LevelBounds(1),
                  nullptr,
                  false},
          n(problem.space.storage.n_modes), parent(first_tracer * n)
    {

      for (Cell &child : children)
      {
        child.resize(parent.size());
        for (std::size_t q = 0; q < n; ++q)
        {
          const double area = random(0.89, 0.91), bottom = random(lowest, highest);
          child[q] = area * std::max(0., sea_level - bottom);
          child[lambda * n + q] = area;
          child[lambda_b * n + q] = area * bottom;
        }
      }
    }

    void merge()
    {
      merge_children(
          problem, problem.limiter->shore_level,
          {children[0].data(), children[1].data(), children[2].data(), children[3].data()},
          parent.data());
    }

    double split()
    {
      return split_parent(
          problem, problem.limiter->shore_level, 0, parent.data(),
          {children[0].data(), children[1].data(), children[2].data(), children[3].data()});
    }

    double mean_of_children(const Component c) const
    {
      double sum = 0;
      for (const Cell &child : children)
        sum += problem.space.storage.mean(&child[c * n]) / 4;
      return sum;
    }

    /// How far a depth is from that of the sea at rest.
    double unrest(const Cell &cell) const
    {
      double most = 0;
      for (std::size_t q = 0; q < n; ++q)
        most = std::max(most, std::abs(cell[q] - std::max(0., sea_level * cell[lambda * n + q] -
                                                                  cell[lambda_b * n + q])));
      return most;
    }

    static constexpr double sea_level = 20;
    Problem problem;
    std::size_t n;
    Cell parent;
    std::array<Cell, 4> children;
  };

  /// Open sea, rough sea floor, shoals, a shore, and land with a few ponds.
  const std::vector<std::array<double, 2>> reliefs = {
      {-4000, -3900}, {-4000, -900}, {-4000, 0}, {-300, 300}, {0, 900}};

  TEST(Levels, KeepASeaAtRestAndItsMass)
  {
    Random random;
    for (unsigned int degree = 1; degree <= max_degree; ++degree)
      for (const auto &[lowest, highest] : reliefs)
      {
        Family family(degree, lowest, highest, random);
        const double mass = family.mean_of_children(lambda_h);
        family.merge();
        EXPECT_NEAR(family.problem.space.storage.mean(family.parent.data()), mass, 1e-14 * mass);
        EXPECT_LT(family.unrest(family.parent), 1e-9) << degree << " " << highest;
        family.split();
        EXPECT_NEAR(family.mean_of_children(lambda_h), mass, 1e-14 * mass);
        for (const Cell &child : family.children)
          EXPECT_LT(family.unrest(child), 1e-9) << degree << " " << highest;
      }
  }

  TEST(Fitting, AnyChildrenKeepASeaAtRestAndStayWithinAThousandthOfTheirOwnDepths)
  {
    Random random;
    for (unsigned int degree = 1; degree <= max_degree; ++degree)
      for (const auto &[lowest, highest] : reliefs)
        for (const auto &[other_lowest, other_highest] : reliefs)
        {
          Family family(degree, lowest, highest, random);
          family.merge();
          const double mass = family.problem.space.storage.mean(family.parent.data());
          const auto own = family.children =
              Family(degree, other_lowest, other_highest, random).children;
          auto &[a, b, c, d] = family.children;
          const double added = fit_family(family.problem, Family::sea_level, family.parent.data(),
                                          {a.data(), b.data(), c.data(), d.data()});
          family.split();
          EXPECT_NEAR(family.mean_of_children(lambda_h), mass + added, 1e-14 * 4000);
          for (unsigned int child = 0; child < 4; ++child)
          {
            const Cell &cell = family.children[child];
            EXPECT_LT(family.unrest(cell), 1e-9)
                << degree << " " << highest << " " << other_highest;
            for (std::size_t q = 0; q < family.n; ++q)
            {
              const double depth = own[child][q] / own[child][lambda * family.n + q];
              EXPECT_NEAR(cell[q] / cell[lambda * family.n + q], depth, 0.001 * depth + 1e-9);
            }
          }
        }
  }

  TEST(Levels, KeepAnyWaterPositiveWithItsMassAndMomentum)
  {
    Random random;
    for (unsigned int degree = 1; degree <= max_degree; ++degree)
      for (const auto &[lowest, highest] : reliefs)
      {
        Family family(degree, lowest, highest, random);
        if (degree % 2 == 0)
          family.problem.limiter->shore_level.reset();
        for (Cell &child : family.children)
          for (std::size_t q = 0; q < family.n; ++q)
          {
            child[q] = std::max(0., random(-500, 500));
            child[lambda_hu * family.n + q] = child[q] * random(10, 20);
          }
        const double mass = family.mean_of_children(lambda_h),
                     momentum = family.mean_of_children(lambda_hu);
        family.merge();
        const double added = family.split();
        EXPECT_NEAR(family.mean_of_children(lambda_h), mass + added, 1e-13 * mass);
        EXPECT_TRUE(degree % 2 == 1 || added == 0);
        // Water that is pooled with the sea takes the velocity of the place that it comes to.
        EXPECT_NEAR(family.mean_of_children(lambda_hu) / momentum, 1 + added / mass,
                    degree % 2 == 0 ? 1e-13 : 0.1);
        for (const Cell &child : family.children)
          for (std::size_t q = 0; q < family.n; ++q)
          {
            EXPECT_GE(child[q], 0);
            EXPECT_LE(std::abs(child[lambda_hu * family.n + q] - 15 * child[q]), 5.001 * child[q]);
          }
      }
  }

  /// The sea fills two children and one small subcell of a third.
  TEST(Levels, DoNotPileAWaveUpInAnInlet)
  {
    Random random;
    Family family(3, -900, -800, random);
    for (const unsigned int child : {1, 3})
      for (std::size_t q = 0; q < family.n; ++q)
        if (child == 3 || q != 2)
        {
          family.children[child][q] = 0;
          family.children[child][lambda_b * family.n + q] = 500;
        }
    family.merge();
    for (std::size_t q = 0; q < family.n; ++q)
      family.parent[q] += family.parent[q] > 0 ? family.parent[lambda * family.n + q] : 0;
    family.split();

    // A wave of 1 m has stood on a tenth more area than the fine sea has.
    for (const Cell &child : family.children)
      EXPECT_LT(family.unrest(child), 1.2);
  }

  TEST(Subcells, OverlapsTileBothLevels)
  {
    for (unsigned int degree = 1; degree <= max_degree; ++degree)
    {
      const Basis basis(degree, SpaceKind::nodal);
      std::vector<double> coarse(basis.n_nodes), fine(basis.n_nodes);
      for (const unsigned int half : {0, 1})
        for (const Overlap &overlap : overlaps(basis, half))
        {
          coarse[overlap.coarse] += overlap.of_coarse;
          fine[overlap.fine] += overlap.of_fine / 2;
        }
      for (unsigned int k = 0; k < basis.n_nodes; ++k)
        EXPECT_NEAR(std::abs(coarse[k] - 1) + std::abs(fine[k] - 1), 0, 1e-14);
    }
  }

  TEST(Maxima, KeepsAFinePeakThroughCoarseningAndRefining)
  {
    const Basis basis(2, SpaceKind::nodal);
    const CellAddress parent = {0, 1, 8, 3, 5};
    const double never = Maxima::never_wet;
    const std::array<double, 9> peak = {1, 1, 1, 1, 7, 1, 1, 1, never},
                                swell = {2, 2, 2, 2, 2, 2, 2, 2, 2};

    Maxima fine, coarse, again, sibling;
    fine.raise(basis, parent.child(1), peak.data());
    EXPECT_EQ(fine.at(basis, parent.child(1), 1, 1), never);
    coarse.take_from(fine, basis, parent);
    EXPECT_EQ(coarse.at(basis, parent, 0.25, 0.25), never);
    coarse.raise(basis, parent, swell.data());
    EXPECT_EQ(coarse.at(basis, parent, 0.75, 0.25), 7);
    EXPECT_EQ(coarse.at(basis, parent, 0.625, 0.25), 4);

    again.take_from(coarse, basis, parent.child(1));
    sibling.take_from(coarse, basis, parent.child(0));
    EXPECT_EQ(again.at(basis, parent.child(1), 0.5, 0.5), 7);
    EXPECT_EQ(sibling.greatest(basis), 2);

    // Rounds of the mesh must not pile up copies.
    Maxima merged;
    merged.take_from(again, basis, parent);
    merged.take_from(sibling, basis, parent);
    EXPECT_EQ(merged.numbers, coarse.numbers);
  }
} // namespace rkdleg::internal::levels_test
