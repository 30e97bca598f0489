// The elements of all spaces, on polynomials whose values and derivatives are known.
#include "loop_support.h"

namespace rkdleg::internal::in_double::element_test
{
  /// (c + a x + b y)^K on [-1, 1]^2, with other coefficients in each lane.
  struct Power
  {
    Power(const unsigned int degree, Random &random) : degree(degree)
    {
      for (Pack *const coefficient : {&a, &b, &c})
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
          (*coefficient)[lane] = random(0.1, 0.4) * (coefficient == &b ? -1 : 1);
    }

    Pack to_the(const unsigned int exponent, const double x, const double y) const
    {
      Pack result = 1.;
      for (unsigned int k = 0; k < exponent; ++k)
        result *= c + a * x + b * y;
      return result;
    }

    Pack operator()(const double x, const double y) const { return to_the(degree, x, y); }
    Pack by_x(const double x, const double y) const
    {
      return 1. * degree * a * to_the(degree - 1, x, y);
    }
    Pack by_y(const double x, const double y) const
    {
      return 1. * degree * b * to_the(degree - 1, x, y);
    }

    /// Over the square, from the antiderivative in both directions.
    Pack mean() const
    {
      const auto at = [&](const double x, const double y) { return to_the(degree + 2, x, y); };
      return (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) /
             (4. * (degree + 1) * (degree + 2) * a * b);
    }

    unsigned int degree;
    Pack a, b, c;
  };

  using Values = std::vector<Pack>;

  template <typename Function>
  Values at_nodes(const Basis &basis, const Function &function)
  {
    Values values;
    for (const double eta : basis.nodes)
      for (const double xi : basis.nodes)
        values.push_back(function(2 * xi - 1, 2 * eta - 1));
    return values;
  }

  /// The function also gets the outward normal.
  template <typename Function>
  Values on_sides(const Basis &basis, const Function &function)
  {
    constexpr std::array<std::array<double, 2>, n_sides> normals = {
        {{0, -1}, {1, 0}, {0, 1}, {-1, 0}}};
    Values values;
    for (const auto &[nx, ny] : normals)
      for (const double node : basis.nodes)
        values.push_back(function(nx - ny * (2 * node - 1), ny + nx * (2 * node - 1), nx, ny));
    return values;
  }

  Values on_sides(const Basis &basis, const Power &f)
  {
    return on_sides(basis, [&](const double x, const double y, double, double) { return f(x, y); });
  }

  /// Along all sides, over the area of the square.
  Pack side_integral(const Basis &basis, const Values &values)
  {
    Pack sum = 0.;
    for (std::size_t point = 0; point < values.size(); ++point)
      sum += 0.5 * basis.weights[point % basis.n_nodes] * values[point];
    return sum;
  }

  void expect_same(const Pack *found, const Values &expected, const char *what,
                   const std::size_t stride = 1)
  {
    for (std::size_t k = 0; k < expected.size(); ++k)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        ASSERT_NEAR(found[k * stride][lane], expected[k][lane], 1e-12) << what << ", point " << k;
  }

  /// Calls test(element, space, f, g).
  template <typename Test>
  void for_each_element(const Test &test)
  {
    Random random;
    for_each_space(max_degree,
                   [&](const Space &space)
                   {
                     const Power f(space.degree, random), g(space.degree, random);
                     test(*make_kernels(space, {gravity, true, 0, {}}).element, space, f, g);
                   });
  }

  TEST(Element, ProjectsEvaluatesAndAveragesItsOwnPolynomials)
  {
    for_each_element(
        [](const Element &element, const Space &space, const Power &f, const Power &)
        {
          const Values values = at_nodes(space.basis, f);
          BatchNodes modes, room;
          element.project(values.data(), modes.data());
          expect_same(element.to_nodes(modes.data(), 1, room.data()), values, "to_nodes");
          expect_same(element.to_output_nodes(modes.data(), room.data()),
                      at_nodes(space.storage, f), "to_output_nodes");
          const Values means = {element.mean(values.data()), element.mean_of_modes(modes.data())};
          expect_same(means.data(), {f.mean(), f.mean()}, "mean");
        });
  }

  TEST(Element, GivesValuesAndOutwardComponentsOnTheSides)
  {
    for_each_element(
        [](const Element &element, const Space &space, const Power &f, const Power &g)
        {
          Values sides(3 * element.n_side_points);
          element.to_sides(at_nodes(space.basis, f).data(), &sides[1], 3);
          element.to_outward(at_nodes(space.basis, f).data(), at_nodes(space.basis, g).data(),
                             &sides[2], 3);
          expect_same(&sides[1], on_sides(space.basis, f), "to_sides", 3);
          const auto outward = [&](const double x, const double y, const double nx, const double ny)
          { return nx * f(x, y) + ny * g(x, y); };
          expect_same(&sides[2], on_sides(space.basis, outward), "to_outward", 3);
        });
  }

