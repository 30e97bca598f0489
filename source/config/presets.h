// Discretization/Preset, which changes the defaults of other parameters.
#pragma once

#include "config/resolver.h"

namespace rkdleg::internal
{
  /// Changes the defaults, and gives a resolver for the result, which has yet to discretise().
  std::unique_ptr<Resolver> resolver_with_preset(Parameters &parameters, const Machine &machine,
                                                 const Report &report);

  /// For printing: with the values that the preset and Mesh/Spacing give, and nothing else
  /// resolved. The preset fast must look at the case, and so throws an InputError if the input is
  /// wrong.
  Parameters with_preset_and_spacing(Parameters parameters, const Machine &machine);
} // namespace rkdleg::internal
