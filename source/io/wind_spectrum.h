#pragma once

#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg::internal
{
  /// Splits the area mean of half the squared wind by the degree of the vector spherical harmonics.
  class WindSpectrum
  {
  public:
    /// At one degree, in m^2/s^2.
    struct Energy
    {
      double rotational = 0, divergent = 0;
    };

    /// The result is exact if the wind has no part beyond `wind_degree`.
    WindSpectrum(unsigned int highest_degree, unsigned int wind_degree);

    /// On rank 0, for the degrees from 0 to the highest. All ranks must call it.
    std::vector<Energy> of(const Snapshot &snapshot) const;

  private:
    unsigned int highest_degree;

    /// Of a Gaussian grid. Each northern ring is followed by its mirror image, since libsharp takes
    /// such a pair at the cost of one.
    std::vector<double> colatitudes;

    /// The solid angle that a point of each ring stands for.
    std::vector<double> weights;

    int ring_length;
  };
} // namespace rkdleg::internal
