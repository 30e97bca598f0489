#include "config/settings.h"
#include "support.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal::cases_test
{
  std::unique_ptr<Case> make(const std::string &name, const std::string &perturbation = "120")
  {
    Parameters parameters = default_parameters();
    parameters.set("Case/Galewsky/Perturbation", perturbation, "test");
    parameters.set("Case/Williamson 3/Tilt", "60", "test");
    return cases().create(name, {parameters, Planet(), 0.01});
  }

  /// The exact solutions are put into the equations, with central differences.
  TEST(Cases, ExactSolutionsSolveTheEquations)
  {
    const Planet planet;
    Random random;
    for (const std::string name : {"williamson2", "williamson3", "williamson4", "lauter",
                                   "deformation", "galewsky", "lake_at_rest"})
    {
      const auto flow_case = make(name, "0");
      ASSERT_TRUE(flow_case->is_exact());
      for (unsigned int trial = 0; trial < 100; ++trial)
      {
        const double t = random(0, 5 * day);

        // Half of the points follow the small low of williamson4.
        const Position p =
            trial % 2 == 0 ? Position(random(-pi, pi), random(-1.5, 1.5))
                           : Position(20 * t / planet.radius + random(-0.3, 0.3), random(0.6, 1));
        struct Values
        {
          double surface, depth;
          Vector3 wind;
        };
        const auto at = [&](const Vector3 &shift, const double delay)
        {
          const Vector3 moved = p.unit + shift / planet.radius;
          const Position q(moved / moved.norm());
          const Flow flow = flow_case->flow(q, t + delay);
          return Values{flow.surface, flow.surface - flow_case->bottom(q),
                        flow.eastward_wind * q.east() + flow.northward_wind * q.north()};
        };

        const Values here = at({}, 0), before = at({}, -1), after = at({}, 1);
        double mass =
            (after.depth - before.depth) / 2 - flow_case->water_source(Case::Batch(p.unit), t)[0];
        Vector3 momentum = (after.wind - before.wind) / 2 +
                           2 * planet.rotation_rate * (flow_case->rotation_axis() * p.unit) *
                               dealii::cross_product_3d(p.unit, here.wind);
        for (const Vector3 &axis : {p.east(), p.north()})
        {
          const Values back = at(-50 * axis, 0), on = at(50 * axis, 0);
          mass += (on.depth * on.wind - back.depth * back.wind) * axis / 100;
          momentum += ((here.wind * axis) * (on.wind - back.wind) +
                       planet.gravity * (on.surface - back.surface) * axis) /
                      100;
        }
        const Case::Batch force = flow_case->forcing(Case::Batch(p.unit), t);
        for (unsigned int d = 0; d < 3; ++d)
          momentum[d] -= force[d][0];

        // The terms are about 1e-3 each.
        ASSERT_NEAR(mass, 0, 1e-9) << name;
        ASSERT_NEAR(dealii::cross_product_3d(momentum, p.unit).norm(), 0, 1e-9) << name;
      }
    }
  }

  TEST(Cases, TheJetHasThePublishedDepthAndASymmetricBump)
  {
    const auto jet = make("galewsky");
    EXPECT_NEAR(jet->flow(Position(0, -1), 0).surface, 10158.186170454619, 1e-8);
    for (const double longitude : {0.1, 0.5})
      EXPECT_NEAR(jet->flow(Position(longitude, pi / 4), 0).surface,
                  jet->flow(Position(2 * pi - longitude, pi / 4), 0).surface, 1e-9);
  }
} // namespace rkdleg::internal::cases_test
