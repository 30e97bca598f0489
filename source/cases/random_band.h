// What the case random and the stirring share: a band of degrees, and a seed.
#pragma once

#include "data/harmonics.h"

#include <rkdleg/base/parameters.h>

#include <optional>

namespace rkdleg::internal
{
  /// Random harmonics of some degrees, which depend on nothing but the seed and a number.
  class RandomBand
  {
  public:
    /// The sections of its parameters Degrees and Seed. Each has random numbers of its own.
    static constexpr const char *of_case = "Case/Random/", *of_stirring = "Stirring/";

    static void declare_degrees(Parameters &parameters, const std::string &section,
                                const std::string &usual);
    static void declare_seed(Parameters &parameters, const std::string &section);

    /// Whether a run has read the band of this section.
    static bool is_used(const Parameters &parameters, const std::string &section);

    /// The parameters of the seeds that a run has read.
    static std::vector<std::string> seeds_in_use(const Parameters &parameters);

    RandomBand(const Parameters &parameters, const std::string &section);

    /// Gaussian coefficients. Each degree's mean square over the sphere is expected to be 1.
    Harmonics draw(long number) const;

    /// If the mesh is too coarse for the band: what follows a parameter's value in a warning.
    std::optional<std::string> doubt_mesh(const Parameters &parameters) const;

    unsigned int n_degrees() const { return last - first + 1; }

    unsigned int first = 0, last = 0;

  private:
    std::string section;
    unsigned int seed;
  };
} // namespace rkdleg::internal
