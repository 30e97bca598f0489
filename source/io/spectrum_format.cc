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
  } // namespace

  void SpectrumFormat::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, spectrum_degree_name,
                  ParameterType::integer(1, WindSpectrum::max_stated_degree),
                  "The highest degree in spectrum.csv. auto is 2 N (K + 1) 2^Levels, the shortest "
                  "wave of the finest cells, but at most " +
                      std::to_string(WindSpectrum::max_automatic_degree) + ".");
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
      spectrum.emplace(stated_degree, finest_size * (snapshot.degree() + 1));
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
