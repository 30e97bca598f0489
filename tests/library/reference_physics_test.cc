// What only a program in C++ can bring: the plain solver and the fast one must agree on it too.
#include "support.h"

#include <rkdleg/cases/case.h>
#include <rkdleg/physics/source.h>

namespace rkdleg::tests::reference_physics_test
{
  struct Shower : Case
  {
    Flow flow(const Position &at, double) const override
    {
      const double cosine = std::cos(at.latitude);
      return {3000 + 200 * at.unit[0], 30 * cosine, 10 * cosine * at.unit[1]};
    }

    double bottom(const Position &at) const override { return 300 * at.unit[1] * at.unit[2]; }
    bool has_water_source() const override { return true; }

    Simd water_source(const Batch &position, const double time) const override
    {
      return 1e-2 * std::cos(time / 500) * position[2];
    }
  };

  /// It reads all of a point, and changes all of a tendency.
  struct Mixer : Source
  {
    explicit Mixer(const SourceContext &context) : dye(context.change_tracer("dye")) {}

    void add(const SourcePoint &point, Tendency &tendency) const override
    {
      tendency.depth += 1e-5 * (point.bottom - point.depth * point.tracers[dye]);
      tendency.eastward_wind += 1e-4 * point.northward_wind * point.position[0];
      tendency.northward_wind += 1e-7 * point.eastward_wind * point.time;
      tendency.tracers[dye] -= 1e-4 * square(point.tracers[dye]);
    }

    double time_scale() const override { return 3000; }

    unsigned int dye;
  };

  TEST(ReferenceScheme, AgreesOnTheSourcesOfAProgram)
  {
    if (mpi::n_mpi_processes(MPI_COMM_WORLD) > 1)
      return;
    cases().add<Shower>("shower");
    sources().add<Mixer>("mixer");

    // The friction is so strong that a step caps it, which evaluate() must not do.
    const Values settings =
        fixed_patch +
        Values{{"Case/Name", "shower"},        {"Sources/Names", "mixer"},
               {"Sources/Manning", "1"},       {"Viscosity/Wind", "1e6"},
               {"Tracers/Names", "salt, dye"}, {"Tracers/Initial", "2 + y; 1 + x * z"}};
    Model fast = model_with(settings),
          plain = model_with(settings + Values{{"Discretization/Method", "dg_reference"}});
    Model::Vector fast_rate, plain_rate;
    fast.evaluate(700, fast.state(), fast_rate);
    plain.evaluate(700, fast.state(), plain_rate);
    EXPECT_LT(distance(plain_rate, fast_rate), 1e-11);

    EXPECT_NEAR(plain.stable_step() / fast.stable_step(), 1, 1e-12);
    fast.step();
    plain.step();
    EXPECT_LT(distance(plain.state(), fast.state()), 1e-12);
  }
} // namespace rkdleg::tests::reference_physics_test
