#pragma once

#include "loop/terms/prescribed_wind.h"
#include "loop/terms/source_passes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Makes the passes of the sources, the viscosity, the tracers and a prescribed wind, and says
  /// where they stand in a stage.
  class Processes
  {
  public:
    /// Whether the problem has any.
    static bool are_in(const Problem &problem);

    /// All ranks must call it.
    Processes(const Solution &solution, Sweep &sweep, std::unique_ptr<NodeKernel> kernel);

    /// What has been added since the last call, as Scheme::added_in_step().
    std::vector<double> take_added();

    /// Around Integration, and between the depth's limiter and the traces.
    Passes before_integration, after_integration, before_traces;

    /// Null unless the problem has them. Holding is the first pass after Integration.
    Holding *holding = nullptr;
    PrescribedWind *wind = nullptr;

  private:
    Workshop shop;
    UserSources user;
    PassStore store;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
