// Times one evaluation of the DG operator for each degree, space, flux and precision, beside the
// core's arithmetic peak and memory bandwidth. The settings take turns, and each one's best time
// counts.
#include "base/collective.h"
#include "base/stopwatch.h"
#include "base/text.h"
#include "config/settings.h"
#include "mesh/cubed_sphere.h"
#include "program/console.h"
#include "simulation/scheme.h"
#include "state/projection.h"
#include "terms/hold.h"

#include <rkdleg/simulation/model.h>

#include <CLI/CLI.hpp>

#include <cstdio>

namespace
{
  using namespace rkdleg;
  using namespace rkdleg::internal;

  template <typename Work>
  double seconds_of(const Work &work)
  {
    MPI_Barrier(MPI_COMM_WORLD);
    const Stopwatch watch;
    work();
    return dealii::Utilities::MPI::max(watch.seconds(), MPI_COMM_WORLD);
  }

  template <typename Work>
  double best_seconds_of(const Work &work)
  {
    double best = seconds_of(work);
    for (unsigned int round = 0; round < 10; ++round)
      best = std::min(best, seconds_of(work));
    return best;
  }

  /// Operations a second in twelve independent chains of multiply-adds.
  double arithmetic_peak()
  {
    constexpr unsigned int n_chains = 12, length = 2'000'000;
    static volatile double seed = 0.5, result = 0;
    const auto work = [&]
    {
      const Simd factor = 1. * seed;
      std::array<Simd, n_chains> chains;
      for (Simd &chain : chains)
        chain = 1. * seed;
      for (unsigned int i = 0; i < length; ++i)
#pragma GCC unroll 12
        for (Simd &chain : chains)
          chain = chain * factor + factor;
      for (const Simd &chain : chains)
        result = result + chain[0];
    };
    return 2. * n_lanes * n_chains * length / best_seconds_of(work);
  }

  /// Bytes a second, read and written, in y += x on arrays far larger than the caches.
  double memory_bandwidth()
  {
    const std::vector<double> x(1 << 24, 1.);
    std::vector<double> y(x);
    const auto work = [&]
    { std::transform(x.begin(), x.end(), y.begin(), y.begin(), std::plus<>()); };
    return 3. * sizeof(double) * static_cast<double>(x.size()) / best_seconds_of(work);
  }

  double total(const Profile &parts)
  {
    return parts.cells + parts.faces + parts.vertices + parts.exchange + parts.update;
  }

  /// Williamson's case 2 with one set of settings.
  class Trial
  {
  public:
    Trial(Parameters given, std::string name)
        : name(std::move(name)), parameters(std::move(given)),
          settings(parameters, 1, std::numeric_limits<double>::infinity()),
          mesh(MPI_COMM_WORLD, settings.cells_per_edge), solution(mesh, settings.problem)
    {
      settings.bound_tracers(MPI_COMM_WORLD);
      CaseProjection(solution.problem).project(solution);
      scheme = make_scheme(solution);
      if (settings.problem.terms.find<Hold>() != nullptr)
        scheme->hold(solution);
    }

    void measure(const unsigned int steps)
    {
      const double evaluations = static_cast<double>(
          steps * settings.pace.integrator->stages.size() * mesh.n_global_cells());
      const auto advance = [&](const unsigned int count)
      {
        for (unsigned int step = 0; step < count; ++step)
          scheme->advance({*settings.pace.integrator, 0, 1, 1});
      };
      advance(1); // warms the caches
      nanoseconds = std::min(nanoseconds, 1e9 * seconds_of([&] { advance(steps); }) / evaluations);

      // Reading the clock costs time too, so the parts come from steps of their own.
      Profile parts;
      scheme->record_profile(&parts);
      advance(1);
      scheme->record_profile(nullptr);
      if (total(profile) == 0 || total(parts) < total(profile))
        profile = parts;
    }