  TEST(Element, DifferentiatesInTheStrongAndInTheWeakForm)
  {
    for_each_element(
        [](const Element &element, const Space &space, const Power &f, const Power &g)
        {
          const Basis &basis = space.basis;
          const Values F = at_nodes(basis, f), G = at_nodes(basis, g),
                       by_x = at_nodes(basis, [&](const double x, const double y)
                                       { return f.by_x(x, y); }),
                       by_y = at_nodes(basis, [&](const double x, const double y)
                                       { return f.by_y(x, y); });
          BatchNodes first, second;
          element.differentiate(F.data(), first.data(), second.data());
          expect_same(first.data(), by_x, "by x");
          expect_same(second.data(), by_y, "by y");
          element.weak_gradient(F.data(), on_sides(basis, f).data(), second.data(), first.data());
          expect_same(second.data(), by_x, "weakly by x");
          expect_same(first.data(), by_y, "weakly by y");

          const auto divergence = [&](const double sign)
          {
            return at_nodes(basis, [&](const double x, const double y)
                            { return sign * (f.by_x(x, y) + g.by_y(x, y)); });
          };
          const auto outward = [&](const double x, const double y, const double nx, const double ny)
          { return nx * f(x, y) + ny * g(x, y); };
          element.divergence(F.data(), G.data(), first.data());
          expect_same(first.data(), divergence(1), "divergence");
          element.convergence(F.data(), G.data(), on_sides(basis, outward).data(), first.data());
          expect_same(first.data(), divergence(-1), "convergence");
        });
  }

  TEST(Element, LiftHasTheIntegralsOfTheSides)
  {
    for_each_element(
        [](const Element &element, const Space &space, const Power &f, const Power &g)
        {
          Values lifted(element.n_points, Pack(0.));
          element.lift(on_sides(space.basis, f).data(), lifted.data());
          std::transform(lifted.begin(), lifted.end(), at_nodes(space.basis, g).begin(),
                         lifted.begin(), std::multiplies<>());
          const Pack found = element.mean(lifted.data());
          const auto product = [&](const double x, const double y, double, double)
          { return f(x, y) * g(x, y); };
          expect_same(&found, {side_integral(space.basis, on_sides(space.basis, product))}, "lift");
        });
  }

  TEST(Element, AdvectsExactlyInAUniformFlowAndAddsTheSource)
  {
    for_each_element(
        [](const Element &element, const Space &space, const Power &f, const Power &g)
        {
          const Basis &basis = space.basis;
          const Values u(element.n_points, Pack(0.7)), v(element.n_points, Pack(-0.4));
          const auto outward = [&](const double x, const double y, const double nx, const double ny)
          { return (0.7 * nx - 0.4 * ny) * f(x, y); };
          BatchNodes rate, room;
          element.advect({{u.data(), v.data()}}, at_nodes(basis, f).data(),
                         on_sides(basis, outward).data(), at_nodes(basis, g).data(), rate.data());
          const auto exact = [&](const double x, const double y)
          { return g(x, y) - 0.7 * f.by_x(x, y) + 0.4 * f.by_y(x, y); };
          expect_same(element.to_nodes(rate.data(), 1, room.data()), at_nodes(basis, exact),
                      "advect");
        });
  }

  TEST(Element, FindsMixingRatiosOnTheSides)
  {
    for_each_element(
        [](const Element &element, const Space &space, const Power &f, const Power &)
        {
          // The first tracer is uniform over a varying mass, and the second varies over a uniform
          // one.
          const auto modes_of = [&](const auto &function)
          {
            Values modes(element.n_modes);
            element.project(at_nodes(space.basis, function).data(), modes.data());
            return modes;
          };
          Values tracers =
                     modes_of([&](const double x, const double y) { return 3. * (2. + f(x, y)); }),
                 sides(2 * element.n_side_points);
          for (const Pack &mode : modes_of(f))
            tracers.push_back(2. * mode);
          element.side_ratios(
              modes_of([&](const double x, const double y) { return 2. + f(x, y); }).data(),
              tracers.data(), 2, sides.data());
          expect_same(&sides[0], Values(element.n_side_points, Pack(3.)), "uniform ratio", 2);
          element.side_ratios(modes_of([](double, double) { return Pack(2.); }).data(),
                              tracers.data(), 2, sides.data());
          expect_same(&sides[1], on_sides(space.basis, f), "varying ratio", 2);
        });
  }
} // namespace rkdleg::internal::in_double::element_test
