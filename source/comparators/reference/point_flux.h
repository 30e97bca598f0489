#pragma once

#include "comparators/reference/sphere.h"

#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg::internal::reference
{
  /// One cell's solution at a point.
  struct Trace
  {
    Metric metric;
    unsigned int panel;
    double depth, bottom;
    Vector3 velocity;
  };

  /// What crosses a face, for each unit of its length.
  struct Crossing
  {
    double mass;
    Vector3 momentum;

    /// The height over which the flux was given its depths.
    double bottom;
  };

  /// Between two states. The normal points away from the inner one.
  Crossing two_state_flux(const NumericalFlux &flux, const Trace &inner, const Trace &outer,
                          const Vector3 &normal);

  /// Under a prescribed wind, for which it takes the mean of both. Only mass crosses.
  Crossing upwind_flux(const Trace &inner, const Trace &outer, const Vector3 &normal);

  /// A face that leaves a vertex, with the cell that follows it anticlockwise.
  struct Spoke
  {
    Vector3 ray;
    Trace trace;
  };

  /// The state that the flux evolves from all the cells at a vertex, which come in any order.
  Trace evolve(const NumericalFlux &flux, std::vector<Spoke> spokes);

  /// The physical flux of one state.
  Crossing flux_across(const Trace &state, const Vector3 &normal, double gravity);
} // namespace rkdleg::internal::reference
