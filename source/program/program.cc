#include "base/collective.h"
#include "config/memory.h"
#include "config/presets.h"
#include "input/parameter_file.h"
#include "input/sharing.h"
#include "program/convergence.h"
#include "program/mpi_session.h"

#include <rkdleg/base/errors.h>
#include <rkdleg/simulation/program.h>

#include <CLI/CLI.hpp>

#include <csignal>
#include <map>
#include <thread>

namespace rkdleg
{
  using namespace internal;

  namespace
  {
    constexpr int run_failed = 1, input_is_wrong = 2;

    struct CommandLine
    {
      CommandLine()
      {
        app.add_option("FILE.prm", file,
                       "The parameter file, or a .json or .xml one. An empty one is a valid run.");
        app.add_option("--set", assignments, "Sets a parameter, over the file. May be repeated.")
            ->type_name("\"Section/Name=value\"")
            ->allow_extra_args(false);
        app.add_flag("--validate", validate,
                     "Checks the input and prints the size of the run. Writes nothing.");
        app.add_flag("--resume", resume,
                     "Goes on from the newest whole checkpoint in the output directory.")
            ->excludes(app.add_flag("--overwrite", overwrite,
                                    "Starts afresh, although an unfinished run is there."));
        app.add_option("--convergence", sizes,
                       "One run for each N, then a table of errors and orders.")
            ->type_name("8,16,32");
        CLI::Option *const printing =
            app.add_flag("--print-parameters", print, "Prints a commented file of all parameters.");
        app.add_option("--format", format, "The syntax of that file. The default is prm.")
            ->transform(CLI::IsMember(formats, CLI::ignore_case))
            ->needs(printing);
        app.set_version_flag("--version",
                             "rkdleg " RKDLEG_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ", " +
                                 std::to_string(n_lanes) + " SIMD lanes, degrees 1 to " +
                                 std::to_string(RKDLEG_MAX_DEGREE) + ")");
        app.footer("In parallel: mpirun -n 4 rkdleg FILE.prm\n"
                   "Exit status: 0 finished, or stopped at a checkpoint; 1 the run failed; 2 the "
                   "input is wrong.");
      }

      /// Returns false if the answer has been printed already.
      bool parse(const int argc, char **argv)
      {
        try
        {
          app.parse(argc, argv);
        }
        catch (const CLI::Success &request)
        {
          if (rank_in(MPI_COMM_WORLD) == 0)
            app.exit(request);
          return false;
        }
        catch (const CLI::ParseError &error)
        {
          throw InputError(error.what() + std::string(". See \"rkdleg --help\"."));
        }
        if (file.empty() && !print)
          throw InputError(
              "no parameter file is given. Start one with \"rkdleg --print-parameters > run.prm\", "
              "or see \"rkdleg --help\".");
        return true;
      }

      /// One rank reads the file, once, since it may be a pipe or change meanwhile.
      Parameters read_parameters() const
      {
        Parameters parameters = default_parameters();
        on_first_rank(MPI_COMM_WORLD,
                      [&]
                      {
                        if (!file.empty())
                          read_parameter_file(file, parameters);
                        for (const std::string &assignment : assignments)
                          read_assignment(assignment, parameters);
                      });
        share_from_first_rank(parameters, MPI_COMM_WORLD);
        return parameters;
      }

      CLI::App app{"Solves the shallow water equations on the cubed sphere.", "rkdleg"};
      const std::map<std::string, ParameterFormat> formats = {{"prm", ParameterFormat::prm},
                                                              {"json", ParameterFormat::json},
                                                              {"xml", ParameterFormat::xml}};
      std::string file, sizes, format = "prm";
      std::vector<std::string> assignments;
      bool validate = false, resume = false, overwrite = false, print = false;
    };

    void execute(const int argc, char **argv)
    {
      CommandLine command;
      if (!command.parse(argc, argv))
        return;
      if (command.print)
      {
        Parameters parameters = command.read_parameters();
        const Machine machine = {size_of(MPI_COMM_WORLD), available_memory(MPI_COMM_WORLD)};
        on_every_rank(MPI_COMM_WORLD,
                      [&] { parameters = with_preset_and_spacing(parameters, machine); });
        return print_result(parameters.print(command.formats.at(command.format)));
      }

      if (!command.validate)
        Checkpoints::catch_signals();
      const Start start = command.resume      ? Start::resume
                          : command.overwrite ? Start::overwrite
                                              : Start::fresh;
      if (command.app.count("--convergence") > 0)
        return run_convergence_study(command.read_parameters(), command.sizes, start,
                                     command.validate, MPI_COMM_WORLD);

      Driver driver(command.read_parameters(), start, MPI_COMM_WORLD);
      if (command.validate)
        driver.validate();
      else
        driver.run();
    }

    /// Prints the message once. The errors that are foreseen reach all ranks. After any other, the
    /// rest may be waiting for this rank, and are then ended by force.
    int fail(const std::string &message, const int status, const MPI_Comm failures)
    {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(failures, &request);
      int all_are_here = 0;
      for (const Stopwatch watch; all_are_here == 0 && watch.seconds() < 20;)
      {
        MPI_Test(&request, &all_are_here, MPI_STATUS_IGNORE);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
      if (all_are_here == 0 || rank_in(failures) == 0)
        std::cerr << "rkdleg: " + message << std::endl;
      if (all_are_here == 0)
        MPI_Abort(MPI_COMM_WORLD, status);
      return status;
    }
  } // namespace

  int run_program(int argc, char **argv)
  {
    Checkpoints::start_clock();

    // A limit on the size of files is then an error like a full disk. MPI writes files too.
    std::signal(SIGXFSZ, SIG_IGN);

    const MpiSession mpi(argv);
    MPI_Comm failures = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &failures);
    try
    {
      execute(argc, argv);
      return 0;
    }
    catch (const InputError &error)
    {
      return fail(error.what(), input_is_wrong, failures);
    }
    catch (const std::exception &error)
    {
      return fail(message_for(error), run_failed, failures);
    }
  }
} // namespace rkdleg
