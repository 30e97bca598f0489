#include "io/wind_spectrum.h"
#include "base/collective.h"
#include "io/point_values.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Rank 0 holds the wind on this many rings at a time.
    constexpr std::size_t rings_per_band = 64;
  } // namespace

  WindSpectrum::WindSpectrum(const std::optional<unsigned int> stated_degree,
                             const unsigned int nodes_per_edge)
  {
    // The equator has four edges, and a wave needs two nodes. The jumps between the cells reach
    // beyond that degree, so the grid allows for twice as much.
    const unsigned int of_mesh = std::min(2 * nodes_per_edge, max_automatic_degree);
    highest_degree = stated_degree.value_or(of_mesh);
    rings = Rings::gaussian(highest_degree + std::max(highest_degree, 2 * of_mesh));
  }

  std::vector<WindSpectrum::Energy> WindSpectrum::of(const Snapshot &snapshot) const
  {
    const MPI_Comm communicator = snapshot.communicator();
    std::optional<WindHarmonics> harmonics;
    on_first_rank(communicator, [&] { harmonics.emplace(highest_degree); });

    std::vector<Position> points;
    for (std::size_t first = 0; first < rings.colatitudes.size(); first += rings_per_band)
    {
      const Rings band = rings.part(first, rings_per_band);
      points.clear();

      // Half a step east keeps whole meridians of points off the faces, where the wind has two
      // values. To turn the wind about the axis does not change its spectrum.
      for (const double colatitude : band.colatitudes)
        for (unsigned int i = 0; i < band.length; ++i)
          points.emplace_back(2 * pi * (i + 0.5) / band.length, pi / 2 - colatitude);
      std::vector<double> wind =
          values_at(snapshot, points, {Field::eastward_wind, Field::northward_wind});
      on_first_rank(communicator, [&] { harmonics->add(band, std::move(wind)); });
    }

    std::vector<Energy> energies;
    for (unsigned int l = 0; harmonics && l <= highest_degree; ++l)
      energies.push_back(
          {harmonics->curl.mean_square(l) / 2, harmonics->gradient.mean_square(l) / 2});
    return energies;
  }
} // namespace rkdleg::internal
