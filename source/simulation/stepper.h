// Chooses the steps, and repeats those that turn out too long. doc/method/time_steps.md has the
// rules.
#pragma once

#include "config/settings.h"
#include "input/formula_clock.h"
#include "io/run_state.h"
#include "state/scheme.h"

namespace rkdleg::internal
{
  /// All ranks call the functions that are not const together, and choose the same steps.
  class Stepper
  {
  public:
    /// It keeps the time, the counts, the added masses and its own memory in `state`.
    /// If it `watches_surges`, a source that sets in gets short steps, so that the mesh can follow.
    Stepper(const Settings &settings, RunState &state, bool watches_surges, MPI_Comm communicator,
            Report report);

    /// After the scheme has loaded a state that is new to the run.
    void start_from(Scheme &scheme);

    /// After it has loaded the run's state on another mesh.
    void go_on_with(const Scheme &scheme);

    /// The length of the next step, unless a target, a switch or its own result cuts it short.
    double next_step() const;

    /// The same, or less if friction would be unstable without its implicit treatment.
    double explicit_step() const;

    /// One step, which does not pass `until`. It returns false if the state has blown up, and
    /// throws on all ranks for any other failure.
    bool step(Scheme &scheme, double until, std::uint64_t n_cells);

    /// Whether it watches surges, and the last step has far outdone the sources' work so far.
    bool has_surged() const { return surged; }

  private:
    /// A step that has been tried, with the figures of all ranks.
    struct Attempt
    {
      double end, courant_rate;
      StepFindings findings;

      /// What a user's code or formula has thrown on this rank.
      std::exception_ptr own_failure;

      /// Whether any rank has failed, and whether each did so by a formula's value.
      bool has_failed, is_formulas_failure;
    };

    /// The Courant number of a step of one second, from that of the scheme and a formula's rate.
    double rate_at(const Pace &pace, double of_scheme, double of_formulas) const;
    double longest_step_at(const Pace &pace) const;

    /// The one that covers a span of time with the fewest evaluations.
    const Pace &pace_for(double span) const;

    /// Where the next step ends.
    double end_of_step(const Pace &pace, double until) const;

    Attempt attempt(Scheme &scheme, const Pace &pace, double end, bool is_repeated);
    Attempt gather(Scheme &scheme, const Step &step, double end) const;

    /// The greatest of the sources' estimated errors, over its tolerance.
    double error_of(const StepFindings &findings, double n_cells) const;

    /// The greatest factor by which a size or a change exceeds the memory's. It is 0 unless surges
    /// are watched.
    double surge_of(const StepFindings &findings, double n_cells) const;

    /// The share of its length with which an attempt must be repeated, or 1.
    double shortening_of(const Attempt &tried, const Pace &pace, double error) const;

    bool take_step(Scheme &scheme, double until, double n_cells);
    void remember(const StepFindings &findings, double n_cells);
    void add_up(const StepFindings &findings);
    bool can_go_on() const;

    /// After a step: warns if a source passes each place within less than a step.
    void doubt_passing_window();

    /// Throws a RunError if the steps have become so short that the run would hardly end.
    void require_progress();

    const Settings &settings;
    const Problem &problem;
    RunState &state;
    StepMemory &memory;
    const bool watches_surges;
    bool surged = false;
    const MPI_Comm communicator;
    const Report report;
    FormulaClock clock;
    bool has_formula_of_state = false;

    /// Scheme::courant_rate() over all ranks: now, and when the state was last set.
    double courant_rate = 0, first_courant_rate = 0;
    double first_formula_rate = 0;

    /// The factor by which changes of the mesh have raised that rate since.
    double gain_by_refining = 1;

    /// The count of steps and the time at which require_progress() last looked.
    std::uint64_t marked_steps = 0;
    double marked_time = 0;

    /// That of the last switch which differs from place to place.
    double time_of_switch = -std::numeric_limits<double>::infinity();
    bool has_doubted_window = false;
  };
} // namespace rkdleg::internal
