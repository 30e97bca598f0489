#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// After the update and the depth's limiter: keeps the tracers within their bounds, and mends
  /// those of a cell whose depth was negative.
  class TracerLimiter
  {
  public:
    /// `batch` is the one whose turn it is.
    explicit TracerLimiter(Batch &batch)
        : batch(batch), element(batch.element), tracers(batch.problem.tracers),
          n_sides_apart(batch.problem.space.has_side_nodes() ? 0 : element.n_side_points),
          cells(tracers.size()), directions(tracers.size() * (element.n_modes + element.n_points))
    {
    }

    /// The batch must look at these modes, and have found nothing of them yet.
    void limit(Pack *modes);

  private:
    using Group = std::vector<unsigned int>;

    Pack *modes_of(unsigned int tracer) const;

    /// The mode that is the mean stays as it is, so that not even rounding changes the mass.
    std::size_t first_changed_mode() const { return element.has_mean_mode() ? 1 : 0; }

    /// Sets a tracer's mean. One that has a source is 0 where that would be negative.
    void take_mean(unsigned int tracer);

    void limit_group(const Group &group);

    /// The share of their departure from their means that all members may keep.
    Pack share_kept(const Group &group);

    /// One step towards the nearest polynomials within the bounds, in the lanes that keep less than
    /// all. It changes them far less than draw_towards() would.
    void move_towards_bounds(const Group &group, const Pack &kept);

    /// Draws a tracer towards a uniform mixing ratio, and keeps this share of its own.
    void draw_towards(const Pack &ratio, const Pack &kept, Pack *tracer) const;

    Batch &batch;
    const Element &element;
    const Tracers &tracers;

    /// The points of the sides that are not among the nodes: all of them, or none.
    const std::size_t n_sides_apart;

    /// The batch's modes, which start with those of Lambda h.
    Pack *mass = nullptr;

    /// Of each tracer's mixing ratio in the batch.
    struct Ratio
    {
      Pack mean, rounding;
      BatchSides on_sides;
    };
    std::vector<Ratio> cells;

    /// For each tracer: modes of Lambda h q, and then its mixing ratio at the nodes.
    std::vector<Pack> directions;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
