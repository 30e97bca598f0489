#include "program/convergence.h"
#include "base/collective.h"
#include "base/text.h"
#include "io/csv.h"
#include "program/own_input.h"

#include <rkdleg/base/errors.h>

#include <deal.II/base/convergence_table.h>

namespace rkdleg::internal
{
  namespace
  {
    const std::string table_name = "convergence.csv";
    const std::array<std::pair<std::string, double Norms::*>, 3> norms = {
        {{"l1", &Norms::l1}, {"l2", &Norms::l2}, {"linf", &Norms::linf}}};

    /// Of all that is known exactly, by name: the flow's fields and then the tracers.
    using Errors = std::vector<std::pair<std::string, Norms>>;

    Errors errors_in(const Diagnostics &diagnostics)
    {
      Errors errors;
      for (unsigned int k = 0; k < fields_with_errors.size() && diagnostics.errors; ++k)
        errors.emplace_back(describe(fields_with_errors[k]).name, (*diagnostics.errors)[k]);
      for (const TracerFigures &tracer : diagnostics.tracers)
        if (tracer.errors)
          errors.emplace_back(tracer.name, *tracer.errors);
      return errors;
    }

    std::vector<unsigned int> parse_sizes(const std::string &text)
    {
      std::vector<unsigned int> sizes;
      for (const std::string &word : split(text, ','))
        sizes.push_back(!word.empty() && word.size() < 10 &&
                                word.find_first_not_of("0123456789") == std::string::npos
                            ? std::stoul(word)
                            : 0);
      if (sizes.empty() || sizes[0] == 0 ||
          std::adjacent_find(sizes.begin(), sizes.end(), std::greater_equal<>()) != sizes.end())
        throw InputError("--convergence is " + in_quotes(text) +
                         ", which is not a list of rising cell counts. Write one such as 8,16,32.");
      return sizes;
    }

    void print_table(const std::vector<unsigned int> &sizes, const std::vector<Errors> &errors,
                     const std::size_t f, const std::string &subject)
    {
      dealii::ConvergenceTable table;
      for (std::size_t k = 0; k < sizes.size(); ++k)
      {
        table.add_value("N", sizes[k]);
        for (const auto &[name, norm] : norms)
          table.add_value(name, errors[k][f].second.*norm);
      }
      for (const auto &[name, norm] : norms)
      {
        table.set_scientific(name, true);
        table.evaluate_convergence_rates(name, "N", dealii::ConvergenceTable::reduction_rate_log2,
                                         1);
      }
      std::ostringstream text;
      table.write_text(text);
      say("\nErrors of the " + subject + ", and their orders:\n" + text.str());
    }

    void write_table(const std::filesystem::path &path, const std::vector<unsigned int> &sizes,
                     const std::vector<Errors> &errors)
    {
      std::vector<std::string> header = {"cells_per_edge"};
      std::vector<std::vector<double>> rows(sizes.size());
      for (std::size_t k = 0; k < sizes.size(); ++k)
        rows[k] = {1. * sizes[k]};
      for (std::size_t f = 0; f < errors[0].size(); ++f)
        for (const auto &[name, norm] : norms)
        {
          const std::string column = errors[0][f].first + "_" + name;
          header.insert(header.end(), {column, column + "_order"});
          for (std::size_t k = 0; k < sizes.size(); ++k)
          {
            const std::size_t before =
                k > 0 ? k - 1 : k; // the first order is 0 / 0, and left empty
            const double error = errors[k][f].second.*norm,
                         gain = errors[before][f].second.*norm / error;
            rows[k].insert(rows[k].end(),
                           {error, std::log(gain) / std::log(1. * sizes[k] / sizes[before])});
          }
        }
      append_csv(path, header, rows);
    }
  } // namespace

  void run_convergence_study(Parameters given, const std::string &list, const Start start,
                             const bool only_validate, const MPI_Comm communicator)
  {
    const std::vector<unsigned int> sizes = parse_sizes(list);
    OutputDirectory directory(given, communicator);
    directory.require_free([](const std::string &name) { return name == table_name; });
    require_input_kept(given, directory, communicator);

    const auto driver_for = [&](const unsigned int size)
    {
      const std::filesystem::path path = directory.path() / ("N" + std::to_string(size));
      Parameters parameters = given;
      parameters.set(name_of::cells_per_edge, std::to_string(size), place_of_study);
      parameters.resolve("Output/Directory", path.string());
      int is_new = Checkpoints::exist_in(path) ? 0 : 1;
      MPI_Bcast(&is_new, 1, MPI_INT, 0, communicator);
      return Driver(std::move(parameters),
                    start == Start::resume && is_new != 0 ? Start::fresh : start, communicator);
    };

    // Orders have a meaning only in one space, and a preset suits its space to each mesh.
    if (read_preset(given) == Preset::fast)
    {
      std::set<std::string> spaces;
      for (const unsigned int size : sizes)
        spaces.insert(driver_for(size).space().label());
      if (spaces.size() > 1)
      {
        warn("the preset would take different spaces on these meshes, so the study runs without "
             "it.");
        given.set(name_of::preset, "none", place_of_study);
      }
    }

    for (const unsigned int size : sizes)
    {
      Driver driver = driver_for(size);
      if (!driver.has_exact_solution())
        given.reject(name_of::flow_case,
                     "which has no exact solution here, and --convergence needs one. Choose a case "
                     "such as williamson2 or lauter, or set Case/Expression/Exact or "
                     "Tracers/Exact.");
      if (only_validate)
        driver.validate();
    }
    if (only_validate)
      return;

    directory.lock();
    if (start == Start::fresh)
      Checkpoints(given, directory, communicator).require_none_unfinished();
    std::vector<Errors> errors;
    bool is_flow_exact = false;
    for (const unsigned int size : sizes)
    {
      const Summary summary = driver_for(size).run();
      if (summary.status != "finished")
        return;
      errors.push_back(errors_in(*summary.diagnostics));
      is_flow_exact = summary.diagnostics->errors.has_value();
    }

    if (directory.make_way())
      say("Moved the earlier results to " + directory.previous().string() + ".");
    directory.claim({table_name});
    on_first_rank(communicator, [&] { write_table(directory.path() / table_name, sizes, errors); });
    if (is_flow_exact)
      print_table(sizes, errors, 0, "depth");
    for (std::size_t f = is_flow_exact ? fields_with_errors.size() : 0; f < errors[0].size(); ++f)
      print_table(sizes, errors, f, "tracer " + errors[0][f].first);
  }
} // namespace rkdleg::internal
