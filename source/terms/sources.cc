#include "terms/sources.h"

#include "base/text.h"
#include "input/parameter_use.h"

namespace rkdleg
{
  Registry<Source, SourceContext> &sources()
  {
    static Registry<Source, SourceContext> registry;
    return registry;
  }
} // namespace rkdleg

namespace rkdleg::internal
{
  namespace
  {
    std::vector<std::unique_ptr<Source>> named_sources(Parameters &parameters, const Planet &planet,
                                                       Tracers &tracers)
    {
      const std::string list = "Sources/Names";
      if (!is_stated(parameters, list) || parameters.is(list, "none") || parameters.is(list, ""))
        return {};
      if (sources().names().empty())
        parameters.reject(list, "but this program has no source in C++. Write none, or add yours "
                                "with rkdleg::sources().add<Mine>(\"mine\") before the parameters "
                                "are declared.");

      const std::vector<std::string> known = tracers.names();
      const auto read = [&](const std::string &name) -> unsigned int
      {
        const auto found = std::find(known.begin(), known.end(), name);
        if (found == known.end())
          parameters.reject(list, "which needs the tracer " + in_quotes(name) +
                                      ". Add that to Tracers/Names, and its formula to "
                                      "Tracers/Initial.");
        return found - known.begin();
      };
      const auto change = [&](const std::string &name)
      {
        tracers.all[read(name)].has_source = true;
        return read(name);
      };
      std::vector<std::unique_ptr<Source>> result;
      for (const std::string &name : parameters.choices(list, sources().names()))
      {
        result.push_back(sources().create(name, {parameters, planet, read, change}));
        if (const double time = result.back()->time_scale(); !(time > 0))
          parameters.reject(list, "but the time_scale() of " + name + " is " + exact_text(time) +
                                      ". Return a positive time, in seconds.");
      }
      return result;
    }
  } // namespace

  void UserSources::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, formula_names[0], ParameterType::text(),
                  "A formula for what the depth gains, in m/s. The water takes the local wind and "
                  "tracers. It may use what those of Case/Expression do, the depth h, the bottom "
                  "b, the winds u and v, and the tracers' names.",
                  "0");
    for (const char *const name : {formula_names[1], formula_names[2]})
      declare_added(parameters, name, ParameterType::text(), "Likewise, in m/s^2.", "0");
    declare_added(parameters, "Sources/Names", ParameterType::text(),
                  "none, or a list of the sources that a program has added in C++" +
                      (sources().names().empty() ? "" : ": " + join(sources().names())) + ".",
                  "none");
    sources().declare_parameters(parameters);
  }

  UserSources::UserSources(const TermContext &context)
      : named(named_sources(context.parameters, context.planet, context.tracers)),
        has_case_water(context.flow_case.has_water_source())
  {
    Parameters &parameters = context.parameters;
    for (const char *const name : formula_names)
    {
      std::optional<SphereFormula> &formula = tendencies.emplace_back();
      if (has_formula(parameters, name))
        doubt_held_source(
            parameters, name,
            formula.emplace(parameters, name, context.planet, context.tracers.state_names()));
    }
    for (std::optional<SphereFormula> &formula :
         context.tracers.read_sources(parameters, context.planet))
      tendencies.push_back(std::move(formula));

    const std::vector<std::string> names = context.tracers.state_names();
    const auto uses = [&](const unsigned int i, const unsigned int j)
    { return tendencies[i] && tendencies[i]->formula.uses(names[Tracers::variable_of(j)]); };
    for (unsigned int i = 0; i < tendencies.size(); ++i)
      for (unsigned int j = 0; j < tendencies.size(); ++j)
        if (uses(i, j) && uses(j, i))
          feedbacks.push_back({i, j});
  }

  const char *UserSources::first_formula_on_flow() const
  {
    for (std::size_t k = 0; k < formula_names.size(); ++k)
      if (tendencies[k])
        return formula_names[k];
    return nullptr;
  }

  bool UserSources::may_vary(const unsigned int unknown) const
  {
    return (tendencies[unknown] && tendencies[unknown]->varies()) ||
           (unknown == 0 && has_case_water) ||
           !std::all_of(named.begin(), named.end(), std::mem_fn(&Source::is_fixed));
  }

  Need UserSources::need() const
  {
    if (const char *const name = first_formula_on_flow())
      return {Feature::sources, "sources", name, "set " + std::string(name) + " to 0"};
    if (has_case_water)
      return {Feature::sources, "source of water", "Case/Name", ""};
    const std::string name = named.empty() ? "Tracers/Sources" : "Sources/Names";
    return {Feature::sources, "sources", name, "set " + name + " to none"};
  }

  std::vector<TermFormula> UserSources::formulas() const
  {
    std::vector<TermFormula> result;
    for (unsigned int k = 0; k < tendencies.size(); ++k)
      if (tendencies[k])
        result.push_back({&*tendencies[k], k == 0});
    return result;
  }

  void UserSources::limit_step(StepRule &rule, const StepContext &context) const
  {
    for (const std::unique_ptr<Source> &source : named)
      context.resolve_decay(rule, 1 / source->time_scale());
  }
} // namespace rkdleg::internal
