#pragma once

#include "simulation/model_core.h"

namespace rkdleg::internal
{
  /// Copies the scheme's state back only when somebody looks.
  class ModelCore::LiveSnapshot final : public SolutionSnapshot
  {
  public:
    explicit LiveSnapshot(ModelCore &core) : SolutionSnapshot(*core.modes, 0), core(core) {}

    double time() const override { return core.state.time; }

    const std::vector<Sample> &sample(const unsigned int cell, const std::vector<double> &xi,
                                      const std::vector<double> &eta) const override
    {
      core.solution();
      return SolutionSnapshot::sample(cell, xi, eta);
    }

    std::vector<double> sample_tracers(const std::vector<std::string> &names,
                                       const unsigned int cell, const std::vector<double> &xi,
                                       const std::vector<double> &eta) const override
    {
      core.solution();
      return SolutionSnapshot::sample_tracers(names, cell, xi, eta);
    }

  private:
    ModelCore &core;
  };
} // namespace rkdleg::internal
