#include "io/wind_spectrum.h"
#include "base/collective.h"
#include "io/point_values.h"

#include <deal.II/base/quadrature_lib.h>

#include <libsharp/sharp_almhelpers.h>

#include <complex>

namespace rkdleg::internal
{
  namespace
  {
    /// Rank 0 holds the wind on this many rings at a time.
    constexpr std::size_t rings_per_band = 64;

    /// The wind's coefficients for the orders m >= 0. To libsharp, the southward and the eastward
    /// wind are a field of spin 1, and the first set that it returns is the gradient's, and the
    /// second the curl's. Its harmonics are orthonormal on the unit sphere.
    class WindHarmonics
    {
    public:
      explicit WindHarmonics(const int highest_degree) : layout(nullptr, sharp_destroy_alm_info)
      {
        sharp_alm_info *made = nullptr;
        sharp_make_triangular_alm_info(highest_degree, highest_degree, 1, &made);
        layout.reset(made);
        gradient.resize(sharp_alm_count(made));
        curl.resize(gradient.size());
      }

      /// Adds what some rings contribute. They start at longitude 0, and `wind` has the eastward
      /// wind on all of them, and then the northward wind.
      void add(const int n_rings, const int length, const double *colatitudes,
               const double *weights, std::vector<double> wind)
      {
        const std::size_t n_points = wind.size() / 2;
        AssertDimension(n_points, static_cast<std::size_t>(n_rings * length));
        for (std::size_t p = n_points; p < wind.size(); ++p)
          wind[p] = -wind[p];
        std::array<double *, 2> maps = {{&wind[n_points], wind.data()}};
        std::array<std::complex<double> *, 2> sets = {{gradient.data(), curl.data()}};

        const std::vector<int> lengths(n_rings, length), strides(n_rings, 1);
        const std::vector<double> first_longitudes(n_rings, 0.);
        std::vector<std::ptrdiff_t> starts(n_rings);
        for (int ring = 0; ring < n_rings; ++ring)
          starts[ring] = ring * length;
        sharp_geom_info *rings = nullptr;
        sharp_make_geom_info(n_rings, lengths.data(), starts.data(), strides.data(),
                             first_longitudes.data(), colatitudes, weights, &rings);

        // The other cores belong to the other ranks.
        sharp_execute(SHARP_MAP2ALM, 1, sets.data(), maps.data(), rings, layout.get(),
                      SHARP_DP | SHARP_ADD | SHARP_NO_OPENMP, nullptr, nullptr);
        sharp_destroy_geom_info(rings);
      }

      /// By Parseval's theorem. An order m > 0 counts for -m too.
      WindSpectrum::Energy energy(const int l) const
      {
        WindSpectrum::Energy sum;
        for (int m = 0; m <= l; ++m)
        {
          const std::ptrdiff_t k = sharp_alm_index(layout.get(), l, m);
          const double share = (m == 0 ? 1 : 2) / (8 * pi);
          sum.rotational += share * std::norm(curl[k]);
          sum.divergent += share * std::norm(gradient[k]);
        }
        return sum;
      }

    private:
      std::unique_ptr<sharp_alm_info, void (*)(sharp_alm_info *)> layout;
      std::vector<std::complex<double>> gradient, curl;
    };
  } // namespace

  WindSpectrum::WindSpectrum(const unsigned int highest_degree, const unsigned int wind_degree)
      : highest_degree(highest_degree)
  {
    // n rings of 2n points integrate products up to the degree 2n - 1. A multiple of 16 suits the
    // FFT. The rule is deal.II's, as that of libsharp would start threads.
    const unsigned int product_degree = highest_degree + std::max(highest_degree, wind_degree);
    const unsigned int n_rings = (product_degree / 32 + 1) * 16;
    ring_length = static_cast<int>(2 * n_rings);
    const dealii::QGauss<1> rule(n_rings);
    for (unsigned int k = 0; k < n_rings / 2; ++k)
    {
      const double colatitude = 2 * std::asin(std::sqrt(rule.point(k)[0]));
      colatitudes.insert(colatitudes.end(), {colatitude, pi - colatitude});
      weights.insert(weights.end(), 2, 4 * pi * rule.weight(k) / ring_length);
    }
  }

  std::vector<WindSpectrum::Energy> WindSpectrum::of(const Snapshot &snapshot) const
  {
    const MPI_Comm communicator = snapshot.communicator();
    std::optional<WindHarmonics> harmonics;
    on_first_rank(communicator, [&] { harmonics.emplace(highest_degree); });

    std::vector<Position> points;
    for (std::size_t first = 0; first < colatitudes.size(); first += rings_per_band)
    {
      const std::size_t n_rings = std::min(rings_per_band, colatitudes.size() - first);
      points.clear();

      // Half a step east keeps whole meridians of points off the faces, where the wind has two
      // values. To turn the wind about the axis does not change its spectrum.
      for (std::size_t ring = first; ring < first + n_rings; ++ring)
        for (int i = 0; i < ring_length; ++i)
          points.emplace_back(2 * pi * (i + 0.5) / ring_length, pi / 2 - colatitudes[ring]);
      std::vector<double> wind =
          values_at(snapshot, points, {Field::eastward_wind, Field::northward_wind});
      on_first_rank(communicator,
                    [&] {
                      harmonics->add(n_rings, ring_length, &colatitudes[first], &weights[first],
                                     std::move(wind));
                    });
    }

    std::vector<Energy> energies;
    for (unsigned int l = 0; harmonics && l <= highest_degree; ++l)
      energies.push_back(harmonics->energy(l));
    return energies;
  }
} // namespace rkdleg::internal
