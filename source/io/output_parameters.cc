#include "io/output_parameters.h"
#include "base/text.h"
#include "io/probes.h"

#include <algorithm>

namespace rkdleg::internal
{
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
    names.insert(names.end(), {"none", "time", "mass", "energy", "enstrophy"});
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
    parameters.declare(
        "Output/Interval", "auto", ParameterType::duration().or_word("auto"),
        "Simulated time between outputs. With 0, only the start and the end are written.");
    parameters.declare("Output/Formats", "vtu, latlon",
                       ParameterType::choices(output_formats().names()),
                       "none, or a list of " + join(output_formats().names()) + ".");
    parameters.declare("Output/Fields", join(field_names(n_local_fields)),
                       ParameterType::choices(field_names(n_fields)),
                       "A list of " + join(field_names(n_fields)) + ".");
    output_formats().declare_parameters(parameters);
    Probes::declare_parameters(parameters);
  }

  std::vector<Field> output_fields(const Parameters &parameters)
  {
    const std::vector<std::string> names = field_names();
    std::vector<Field> fields;
    for (const std::string &name : parameters.choices("Output/Fields"))
      fields.push_back(
          static_cast<Field>(std::find(names.begin(), names.end(), name) - names.begin()));
    return fields;
  }
} // namespace rkdleg::internal
