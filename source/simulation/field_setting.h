#pragma once

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal
{
  /// Model::set_fields().
  void set_fields(ModelCore &core, const std::map<std::string, Model::Values> &fields,
                  bool balance);
} // namespace rkdleg::internal
