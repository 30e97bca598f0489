// For the parameters of this folder, which a user's program may have declared as its own.
#pragma once

#include "base/units.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  /// Whether a formula is just the number 0.
  inline bool is_zero(const std::string &formula)
  try
  {
    return parse_number(formula) == 0;
  }
  catch (const Complaint &)
  {
    return false;
  }

  /// It is 0 unless the parameter is the library's.
  inline double added_number(const Parameters &parameters, const std::string &name)
  {
    return is_stated(parameters, name) ? parameters.number(name) : 0;
  }
} // namespace rkdleg::internal
