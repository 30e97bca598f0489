// The passes that every run has, in the order in which a stage takes them.
#pragma once

#include "loop/sweep.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// From `in` and the fluxes to the batch's rate.
  class Integration final : public Pass
  {
  public:
    Integration(const CellKernel &kernel, const Sweep &sweep)
        : Pass(&Profile::cells), kernel(kernel), split_sides(sweep.split_sides)
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    const CellKernel &kernel;
    const SplitSides &split_sides;
  };

  /// Applies the rate to `out` and to the increment, as Stage says.
  class Update final : public Pass
  {
  public:
    explicit Update(const Planet &planet) : Pass(&Profile::update), radius(planet.radius) {}

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    double radius;
  };

  /// In the place of Update: sets `out` to the modes' change in a second.
  class RateOutput final : public Pass
  {
  public:
    explicit RateOutput(const Planet &planet) : Pass(&Profile::update), radius(planet.radius) {}

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    double radius;
  };

  /// Writes the traces of `out`, for the next stage's faces.
  class TraceOutput final : public Pass
  {
  public:
    TraceOutput(const CellKernel &kernel, const Sweep &sweep)
        : Pass(&Profile::update), kernel(kernel), split_sides(sweep.split_sides)
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    const CellKernel &kernel;
    const SplitSides &split_sides;
  };

  /// Finds Scheme::courant_rate() of `out`, if that ends a step.
  class CourantRate final : public Pass
  {
  public:
    explicit CourantRate(const Sweep &sweep) : Pass(&Profile::update), cells(sweep.cells) {}

    void run(const StageContext &stage, BatchWork &batch) override;

    /// Since the last reset().
    double largest() const;
    void reset() { largest_in_lanes = 0.; }

  private:
    const CellBatches &cells;
    Pack largest_in_lanes = 0.;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
