#pragma once

#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg::internal
{
  class SolutionSnapshot;

  /// The integrals that the equations conserve, in m^3, m^5/s^2 and m/s^2.
  struct Invariants
  {
    double mass = 0, energy = 0, enstrophy = 0;
  };

  /// The normalised error norms of Williamson et al. (1992).
  struct Norms
  {
    double l1, l2, linf;
  };

  constexpr std::array<Field, 3> fields_with_errors = {Field::depth, Field::eastward_wind,
                                                       Field::northward_wind};

  struct TracerFigures
  {
    std::string name;

    /// The integrals of h q and of h |q|, in m^3.
    double mass = 0, absolute_mass = 0;

    /// Over the wet points. It is 0 to 0 if there are none.
    std::array<double, 2> range = {};

    /// Over the wet points, if the tracer is known exactly at this time.
    std::optional<Norms> errors = {};

    bool has_source = false;
  };

  /// Figures of the whole sphere, from the quadrature points.
  struct Diagnostics
  {
    Invariants invariants;

    /// In m^5/s^2. The second is what the fluid has above the same mass at rest.
    double kinetic_energy = 0, available_energy = 0;

    /// About the planet's axis, with the planet's own rotation. In m^5/s.
    double angular_momentum = 0;

    std::array<std::array<double, 2>, n_fields> ranges = {};

    /// If the case has an exact solution.
    std::optional<std::array<Norms, fields_with_errors.size()>> errors;

    std::vector<TracerFigures> tracers;
  };

  /// All ranks must call it. Throws as require_sound() does.
  Diagnostics diagnose(const SolutionSnapshot &snapshot);

  /// Throws a RunError with the time and place if the flow or a tracer is not finite, or a depth
  /// is negative. All ranks must call it.
  void require_sound(const SolutionSnapshot &snapshot);

  /// Throws a RunError for a state that is known to be wrong. If it is sound, its fastest wave is
  /// blamed. All ranks must call it.
  [[noreturn]] void report_blow_up(const SolutionSnapshot &snapshot);
} // namespace rkdleg::internal
