#pragma once

#include "loop/kernels/kernels.h"
#include "support.h"

namespace rkdleg::internal
{
  /// Calls test(space) for the four spaces at each degree up to `highest`.
  template <typename Test>
  void for_each_space(const unsigned int highest, const Test &test)
  {
    for (const SpaceKind kind : {SpaceKind::P, SpaceKind::Q, SpaceKind::nodal, SpaceKind::gauss})
      for (unsigned int degree = 1; degree <= std::min<unsigned int>(highest, RKDLEG_MAX_DEGREE);
           ++degree)
      {
        const Space space(kind, degree);
        SCOPED_TRACE(space.label());
        test(space);
      }
  }
} // namespace rkdleg::internal
