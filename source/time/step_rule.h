#pragma once

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal
{
  /// What a Courant number means.
  struct StepRule
  {
    /// The Courant number of a step of one second. The wind (u, v) and the speeds of gravity waves
    /// across x and y are in cells a second.
    template <typename Number>
    Number rate(const Number &u, const Number &v, const Number &cx, const Number &cy) const
    {
      if (is_papers)
        return std::max(std::abs(u + cx) + std::abs(v + cy), std::abs(u - cx) + std::abs(v - cy));

      // std::max() would drop a NaN, by which the caller knows of a failure.
      const Number sum =
          wave_weight * (cx + cy) + wind_weight * (std::abs(u) + std::abs(v)) + rotation;
      return if_less(sum, Number(least), Number(least), sum);
    }

    /// What the terms add to that. `across_x` and `across_y` are the cells in a metre along the
    /// gradients of x and y.
    template <typename Number>
    Number rate_of_terms(const Number &across_x, const Number &across_y) const
    {
      return damping + diffusion * (square(across_x) + square(across_y));
    }

    /// The paper's rule lets the two components of the wind cancel, so its stability limit depends
    /// on the flow. The other has one limit for all flows.
    bool is_papers = true;

    double wind_weight = 1;
    double rotation = 0; ///< 1/s

    /// It is 0 under a prescribed wind.
    double wave_weight = 1;

    double least = 0; ///< 1/s

    /// The weights of rate_of_terms().
    double damping = 0, diffusion = 0;
  };
} // namespace rkdleg::internal
