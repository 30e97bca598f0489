// How the sources, the viscosity, the tracers and a prescribed wind go with the other settings.
#pragma once

#include "state/problem.h"

#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// Gives them to the problem. Throws an InputError for one that is wrong, or that the method or
  /// the case cannot have.
  void read_processes(Parameters &parameters, Problem &problem);

  /// These all need nodes on the sides of a cell.
  void refuse_what_gauss_lacks(const Parameters &parameters, const Problem &problem);

  /// Throws an InputError if the integrator or the step rule cannot keep the tracers' bounds.
  void require_bounded_steps(const Parameters &parameters, const Problem &problem,
                             const Integrator &integrator);

  /// Finds the time scale of the sources' formulas, and reports one that is short.
  void allow_for_formulas(Problem &problem, const std::function<void(const std::string &)> &report);
} // namespace rkdleg::internal
