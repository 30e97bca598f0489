#include "../message_of.h"
#include "../parameters_with.h"
#include "base/text.h"
#include "config/presets.h"
#include "config/settings.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

#include <gtest/gtest.h>

namespace rkdleg::tests::presets_test
{
  using namespace internal;

  Parameters with_preset(const std::string &preset, Values values)
  {
    if (values.count(name_of::spacing) == 0)
      values.emplace(name_of::cells_per_edge, "3");
    return defaults_with(values + Values{{name_of::preset, preset}});
  }

  Values with_surface(const std::string &formula, Values values = {})
  {
    values.insert({{"Case/Name", "expression"}, {"Case/Expression/Surface", formula}});
    return values;
  }

  Values with_dye(const std::string &formula, const std::string &limiter = "none")
  {
    return {{"Tracers/Names", "dye"}, {"Tracers/Initial", formula}, {"Tracers/Limiter", limiter}};
  }

  std::string choices_in(const Parameters &parameters)
  {
    return join({parameters.text(name_of::space), parameters.text(name_of::degree),
                 parameters.text(name_of::flux), parameters.text(name_of::precision),
                 parameters.text(name_of::integrator)},
                " ");
  }

  TEST(Presets, FastSuitsTheProblem)
  {
    const std::string dam = "z > 0 ? 2000 : 1000";
    const std::vector<std::pair<Values, std::string>> trials = {
        {{}, "gauss 5 hllc single rk4_long"},

        // What is stated wins, even if it is the plain default.
        {{{name_of::flux, "leg"}, {name_of::precision, "double"}}, "gauss 5 leg double rk4_long"},
        {{{name_of::space, "P"}, {name_of::integrator, "rk4"}}, "P 5 hllc single rk4"},
        {{{name_of::shear_damping, "0.5"}}, "gauss 5 leg single rk4_long"},

        // The rest suits it.
        {{{name_of::form, "published"}}, "Q 5 hllc single rk4_long"},
        {{{name_of::vertex_states, "all"}}, "P 5 leg single rk4_long"},
        {{{name_of::method, "dg_matrix_free"}}, "Q 5 hllc double rk4_long"},
        {{{name_of::method, "fv_linear"}}, "P 1 hllc double ssp_rk2"},
        {{{name_of::integrator, "ssp_rk2"}}, "P 3 leg double ssp_rk2"},
        {with_surface("1000 * z"), "nodal 3 hllc double ssp_rk3_long"},
        {with_surface(dam), "nodal 3 hllc single ssp_rk3_long"},
        {with_surface(dam, {{name_of::limiter, "off"}}), "P 3 leg double rk4_fitted"},
        {with_dye("x", "bounds"), "gauss 5 hllc double ssp_rk3_long"},
        {{{"Case/Name", "williamson1"}}, "gauss 5 leg single rk4_fitted"},

        // Single precision would spoil these.
        {with_surface("4000 + exp(20 * (x - 1))"), "gauss 5 hllc double rk4_long"},
        {{{"Sources/Depth", "1e-8"}}, "gauss 5 hllc double rk4_long"},
        {with_dye("1e35 * x"), "gauss 5 hllc double rk4_long"},
        {with_dye("35 + 1e-3 * x"), "gauss 5 hllc double rk4_long"}};

    // A build with fewer degrees makes other choices, but must run all of these too.
    for (const auto &[values, expected] : trials)
    {
      Model model(with_preset("fast", values), MPI_COMM_SELF);
      model.advance_to(60);
      EXPECT_EQ(choices_in(model.parameters()),
                RKDLEG_MAX_DEGREE >= 5 ? expected : choices_in(model.parameters()));
      for (const std::string &message : model.messages())
        EXPECT_NE(message.rfind("warning", 0), 0U) << message;
    }
  }

  TEST(Presets, FastKeepsADegreeWhosePolynomialIsPositive)
  {
    if (RKDLEG_MAX_DEGREE < 5)
      GTEST_SKIP();
    // The spike stands on a Gauss-Lobatto point that only degree 5 has.
    const std::string angle = exact_text(0.468848793 * pi / 4);
    Values spike =
        with_surface("10 + 5000 * exp(4e7 * (x * cos(" + angle + ") + y * sin(" + angle + ") - 1))",
                     {{name_of::cells_per_edge, "1"}});
    EXPECT_EQ(Model(with_preset("fast", spike), MPI_COMM_SELF).parameters().text(name_of::degree),
              "4");
    spike.insert({{name_of::degree, "5"}, {name_of::space, "gauss"}});
    EXPECT_NE(message_of<InputError>([&] { Model(with_preset("none", spike), MPI_COMM_SELF); })
                  .find("too steep"),
              std::string::npos);
  }

  TEST(Presets, FastNeedsNoMoreMemoryThanThereIs)
  {
    const Values mesh = {{name_of::cells_per_edge, "200"}};
    Parameters plain = with_preset("none", mesh), fast = with_preset("fast", mesh);
    if (RKDLEG_MAX_DEGREE < 3)
      GTEST_SKIP();
    const double memory = Settings(plain, 1, 1e12).memory_for(uniform_size(200));
    EXPECT_EQ(Settings(fast, 1, memory).problem.space.label(), "P3");
  }

