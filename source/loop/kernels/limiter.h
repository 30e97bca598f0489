#pragma once

#include "loop/kernels/kernels.h"
#include "physics/shore.h"
#include "space/cell_shape.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  template <unsigned int K>
  class CellLimiterOf final : public CellLimiter
  {
  public:
    CellLimiterOf(const Basis &basis, const double dry_depth) : dry_depth(dry_depth)
    {
      for (unsigned int q = 0; q < n_points; ++q)
      {
        to_legendre[q] = basis.to_legendre[q];
        weights[q] = basis.weights[q % n] * basis.weights[q / n];
      }
    }

    bool limit(const CellBatch &batch, Pack *modes, Blending &blending) const override
    {
      const Pack zero = 0., one = 1.;
      CellShape<Pack> shape = shape_of(batch, modes);
      const Pack quiet = quiet_share * roughness_threshold(K);
      if (all_positive(std::min(shape.above_shore(dry_depth), quiet - shape.roughness)))
      {
        blending = {zero, Blending::smooth};
        return true;
      }

      bool is_sound = true;
      blending.was_scaled = -shape.lowest;
      if (any_positive(-shape.lowest))
      {
        is_sound = scale_about_means(batch, shape.lowest, modes);
        shape = shape_of(batch, modes);
      }

      const Pack above_shore = shape.above_shore(dry_depth);
      blending.share = if_less(zero, above_shore, zero, one);
      const bool has_shore = any_positive(blending.share);
      const bool is_rough = any_positive(std::min(above_shore, shape.roughness - quiet));
      if (is_rough)
      {
        // The sigmoid of Hennemann et al. (2021), which is 1e-3 at the quiet share.
        const Pack level = shape.roughness * (1 / roughness_threshold(K));
        Pack growth = 9.21 * (1. - std::min(level, one));
        for (unsigned int part = 0; part < n_parts; ++part)
          set_part(growth, part, vector_exp(part_of(growth, part)));
        const Pack sigmoid = 1. / (1. + growth);
        blending.share = std::max(blending.share, if_less(quiet, shape.roughness, sigmoid, zero));
      }
      if (!has_shore)
      {
        blending.kind = is_rough ? Blending::mixed : Blending::smooth;
        return is_sound;
      }

      for (unsigned int q = 0; q < n_points; ++q)
      {
        const Pack h = depth_of(modes[q], batch.geometry[at.over_lambda + q]);
        for (const unsigned int c : {lambda_hu, lambda_hv})
          modes[c * n_points + q] = if_less(Pack(dry_depth), h, modes[c * n_points + q], zero);
      }
      blending.kind = any_positive(above_shore)                 ? Blending::mixed
                      : any_positive(shape.highest - dry_depth) ? Blending::shore
                                                                : Blending::dry;
      return is_sound;
    }

  private:
    static constexpr unsigned int n = K + 1, n_points = n * n;
    static constexpr CellGeometry at{n, SpaceKind::nodal};

    [[gnu::noinline, gnu::flatten]] CellShape<Pack> shape_of(const CellBatch &batch,
                                                             const Pack *modes) const
    {
      std::array<Pack, n_points> h, surface;
      for (unsigned int q = 0; q < n_points; ++q)
      {
        h[q] = depth_of(modes[q], batch.geometry[at.over_lambda + q]);
        surface[q] = h[q] + batch.geometry[at.heights + q];
      }
      return {h.data(), surface.data(), std::integral_constant<unsigned int, n>(),
              to_legendre.data()};
    }

    /// Draws the depth and the momentum towards their means, until the lowest depth is 0 (Xing,
    /// Zhang and Shu 2010). That keeps the mass, as raising a depth would not.
    bool scale_about_means(const CellBatch &batch, const Pack &lowest, Pack *modes) const
    {
      const Pack zero = 0.;
      std::array<Pack, n_points> area;
      const auto mean_of = [&](const Pack *values)
      {
        Pack sum = 0.;
        for (unsigned int q = 0; q < n_points; ++q)
          sum += weights[q] * values[q];
        return sum;
      };
      for (unsigned int q = 0; q < n_points; ++q)
        area[q] = 1. / batch.geometry[at.over_lambda + q];
      const Pack over_area = 1. / mean_of(area.data()), depth = mean_of(modes) * over_area;

      const Pack kept = std::max(depth, zero) / (std::max(depth, zero) - lowest);
      for (unsigned int c = 0; c < n_flow_components; ++c)
      {
        Pack *const values = modes + c * n_points;
        const Pack mean = mean_of(values) * over_area;
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const Pack scaled = kept * values[q] + (1. - kept) * mean * area[q];
          values[q] =
              if_less(lowest, zero, c == lambda_h ? std::max(scaled, zero) : scaled, values[q]);
        }
      }
      return !any_positive(-depth);
    }

    double dry_depth;
    std::array<double, n_points> to_legendre, weights;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
