#pragma once

#include "input/batch_formula.h"
#include "loop/terms/workshop.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// A source's formula on one mesh. What depends on the position alone is tabulated.
  class SourceFormula
  {
  public:
    /// With `skips_land`, its value is 0 on dry land, where it need not be finite.
    SourceFormula(const SphereFormula &formula, const Workshop &shop, bool skips_land);

    /// Tabulates a batch, from one array for each of its variables of position. There,
    /// a node's parts follow each other.
    void tabulate(unsigned int batch, const Simd *const *position);

    /// At the nodes, from one array for each of Tracers::state_names(). It is valid until the next
    /// call. Throws an InputError if the state is sound and a value is not finite.
    const Pack *values(unsigned int batch, double time, const Pack *const *state);

    bool uses_wind() const { return given.formula.uses("u") || given.formula.uses("v"); }

  private:
    /// The formula is always computed in double precision.
    const Pack *evaluate(unsigned int batch, double time, const Pack *const *state);

    void complain(unsigned int batch, double time, const Pack *const *state,
                  const Pack *result) const;

    const SphereFormula &given;
    const Workshop &shop;
    const BatchFormula formula;
    BatchTable<Simd> tables;

    /// In single precision: the state, each of whose arrays is empty unless the formula uses it,
    /// and the result.
    std::vector<std::vector<Simd>> wide_state;
    std::vector<const Simd *> wide_starts;
    std::vector<Pack> rounded;

    /// Empty unless there is land to skip.
    std::vector<Pack> on_water;

    /// For a formula of the position alone: the batches that have been found finite.
    std::vector<bool> is_checked;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
