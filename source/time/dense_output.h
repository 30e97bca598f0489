// A step as a polynomial in time, and that polynomial as the stages of a shorter step see it.
// doc/method/local_steps.md has the formulas.
#pragma once

#include <rkdleg/time/integrator.h>

#include <array>

namespace rkdleg::internal
{
  class DenseOutput
  {
  public:
    static constexpr unsigned int max_degree = 5;

    /// By the power of the share of the step that has passed.
    using Coefficients = std::array<double, max_degree + 1>;

    /// Of the highest degree that suits the integrator, up to `most`, which is at least 2.
    explicit DenseOutput(const Integrator &integrator, unsigned int most = max_degree);

    /// What the result of a stage, less the step's start, adds to each coefficient but the first.
    const Coefficients &recorded(const std::size_t stage) const { return of_results[stage]; }

    /// The weights of another step's coefficients in the value that a stage of this integrator
    /// should see. Its own step starts at the share `start` of that one, and is `ratio` times as
    /// long.
    Coefficients replayed(std::size_t stage, double start, double ratio) const;

    unsigned int degree;

  private:
    std::vector<Coefficients> of_results;

    /// What each stage's input makes of each power of the time.
    std::vector<Coefficients> of_powers;
  };
} // namespace rkdleg::internal
