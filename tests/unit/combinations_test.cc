#include "../message_of.h"
#include "../parameters_with.h"
#include "base/text.h"
#include "config/combinations.h"
#include "config/settings.h"

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

namespace rkdleg::tests::combinations_test
{
  using namespace internal;

  /// What a cure in a message changes. "Write" refers to the parameter `host`.
  Values changes_of(const std::string &cure, const std::string &host)
  {
    if (cure.rfind("Write ", 0) == 0)
      return {{host, cure.substr(6)}};
    if (cure == "take that out of Output/Fields")
      return {{"Output/Fields", "depth"}};
    EXPECT_EQ(folded(cure.substr(0, 4)), "set") << cure;
    const std::size_t to = cure.rfind(" to "), second = cure.find(" and ");
    const std::string value = cure.substr(to + 4);
    Values changes = {{cure.substr(4, std::min(to, second) - 4), value}};
    if (second < to)
      changes[cure.substr(second + 5, to - second - 5)] = value;
    return changes;
  }

  void expect_refusal_with_cures(Values values, const std::string &host, const std::string &value,
                                 const std::string &words)
  {
    values[host] = value;
    values.emplace(name_of::degree, "1");
    values.emplace(name_of::limiter, "off"); // which spares the survey of the initial state
    const std::string message =
        message_of<InputError>([&] { Model(parameters_with(values), MPI_COMM_SELF); });
    SCOPED_TRACE(host + " = " + value + ": " + message);
    ASSERT_NE(message.find(words), std::string::npos);
    EXPECT_NE(message.find(value), std::string::npos);

    const std::size_t start = message.rfind(". ") + 2;
    for (const std::string &clause : split(message.substr(start, message.size() - start - 1), ','))
    {
      Values cured = changes_of(clause.substr(clause.rfind("or ", 0) == 0 ? 3 : 0), host);
      cured.insert(values.begin(), values.end());
      EXPECT_NO_THROW(Model(parameters_with(cured), MPI_COMM_SELF).advance_to(1)) << clause;
    }
  }

  TEST(Combinations, EachLackingFeatureIsNamedAndItsCuresRun)
  {
    const std::vector<std::tuple<Feature, Values, std::string>> requests = {
        {Feature::sources, {{"Sources/Manning", "0.02"}}, "no friction"},
        {Feature::viscosity, {{"Viscosity/Wind", "1"}, {"Viscosity/Surface", "1"}}, "no viscosity"},
        {Feature::tracers, {{"Tracers/Names", "dye"}, {"Tracers/Initial", "x"}}, "no tracers"},
        {Feature::prescribed_wind, {{"Case/Name", "williamson1"}}, "no prescribed wind"},
        {Feature::limiter, {{"Discretization/Limiter", "on"}}, "does not go with the limiter"},
        {Feature::fields_with_memory, {{"Output/Fields", "highest_surface"}}, "no highest_surface"},
        {Feature::single_precision,
         {{"Discretization/Precision", "single"}},
         "double precision only"},
        {Feature::refinement, {{"Adaptation/Levels", "1"}}, "uniform mesh"},
        {Feature::published_form, {{"Discretization/Form", "published"}}, "Form is \"published\""},
        {Feature::all_vertex_states, {{"Discretization/Vertex states", "all"}}, "pair"}};

    // The column of fv_weno5 is that of fv_linear, and a build may lack its degree.
    for (const auto &[feature, values, words] : requests)
    {
      for (const Method method : {Method::fv_linear, Method::dg_reference, Method::dg_matrix_free})
        if (!has_feature(method, feature))
          expect_refusal_with_cures(values, name_of::method, method_name(method), words);
      for (unsigned int k = 0; k < space_names().size(); ++k)
        if (!has_feature(static_cast<SpaceKind>(k), feature))
          expect_refusal_with_cures(values, name_of::space, space_names()[k], words);
    }
  }

  TEST(Combinations, ALackingSpaceIsNamedAndItsCuresRun)
  {
    for (const auto &[method, space] :
         {std::pair("dg_matrix_free", "P"), {"dg_reference", "gauss"}, {"fv_linear", "nodal"}})
      expect_refusal_with_cures({{name_of::space, space}}, name_of::method, method,
                                std::string("has no ") + space + " space");
  }

  TEST(Combinations, AMethodForOneRankIsRefusedOnTwo)
  {
    Parameters parameters = parameters_with({{name_of::method, "dg_reference"}});
    EXPECT_NE(
        message_of<InputError>([&] { Settings(parameters, 2, 1e12); }).find("one rank, not 2"),
        std::string::npos);
    EXPECT_NO_THROW(Settings(parameters, 1, 1e12));
  }

  TEST(Combinations, TheManualHasTheTable)
  {
    std::ostringstream page;
    page << std::ifstream(TEST_DATA "/../../doc/reference/combinations.md").rdbuf();
    const std::string table = table_of_combinations();
    EXPECT_NE(page.str().find("\n\n" + table + "\n"), std::string::npos)
        << "doc/reference/combinations.md should have this table:\n\n"
        << table;
  }
} // namespace rkdleg::tests::combinations_test
