// The filter of doc/method/scheme.md, for one cell or for a SIMD batch of them.
#pragma once

#include "base/pack.h"
#include "space/basis.h"

namespace rkdleg::internal
{
  class Filter
  {
  public:
    /// For the Legendre modes of a space: those of P, or else those of Q.
    Filter(const SpaceKind space, const unsigned int degree)
    {
      const SpaceKind kind = space == SpaceKind::P ? space : SpaceKind::Q;
      n_modes = row_start(kind, degree, degree + 1);
      for (unsigned int c = 0, m = 0; c < 2; ++c)
        for (unsigned int j = 0; j <= degree; ++j)
          for (unsigned int i = 0; i < row_length(kind, degree, j); ++i, ++m)
            if (degree == 1 ? i + j == 2 : i == degree || j == degree)
              highest.push_back(m);
    }

    /// Finds what the filter adds to `momentum`, the modes of Lambda hu and then those of Lambda
    /// hv. It spares those of a `held` background, unless that is null. `mass` is the mean of
    /// Lambda h, and `slowness` the step over the cell's width, in s/m. It returns false, and
    /// leaves `change` unset, if there is nothing to add.
    template <typename Number>
    bool find_change(const Number *momentum, const Number *held, const Number &mass,
                     const Number &slowness, Number *change) const
    {
      const auto departure = [&](const unsigned int m)
      { return held != nullptr ? momentum[m] - held[m] : momentum[m]; };
      Number along_x = 0., along_y = 0., high = 0.;
      for (unsigned int m = 0; m < n_modes; ++m)
      {
        along_x += square(momentum[m]);
        along_y += square(momentum[n_modes + m]);
      }
      for (const unsigned int m : highest)
        high += square(departure(m));
      const Number all = along_x + along_y, excess = high - rough_share * all;
      if (!any_positive(excess))
        return false;

      const Number loss =
          if_less(Number(0.), excess,
                  Number(std::exp(-strength * std::sqrt(all) / mass * slowness) - 1.), Number(0.));
      std::fill_n(change, 2 * n_modes, Number(0.));
      for (const unsigned int m : highest)
        change[m] = loss * departure(m);
      return true;
    }

    /// The same for one cell, in place.
    bool apply(double *momentum, const double *held, const double mass, const double slowness) const
    {
      std::array<double, std::size_t{2} * max_modes> change;
      if (!find_change(momentum, held, mass, slowness, change.data()))
        return false;
      for (const unsigned int m : highest)
        momentum[m] += change[m];
      return true;
    }

  private:
    static constexpr double rough_share = 0.05, strength = 16;

    /// Of one component.
    unsigned int n_modes;

    /// The modes of both components that have the degree K in either direction. At degree 1 it is
    /// in both, since a mere slope is part of any smooth flow.
    std::vector<unsigned int> highest;
  };
} // namespace rkdleg::internal
