#include "program/driver.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "config/memory.h"
#include "config/precision.h"
#include "data/data_fields.h"
#include "diagnostics/tracer_figures.h"
#include "input/parameter_use.h"
#include "program/own_input.h"

#include <rkdleg/base/errors.h>

#include <csignal>

namespace rkdleg::internal
{
  namespace
  {
    Parameters as_resumed(Parameters parameters, const MPI_Comm communicator)
    {
      const auto paths = Checkpoints::paths_in(OutputDirectory(parameters, communicator).path());
      return with_choices_of(paths, with_moved_input(std::move(parameters), communicator));
    }
  } // namespace

  Driver::Driver(Parameters &&given, const Start start, const MPI_Comm communicator,
                 Console listener)
      : start(start), communicator(communicator), console(std::move(listener)),
        core(std::make_shared<ModelCore>(
            start == Start::resume ? as_resumed(std::move(given), communicator) : std::move(given),
            communicator, [this](const std::string &message) { console.tell(message); })),
        parameters(core->parameters), settings(*core->settings), state(core->state),
        directory(parameters, communicator), energy_watch(settings.problem)
  {
    core->serves_single_ranks = false;
    const std::string record_name =
        Output::free_record_name(parameters, directory, start == Start::resume, communicator);
    on_every_rank(communicator,
                  [&]
                  {
                    checkpoints.emplace(parameters, directory, communicator);
                    output.emplace(parameters, settings.problem.tracers.names(), settings.end_time,
                                   directory, state, record_name, console);
                  });
    directory.require_free(
        [&](const std::string &name) {
          return output->may_write(name) ||
                 (start != Start::resume && Checkpoints::may_write(name));
        });
    if (start != Start::resume)
      require_input_kept(parameters, directory, communicator);
  }

  bool Driver::has_exact_solution() const
  {
    const Problem &problem = settings.problem;
    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
      if (problem.tracers.is_exact(k, settings.end_time))
        return true;
    return problem.flow_case->is_exact();
  }

  void Driver::warn_of_unused_settings() const
  {
    for (const std::string &sentence : unused_settings(parameters))
      console.warn(sentence);
  }

  std::string Driver::description(const std::size_t cells) const
  {
    const Problem &problem = settings.problem;
    const int ranks = size_of(communicator);
    return folded(parameters.text(name_of::flow_case)) + ", " +
           (problem.method == Method::dg ? "" : method_name(problem.method) + ", ") +
           (problem.has_finite_volumes() ? "" : problem.space.label() + ", ") +
           folded(parameters.text(name_of::flux)) +
           ", N = " + std::to_string(settings.cells_per_edge) + ": " + std::to_string(cells) +
           " cells, " + std::to_string(cells * problem.unknowns_per_cell()) + " unknowns, " +
           std::to_string(ranks) + (ranks == 1 ? " rank, " : " ranks, ") +
           std::to_string(problem.lanes()) + " SIMD lanes" +
           (problem.is_single() ? " in single precision" : "");
  }

  Checkpoint Driver::open_checkpoint()
  {
    Checkpoint checkpoint = checkpoints->open(console);
    if (settings.end_time < checkpoint.state.time)
      parameters.reject(name_of::end_time, "but the checkpoint is at " +
                                               duration_text(checkpoint.state.time) +
                                               " already. Write a later time.");
    if (!checkpoint.state.output_times.empty())
      output->require_resumable(communicator);
    return checkpoint;
  }

  void Driver::validate()
  {
    const unsigned int n = settings.cells_per_edge, levels = settings.problem.finest_level();
    if (start == Start::resume)
      settings.problem.data->require_time(open_checkpoint().state.time);
    else
      settings.problem.data->require_start();
    on_first_rank(communicator, [&] { core->check_initial_state(std::min(n, 128U)); });

    const auto memory = [&](const MeshSize &size) { return bytes_text(settings.memory_for(size)); };
    const LevelBounds &bounds = settings.problem.levels;
    const auto [n_cells, time] = bounds.largest_forced_mesh(n);
    warn_of_unused_settings();
    console.say(description(static_cast<std::size_t>(n_cells)));
    if (bounds.has_boxes())
      console.say("That is the largest mesh that the boxes force" +
                  (time > 0 ? ", from the time " + duration_text(time) + " on." : "."));
    console.say("Expected memory: " + memory({n, n_cells}) +
                (levels > 0 && !bounds.has_boxes()
                     ? ", and " + memory(uniform_size(n, levels)) + " if all is refined"
                     : ""));
    console.say("The input is valid.");
  }

  void Driver::set_up()
  {
    if (start == Start::resume)
    {
      if (dealii::Utilities::MPI::logical_or(Checkpoints::exist_in(directory.path()), communicator))
        directory.lock();
      core->resume(open_checkpoint());
      console.say("Resuming at " + duration_text(state.time) + ".");
    }
    else
    {
      core->start();
      directory.lock();
      if (start == Start::fresh)
        checkpoints->require_none_unfinished();
    }

    // The checkpoint of a Model starts the output anew, as the case does.
    if (!state.output_times.empty())
      saved_step = state.steps;
    else
    {
      record_moves_of_input(parameters, directory, communicator);
      if (directory.make_way())
        console.say("Moved the earlier results to " + directory.previous().string() + ".");
    }
    warn_of_unused_settings();
    model.emplace(core);
    state.seconds.setup += lifetime.seconds();
  }

