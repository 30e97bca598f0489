#include "config/combinations.h"
#include "base/text.h"
#include "state/memory_fields.h"

namespace rkdleg::internal
{
  namespace
  {
    /// A set of methods and spaces, with one bit for each.
    using Hosts = unsigned int;

    constexpr Hosts host(const SpaceKind space)
    {
      return 1U << static_cast<unsigned int>(space);
    }
    constexpr Hosts host(const Method method)
    {
      return 256U << static_cast<unsigned int>(method);
    }

    namespace hosts
    {
      constexpr Hosts dg = host(Method::dg), matrix_free = host(Method::dg_matrix_free),
                      reference = host(Method::dg_reference),
                      volumes = host(Method::fv_linear) | host(Method::fv_weno5);
      constexpr Hosts P = host(SpaceKind::P), Q = host(SpaceKind::Q),
                      nodal = host(SpaceKind::nodal),
                      any_space = P | Q | nodal | host(SpaceKind::gauss);
    } // namespace hosts

    /// A run has a feature if both its method and its space are among the hosts.
    struct Combination
    {
      Feature feature;
      Hosts methods, spaces;

      /// In the manual.
      const char *title;

      /// What a method or a space without it does, if "has no ..." would not say it.
      const char *method_lacks = nullptr, *space_lacks = nullptr;
    };

    const std::vector<Combination> &combinations()
    {
      using namespace hosts;
      // clang-format off
      static const std::vector<Combination> table = {
        {Feature::case_forcing,       dg | matrix_free | reference | volumes, any_space, "A case's forcing"},
        {Feature::sources,            dg | reference | volumes,               any_space, "Sources, friction and `Hold`"},
        {Feature::viscosity,          dg | reference,                         any_space, "Viscosity"},
        {Feature::tracers,            dg | reference,                         any_space, "Tracers, with or without bounds"},
        {Feature::prescribed_wind,    dg | reference,                         any_space, "A prescribed wind"},
        {Feature::other_terms,        dg,                                     any_space, "Pressure, potential, stress, stirring and any other term"},
        {Feature::limiter,            dg,                                     nodal,     "The limiter, for bores and dry land",
            nullptr, "the limiter works in the nodal space only"},
        {Feature::filter,             dg | matrix_free | reference,           any_space, "The filter"},
        {Feature::fields_with_memory, dg | volumes,                           any_space, "Output fields with a memory"},
        {Feature::single_precision,   dg,                                     any_space, "`Precision = single`",
            "has double precision only"},
        {Feature::refinement,         dg | reference,                         any_space, "Refinement",
            "needs a uniform mesh"},
        {Feature::local_steps,        dg,                                     any_space, "Local steps"},
        {Feature::several_ranks,      dg | matrix_free | volumes,             any_space, "Several ranks",
            "runs on one rank"},
        {Feature::published_form,     dg | reference | volumes,               P | Q,     "`Form = published`",
            nullptr, "that form neither keeps a lake at rest nor its depth positive"},
        {Feature::all_vertex_states,  dg | reference | volumes,               P | Q,     "`Vertex states = all`",
            "takes the pair of states at a vertex", "cells with collocated nodes meet in pairs only"}};
      // clang-format on
      return table;
    }

    Hosts spaces_of(const Method method)
    {
      switch (method)
      {
      case Method::dg:
        return hosts::any_space;
      case Method::dg_matrix_free:
        return hosts::Q;
      case Method::dg_reference:
        return hosts::P | hosts::Q;
      case Method::fv_linear:
      case Method::fv_weno5:
        break;
      }
      return hosts::P;
    }

    const Combination &combination_of(const Feature feature)
    {
      for (const Combination &row : combinations())
        if (row.feature == feature)
          return row;
      throw std::logic_error("A feature has no row in config/combinations.cc.");
    }

    std::vector<SpaceKind> spaces_among(const Hosts set)
    {
      std::vector<SpaceKind> spaces;
      for (unsigned int k = 0; k < space_names().size(); ++k)
        if ((set & host(static_cast<SpaceKind>(k))) != 0)
          spaces.push_back(static_cast<SpaceKind>(k));
      return spaces;
    }

    const std::string &space_name(const SpaceKind space)
    {
      return space_names()[static_cast<unsigned int>(space)];
    }

    /// The end of a refusal: either the run changes its host, or it does without.
    std::string cures(const char *host_parameter, const std::string &other_host,
                      const std::string &doing_without)
    {
      return std::string(". Set ") + host_parameter + " to " + other_host +
             (doing_without.empty() ? "" : ", or " + doing_without) + ".";
    }
  } // namespace

  bool has_feature(const Method method, const Feature feature)
  {
    return (combination_of(feature).methods & host(method)) != 0;
  }

  bool has_feature(const SpaceKind space, const Feature feature)
  {
    return (combination_of(feature).spaces & host(space)) != 0;
  }

