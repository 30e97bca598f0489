#pragma once

#include "config/options.h"
#include "time/pace.h"

namespace rkdleg::internal
{
  /// For a problem whose discretisation and steps are chosen, before the choices are recorded.
  Cures cures_for(const Parameters &parameters, const Options &options, const Problem &problem,
                  const Pace &pace, const std::vector<Need> &needs);
} // namespace rkdleg::internal
