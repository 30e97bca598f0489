#pragma once

#include "base/pack.h"

#include <rkdleg/flux/numerical_flux.h>

#include <memory>

namespace rkdleg::internal
{
  /// As EdgeStates.
  struct SingleEdgeStates
  {
    State<SingleSimd> inner, outer;
  };

  /// As NumericalFlux, in single precision.
  class SingleFlux
  {
  public:
    virtual ~SingleFlux() = default;

    virtual void on_edges(unsigned int n_batches, const SingleEdgeStates *states,
                          const Weighting<SingleSimd> *weightings,
                          Flux<SingleSimd> *fluxes) const = 0;

    virtual State<SingleSimd> at_vertex(const Vertex<SingleSimd> &vertex) const = 0;
  };

  /// A built-in flux is computed in single precision. Any other is called with doubles, and must
  /// outlive the result.
  std::unique_ptr<SingleFlux> in_single_precision(const NumericalFlux &flux,
                                                  const FluxContext &context);
} // namespace rkdleg::internal
