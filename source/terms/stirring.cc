#include "terms/stirring.h"

#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *stirring_rate_name = "Stirring/Rate",
                         *stirring_time_name = "Stirring/Time";

    /// In the time T. With so many, the correlation is within 0.04 of the exponential.
    constexpr double knots_per_time = 8;

    /// From one knot to the next.
    double knots_correlation()
    {
      return std::exp(-1 / knots_per_time);
    }

    /// The knots of a block come from a process that starts one block earlier. It has forgotten
    /// that start to 1e-14, so blocks join, and yet any time is reached in bounded work.
    constexpr long knots_per_block = 256;

    long start_of_process(const long knot)
    {
      return knot - (knot % knots_per_block + knots_per_block) % knots_per_block - knots_per_block;
    }

    /// The grid's points to a wavelength of the last degree.
    constexpr double points_per_stirred_wave = 6.5;
  } // namespace

  void Stirring::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, stirring_rate_name, ParameterType::number({0, 1e6}),
                  "In m^2/s^3; 0 is off. The wind gains a random acceleration without divergence. "
                  "If nothing else acted, it would raise the mean of |u|^2 / 2 at this rate.",
                  "0");
    RandomBand::declare_degrees(parameters, RandomBand::of_stirring, "18, 22");
    declare_added(parameters, stirring_time_name, ParameterType::duration(),
                  "The acceleration's correlation falls as exp(-lag / Time). No step is longer "
                  "than a quarter of it.",
                  "1 d");
    RandomBand::declare_seed(parameters, RandomBand::of_stirring);
  }

  Stirring::Stirring(const TermContext &context)
  {
    Parameters &parameters = context.parameters;
    const double rate = added_number(parameters, stirring_rate_name);
    if (rate == 0)
      return;
    band.emplace(parameters, RandomBand::of_stirring);
    correlation_time = parameters.duration(stirring_time_name);
    if (correlation_time < 1e-3)
      parameters.reject(stirring_time_name, "which leaves no room for a step. For nearly white "
                                            "noise, write about four steps, such as \"1 h\".");
    if (const auto doubt = band->doubt_mesh(parameters))
      note_doubt(parameters, stirring_rate_name, *doubt);

    // The rate is the integral of the covariance over all positive lags. For knots that are dt
    // apart, with the correlation r, that is size^2 dt (1 + r) / (2 (1 - r)).
    const double r = knots_correlation();
    size = std::sqrt(2 * rate * (1 - r) / (1 + r) * knots_per_time / correlation_time);
    grid.emplace(static_cast<unsigned int>(points_per_stirred_wave * band->last));
  }

  Need Stirring::need() const
  {
    const std::string name = stirring_rate_name;
    return {Feature::other_terms, "stirring", name, "set " + name + " to 0"};
  }

  void Stirring::limit_step(StepRule &rule, const StepContext &context) const
  {
    // The paper's rule has no least rate.
    const double rate = knots_per_time / (knots_of_a_step - 2) / correlation_time;
    if (rule.is_papers)
      context.resolve_decay(rule, rate / 2);
    else
      rule.least = std::max(rule.least, context.courant_number * rate);
  }

  std::pair<long, double> Stirring::place_of(const double time) const
  {
    const double place = std::clamp(time / correlation_time * knots_per_time, -1e18, 1e18),
                 before = std::floor(place);
    return {static_cast<long>(before), place - before};
  }

  void Stirring::draw_up_to(const long number) const
  {
    const long start = start_of_process(number);
    if (!process || process->first > number || start_of_process(process->first) != start)
      process.emplace(start, band->draw(start));
    const double r = knots_correlation(), of_new = std::sqrt(1 - r * r);
    while (process->first < number)
    {
      const Harmonics drawn = band->draw(++process->first);
      std::vector<std::complex<double>> &own = process->second.coefficients;
      for (std::size_t k = 0; k < own.size(); ++k)
        own[k] = r * own[k] + of_new * drawn.coefficients[k];
    }
  }

  const Stirring::Knot &Stirring::knot(const long number) const
  {
    const auto known = std::find_if(kept.begin(), kept.end(),
                                    [&](const auto &entry) { return entry.first == number; });
    if (known != kept.end())
    {
      kept.splice(kept.begin(), kept, known);
      return known->second;
    }

    draw_up_to(number);
    WindHarmonics harmonics(band->last);
    harmonics.curl = process->second;
    for (std::complex<double> &coefficient : harmonics.curl.coefficients)
      coefficient /= std::sqrt(band->n_degrees());
    const Rings rings = grid->rings();
    const std::vector<double> values = harmonics.on(rings);
    if (kept.size() == knots_of_a_step)
      kept.pop_back();
    return kept
        .emplace_front(number, Knot{grid->with_margins(values.data(), -1),
                                    grid->with_margins(&values[rings.n_points()], -1)})
        .second;
  }
} // namespace rkdleg::internal
