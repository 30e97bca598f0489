#include "io/spectrum_format.h"
#include "base/collective.h"
#include "input/parameter_use.h"
#include "io/csv.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *spectrum_name = "spectrum.csv",
                         *spectrum_degree_name = "Output/Spectrum degree";

    /// The transform's cost grows with the cube of the degree, and falls on rank 0.
    constexpr unsigned int max_automatic_spectrum_degree = 1023, max_spectrum_degree = 2047;
  } // namespace

  void SpectrumFormat::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, spectrum_degree_name, ParameterType::integer(1, max_spectrum_degree),
                  "The highest degree in spectrum.csv. auto is 2 N (K + 1) 2^Levels, the shortest "
                  "wave of the finest cells, but at most " +
                      std::to_string(max_automatic_spectrum_degree) + ".");
  }

  SpectrumFormat::SpectrumFormat(const OutputContext &context)
      : finest_size(context.parameters.integer("Mesh/Cells per edge")
                    << context.parameters.integer("Adaptation/Levels"))
  {
    if (is_stated(context.parameters, spectrum_degree_name))
      stated_degree = context.parameters.integer(spectrum_degree_name);
  }

  bool SpectrumFormat::may_write(const std::string &name) const
  {
    return name == spectrum_name;
  }

  void SpectrumFormat::write(const Snapshot &snapshot, OutputSeries &series)
  {
    if (!spectrum)
    {
      // The equator has 4 N (K + 1) nodes, and a wave needs two. The jumps between the cells reach
      // beyond that degree, so the grid allows for twice as much.
      const unsigned int of_mesh =
          std::min(2 * finest_size * (snapshot.degree() + 1), max_automatic_spectrum_degree);
      spectrum.emplace(stated_degree.value_or(of_mesh), 2 * of_mesh);
    }
    const std::vector<WindSpectrum::Energy> energies = spectrum->of(snapshot);

    // No wind has the degree 0.
    std::vector<std::vector<double>> rows;
    for (unsigned int l = 1; l < energies.size(); ++l)
      rows.push_back(
          {snapshot.time(), static_cast<double>(l), energies[l].rotational, energies[l].divergent});
    series.claim({spectrum_name});
    on_first_rank(snapshot.communicator(),
                  [&]
                  {
                    append_csv(series.directory() / spectrum_name,
                               {"time", "degree", "rotational", "divergent"}, rows);
                  });
  }

  void SpectrumFormat::rewind(OutputSeries &series, const MPI_Comm communicator)
  {
    on_first_rank(communicator,
                  [&] { rewind_csv(series.directory() / spectrum_name, series.times().back()); });
  }
} // namespace rkdleg::internal
