#pragma once

namespace rkdleg::internal
{
  /// What each cell holds the modes of. Lambda is the unit sphere's, and (u, v) is the
  /// contravariant velocity on the unit sphere, in m/s.
  enum Component : unsigned int
  {
    lambda_h,
    lambda_hu,
    lambda_hv,
    lambda,
    lambda_b,

    /// Lambda h q of each tracer in turn. Their number is known at run time.
    first_tracer
  };

  /// Lambda h and the momentum.
  constexpr unsigned int n_flow_components = lambda;

  /// The unknowns are those and then the tracers. This is the component of the k-th.
  constexpr unsigned int component_of_unknown(const unsigned int k)
  {
    return k < n_flow_components ? k : k - n_flow_components + first_tracer;
  }
} // namespace rkdleg::internal
