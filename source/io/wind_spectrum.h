#pragma once

#include "data/harmonics.h"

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

    /// The transform's cost grows with the cube of the degree, and falls on rank 0.
    static constexpr unsigned int max_automatic_degree = 1023, max_stated_degree = 2047;

    /// For a mesh whose finest cells would have this many nodes along a panel's edge. Unless a
    /// degree is stated, it goes up to their shortest wave.
    WindSpectrum(std::optional<unsigned int> stated_degree, unsigned int nodes_per_edge);

    /// On rank 0, for the degrees from 0 to the highest. All ranks must call it.
    std::vector<Energy> of(const Snapshot &snapshot) const;

  private:
    unsigned int highest_degree;
    Rings rings;
  };
} // namespace rkdleg::internal
