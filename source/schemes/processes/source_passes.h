// The passes of the sources, in the order in which a stage takes them.
#pragma once

#include "schemes/processes/user_sources.h"

namespace rkdleg::internal
{
  /// Sets the gain of all sources, and the water that they add, for Integration to apply.
  class SourceGain final : public Pass
  {
  public:
    explicit SourceGain(Workshop &shop) : Pass(&Profile::cells), shop(shop), user(shop) {}

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    /// Also sets `growth`, with the drag.
    void add_water(const BatchWork &batch, const UserSources::Tendencies &given);
    void add_manning(const StageContext &stage, const BatchWork &batch);
    void add_wind(const BatchWork &batch, const Simd *tendency, std::size_t axis);

    Workshop &shop;
    UserSources user;

    /// What the momentum gains, as a multiple of itself.
    BatchNodes growth;
  };

  /// Takes a recorded rate away from the flow's.
  class Holding final : public Pass
  {
  public:
    /// `shop` has the state of the batch only if `has_state`.
    Holding(Workshop &shop, bool has_state);

    void run(const StageContext &stage, BatchWork &batch) override;

    /// While it is set, the pass records the rate instead.
    bool records = false;

  private:
    Workshop &shop;
    bool has_state;
    NodeTable held;
  };

  /// With the limiter, once all rates are known: cuts the sinks, so that a forward Euler step
  /// leaves water at each node.
  class SinkLimiting final : public Pass
  {
  public:
    explicit SinkLimiting(Workshop &shop) : Pass(&Profile::cells), shop(shop) {}

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    Workshop &shop;
  };
} // namespace rkdleg::internal
