// The passes of the sources, in the order in which a stage takes them.
#pragma once

#include "loop/terms/user_sources.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Sets the gain of the user's sources, for Integration to apply.
  class SourceGain final : public Pass
  {
  public:
    SourceGain(Workshop &shop, UserSources &user) : Pass(&Profile::cells), shop(shop), user(user) {}

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    void set_water(const StageContext &stage, const BatchWork &batch, const Pack *tendency);
    void add_wind(const BatchWork &batch, const Pack *tendency, std::size_t axis);

    Workshop &shop;
    UserSources &user;
  };

  /// Takes a recorded rate away from the flow's.
  class Holding final : public Pass
  {
  public:
    explicit Holding(Workshop &shop);

    void run(const StageContext &stage, BatchWork &batch) override;

    /// While it is set, the pass records the rate instead.
    bool records = false;

  private:
    Workshop &shop;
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
} // namespace rkdleg::internal::RKDLEG_PRECISION
