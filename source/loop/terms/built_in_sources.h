#pragma once

#include "loop/terms/user_sources.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The relaxation, the drag and Manning's friction. They need no frame and no velocity, so the
  /// pass only gets them ready, and the kernel calls add() with its own values at the nodes.
  class BuiltInSources final : public Pass, private NodeSources
  {
  public:
    BuiltInSources(Workshop &shop, UserSources &user)
        : Pass(&Profile::cells), shop(shop), sources(shop.problem.sources), user(user)
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    void add(const CellBatch &batch, const Pack *unknowns, Pack *rate) override;

    /// With the drag.
    void relax(const CellBatch &batch, const Pack *unknowns, Pack *rate);

    void add_manning(const CellBatch &batch, const Pack *unknowns, Pack *rate) const;

    Workshop &shop;
    const Sources &sources;
    UserSources &user;

    /// Of the batch whose turn it is.
    const StageContext *stage = nullptr;
    const BatchWork *turn = nullptr;
    const Pack *equilibrium = nullptr;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
