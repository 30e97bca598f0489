// The passes of the tracers, in the order in which a stage takes them.
#pragma once

#include "loop/terms/workshop.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// After Integration: the tracers' rate, from the flux of mass and the neighbours' mixing ratios.
  class TracerTransport final : public Pass
  {
  public:
    TracerTransport(Workshop &shop, const SideValues &sides);

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    void add_diffusion();

    /// Puts the whole flux of each tracer through the hanging sides in the place of its outer
    /// ratio.
    void cross_hanging_faces(const BatchWork &batch);
    LinkFluxes flow_across(const HangingSide &side, const Real *traces) const;
    void carry_across(const HangingSide &side, const LinkFluxes &mass);

    /// What a tracer gains at the nodes, or null.
    const Pack *gain_of(unsigned int tracer, const BatchWork &batch);

    Workshop &shop;
    const Tracers &tracers;
    const SideValues &sides;

    /// The tracers' initial values, for water that falls on dry land. It is empty if none can.
    NodeTable on_land;

    std::vector<Pack> outer;
    BatchSides inflow;
    BatchNodes gain;
  };

  /// After the update and the depth's limiter: keeps the tracers of `out` within their bounds.
  class TracerLimiting final : public Pass
  {
  public:
    explicit TracerLimiting(Workshop &shop)
        : Pass(&Profile::update), shop(shop),
          directions(shop.problem.tracers.size() * (shop.n_modes + shop.n_points))
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    using Group = std::vector<unsigned int>;

    Pack *modes_of(unsigned int tracer) const;
    Pack mean_of(const Pack *modes) const;

    /// Sets a tracer's mean. One that has a source is 0 where that would be negative.
    void take_mean(unsigned int tracer, const StageContext &stage, const BatchWork &batch);

    void limit(const Group &group);

    /// The share of their departure from their means that all members may keep.
    Pack share_kept(const Group &group);

    /// One step towards the nearest polynomials within the bounds, in the lanes that keep less than
    /// all. It changes them far less than draw_towards() would.
    void move_towards_bounds(const Group &group, const Pack &kept);

    /// Draws a tracer towards a uniform mixing ratio, and keeps this share of its own.
    void draw_towards(const Pack &ratio, const Pack &kept, Pack *tracer) const;

    Workshop &shop;

    /// The batch's modes, which start with those of Lambda h.
    Pack *mass = nullptr;

    /// Of each tracer's mixing ratio in the batch.
    struct Ratio
    {
      Pack mean, rounding;
    };
    std::array<Ratio, max_tracers> cells;

    /// For each tracer: modes of Lambda h q, and then its mixing ratio at the nodes.
    std::vector<Pack> directions;
  };

  /// Writes the mixing ratios of `out` on the sides, for the next stage.
  class TracerOutput final : public Pass
  {
  public:
    TracerOutput(const Workshop &shop, SideValues &sides)
        : Pass(&Profile::update), shop(shop), sides(sides)
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override
    {
      const Pack *const modes = stage.out + batch.first;
      shop.kernel->side_ratios(modes, modes + n_flow_components * shop.n_modes,
                               shop.problem.tracers.size(), sides.stride,
                               sides.to_write(batch.index));
    }

  private:
    const Workshop &shop;
    SideValues &sides;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
