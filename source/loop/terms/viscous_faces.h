#pragma once

#include "loop/terms/workshop.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// What a cell shows its neighbours, in its own directions. Each of the three pairs is a value,
  /// whose jump is penalised, and then a flux, whose mean is taken.
  struct ViscousFields
  {
    enum Pair : unsigned int
    {
      normal_wind,     ///< A and the divergence
      tangential_wind, ///< B and the vorticity
      surface          ///< eta and N
    };

    explicit ViscousFields(const Problem &problem)
        : first(problem.viscosity.wind > 0 ? normal_wind : surface),
          end(problem.viscosity.surface > 0 ? surface + 1 : surface), depth(2 * (end - first)),
          count(depth + (problem.has_limiter ? 1 : 0))
    {
    }

    unsigned int value(const unsigned int pair) const { return 2 * (pair - first); }
    unsigned int flux(const unsigned int pair) const { return value(pair) + 1; }

    /// The pairs that the run has.
    unsigned int first, end;

    /// With the limiter, the last field is the depth. A shallow cell reverses its sign.
    unsigned int depth, count;
    static constexpr unsigned int most = 7;
  };

  /// The interior penalty method on the sides of a batch.
  class ViscousFaces
  {
  public:
    ViscousFaces(Workshop &shop, const ViscousFields &fields, const SideValues &sides);

    /// Sets the two below, and Workshop::diffusion_on_links.
    void solve(const BatchWork &batch);

    /// For each pair: the jump that the cell adds to its gradient, and the side's flux.
    std::array<BatchSides, 3> jumps, fluxes;

  private:
    template <bool has_wind, bool has_surface>
    void solve_with(const BatchWork &batch);

    template <bool has_wind, bool has_surface>
    void solve_hanging(const HangingSide &side, double width, LinkFluxes &diffusion);

    Workshop &shop;
    const ViscousFields fields;
    const SideValues &sides;
    double penalty;
    std::vector<Pack> outer_values;
  };

  /// How much higher the outer surface counts, between two nodes of which one is shallow.
  template <typename Number>
  RKDLEG_INLINE Number available_rise(const Number &rise, const Number &own_depth,
                                      const Number &outer_depth)
  {
    return std::min(std::max(rise, -own_depth), outer_depth);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