  bool has_space(const Method method, const SpaceKind space)
  {
    return (spaces_of(method) & host(space)) != 0;
  }

  SpaceKind usual_space(const Method method)
  {
    return spaces_among(spaces_of(method)).front();
  }

  std::vector<Need> needs_of(const Options &options, const Problem &problem, const int n_ranks)
  {
    // The case's come first, since a run can do without the others.
    std::vector<Need> needs;
    for (const Term *const term : problem.terms_and_tracers())
      needs.push_back(term->need());
    std::stable_partition(needs.begin(), needs.end(),
                          [](const Need &need) { return need.cure.empty(); });

    const auto add_if = [&](const bool is_needed, const Feature feature, const char *what,
                            const char *parameter, const char *value_without)
    {
      if (is_needed)
        needs.push_back({feature, what, parameter, set_to(parameter, value_without)});
    };
    if (n_ranks > 1)
      needs.push_back({Feature::several_ranks, std::to_string(n_ranks), name_of::method,
                       "start the run without mpirun"});
    add_if(options.levels.has_boxes(), Feature::refinement, "refinement", LevelBounds::boxes_name,
           "none");
    add_if(options.levels.finest_level() > 0 && !options.levels.has_boxes(), Feature::refinement,
           "refinement", LevelBounds::levels_name, "0");
    add_if(options.filter.value_or(false), Feature::filter, "filter", name_of::filter, "auto");
    add_if(options.takes_local_steps.value_or(false), Feature::local_steps, "local steps",
           name_of::local_steps, "auto");
    add_if(options.is_single, Feature::single_precision, "single precision", name_of::precision,
           "double");
    add_if(options.form == Form::published, Feature::published_form, "published form",
           name_of::form, "balanced");
    add_if(options.all_vertex_states.value_or(false) && problem.flux->evolves_vertices(),
           Feature::all_vertex_states, "vertex with all its states", name_of::vertex_states,
           "auto");
    for (const Field field : options.fields)
      if (has_memory(field))
        needs.push_back({Feature::fields_with_memory, describe(field).name, name_of::output_fields,
                         std::string("take that out of ") + name_of::output_fields});
    return needs;
  }

  std::string why_lacking(const SpaceKind space, const Need &need)
  {
    const char *const reason = combination_of(need.feature).space_lacks;
    return reason != nullptr ? reason : "the " + space_name(space) + " space has no " + need.what;
  }

  void require_of_method(const Parameters &parameters, const Method method,
                         const std::vector<Need> &needs)
  {
    for (const Need &need : needs)
      if (!has_feature(method, need.feature))
      {
        const char *const words = combination_of(need.feature).method_lacks;
        const std::string lack = words != nullptr ? words : "has no " + need.what;
        parameters.reject(need.parameter,
                          (need.feature == Feature::several_ranks
                               ? "which " + lack + ", not " + need.what
                               : "but the method " + method_name(method) + " " + lack) +
                              cures(name_of::method, method_name(Method::dg), need.cure));
      }
  }

  void require_of_space(const Parameters &parameters, const Method method, const SpaceKind space,
                        const std::vector<Need> &needs)
  {
    if (!has_space(method, space))
      parameters.reject(name_of::space,
                        "but the method " + method_name(method) + " has no " + space_name(space) +
                            " space" +
                            cures(name_of::method, method_name(Method::dg),
                                  set_to(name_of::space, space_name(usual_space(method)))));
    for (const Need &need : needs)
      if (!has_feature(space, need.feature))
      {
        const SpaceKind other = spaces_among(combination_of(need.feature).spaces).front();
        parameters.reject(need.parameter, "which does not go with the " + space_name(space) +
                                              " space: " + why_lacking(space, need) +
                                              cures(name_of::space, space_name(other), need.cure));
      }
  }

  std::string table_of_combinations()
  {
    const auto names_among = [](const Hosts spaces)
    {
      std::vector<std::string> names;
      for (const SpaceKind space : spaces_among(spaces))
        names.push_back("`" + space_name(space) + "`");
      return join(names);
    };
    const auto line = [](const std::string &title, const auto &entry_of_method)
    {
      std::string text = "| " + title + " |";
      for (unsigned int k = 0; k < method_names().size(); ++k)
        text += " " + entry_of_method(static_cast<Method>(k)) + " |";
      return text + "\n";
    };

    std::string text =
        line("Feature", [](const Method method) { return "`" + method_name(method) + "`"; }) +
        line("---", [](Method) { return std::string("---"); }) +
        line("Spaces", [&](const Method method) { return names_among(spaces_of(method)); });
    for (const Combination &row : combinations())
      text += line(row.title,
                   [&](const Method method) -> std::string
                   {
                     const Hosts spaces = spaces_of(method) & row.spaces;
                     if (!has_feature(method, row.feature))
                       return "no";
                     return spaces == spaces_of(method) ? "yes" : "in " + names_among(spaces);
                   });
    return text;
  }
} // namespace rkdleg::internal
