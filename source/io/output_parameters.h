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

  /// Reads Output/Fields.
  std::vector<Field> output_fields(const Parameters &parameters);
} // namespace rkdleg::internal
