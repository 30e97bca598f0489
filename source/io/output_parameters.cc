#include "io/output_parameters.h"
#include "base/text.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "io/probes.h"
#include "io/windows.h"
#include "state/memory_fields.h"
#include "state/problem.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *fields_parameter = "Output/Fields";
    constexpr double usual_arrival_height = 0.01;

    /// A tracer may have the name of a later field, as it could before there was that field.
    constexpr auto n_reserved_fields = static_cast<unsigned int>(Field::highest_speed);

    /// The names of the fields, but for those that tracers have taken.
    std::vector<std::string> free_field_names(const std::vector<std::string> &tracer_names)
    {
      std::vector<std::string> names;
      for (const std::string &name : field_names())
        if (!find_option(name, tracer_names))
          names.push_back(name);
      return names;
    }

    bool are_fields_automatic(const Parameters &parameters)
    {
      return folded(ParameterStore::of(parameters).at(fields_parameter).typed) == "auto";
    }

    /// The fields and the tracers that Output/Fields names.
    std::vector<std::string> known_in_fields(const Parameters &parameters,
                                             const std::vector<std::string> &tracer_names)
    {
      // Only a checkpoint gives auto a value.
      const std::optional<std::string> list = are_fields_automatic(parameters)
                                                  ? auto_value_of(parameters, fields_parameter)
                                                  : parameters.text(fields_parameter);
      std::vector<std::string> options =
          list ? free_field_names(tracer_names) : field_names(n_local_fields);
      options.insert(options.end(), tracer_names.begin(), tracer_names.end());
      if (!list)
        return options;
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
    std::vector<std::string> names = field_names(n_reserved_fields);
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
    Window::declare_parameters(parameters);
    declare_added(parameters, arrival_height_parameter,
                  ParameterType::number(Range::at_least(1e-9)),
                  "In m. For arrival_time, a wave has arrived once the surface has departed this "
                  "far from its initial value.",
                  exact_text(usual_arrival_height));
  }

  std::vector<Field> output_fields(const Parameters &parameters,
                                   const std::vector<std::string> &tracer_names)
  {
    const std::vector<std::string> names = field_names();
    std::vector<Field> fields;
    for (const std::string &name : known_in_fields(parameters, tracer_names))
      if (!find_option(name, tracer_names))
        fields.push_back(
            static_cast<Field>(std::find(names.begin(), names.end(), name) - names.begin()));
    return fields;
  }

  void choose_memories(const Parameters &parameters, const std::vector<Field> &fields,
                       Problem &problem)
  {
    const auto is_asked_for = [&](const Field field)
    { return std::count(fields.begin(), fields.end(), field) > 0; };
    problem.remembered.clear();
    for (const MemoryField &memory : memory_fields)
      if (is_asked_for(memory.field) ||
          (memory.is_kept_with_subcells && problem.space.has_subcells()))
        problem.remembered.push_back(memory.field);

    // Other runs do without the ground, and so keep their checkpoints in version 3.
    problem.remembers_ground =
        problem.allows_dry_land() && problem.finest_level() > 0 &&
        (is_asked_for(Field::highest_speed) || is_asked_for(Field::arrival_time) ||
         Window::are_asked_for(parameters));
    if (is_asked_for(Field::arrival_time))
      problem.arrival_height = is_the_librarys(parameters, arrival_height_parameter)
                                   ? parameters.number(arrival_height_parameter)
                                   : usual_arrival_height;
  }

  void resolve_output_fields(Parameters &parameters, const std::vector<std::string> &tracer_names)
  {
    std::vector<std::string> &options =
        ParameterStore::of(parameters).at(fields_parameter).type.options;
    options = free_field_names(tracer_names);
    options.insert(options.end(), tracer_names.begin(), tracer_names.end());
    if (are_fields_automatic(parameters))
    {
      const std::vector<std::string> names = known_in_fields(parameters, tracer_names);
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
