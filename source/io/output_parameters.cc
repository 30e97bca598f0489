#include "io/output_parameters.h"
#include "base/text.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "io/probes.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *fields_parameter = "Output/Fields";

    bool are_fields_automatic(const Parameters &parameters)
    {
      return folded(ParameterStore::of(parameters).at(fields_parameter).typed) == "auto";
    }

    /// Those of `options` that Output/Fields names. They are all the fields, and then any tracers.
    std::vector<std::string> known_in_fields(const Parameters &parameters,
                                             std::vector<std::string> options)
    {
      // Only a checkpoint gives auto a value.
      const std::optional<std::string> list = are_fields_automatic(parameters)
                                                  ? auto_value_of(parameters, fields_parameter)
                                                  : parameters.text(fields_parameter);
      if (!list)
      {
        options.erase(options.begin() + n_local_fields, options.begin() + n_fields);
        return options;
      }
      std::vector<std::string> names;
      for (const std::string &word : split(*list, ','))
        if (const auto option = find_option(word, options); option && !find_option(word, names))
          names.push_back(*option);
      return names;
    }
  } // namespace

  std::vector<std::string> field_names(const unsigned int count)
  {
    std::vector<std::string> names(count);
    for (unsigned int f = 0; f < count; ++f)
      names[f] = describe(static_cast<Field>(f)).name;
    return names;
  }

  std::vector<std::string> names_in_output()
  {
    std::vector<std::string> names = field_names(n_fields);
    names.insert(names.end(), {"none", "auto"});                       // Output/Fields
    names.insert(names.end(), {"mass", "energy", "enstrophy"});        // summary.json
    names.insert(names.end(), {"time", "probe", "lon", "lat"});        // probes.csv, latlon.nc
    names.insert(names.end(), {"velocity", "panel", "level", "rank"}); // VTU
    names.insert(names.end(), {"mesh", "area", "n_node", "n_face", "n_max_face_nodes", "node_lon",
                               "node_lat", "face_lon", "face_lat", "face_lon_bounds",
                               "face_lat_bounds", "face_nodes"}); // UGRID
    return names;
  }

  void declare_checkpoint_parameters(Parameters &parameters)
  {
    parameters.declare(
        "Checkpoint/Interval", "0", ParameterType::duration(),
        "Simulated time between checkpoints; 0 is off. One is always written at the end, and on "
        "SIGTERM, SIGINT or SIGUSR1.");
    parameters.declare("Checkpoint/Wall time limit", "0", ParameterType::duration(),
                       "Real time after which the run stops at a checkpoint; 0 is off.");
  }

  void declare_output_parameters(Parameters &parameters)
  {
    parameters.declare("Output/Directory", "output", ParameterType::directory(),
                       "Relative to where the program is started.");
    parameters.declare("Output/Interval", "auto", ParameterType::duration().or_word("auto"),
                       "Simulated time between outputs. With 0, only the start and the end are "
                       "written. auto is a round time that gives 3 to 100 outputs.");
    parameters.declare("Output/Formats", "vtu, latlon",
                       ParameterType::choices(output_formats().names()),
                       "none, or a list of " + join(output_formats().names()) + ".");
    parameters.declare(
        fields_parameter, "auto", ParameterType::choices(field_names()).or_word("auto"),
        "A list of " + join(field_names()) + ", and the tracers' names. auto is those up to " +
            field_names(n_local_fields).back() + ", and all tracers.");
    TypeRule &type = ParameterStore::of(parameters).at(fields_parameter).type;
    type.later_options = "the tracers' names";
    type.usual_choices = field_names(n_local_fields);
    output_formats().declare_parameters(parameters);
    Probes::declare_parameters(parameters);
  }

  std::vector<Field> output_fields(const Parameters &parameters)
  {
    const std::vector<std::string> names = field_names();
    std::vector<Field> fields;
    for (const std::string &name : known_in_fields(parameters, names))
      fields.push_back(
          static_cast<Field>(std::find(names.begin(), names.end(), name) - names.begin()));
    return fields;
  }

  void resolve_output_fields(Parameters &parameters, const std::vector<std::string> &tracer_names)
  {
    std::vector<std::string> &options =
        ParameterStore::of(parameters).at(fields_parameter).type.options;
    options = field_names();
    options.insert(options.end(), tracer_names.begin(), tracer_names.end());
    if (are_fields_automatic(parameters))
    {
      const std::vector<std::string> names = known_in_fields(parameters, options);
      parameters.resolve(fields_parameter, names.empty() ? "none" : join(names));
    }
    parameters.choices(fields_parameter);
  }

  std::vector<std::string> output_tracers(const Parameters &parameters,
                                          const std::vector<std::string> &tracer_names)
  {
    std::vector<std::string> tracers;
    for (const std::string &name : parameters.choices(fields_parameter))
      if (find_option(name, tracer_names))
        tracers.push_back(name);
    return tracers;
  }

  std::vector<std::string> names_of(const std::vector<Field> &fields,
                                    const std::vector<std::string> &tracers)
  {
    std::vector<std::string> names;
    names.reserve(fields.size() + tracers.size());
    for (const Field field : fields)
      names.emplace_back(describe(field).name);
    names.insert(names.end(), tracers.begin(), tracers.end());
    return names;
  }
} // namespace rkdleg::internal
