#pragma once

#include <rkdleg/base/parameters.h>

#include <map>

namespace rkdleg::internal
{
  /// The parameters that a resumed run must share with its checkpoint, and their values.
  using Identity = std::map<std::string, std::string>;

  /// Of those among them that have been read.
  Identity identity_of(const Parameters &parameters);

  /// Lets a start date of auto take the stored one. Then throws an InputError that names the
  /// parameters that differ, if any do, and ends with the cure.
  void require_same_run(Parameters &parameters, const Identity &stored, const std::string &cure);
} // namespace rkdleg::internal
