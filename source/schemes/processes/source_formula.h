#pragma once

#include "input/batch_formula.h"
#include "schemes/processes/workshop.h"

namespace rkdleg::internal
{
  /// A source's formula on one mesh. What depends on the position alone is tabulated.
  class SourceFormula
  {
  public:
    /// With `skips_land`, its value is 0 on dry land, where it need not be finite.
    SourceFormula(const SphereFormula &formula, const Workshop &shop, bool skips_land);

    /// Tabulates a batch, from one array for each of its variables of position.
    void tabulate(unsigned int batch, const Simd *const *position);

    /// At the nodes, from one array for each of Tracers::state_names(). It is valid until the next
    /// call. Throws an InputError if the state is sound and a value is not finite.
    const Simd *values(unsigned int batch, double time, const Simd *const *state);

    bool uses_wind() const { return given.formula.uses("u") || given.formula.uses("v"); }

  private:
    void complain(unsigned int batch, double time, const Simd *const *state,
                  const Simd *result) const;

    const SphereFormula &given;
    const Workshop &shop;
    const BatchFormula formula;
    NodeTable tables;

    /// Empty unless there is land to skip.
    std::vector<Simd> on_water;

    /// For a formula of the position alone: the batches that have been found finite.
    std::vector<bool> is_checked;
  };
} // namespace rkdleg::internal
