#include "terms/tracers.h"
#include "base/text.h"
#include "input/parameter_use.h"
#include "time/properties.h"

#include <rkdleg/base/errors.h>

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *names_parameter = "Tracers/Names";

    /// NetCDF allows 256 bytes, and some of the output's names add to a tracer's.
    constexpr std::size_t longest_tracer_name = 64;

    /// The items of a list, which may end with its separator.
    std::string counted(const std::size_t count, const std::string &noun)
    {
      return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
    }

    /// What is wrong with a tracer's name, and the cure. It is empty for a good one.
    std::string fault_of(const std::string &name, const std::vector<std::string> &earlier,
                         const std::vector<std::string> &taken)
    {
      if (!is_plain_name(name))
        return "is no name. Write letters, digits and underscores, starting with a letter, and "
               "commas between the names, as in \"dye, salt_2\".";
      if (name.size() > longest_tracer_name)
        return "has more than " + counted(longest_tracer_name, "character") + ". Shorten it.";
      const bool is_repeated =
          std::any_of(earlier.begin(), earlier.end(),
                      [&](const std::string &other) { return folded(other) == folded(name); });
      if (is_repeated)
        return "is the name of another tracer, of the list or of the case. Give each its own.";
      if (SphereFormula::knows(name))
        return "has a meaning in formulas. Write " + in_quotes(name + "_tracer") + ".";
      if (std::count(taken.begin(), taken.end(), folded(name)) > 0)
        return "has a meaning in the output. Write " + in_quotes(name + "_tracer") + ".";
      return "";
    }
  } // namespace

  void Tracers::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, names_parameter, ParameterType::text(),
                  "none, or up to " + std::to_string(max_tracers) +
                      " names with commas between them. A tracer is a mixing ratio q, and the "
                      "depth times q is conserved.",
                  "none");
    declare_added(parameters, "Tracers/Initial", ParameterType::text(),
                  "A formula for each name, with semicolons between them. They may use what those "
                  "of Case/Expression do.",
                  "none");
    declare_added(parameters, "Tracers/Sources", ParameterType::text(),
                  "none, or likewise a formula for each Dq/Dt, in 1/s. They may use what "
                  "Sources/Depth does.",
                  "none");
    declare_added(parameters, "Tracers/Exact", ParameterType::flag(),
                  "Whether the formulas of Initial hold at every t, so that errors are reported.",
                  "false");
    declare_added(parameters, "Tracers/Limiter", ParameterType::choice({"none", "bounds"}),
                  "bounds keeps each tracer within its initial range. One with a source is only "
                  "kept from going negative.",
                  "none");
  }

  Tracers::Tracers(Parameters &parameters, const Planet &planet, const Case &flow_case,
                   const std::vector<std::string> &taken)
      : flow_case(&flow_case)
  {
    const auto add = [&](const std::string &name, const std::string &culprit)
    {
      if (const std::string fault = fault_of(name, names(), taken); !fault.empty())
        parameters.reject(culprit, "but " + in_quotes(name) + " " + fault);
      all.push_back({name});
    };
    for (const std::string &name : flow_case.tracer_names())
      add(name, "Case/Name");
    n_of_case = size();
    const std::vector<std::string> listed = items_of(parameters, names_parameter, ',');
    if (n_of_case + listed.size() > max_tracers)
      parameters.reject(listed.empty() ? "Case/Name" : names_parameter,
                        "which makes " + counted(n_of_case + listed.size(), "tracer") +
                            (n_of_case > 0 ? " with those of the case" : "") + ". The limit is " +
                            std::to_string(max_tracers) + ". Leave some out.");
    for (const std::string &name : listed)
      add(name, names_parameter);

    keeps_bounds = size() > 0 && is_stated(parameters, "Tracers/Limiter") &&
                   parameters.choice("Tracers/Limiter") == "bounds";
    if (listed.empty())
      set_aside(parameters, "Tracers/Exact", "Tracers/Names is none");
    else
      are_formulas_exact =
          is_stated(parameters, "Tracers/Exact") && parameters.flag("Tracers/Exact");
    SphereFormula::check_names(parameters, planet, state_names());
    Tracer *tracer = all.data() + n_of_case;
    for (const ListItem &item : formulas_in(parameters, "Tracers/Initial", false))
      (tracer++)->initial = std::make_shared<const SphereFormula>(
          SphereFormula::of_start(parameters, "Tracers/Initial", planet, are_formulas_exact, item));
    if (size() == 0)
      set_aside(parameters, "Tracers/Limiter", "there are no tracers");
  }

  std::vector<ListItem> Tracers::formulas_in(const Parameters &parameters, const std::string &name,
                                             const bool may_be_none) const
  {
    const std::size_t count = size() - n_of_case;

    const std::vector<std::string> texts = items_of(parameters, name, ';');
    if (texts.size() != count && !(may_be_none && texts.empty()))
      parameters.reject(name,
                        "which has " + counted(texts.size(), "formula") +
                            ", but Tracers/Names has " + counted(count, "name") +
                            ". Write one formula for each name, with semicolons between "
                            "them, as in \"1 + z; 0\" for \"dye, salt\"." +
                            (n_of_case > 0 ? " The case's own tracers take no formula." : ""));
    std::vector<ListItem> items;
    for (std::size_t k = 0; k < texts.size(); ++k)
      items.push_back({texts[k], "the formula for " + all[n_of_case + k].name});
    return items;
  }

  std::vector<std::optional<SphereFormula>> Tracers::read_sources(Parameters &parameters,
                                                                  const Planet &planet)
  {
    std::vector<std::optional<SphereFormula>> sources(size());
    unsigned int k = n_of_case;
    for (const ListItem &item : formulas_in(parameters, "Tracers/Sources", true))
    {
      if (!is_zero(item.text))
      {
        sources[k].emplace(parameters, "Tracers/Sources", planet, state_names(), item);
        all[k].has_source = true;
      }
      ++k;
    }
    return sources;
  }

  Need Tracers::need() const
  {
    if (n_of_case > 0)
      return {Feature::tracers, "tracers", "Case/Name", ""};
    return {Feature::tracers, "tracers", names_parameter,
            "set Tracers/Names and Tracers/Initial to none"};
  }

  void Tracers::limit_step(StepRule &rule, const StepContext &context) const
  {
    // The margin is for a cell's fastest point, since the rule sees its mean wind.
    if (keeps_bounds)
      rule.wind_weight = std::max(rule.wind_weight, context.courant_number /
                                                        (0.9 * ssp_coefficient(context.integrator) *
                                                         context.space.outflow_limit()));
  }

  double Tracers::numbers_per_cell(const Space &space) const
  {
    // Each has the solution's modes, three registers, two copies of its sides, and its output.
    const double n_nodes = space.storage.n_nodes;
    return size() * (4 * space.basis.n_modes + 8 * n_nodes + 3 * n_nodes * n_nodes);
  }

  std::vector<std::string> Tracers::names() const
  {
    std::vector<std::string> result;
    result.reserve(size());
    for (const Tracer &tracer : all)
      result.push_back(tracer.name);
    return result;
  }

  std::vector<std::string> Tracers::state_names() const
  {
    std::vector<std::string> result = names();
    result.insert(result.begin(), {"h", "b", "u", "v"});
    return result;
  }

  void Tracers::set_range(const unsigned int tracer, const double least, const double most)
  {
    all[tracer].bound_by(least, most);
    for (std::vector<unsigned int> &group : groups)
      group.erase(std::remove(group.begin(), group.end(), tracer), group.end());
    groups.erase(std::remove(groups.begin(), groups.end(), std::vector<unsigned int>()),
                 groups.end());
    if (all[tracer].is_bounded())
      groups.push_back({tracer});
  }

  void Tracers::take_bounds_of(const Tracers &other)
  {
    for (unsigned int k = 0; k < size(); ++k)
    {
      all[k].has_source = other.all[k].has_source;
      all[k].low = other.all[k].low;
      all[k].high = other.all[k].high;
    }
    groups = other.groups;
  }

  double Tracers::value(const unsigned int tracer, const Position &position,
                        const double time) const
  {
    if (const std::shared_ptr<const SphereFormula> &formula = all[tracer].initial)
    {
      const double value = (*formula)(position, time);
      return std::isfinite(value) ? value : formula->finite_value(position, time);
    }
    const double value = flow_case->tracer_value(tracer, position, time);
    if (!std::isfinite(value))
      throw InputError("The case's tracer " + all[tracer].name + " is not finite at " +
                       place_text(position.longitude, position.latitude) +
                       ". Mend its tracer_value().");
    return value;
  }

  double Tracers::value_or_zero(const unsigned int tracer, const Position &position) const
  try
  {
    return value(tracer, position, 0);
  }
  catch (const std::exception &)
  {
    return 0;
  }

  bool Tracers::is_exact(const unsigned int tracer, const double time) const
  {
    return tracer < n_of_case ? flow_case->is_tracer_exact(tracer, time) : are_formulas_exact;
  }
} // namespace rkdleg::internal
