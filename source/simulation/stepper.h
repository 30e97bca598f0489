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
    void start_from(Scheme &scheme, std::uint64_t n_cells);

    /// After it has loaded the run's state on another mesh, or with other classes. The scheme must
    /// last until the next such call.
    void go_on_with(Scheme &scheme, std::uint64_t n_cells);

    /// The length of a step that all cells bear, unless a target, a switch or its own result cuts
    /// it short.
    double next_step() const;

    /// The same, or less if friction would be unstable without its implicit treatment.
    double explicit_step() const;

    /// The longest that the slowest class could take, however slow its waves.
    double longest_cycle() const;

    /// With local steps: each class, and the length in s of its last step.
    std::vector<std::pair<ClassSize, double>> classes() const;

    /// One step of the slowest class, which does not pass `until`. It returns false if the state
    /// has blown up, and throws on all ranks for any other failure.
    bool step(double until);

    /// Whether it watches surges, and the last step has far outdone the sources' work so far.
    bool has_surged() const { return surged; }

  private:
    /// What bounds the steps of some cells, on all ranks.
    struct Limits
    {
      double courant_rate = 0;

      /// As in StepMemory.
      double formula_rate = 0, bound = StepMemory().bound;
    };

    /// A class of local steps, or else all cells.
    struct Track : Limits
    {
      StepClass *cells = nullptr;
      ClassSize size = {};

      /// The time of its state, and the length of its last step, in s.
      double time = 0, last_step = 0;

      /// StepFindings::momentum of that step.
      double momentum = 0;

      /// Of the operator, in this cycle.
      double evaluations = 0;
    };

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
    double longest_step_at(const Pace &pace, const Limits &limits) const;
    Limits of_all_cells() const;
    bool has_classes() const { return tracks.size() > 1; }

    /// The one that covers a span of time with the fewest evaluations.
    const Pace &pace_for(double span, const Limits &limits) const;

    /// Where a track's next step ends.
    double end_of_step(const Pace &pace, const Track &track, double until) const;

    /// The end of the cycle that takes the least work for its length.
    double end_of_cycle(double until) const;

    Attempt attempt(const Track &track, const Pace &pace, double end, bool is_repeated);
    Attempt gather(StepClass &cells, const Step &step, double end) const;

    /// The greatest of the sources' estimated errors, over its tolerance.
    double error_of(const StepFindings &findings) const;

    /// The greatest factor by which a size or a change exceeds the memory's. It is 0 unless surges
    /// are watched.
    double surge_of(const StepFindings &findings) const;

    /// The share of its length with which an attempt must be repeated, or 1.
    double shortening_of(const Attempt &tried, const Pace &pace, double length, double error) const;

    /// One step of a track, after which the faster ones catch up. It adds its findings to `cycle`.
    bool take_steps(std::size_t k, double until, StepFindings &cycle);
    bool take_step(Track &track, double until, StepFindings &cycle);
    bool take_cycle(double until);

    void find_courant_rates();
    void remember(const StepFindings &findings, double count);
    void add_up(const StepFindings &findings);
    bool can_go_on() const;

    /// After a step: warns if a source passes each place within less than a step.
    void doubt_passing_window();

    /// Throws a RunError if the steps of a track have become so short that the run would hardly
    /// end.
    void require_progress(std::size_t k);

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

    /// From the slowest.
    std::vector<Track> tracks;
    double n_cells = 0;

    /// Those of all cells, when the state was last set.
    double first_courant_rate = 0, first_formula_rate = 0;

    /// The factor by which changes of the mesh have raised the Courant rate since.
    double gain_by_refining = 1;

    /// For each track, its steps since require_progress() last looked, and the time of that.
    std::vector<std::pair<unsigned int, double>> marks;

    /// That of the last switch which differs from place to place.
    double time_of_switch = -std::numeric_limits<double>::infinity();
    bool has_doubted_window = false;
  };
} // namespace rkdleg::internal
