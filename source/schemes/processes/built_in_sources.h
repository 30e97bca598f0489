#pragma once

#include "schemes/processes/user_sources.h"

namespace rkdleg::internal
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
    void add(const CellBatch &batch, const Simd *unknowns, Simd *rate) override;

    /// These two set `growth`, with the drag, and `over_mass`.
    void relax(const CellBatch &batch, const Simd *mass, Simd *rate);
    void start_without_relaxation(const Simd *mass);

    void add_manning(const CellBatch &batch, const Simd *unknowns);

    Workshop &shop;
    const Sources &sources;
    UserSources &user;

    /// Of the batch whose turn it is.
    const StageContext *stage = nullptr;
    const BatchWork *turn = nullptr;
    const Simd *equilibrium = nullptr;

    /// What the momentum gains, as a multiple of itself.
    BatchNodes growth;
    BatchNodes over_mass;
  };
} // namespace rkdleg::internal
