// The parts of the time loop that are compiled for each degree, each degree in a unit of its own.
#pragma once

#include "loop/kernels/element.h"
#include "loop/kernels/flow_kernel.h"
#include "space/space.h"

#include <memory>
#include <optional>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The limiter's work on a batch of nodal cells after an update, compiled for each degree.
  class CellLimiter
  {
  public:
    virtual ~CellLimiter() = default;

    /// Makes the depths not negative, stops the water that is thinner than the dry depth, and sets
    /// the blending for the next stage. Done twice, it changes nothing more. It returns false if a
    /// cell's mean depth is negative, which only a shorter step can mend.
    virtual bool limit(const CellBatch &batch, Pack *modes, Blending &blending) const = 0;
  };

  struct KernelSettings
  {
    double gravity;   ///< m/s^2
    bool is_balanced; ///< and else the form is the published one
    double datum;     ///< as Problem::datum

    /// In m. It is empty without the limiter.
    std::optional<double> dry_depth;

    bool has_friction = false;
  };

  struct Kernels
  {
    std::unique_ptr<Element> element;
    std::unique_ptr<FlowKernel> flow;

    /// Null without the limiter.
    std::unique_ptr<CellLimiter> limiter;
  };

  template <unsigned int degree>
  Kernels make_kernels_of_degree(const Space &space, const KernelSettings &settings);

  /// The space must outlive them.
  template <unsigned int highest = RKDLEG_MAX_DEGREE>
  Kernels make_kernels(const Space &space, const KernelSettings &settings)
  {
    if constexpr (highest > 1)
      if (space.degree < highest)
        return make_kernels<highest - 1>(space, settings);
    AssertDimension(space.degree, highest);
    return make_kernels_of_degree<highest>(space, settings);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
