#pragma once

#include "loop/batch_panels.h"
#include "loop/terms/source_formula.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The tendencies that a user or a case has written: formulas, sources in C++, and the case's
  /// water. They know east and north, and not the chart.
  class UserSources
  {
  public:
    explicit UserSources(Workshop &shop);

    /// At the nodes of a batch, in m/s and m/s^2. What no source has is null.
    struct Tendencies
    {
      const Pack *depth, *eastward_wind, *northward_wind;
    };

    /// From the workshop's state. It also sets NodeWork::tracer_sources.
    Tendencies evaluate(const BatchWork &batch, double time);

    /// The surface that the relaxation draws towards, in m. If it depends on the state, evaluate()
    /// must come first.
    const Pack *equilibrium(const BatchWork &batch, const double time)
    {
      return surface->values(batch.index, time, state.data());
    }

    /// Whether evaluate() has anything to do.
    bool needs_state() const
    {
      return !sums.empty() || (surface && problem.sources.equilibrium->depends_on_state()) ||
             std::any_of(formulas.begin(), formulas.end(),
                         [](const auto &formula) { return formula.has_value(); });
    }

    /// The contravariant components of the unit vectors to the east and to the north: four arrays,
    /// x and y of the first and then of the second. They exist if a source reads or drives the
    /// wind.
    const Pack *frames(const unsigned int batch) const { return frame_table[batch]; }

  private:
    void tabulate(const std::vector<SourceFormula *> &all);
    void find_winds(unsigned int batch);

    /// Adds to arrays for the depth, the two winds and each tracer.
    void add_named(const BatchWork &batch, double time, bool fixed, Pack *sums);

    Workshop &shop;
    const Problem &problem;

    /// Of the depth, the two winds, and each tracer.
    std::vector<std::optional<SourceFormula>> formulas;
    std::optional<SourceFormula> surface;

    bool reads_wind = false, has_changing_named = false;
    NodeTable frame_table;
    std::vector<BatchPanels> panels;

    /// What the fixed sources in C++ give, and the batches for which they have been asked.
    NodeTable fixed_named;
    std::vector<bool> has_fixed_named;

    BatchNodes eastward_wind, northward_wind;
    std::vector<const Pack *> state;

    /// Of the batch, in the order of `formulas`, if there is more than formulas to add up.
    std::vector<Pack> sums;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
