// A program's own flux, case and source know only doubles, and still serve single precision.
#include "support.h"

#include <rkdleg/cases/case.h>
#include <rkdleg/flux/leg.h>
#include <rkdleg/physics/source.h>

namespace rkdleg::tests::precision_test
{
  /// The paper's flux, behind calls that are not templates.
  class PlainLeg
  {
  public:
    explicit PlainLeg(const FluxContext &context) : leg(context) {}

    Flux<Simd> operator()(const State<Simd> &inner, const State<Simd> &outer,
                          const Weighting<Simd> &weighting) const
    {
      return leg(inner, outer, weighting);
    }

    State<Simd> operator()(const Vertex<Simd> &vertex) const { return leg(vertex); }

  private:
    Leg leg;
  };

  /// Every one of its terms differs from lane to lane.
  struct Stirred : Case
  {
    Flow flow(const Position &position, double) const override
    {
      return {3000 + 200 * position.unit[0] * position.unit[1], 10 * std::cos(position.latitude),
              0};
    }

    bool is_forced() const override { return true; }
    Batch forcing(const Batch &position, double) const override
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        off_the_sphere = std::max(off_the_sphere, std::abs(position.norm_square()[lane] - 1));
      return 1e-3 * position[0] * Batch({-position[1], position[0], Simd(0.)});
    }

    bool has_water_source() const override { return true; }
    Simd water_source(const Batch &position, double) const override { return 1e-2 * position[1]; }

    static inline double off_the_sphere = 0;
  };

  struct Brake : Source
  {
    void add(const SourcePoint &point, Tendency &tendency) const override
    {
      tendency.eastward_wind -= 1e-4 * square(point.position[2]) * point.eastward_wind;
      tendency.depth += 1e-5 * point.position[0] * point.depth;
    }
  };

  const bool is_registered = []
  {
    fluxes().add<FluxOf<PlainLeg>>("plain_leg");
    cases().add<Stirred>("stirred");
    sources().add<Brake>("brake");
    return true;
  }();

  TEST(SinglePrecision, CallsAProgramsCodeWithDoubles)
  {
    for (const std::string space : {"P", "gauss"})
    {
      const auto state_with = [&](const std::string &precision, const std::string &flux)
      {
        Model model = model_with(fixed_patch + Values{{"Case/Name", "stirred"},
                                                      {"Sources/Names", "brake"},
                                                      {"Time/Integrator", "rk4"},
                                                      {"Discretization/Space", space},
                                                      {"Discretization/Flux", flux},
                                                      {"Discretization/Precision", precision}});
        for (unsigned int step = 1; step <= 20; ++step)
          model.step(200. * step);
        return model.state();
      };
      const double gap = distance(state_with("single", "plain_leg"), state_with("double", "leg"));
      EXPECT_LT(gap, 1e-5);
      EXPECT_GT(gap, 1e-10);
    }
    EXPECT_LT(Stirred::off_the_sphere, 1e-14);
  }
} // namespace rkdleg::tests::precision_test
