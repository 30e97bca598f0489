#include "terms/sources.h"
#include "base/text.h"
#include "terms/reading.h"

#include <algorithm>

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
    constexpr const char *relaxation_name = "Sources/Relaxation time",
                         *equilibrium_name = "Sources/Equilibrium surface",
                         *added_mass_name = "Sources/Added mass";

    /// 1 over a time, for which 0 means that there is none.
    double rate_in(const Parameters &parameters, const std::string &name)
    {
      const double time = is_stated(parameters, name) ? parameters.duration(name) : 0;
      return time > 0 ? 1 / time : 0;
    }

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

  void Sources::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, "Sources/Depth", ParameterType::text(),
                  "A formula for what the depth gains, in m/s. The water takes the local wind and "
                  "tracers. It may use what those of Case/Expression do, the depth h, the bottom "
                  "b, the winds u and v, and the tracers' names.",
                  "0");
    for (const char *const name : {"Sources/Eastward wind", "Sources/Northward wind"})
      declare_added(parameters, name, ParameterType::text(), "Likewise, in m/s^2.", "0");
    declare_added(parameters, relaxation_name, ParameterType::duration(),
                  "The depth gains (Equilibrium surface - surface) over this time; 0 is off.", "0");
    declare_added(parameters, equilibrium_name, ParameterType::text(),
                  "A formula, in m. The relaxation needs it.", "none");
    declare_added(parameters, added_mass_name, ParameterType::choice({"moving", "at rest"}),
                  "Whether the water that the relaxation adds is moving with the wind, or is at "
                  "rest and so slows it.",
                  "moving");
    declare_added(parameters, "Sources/Drag time", ParameterType::duration(),
                  "The time in which a linear drag slows the wind by the factor e; 0 is off.", "0");
    declare_added(parameters, "Sources/Manning", ParameterType::number(Range::at_least(0)),
                  "The n of the bottom's friction, in s/m^(1/3). A sea floor has about 0.025.",
                  "0");
    declare_added(
        parameters, "Sources/Hold", ParameterType::choice({"none", "background"}),
        "background takes away the discrete tendency of the case's background, with its sources at "
        "time 0, so that it stays steady. The background is the jet without its bump for "
        "galewsky, and else the initial state.",
        "none");
    declare_added(parameters, "Sources/Names", ParameterType::text(),
                  "none, or a list of the sources that a program has added in C++" +
                      (sources().names().empty() ? "" : ": " + join(sources().names())) + ".",
                  "none");
    sources().declare_parameters(parameters);
  }

  Sources::Sources(Parameters &parameters, const Planet &planet, Tracers &tracers)
      : relaxation_rate(rate_in(parameters, relaxation_name)),
        drag_rate(rate_in(parameters, "Sources/Drag time")),
        manning(added_number(parameters, "Sources/Manning")),
        holds_background(is_stated(parameters, "Sources/Hold") &&
                         parameters.choice("Sources/Hold") == "background"),
        named(named_sources(parameters, planet, tracers))
  {
    for (const auto &[formula, name] :
         {std::pair(&depth, "Sources/Depth"), std::pair(&eastward_wind, "Sources/Eastward wind"),
          std::pair(&northward_wind, "Sources/Northward wind")})
      if (is_stated(parameters, name) && !is_zero(parameters.text(name)))
        formula->emplace(parameters, name, planet, tracers.state_names());

    if (relaxation_rate == 0)
    {
      for (const char *const name : {equilibrium_name, added_mass_name})
        if (is_stated(parameters, name))
          set_aside(parameters, name, "Sources/Relaxation time is 0");
      return;
    }
    if (!is_stated(parameters, equilibrium_name) || parameters.is(equilibrium_name, "none"))
      parameters.reject(relaxation_name,
                        "but there is nothing to relax to. Set Sources/Equilibrium surface to a "
                        "formula, such as 5000 + 100 * cos(lat).");
    equilibrium.emplace(parameters, equilibrium_name, planet, tracers.state_names());
    adds_mass_at_rest =
        is_stated(parameters, added_mass_name) && parameters.choice(added_mass_name) == "at rest";
  }

  std::optional<std::string> Sources::first_on_flow() const
  {
    for (const auto &[acts, name] :
         {std::pair(depth.has_value(), "Sources/Depth"),
          std::pair(eastward_wind.has_value(), "Sources/Eastward wind"),
          std::pair(northward_wind.has_value(), "Sources/Northward wind"),
          std::pair(relaxation_rate > 0, relaxation_name),
          std::pair(drag_rate > 0, "Sources/Drag time"), std::pair(manning > 0, "Sources/Manning"),
          std::pair(holds_background, "Sources/Hold")})
      if (acts)
        return name;
    return std::nullopt;
  }

  double Sources::damping_rate() const
  {
    double rate = relaxation_rate + drag_rate + formula_rate;
    for (const std::unique_ptr<Source> &source : named)
      rate += 1 / source->time_scale();
    return rate;
  }
} // namespace rkdleg::internal
