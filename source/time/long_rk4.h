#pragma once

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// Twenty stages of order 4, fitted to the spectra of Q. Its region has another shape than that
  /// of RK4, so it has Courant limits of its own, and its relative step is only what holds for all
  /// of them and for pure rotation. tools/fit_long_integrator.py derives it.
  struct LongRk4 : Integrator
  {
    LongRk4();
  };

  /// Whether an integrator goes by the Courant limits of LongRk4. Any other goes by those of RK4,
  /// times its relative step.
  inline bool has_limits_of_long_rk4(const Integrator &integrator)
  {
    return dynamic_cast<const LongRk4 *>(&integrator) != nullptr;
  }
} // namespace rkdleg::internal
