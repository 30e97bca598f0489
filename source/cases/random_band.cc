#include "cases/random_band.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

#include <rkdleg/base/vector_math.h>

#include <random>

namespace rkdleg::internal
{
  namespace
  {
    /// The grids that hold a band grow as its square, and every rank has them.
    constexpr unsigned int highest_random_degree = 400;

    /// With fewer nodes to a wavelength, a mesh loses much of a harmonic's energy at once.
    constexpr double least_nodes_per_wave = 3;
  } // namespace

  void RandomBand::declare_degrees(Parameters &parameters, const std::string &section,
                                   const std::string &usual)
  {
    declare_added(parameters, section + "Degrees", ParameterType::text(),
                  "The first and the last degree of the spherical harmonics, from 1 to " +
                      std::to_string(highest_random_degree) + ". Each gets the same energy.",
                  usual);
  }

  void RandomBand::declare_seed(Parameters &parameters, const std::string &section)
  {
    declare_added(parameters, section + "Seed",
                  ParameterType::integer(0, std::numeric_limits<int>::max()),
                  "A seed gives the same field on any mesh and any ranks.", "0");
  }

  bool RandomBand::is_used(const Parameters &parameters, const std::string &section)
  {
    const ParameterStore::Entry *const seed = ParameterStore::of(parameters).find(section + "Seed");
    return seed != nullptr && seed->is_added && seed->was_read;
  }

  std::vector<std::string> RandomBand::seeds_in_use(const Parameters &parameters)
  {
    std::vector<std::string> names;
    for (const std::string section : {of_case, of_stirring})
      if (is_used(parameters, section))
        names.push_back(section + "Seed");
    return names;
  }

  RandomBand::RandomBand(const Parameters &parameters, const std::string &section)
      : section(section), seed(parameters.integer(section + "Seed"))
  {
    const std::string name = section + "Degrees";
    std::vector<std::string> parts = split(parameters.text(name), ',');
    const auto degree_in = [](const std::string &part) -> unsigned int
    {
      try
      {
        const double number = parse_number(part);
        return number >= 1 && number <= highest_random_degree && number == std::floor(number)
                   ? static_cast<unsigned int>(number)
                   : 0;
      }
      catch (const Complaint &)
      {
        return 0;
      }
    };
    if (parts.size() == 1 || parts.size() == 2)
      std::tie(first, last) = std::pair(degree_in(parts.front()), degree_in(parts.back()));
    if (first == 0 || last < first)
      parameters.reject(name, "which is no band of degrees. Write the first and then the last, as "
                              "in \"18, 22\". They are whole numbers from 1 to " +
                                  std::to_string(highest_random_degree) + ".");
  }

  Harmonics RandomBand::draw(const long number) const
  {
    // The standard fixes these two, but not its normal distribution. That is Box and Muller's here.
    const auto bits = static_cast<std::uint64_t>(number);
    std::seed_seq mixer = {std::uint64_t{seed}, std::uint64_t{section == of_case}, bits,
                           bits >> 32};
    std::array<std::uint32_t, 2> words = {};
    mixer.generate(words.begin(), words.end());
    std::mt19937_64 engine(std::uint64_t{words[0]} << 32 | words[1]);
    const auto uniform = [&] { return (static_cast<double>(engine() >> 12) + 0.5) * 0x1p-52; };

    Harmonics result(last);
    for (unsigned int l = first; l <= last; ++l)
      for (unsigned int m = 0; m <= l; ++m)
      {
        const double size = std::sqrt(-4 * pi / (2 * l + 1) * std::log(uniform()));
        const std::complex<double> value = std::polar(size, 2 * pi * uniform());
        result(l, m) = m > 0 ? value : std::sqrt(2.) * value.real();
      }
    return result;
  }

  std::optional<std::string> RandomBand::doubt_mesh(const Parameters &parameters) const
  {
    const bool has_volumes = folded(parameters.text("Discretization/Method")).rfind("fv", 0) == 0;
    const double nodes_per_cell = has_volumes ? 1 : parameters.integer("Discretization/Degree") + 1,
                 needed = std::ceil(least_nodes_per_wave * last / 4 / nodes_per_cell /
                                    std::exp2(parameters.integer("Adaptation/Levels")));
    if (parameters.integer("Mesh/Cells per edge") >= needed)
      return std::nullopt;
    return "but the mesh is too coarse for the degree " + std::to_string(last) + " of " + section +
           "Degrees. Lower that, or set Mesh/Cells per edge to " + exact_text(needed) + " or more.";
  }
} // namespace rkdleg::internal