  Summary Driver::run()
  {
    set_up();
    console.say(description(model->n_cells()));
    try
    {
      const bool goes_on = !state.output_times.empty();
      output->begin(goes_on, communicator);
      if (goes_on)
        output->name_dry_probes(SolutionSnapshot(core->solution(), state.time));
      else
        write_output();
      if (goes_on && energy_watch.is_active())
        watch_energy(diagnose(core->snapshot()));
      if (start == Start::resume)
        write_checkpoint(); // if its own has gone with the earlier results
      const int wish = integrate();

      if (wish == 0 && state.output_times.back() < state.time)
        write_output();
      write_checkpoint(); // at once, since a kill often follows a signal
      core->check_precision(true);
      core->check_accounts();
      if (wish != 0 || !diagnostics)
      {
        diagnostics = with_budgets(diagnose(core->snapshot()), state);
        watch_energy(*diagnostics);
      }
      const std::vector<MassBudget> &budgets = diagnostics->budgets;
      for (std::size_t k = 0; k < budgets.size(); ++k)
        if (const auto doubt =
                doubt_budget(settings.problem, k, budgets[k].added, budgets[k].drift))
          console.tell(*doubt);
      return wish == 0 ? finish("finished", "")
                       : finish("stopped", "Stopped by " + Checkpoints::stop_reason(wish) + ".");
    }
    catch (const std::exception &error)
    {
      // Any other error may be one rank's alone, and a summary needs them all.
      if (!is_agreed_on(error) && size_of(communicator) > 1)
        throw;
      try
      {
        finish("failed", message_for(error));
      }
      catch (const RunError &)
      {
        // The disk is full, most likely, and the first error says so.
      }
      throw RunError(message_for(error));
    }
  }

  int Driver::integrate()
  {
    Progress progress(model->time(), model->end_time());
    while (model->time() < model->end_time())
    {
      int wish = console.pulse && console.pulse(model->time(), model->end_time())
                     ? SIGINT
                     : checkpoints->wish_to_stop();
      MPI_Allreduce(MPI_IN_PLACE, &wish, 1, MPI_INT, MPI_MAX, communicator);
      if (wish > 0)
        return wish;

      const double before = model->time(), target = output->next_time();
      try
      {
        model->step(target);
      }
      catch (const MeshTooLarge &error)
      {
        write_checkpoint();
        throw RunError(error.what() +
                       std::string(" Then go on from the checkpoint with --resume."));
      }
      const auto classes = core->classes();
      if (!console.pulse)
        progress.report(state,
                        classes.empty() ? std::min(core->next_step(), model->end_time())
                                        : classes[0].second,
                        model->n_cells());

      if (model->time() == target && output->is_output_time(before, target))
        write_output();
      if (model->time() == target && output->is_probe_time(before, target))
      {
        const Charge charge{state.seconds.output};
        if (settings.problem.tracers.size() > 0) // a step looks at one mode of each only
          require_finite_tracers(SolutionSnapshot(core->solution(), state.time));
        output->write_probes(core->snapshot_at(output->probe_positions()));
      }
      if (checkpoints->is_due(before, model->time()))
        write_checkpoint();
    }
    return 0;
  }

  void Driver::write_output()
  {
    const Charge charge{state.seconds.output};
    diagnostics = output->write(core->snapshot());
    watch_energy(*diagnostics);
  }

  void Driver::watch_energy(const Diagnostics &figures)
  {
    if (const std::optional<std::string> doubt = energy_watch.doubt(figures, state.time))
      console.tell(*doubt);
  }

  void Driver::write_checkpoint()
  {
    if (saved_step == state.steps)
      return;
    const Charge charge{state.seconds.output};
    if (state.output_times.back() < state.time)
      require_sound(SolutionSnapshot(core->solution(), state.time));
    checkpoints->write(core->solution(), state);
    saved_step = state.steps;
  }

  Summary Driver::finish(const std::string &status, const std::string &message)
  {
    const std::size_t cells = model->n_cells();
    Summary summary = {status,
                       message,
                       state,
                       cells,
                       cells * settings.problem.unknowns_per_cell(),
                       size_of(communicator),
                       settings.problem.lanes(),
                       settings.problem.is_single(),
                       peak_memory(communicator),
                       diagnostics,
                       output->known_fields(),
                       core->mesh().cells_by_level(),
                       core->classes()};
    on_first_rank(communicator, [&] { write_summary(directory.path(), summary); });

    if (const double done = static_cast<double>(state.cell_evaluations),
        saved = state.class_memory.saved;
        status != "failed" && saved != 0)
      console.say("Local steps have taken about " + percent_text(done / (done + saved)) +
                  " of the evaluations that global steps need.");
    if (status == "finished")
      console.say("Finished in " + duration_text(lifetime.seconds()) + ". The results are in " +
                  directory.path().string() + ".");
    else if (status == "stopped")
      console.say(message + " Go on from " + duration_text(state.time) + " with --resume.");
    return summary;
  }
} // namespace rkdleg::internal
