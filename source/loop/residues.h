// Single precision would round away what a step adds to a deep sea: a tsunami moves 4000 m of water
// by a millimetre, and a float there has steps of a quarter of that. So in the nodal space Lambda h
// is the sum of two floats. The second, its *residue*, follows the other unknowns in a register.
// The kernel finds the surface from the sum's departure from a sea at rest at Problem::datum.
#pragma once

#include "base/pack.h"
#include "state/problem.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// How many a batch has: one for each node, or none.
  inline std::size_t n_residues(const Problem &problem)
  {
    return is_single<Pack> && problem.space.has_subcells() ? problem.space.basis.n_modes : 0;
  }

  /// Sets `sum` to the float nearest to a + b, and `residue` to the rest. That is exact unless b is
  /// the larger.
  RKDLEG_INLINE void add_exactly(const Pack a, const Pack b, Pack &sum, Pack &residue)
  {
    const Pack rounded = a + b;
    residue = b - (rounded - a);
    sum = rounded;
  }

  /// Gives a pair the one form that it has again after a way through a double. It also drops a
  /// residue whose water a sink has taken.
  RKDLEG_INLINE void normalise(Pack &mass, Pack &residue)
  {
    const Pack most = 0x1p-22 * std::abs(mass);
    add_exactly(mass, (std::min(std::max(residue, -most), most) + 2. * most) - 2. * most, mass,
                residue);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
