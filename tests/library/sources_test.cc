// Sources and cases that a program brings along, against solutions in closed form.
#include "support.h"

#include <rkdleg/cases/case.h>
#include <rkdleg/physics/source.h>

namespace rkdleg::tests::sources_test
{
  /// Turns the wind clockwise once in 1000 s, and lets the tracer `dye` decay as fast.
  class Stirrer : public Source
  {
  public:
    explicit Stirrer(const SourceContext &context) : dye(context.change_tracer("dye")) {}

    void add(const SourcePoint &point, Tendency &tendency) const override
    {
      tendency.eastward_wind += rate * point.northward_wind;
      tendency.northward_wind -= rate * point.eastward_wind;
      tendency.tracers[dye] -= rate * point.tracers[dye];
    }

    double time_scale() const override { return 1 / rate; }

    static constexpr double rate = 2 * pi / 1000;

  private:
    unsigned int dye;
  };

  struct Rain : Source
  {
    void add(const SourcePoint &point, Tendency &tendency) const override
    {
      ++calls;
      tendency.depth += 1e-3 * square(point.position[2]);
    }
    bool is_fixed() const override { return true; }

    static inline unsigned int calls = 0;
  };

  struct Broken : Source
  {
    void add(const SourcePoint &point, Tendency &tendency) const override
    {
      tendency.northward_wind += std::sqrt(point.position[2]);
    }
  };

  /// A wind that is calm at first, and then converges on the north pole.
  struct Gust : Case
  {
    Flow flow(const Position &position, const double time) const override
    {
      return {1000, 0, 2 * time / square(day) * Planet().radius * std::cos(position.latitude)};
    }
    bool prescribes_wind() const override { return true; }
    double usual_duration() const override { return day; }
  };

  const bool is_registered = []
  {
    sources().add<Stirrer>("stirrer").add<Rain>("rain").add<Broken>("broken");
    cases().add<Gust>("gust");
    return true;
  }();

  const Values faint = {
      {"Case/Name", "expression"},      {"Planet/Rotation rate", "0"},
      {"Case/Expression/Surface", "1"}, {"Case/Expression/Eastward wind", "1e-3 * cos(lat)"},
      {"Tracers/Names", "salt, dye"},   {"Tracers/Initial", "35; 2"}};

  TEST(Sources, InCppSeeTheStateAndSetTheStep)
  {
    for (const std::string space : {"P", "nodal"})
    {
      Model model = model_with(faint + fixed_patch +
                               Values{{"Sources/Names", "stirrer"},
                                      {"Discretization/Space", space},
                                      {"Tracers/Limiter", "bounds"}});
      EXPECT_LE(model.stable_step(), 0.5 / Stirrer::rate);
      model.advance_to(250);
      EXPECT_LT(largest(model.snapshot(),
                        [](const Sample &s)
                        {
                          return std::abs(s[Field::eastward_wind]) +
                                 std::abs(s[Field::northward_wind] +
                                          1e-3 * std::cos(s.position.latitude));
                        }),
                3e-5);
      const SphereView view(model);
      EXPECT_NEAR(view.field("dye").linfty_norm(), 2 * std::exp(-pi / 2), 6e-3);
      EXPECT_NEAR(view.field("salt").linfty_norm(), 35, 1e-11);
    }
  }

  TEST(Sources, ThatAreFixedAreAskedOnceForEachMesh)
  {
    Model model = model_with(faint + Values{{"Sources/Names", "rain"}});
    const double mass = model.mass();
    model.step(100);
    const unsigned int calls = Rain::calls;
    model.advance_to(300);
    EXPECT_EQ(Rain::calls, calls);
    EXPECT_NEAR(model.mass() / mass, 1 + 300 * 1e-3 / 3, 1e-6); // z^2 has the mean 1/3
  }

  TEST(Sources, AreRefusedWithTheCause)
  {
    const auto message = [](const Values &settings)
    { return message_of<InputError>([&] { model_with(settings).step(); }); };
    EXPECT_TRUE(has(message({{"Sources/Names", "stirrer"}}), "needs the tracer \"dye\""));
    EXPECT_TRUE(has(message({{"Sources/Names", "snow"}}), "stirrer, rain, broken"));
    EXPECT_TRUE(has(message({{"Sources/Names", "broken"}}), "Sources/Names is not finite at"));
  }

  TEST(PrescribedWind, MayStartCalmAndConverge)
  {
    // A parcel has artanh z = artanh z0 + s, with s = (t / day)^2. So the depth is e^(2 s) times
    // the first at the north pole.
    Model model = model_with({{"Case/Name", "gust"},
                              {"Mesh/Cells per edge", "4"},
                              {"Tracers/Names", "origin"},
                              {"Tracers/Initial", "z"}});
    model.advance_to(day / 2);
    const SphereView view(model);
    EXPECT_NEAR(view.field(Field::depth).linfty_norm(), 1000 * std::exp(0.5), 10);
    EXPECT_NEAR(view.field(Field::northward_wind).linfty_norm(), Planet().radius / day, 0.5);
    EXPECT_NEAR(view.field("origin").linfty_norm(), 1, 2e-2);
  }

  TEST(Friction, IsWholeInTheRateAndExplicitInTheStableStep)
  {
    // At 1 m/s on the equator, the friction's rate is 0.1 / s, and 0.2 / s for a change of the
    // wind.
    const Values current = faint + Values{{"Case/Expression/Eastward wind", "cos(lat)"},
                                          {"Discretization/Space", "gauss"}};
    const Model free = model_with(current),
                rough = model_with(current + Values{{"Sources/Quadratic drag", "0.1"}});
    Model::Vector state = rough.state(), with, without;
    free.evaluate(0, state, without);
    rough.evaluate(0, state, with);
    with -= without;
    EXPECT_NEAR(with.linfty_norm(), 0.1, 0.01); // Lambda is at most 1
    EXPECT_NEAR(rough.stable_step(), 0.5 / 0.2, 0.1);

    // In balance with a force, the model's own steps are far longer.
    Model driven = model_with(
        current + Values{{"Sources/Drag time", "1 s"}, {"Sources/Eastward wind", "cos(lat)"}});
    driven.advance_to(3000);
    EXPECT_LT(driven.n_steps(), 300U);
    EXPECT_LE(driven.stable_step(), 0.5);
  }

  TEST(Evaluate, HasTheRatesOfTheTracersAndTheSources)
  {
    Model model = model_with({{"Case/Name", "expression"},
                              {"Sources/Depth", "h / 100"},
                              {"Tracers/Names", "dye"},
                              {"Tracers/Initial", "3"},
                              {"Tracers/Sources", "dye * t / 1000"}});
    Model::Vector expected = model.state(), rate;
    model.evaluate(20, expected, rate);
    const unsigned int n_modes = 6;
    for (unsigned int k = 0; k < expected.locally_owned_size(); ++k)
      expected.local_element(k) *= k / n_modes % 4 == 3 ? 0.03 : 0.01;
    EXPECT_LT(distance(rate, expected), 1e-12);
  }
} // namespace rkdleg::tests::sources_test
