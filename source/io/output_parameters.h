// The parameters in Output and Checkpoint. A Model writes no file, but reads files that set them.
#pragma once

#include <rkdleg/base/parameters.h>
#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg::internal
{
  struct Problem;

  constexpr const char *arrival_height_parameter = "Output/Arrival height";

  /// The fields before the first that needs an elliptic solve.
  constexpr auto n_local_fields = static_cast<unsigned int>(Field::streamfunction);

  /// Of the first `count` fields.
  std::vector<std::string> field_names(unsigned int count = n_fields);

  /// What a tracer may not be called, in lower case.
  std::vector<std::string> names_in_output();

  void declare_checkpoint_parameters(Parameters &parameters);
  void declare_output_parameters(Parameters &parameters);

  /// The fields in Output/Fields. It passes over other names, since they may be tracers'. A
  /// tracer with the name of a field takes that field's place.
  std::vector<Field> output_fields(const Parameters &parameters,
                                   const std::vector<std::string> &tracer_names = {});

  /// Sets what a problem must remember for these fields and for the windows. It has its space.
  void choose_memories(const Parameters &parameters, const std::vector<Field> &fields,
                       Problem &problem);

  /// Lets Output/Fields name the run's tracers, resolves auto, and checks the list.
  void resolve_output_fields(Parameters &parameters, const std::vector<std::string> &tracer_names);

  /// After that, the tracers in it.
  std::vector<std::string> output_tracers(const Parameters &parameters,
                                          const std::vector<std::string> &tracer_names);

  /// Of some fields and then some tracers, which is their order in all files.
  std::vector<std::string> names_of(const std::vector<Field> &fields,
                                    const std::vector<std::string> &tracers);
} // namespace rkdleg::internal
