// The parameters in Output and Checkpoint. A Model writes no file, but reads files that set them.
#pragma once

#include <rkdleg/base/parameters.h>
#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg::internal
{
  /// The fields before the first that needs an elliptic solve.
  constexpr auto n_local_fields = static_cast<unsigned int>(Field::streamfunction);

  /// Of the first `count` fields.
  std::vector<std::string> field_names(unsigned int count = n_fields);

  /// What a tracer may not be called, in lower case.
  std::vector<std::string> names_in_output();

  void declare_checkpoint_parameters(Parameters &parameters);
  void declare_output_parameters(Parameters &parameters);

  /// The fields in Output/Fields. It passes over other names, since they may be tracers'.
  std::vector<Field> output_fields(const Parameters &parameters);

  /// Lets Output/Fields name the run's tracers, resolves auto, and checks the list.
  void resolve_output_fields(Parameters &parameters, const std::vector<std::string> &tracer_names);

  /// After that, the tracers in it.
  std::vector<std::string> output_tracers(const Parameters &parameters,
                                          const std::vector<std::string> &tracer_names);

  /// Of some fields and then some tracers, which is their order in all files.
  std::vector<std::string> names_of(const std::vector<Field> &fields,
                                    const std::vector<std::string> &tracers);
} // namespace rkdleg::internal
