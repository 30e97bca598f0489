// doc/method/evolution_operator.md has the formulas, in the angle phi of the direction n.
#include <rkdleg/flux/finite_time.h>

#include <deal.II/base/quadrature_lib.h>

namespace rkdleg
{
  namespace
  {
    using Vector2 = dealii::Tensor<1, 2>;

    unsigned int sector_towards(const std::vector<Direction<double>> &rays, const Vector2 &target)
    {
      const auto turn_from = [&](const Direction<double> &ray)
      {
        const double angle = std::atan2(ray.x * target[1] - ray.y * target[0],
                                        ray.x * target[0] + ray.y * target[1]);
        return angle < 0 ? angle + 2 * pi : angle;
      };
      const auto is_nearer = [&](const auto &a, const auto &b)
      { return turn_from(a) < turn_from(b); };
      return std::min_element(rays.begin(), rays.end(), is_nearer) - rays.begin();
    }

    /// The angles at which the cone's foot, n - froude, crosses a ray's line, among 16 even ones.
    std::vector<double> arc_ends(const std::vector<Direction<double>> &rays, const Vector2 &froude)
    {
      std::vector<double> ends;
      for (int k = -8; k <= 8; ++k)
        ends.push_back(k * pi / 8);
      for (const auto &[x, y] : rays)
        if (const double sine = x * froude[1] - y * froude[0]; std::abs(sine) < 1)
          for (const double turn : {std::asin(sine), pi - std::asin(sine)})
            ends.push_back(std::remainder(std::atan2(y, x) + turn, 2 * pi));
      std::sort(ends.begin(), ends.end());
      return ends;
    }
  } // namespace

  State<double> evolve_for(const double tau, const Neighbourhood &around, const double gravity)
  {
    const auto &chart = around.chart;
    const auto &rays = around.rays;
    const dealii::Tensor<2, 2> A({{chart[0][0], chart[0][1]}, {chart[1][0], chart[1][1]}});
    double depth = 0;
    Vector2 wind;
    for (unsigned int k = 0; k < rays.size(); ++k)
    {
      const State<double> state = around.state(k, 0, 0);
      depth += state.h / rays.size();
      wind += Vector2({state.u, state.v}) * (1. / rays.size());
    }
    const double area = std::abs(dealii::determinant(A));
    if (!(tau >= 0 && depth > 0 && area > 0))
      throw std::invalid_argument(
          "evolve_for() needs a ray, a regular chart, a positive mean depth "
          "and a time that is not negative.");

    const double c = wave_speed(depth, gravity);
    const auto push_from = [&](const Vector2 &way)
    {
      if (!around.acceleration)
        return Vector2();
      const auto [x, y] =
          around.acceleration(sector_towards(around.rays, way), tau * way[0], tau * way[1]);
      return tau * Vector2({x, y});
    };

    double h = 0;
    Vector2 velocity;
    dealii::Tensor<2, 2> along, across; // the means of n n and of t t
    const dealii::QGauss<1> rule(12);
    const std::vector<double> ends = arc_ends(rays, wind / c);
    for (std::size_t arc = 1; arc < ends.size(); ++arc)
      for (unsigned int q = 0; q < rule.size(); ++q)
      {
        const double length = ends[arc] - ends[arc - 1],
                     phi = ends[arc - 1] + length * rule.point(q)[0];
        const Vector2 n({std::cos(phi), std::sin(phi)}), t({-n[1], n[0]}), way = c * n - wind;
        const State<double> foot =
            around.state(sector_towards(rays, way), tau * way[0], tau * way[1]);
        const Vector2 u({foot.u, foot.v});

        // The chart's angle turns m times as fast as phi, and `bend` is m' / m.
        const double stretch = (n * A).norm_square(), bend = -2 * ((n * A) * (t * A)) / stretch;
        const double weight = area / stretch * length * rule.weight(q) / (2 * pi);
        const double wave = foot.h - c / gravity * (2 * (n * u) - bend * (t * u));
        h += weight * wave;
        velocity += weight * (push_from(way) - gravity / c * wave * n - (t * u) * t);
        along += weight * dealii::outer_product(n, n);
        across += weight * dealii::outer_product(t, t);
      }
    velocity = dealii::invert(along) * (velocity - across * push_from(-wind));
    return {h, velocity[0], velocity[1]};
  }
} // namespace rkdleg
