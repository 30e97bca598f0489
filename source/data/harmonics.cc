#include "data/harmonics.h"

#include <rkdleg/base/vector_math.h>

#include <deal.II/base/quadrature_lib.h>

#include <libsharp/sharp_almhelpers.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Of a function, or with two sets and two maps of a field of spin 1. An analysis adds to the
    /// sets, and a synthesis only reads them.
    void transform(const sharp_jobtype job, const Rings &rings,
                   const std::vector<const Harmonics *> &sets, std::vector<double *> maps)
    {
      const auto n_rings = static_cast<int>(rings.colatitudes.size()),
                 highest = static_cast<int>(sets[0]->highest_degree);
      const std::vector<int> lengths(n_rings, rings.length), strides(n_rings, 1);
      const std::vector<double> first_longitudes(n_rings, 0.);
      std::vector<std::ptrdiff_t> starts(n_rings);
      for (int ring = 0; ring < n_rings; ++ring)
        starts[ring] = std::ptrdiff_t{ring} * rings.length;
      std::vector<const std::complex<double> *> coefficients(sets.size());
      std::transform(sets.begin(), sets.end(), coefficients.begin(),
                     [](const Harmonics *set) { return set->coefficients.data(); });

      sharp_geom_info *geometry = nullptr;
      sharp_make_geom_info(n_rings, lengths.data(), starts.data(), strides.data(),
                           first_longitudes.data(), rings.colatitudes.data(),
                           rings.weights.empty() ? nullptr : rings.weights.data(), &geometry);
      sharp_alm_info *layout = nullptr;
      sharp_make_triangular_alm_info(highest, highest, 1, &layout);
      AssertDimension(static_cast<std::size_t>(sharp_alm_count(layout)),
                      sets[0]->coefficients.size());

      // The other cores belong to the other ranks.
      sharp_execute(job, static_cast<int>(sets.size()) - 1, coefficients.data(), maps.data(),
                    geometry, layout,
                    SHARP_DP | SHARP_NO_OPENMP | (job == SHARP_MAP2ALM ? SHARP_ADD : 0), nullptr,
                    nullptr);
      sharp_destroy_alm_info(layout);
      sharp_destroy_geom_info(geometry);
    }

    /// To libsharp, a wind is its southward component and then its eastward one.
    void reverse_northward(std::vector<double> &wind)
    {
      for (std::size_t p = wind.size() / 2; p < wind.size(); ++p)
        wind[p] = -wind[p];
    }
  } // namespace

  Rings Rings::gaussian(const unsigned int degree)
  {
    // n rings of 2n points integrate up to the degree 2n - 1. A multiple of 16 suits the FFT. The
    // rule is deal.II's, as that of libsharp would start threads.
    const unsigned int n_rings = (degree / 32 + 1) * 16;
    Rings rings = {2 * n_rings, {}};
    const dealii::QGauss<1> rule(n_rings);
    for (unsigned int k = 0; k < n_rings / 2; ++k)
    {
      const double colatitude = 2 * std::asin(std::sqrt(rule.point(k)[0]));
      rings.colatitudes.insert(rings.colatitudes.end(), {colatitude, pi - colatitude});
      rings.weights.insert(rings.weights.end(), 2, 4 * pi * rule.weight(k) / rings.length);
    }
    return rings;
  }

  Rings Rings::part(const std::size_t first, const std::size_t count) const
  {
    const std::size_t end = std::min(first + count, colatitudes.size());
    return {length,
            {colatitudes.begin() + first, colatitudes.begin() + end},
            {weights.begin() + first, weights.begin() + end}};
  }

  Harmonics::Harmonics(const unsigned int highest_degree)
      : highest_degree(highest_degree), coefficients(index_of(highest_degree, highest_degree) + 1)
  {
  }

  double Harmonics::mean_square(const unsigned int l) const
  {
    // By Parseval's theorem. An order m > 0 counts for -m too.
    double sum = 0;
    for (unsigned int m = 0; m <= l; ++m)
      sum += (m == 0 ? 1 : 2) / (4 * pi) * std::norm(coefficients[index_of(l, m)]);
    return sum;
  }

  void Harmonics::add(const Rings &rings, std::vector<double> values)
  {
    AssertDimension(values.size(), rings.n_points());
    transform(SHARP_MAP2ALM, rings, {this}, {values.data()});
  }

  std::vector<double> Harmonics::on(const Rings &rings) const
  {
    std::vector<double> values(rings.n_points());
    transform(SHARP_ALM2MAP, rings, {this}, {values.data()});
    return values;
  }

  void WindHarmonics::add(const Rings &rings, std::vector<double> wind)
  {
    AssertDimension(wind.size(), 2 * rings.n_points());
    reverse_northward(wind);
    transform(SHARP_MAP2ALM, rings, {&gradient, &curl}, {&wind[rings.n_points()], wind.data()});
  }

  std::vector<double> WindHarmonics::on(const Rings &rings) const
  {
    std::vector<double> wind(2 * rings.n_points());
    transform(SHARP_ALM2MAP, rings, {&gradient, &curl}, {&wind[rings.n_points()], wind.data()});
    reverse_northward(wind);
    return wind;
  }
} // namespace rkdleg::internal