    void print() const
    {
      const auto [cells, faces, vertices, exchange, update] = profile;
      std::printf("%-40s %5.0f", name.c_str(), nanoseconds);
      for (const auto &[width, part] :
           {std::pair(7, cells), {7, faces}, {9, vertices}, {9, exchange}, {7, update}})
        if (total(profile) > 0)
          std::printf(" %*.0f", width, nanoseconds * part / total(profile));
        else // the method does not time its parts
          std::printf(" %*s", width, "-");
      std::printf("\n");
    }

  private:
    std::string name;
    Parameters parameters;
    Settings settings;
    CubedSphere mesh;
    Solution solution;
    std::unique_ptr<Scheme> scheme;
    Profile profile;
    double nanoseconds = std::numeric_limits<double>::infinity();
  };
} // namespace

int main(int argc, char **argv)
try
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::vector<std::string> degrees, spaces = {"P", "Q", "gauss", "nodal", "limited"},
                                    precisions = {"double", "single"},
                                    flux_names = fluxes().names(), sizes = {"32"}, files = {""};
  for (unsigned int k = 1; k <= RKDLEG_MAX_DEGREE; ++k)
    degrees.push_back(std::to_string(k));
  unsigned int rounds = 5, steps = 3;
  bool skip_machine = false;

  CLI::App app("Nanoseconds for each cell and evaluation of the operator.");
  app.add_option("--degrees", degrees)->delimiter(',');
  app.add_option("--spaces", spaces, "limited is nodal with the limiter")->delimiter(',');
  app.add_option("--precisions", precisions)->delimiter(',');
  app.add_option("--fluxes", flux_names)->delimiter(',');
  app.add_option("--cells", sizes, "Cells per edge")->delimiter(',');
  app.add_option("--files", files, "Parameter files with further settings, one for each trial");
  app.add_option("--rounds", rounds);
  app.add_option("--steps", steps, "Steps that are timed in each round");
  app.add_flag("--skip-machine", skip_machine, "Leaves out the peak and the bandwidth");
  CLI11_PARSE(app, argc, argv);

  if (!skip_machine)
    say("One core, " + std::to_string(n_lanes) +
        " lanes: " + rounded_text(arithmetic_peak() / 1e9, 3) + " Gflop/s, " +
        rounded_text(memory_bandwidth() / 1e9, 3) + " GB/s");
  say("ns a cell and evaluation                 total   cells   faces  vertices  exchange  update");
  for (const std::string &k : degrees)
  {
    std::vector<std::unique_ptr<Trial>> trials;
    for (const std::string &space : spaces)
      for (const std::string &size : sizes)
        for (const std::string &flux : flux_names)
          for (const std::string &precision : precisions)
            for (const std::filesystem::path file : files)
            {
              const bool is_limited = space == "limited", is_nodal = is_limited || space == "nodal";
              Parameters parameters = default_parameters();
              parameters.set("Discretization/Space", is_limited ? "nodal" : space, "--spaces");
              parameters.set("Discretization/Limiter", is_limited ? "on" : "off", "--spaces");
              parameters.set("Discretization/Degree", k, "--degrees");
              parameters.set("Discretization/Flux", flux, "--fluxes");
              parameters.set("Discretization/Precision", precision, "--precisions");
              parameters.set("Mesh/Cells per edge", size, "--cells");
              parameters.set("Time/Integrator", is_nodal ? "ssp_rk3" : "rk4", "default");
              if (!file.empty())
                read_parameter_file(file, parameters);
              trials.push_back(std::make_unique<Trial>(
                  parameters, join({space + k, flux, precision, "N=" + size, file.stem()}, " ")));
            }
    for (unsigned int round = 0; round < rounds; ++round)
      for (const auto &trial : trials)
        trial->measure(steps);
    if (rank_in(MPI_COMM_WORLD) == 0)
      for (const auto &trial : trials)
        trial->print();
  }
  return 0;
}
catch (const std::exception &error)
{
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