  TEST(Presets, AStepThatIsStableWithoutFastStaysStable)
  {
    if (RKDLEG_MAX_DEGREE < 3)
      GTEST_SKIP();
    // Both are above the limit of degree 5 in gauss. The flow is steady.
    for (const Values &values :
         {Values{{name_of::courant_number, "0.1"}, {name_of::integrator, "rk4"}},
          Values{{name_of::courant_number, "0.9"}}})
    {
      Model model(with_preset("fast", values), MPI_COMM_SELF);
      const double first_step = model.stable_step();
      model.advance_to(3 * day);
      EXPECT_NEAR(model.stable_step() / first_step, 1, 0.01);
    }
  }

  TEST(Presets, EachShippedFileRunsItsFirstHoursWithFast)
  {
    unsigned int count = 0;
    for (const auto &file : std::filesystem::directory_iterator(TEST_DATA "/../../parameter_files"))
    {
      SCOPED_TRACE(file.path());
      Parameters shipped = default_parameters(), parameters = with_preset("fast", {});
      read_parameter_file(file.path(), shipped);
      for (const ParameterStore::Entry &entry : ParameterStore::of(shipped).entries)
        if (!is_untouched(shipped, entry.name) && entry.name.rfind("Discretization/", 0) != 0 &&
            entry.name != name_of::integrator && entry.name != name_of::courant_number)
          parameters.set(entry.name, entry.value);
      parameters.set(name_of::cells_per_edge, "3");
      if (shipped.integer(LevelBounds::levels_name) > 0)
        parameters.set(LevelBounds::levels_name, "1");
      if (!is_untouched(shipped, "Topography/File"))
        parameters.set("Topography/File", "/usr/share/ferret-vis/data/etopo120.cdf");

      Model model(parameters, MPI_COMM_SELF);
      model.advance_to(7200);
      for (const std::string &message : model.messages())
        EXPECT_EQ(message.find("precision"), std::string::npos) << message;
      ++count;
    }
    EXPECT_GT(count, 20U);
  }

  TEST(Presets, PaperHasThePublishedSchemeAndSteps)
  {
    for (const auto &[degree, integrator, courant_number] :
         {std::tuple(1, "ssp_rk2", 0.25), {2, "ssp_rk3", 0.15}, {3, "rk4", 0.1}})
      if (degree <= RKDLEG_MAX_DEGREE)
      {
        Parameters parameters = with_preset("paper", {{name_of::degree, std::to_string(degree)}});
        const Settings settings(parameters, 1, 1e12);
        EXPECT_EQ(choices_in(parameters),
                  "P " + std::to_string(degree) + " leg double " + integrator);
        EXPECT_EQ(settings.pace.courant_number, courant_number);
        EXPECT_EQ(parameters.number(name_of::shear_damping), 0);
        const Problem &problem = settings.problem;
        EXPECT_TRUE(problem.form == Form::published && problem.all_vertex_states &&
                    problem.step_rule.is_papers);
      }
  }

  TEST(Presets, ARefusalNamesThePresetThatGaveTheValue)
  {
    Parameters parameters =
        with_preset("paper", with_surface("1000 * z", {{name_of::degree, "1"}}));
    EXPECT_NE(message_of<InputError>([&] { Settings(parameters, 1, 1e12); })
                  .find("(Discretization/Preset = paper): Discretization/Form is \"published\""),
              std::string::npos);
  }

  std::string cells_for(const std::string &spacing, const std::string &degree = "1")
  {
    return with_preset_and_spacing(
               with_preset("none", {{name_of::spacing, spacing}, {name_of::degree, degree}}),
               {1, 1e12})
        .text(name_of::cells_per_edge);
  }

  TEST(Spacing, GivesTheLeastMeshThatHasIt)
  {
    // A quarter of the equator is 10007.9 km.
    EXPECT_EQ(cells_for("250 km"), "21");
    EXPECT_EQ(cells_for("250000M"), "21");
    EXPECT_EQ(cells_for("2.5e5", "2"), "14");
    EXPECT_EQ(cells_for("1e5 km"), "1");
    for (int n = 1; n < 30; ++n)
      EXPECT_EQ(cells_for(exact_text(pi * Planet().radius / (2 * n * 3)), "2"), std::to_string(n));
  }

  TEST(Spacing, CountsOneNodeInAFiniteVolume)
  {
    const Values values = {{name_of::spacing, "250 km"}, {name_of::method, "fv_linear"}};
    EXPECT_EQ(with_preset_and_spacing(with_preset("none", values), {1, 1e12})
                  .text(name_of::cells_per_edge),
              "41");
  }

  TEST(Spacing, ABadOneIsRefused)
  {
    for (const auto &trial : {std::pair("250", "such as \"313 km\""),
                              {"2 deg", "unknown unit \"deg\""},
                              {"-1 km", "negative"},
                              {"fine", "not a length"},
                              {"1,000 km", "comma"}})
      EXPECT_NE(message_of<InputError>([&] { cells_for(trial.first); }).find(trial.second),
                std::string::npos)
          << trial.first;
  }
} // namespace rkdleg::tests::presets_test
