// The energy that the flow could give up. The total energy hides it, being mostly that of the fluid
// at rest.
#pragma once

#include "diagnostics/diagnostics.h"
#include "state/solution.h"

namespace rkdleg::internal
{
  /// What the potential energy is above that of the same mass under one level surface, in m^5/s^2.
  /// All ranks must call it.
  double available_potential_energy(const Solution &solution);

  /// Without forcing, the available energy cannot grow. This tells when it does.
  class EnergyWatch
  {
  public:
    explicit EnergyWatch(const Problem &problem);

    /// Whether it has anything to tell from further figures.
    bool is_active() const { return is_on; }

    /// Takes the figures of a later time, in s. It returns a warning at most once.
    std::optional<std::string> doubt(const Diagnostics &diagnostics, double time);

  private:
    const Problem &problem;
    bool is_on;

    /// The least available energy so far, and its time.
    double least = std::numeric_limits<double>::infinity(), time_of_least = 0;
  };
} // namespace rkdleg::internal
