// The parameters in Topography, which give any case the bottom of a file.
#pragma once

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  void declare_topography(Parameters &parameters);

  bool has_topography(const Parameters &parameters);

  /// The case with that bottom, and its own surface and winds. It has no exact solution.
  std::unique_ptr<Case> with_topography(std::unique_ptr<Case> flow_case,
                                        const CaseContext &context);
} // namespace rkdleg::internal
