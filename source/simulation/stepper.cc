#include "simulation/stepper.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "time/cycle.h"

#include <rkdleg/base/errors.h>

#include <deal.II/base/mpi.h>

namespace rkdleg::internal
{
  namespace
  {
    /// A run whose waves speed up by more than this is blowing up, and might otherwise never end.
    constexpr double largest_speed_up = 1e4;

    /// The tolerances of a step: for a source's error, over the greatest change that it has made in
    /// a step, and for the lag of implicit friction, over the momentum.
    constexpr double source_tolerance = 1e-2, lag_tolerance = 5e-3;

    /// A repeated step is at least this share of what the waves allow. One that is merely
    /// inaccurate is at least the second share of its first attempt, since a jump is so at any
    /// length.
    constexpr double shortest_share = 1e-6, shortest_share_for_accuracy = 1e-3;

    /// From the first factor on, a step counts as a surge, and from the second as too long for it.
    /// Neither is a ratio that steps are likely to have, so that rounding does not decide.
    constexpr double least_surge = 1.45, sudden_surge = 50;

    /// In a step from `start` to `end`, times that differ by this lie on different sides of a
    /// switch.
    double switch_margin(const double start, const double end)
    {
      return 1e-13 * std::max(std::abs(start), std::abs(end));
    }

    /// A step must not depend on the rounding of a sum over the ranks.
    double coarsely(const double factor)
    {
      return std::exp2(std::floor(4 * std::log2(factor)) / 4);
    }

    /// What the length of a step with this relative error should be multiplied by.
    double factor_for(const double error)
    {
      return error < 1e3 ? coarsely(0.95 / std::cbrt(std::max(error, 1e-30))) : 0.1;
    }

    /// Nothing need be more accurate than this share of what it changes.
    double rounding_of(const Problem &problem)
    {
      return problem.is_single() ? 1e-7 : 1e-12;
    }

    /// What small changes of a quantity of this size are relative to, in water of this depth.
    double scale_of(const Problem &problem, const std::size_t quantity, const double size,
                    const double depth)
    {
      return size + (quantity == wind_quantity ? std::sqrt(problem.planet.gravity * depth) : 0);
    }

    double stages_of(const Pace &pace)
    {
      return static_cast<double>(pace.integrator->stages.size());
    }

    /// Lets a cycle's findings cover those of one of its steps, as far as they are remembered.
    void include(const StepFindings &step, StepFindings &cycle)
    {
      cycle.friction_rate = std::max(cycle.friction_rate, step.friction_rate);
      for (std::size_t k = 0; k < step.sizes.size(); ++k)
      {
        cycle.sizes[k] = std::max(cycle.sizes[k], step.sizes[k]);
        cycle.changes[k] = std::max(cycle.changes[k], step.changes[k]);
        cycle.changes_by_area[k] = std::max(cycle.changes_by_area[k], step.changes_by_area[k]);
      }
    }

    /// A source that has ceased is no measure for what comes after it.
    void remember_change(const double change, double &greatest)
    {
      greatest = change < 1e-6 * greatest ? change : std::max(greatest, change);
    }

    /// Replaces each number by its sum or its maximum over the ranks.
    void reduce(const std::vector<double *> &numbers, MPI_Op operation, const MPI_Comm communicator)
    {
      std::vector<double> values(numbers.size());
      std::transform(numbers.begin(), numbers.end(), values.begin(),
                     [](const double *number) { return *number; });
      MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                    operation, communicator);
      for (std::size_t k = 0; k < numbers.size(); ++k)
        *numbers[k] = values[k];
    }
  } // namespace

  Stepper::Stepper(const Settings &settings, RunState &state, const bool watches_surges,
                   const MPI_Comm communicator, Report report)
      : settings(settings), problem(settings.problem), state(state), memory(state.step_memory),
        watches_surges(watches_surges), communicator(communicator), report(std::move(report))
  {
    const Position place(Vector3({0.48, 0.6, 0.64})); // on no line of symmetry
    for (const TermFormula &one : problem.formulas())
    {
      clock.add(one.formula->formula, one.formula->fixed_at(place), Tracers::bottom_variable,
                problem.flow_case->bottom(place));
      has_formula_of_state |= one.formula->depends_on_state();
    }
  }

  void Stepper::go_on_with(Scheme &scheme, const std::uint64_t count)
  {
    const double before = of_all_cells().courant_rate;
    n_cells = static_cast<double>(count);
    auto listed = scheme.classes();
    if (listed.empty())
      listed = {{&scheme, {count, count, 0, 0}}};
    const ClassMemory &known = state.class_memory;
    tracks.assign(listed.size(), {});
    for (std::size_t k = 0; k < tracks.size(); ++k)
    {
      std::tie(tracks[k].cells, tracks[k].size) = listed[k];
      tracks[k].bound = known.bounds.size() == tracks.size() ? known.bounds[k] : memory.bound;
      tracks[k].formula_rate =
          known.bounds.size() == tracks.size() ? known.formula_rates[k] : memory.formula_rate;
    }
    marks.resize(tracks.size(), {0, state.time});
    find_courant_rates();

    // Waves are not speeding up if they merely cross finer cells.
    if (const double now = of_all_cells().courant_rate; before > 0 && std::isfinite(before + now))
      gain_by_refining = std::max(gain_by_refining * now / before, 1.);
  }

  void Stepper::find_courant_rates()
  {
    std::vector<double *> rates;
    for (Track &track : tracks)
    {
      track.courant_rate = track.cells->courant_rate();
      rates.push_back(&track.courant_rate);
    }
    reduce(rates, MPI_MAX, communicator);
  }

  void Stepper::start_from(Scheme &scheme, const std::uint64_t count)
  {
    if (!problem.has_sources() && !memory.sizes.empty())
      state.forget_steps();
    go_on_with(scheme, count);
    if (problem.has_sources() && memory.sizes.empty())
    {
      // A step of no length finds how stiff the sources are. The first real one meets any failure.
      Integrator euler;
      euler.stages = {{0, 0, 1, 0, 0}};
      Step step = {euler, state.time, 0};
      step.finds_formula_rate = true;
      StepFindings all(problem.tracers.size());
      bool is_sound = true;
      for (Track &track : tracks)
      {
        const Attempt probe = gather(*track.cells, step, state.time);
        track.cells->take_back_step();
        const StepFindings &found = probe.findings;
        is_sound &= !probe.has_failed &&
                    std::isfinite(probe.courant_rate + found.formula_rate + found.friction_rate);
        track.formula_rate = is_sound ? found.formula_rate : 0;
        include(found, all);
      }
      if (is_sound)
        remember(all, 1);
      if (memory.formula_rate > 1. / 3600)
        report("The sources' formulas act within " + duration_text(1 / memory.formula_rate) +
               " on the initial state, and the automatic step is at most half of that.");
    }

    if (clock.is_blind() && !settings.has_longest_step)
      report("warning: a source switches at a time that depends on the state, as in t > 100 * h, "
             "so the steps cannot foresee it. If it may be brief, set " +
             std::string(name_of::longest_step) + " to a tenth of its duration.");

    // Sources may set a thin or dry layer in motion, so its waves count as having 1 m/s or more.
    const double width =
        problem.planet.radius * pi / 2 / (settings.cells_per_edge << problem.finest_level());
    gain_by_refining = 1;
    first_courant_rate = std::max(of_all_cells().courant_rate, problem.is_driven() ? 1 / width : 0);
    first_formula_rate = memory.formula_rate;
    marks.assign(tracks.size(), {0, state.time});
    time_of_switch = -std::numeric_limits<double>::infinity();
  }

  // The length of a step.

  double Stepper::rate_at(const Pace &pace, double of_scheme, const double of_formulas) const
  {
    // The scheme goes by the rule of the usual pace. This is a bound for that of the other.
    if (const StepRule &own = pace.rule, &usual = settings.pace.rule; &own != &usual)
      of_scheme = own.rotation + own.damping +
                  std::max(of_scheme - usual.rotation - usual.damping, 0.) *
                      std::max({1., own.wind_weight / usual.wind_weight,
                                usual.diffusion > 0 ? own.diffusion / usual.diffusion : 0});
    return of_scheme + 2 * pace.automatic_courant_number * of_formulas;
  }

  double Stepper::longest_step_at(const Pace &pace, const Limits &limits) const
  {
    const double longest =
        std::min({pace.courant_number / rate_at(pace, limits.courant_rate, limits.formula_rate),
                  pace.longest_step, limits.bound});
    return longest < StepMemory().bound ? longest : problem.flow_case->usual_duration();
  }

  Stepper::Limits Stepper::of_all_cells() const
  {
    Limits all;
    for (const Track &track : tracks)
      all = {std::max(all.courant_rate, track.courant_rate),
             std::max(all.formula_rate, track.formula_rate), std::min(all.bound, track.bound)};
    return all;
  }

  const Pace &Stepper::pace_for(const double span, const Limits &limits) const
  {
    if (!settings.short_pace)
      return settings.pace;
    const double usual = longest_step_at(settings.pace, limits),
                 shorter = longest_step_at(*settings.short_pace, limits),
                 count = span <= usual ? std::ceil(span / shorter) : usual / shorter;
    return count * stages_of(*settings.short_pace) < stages_of(settings.pace) ? *settings.short_pace
                                                                              : settings.pace;
  }

  double Stepper::next_step() const
  {
    const Limits all = of_all_cells();
    return longest_step_at(pace_for(std::numeric_limits<double>::infinity(), all), all);
  }

  double Stepper::explicit_step() const
  {
    if (memory.friction_rate == 0)
      return next_step();
    const Pace &pace = settings.pace;
    const Limits all = of_all_cells();
    const double share_of_waves = rate_at(pace, all.courant_rate, all.formula_rate) /
                                  std::max(pace.wave_limit, pace.courant_number);
    return std::min({next_step(), 0.5 / memory.friction_rate,
                     1 / (share_of_waves + memory.friction_rate / pace.decay_limit)});
  }

  double Stepper::longest_cycle() const
  {
    return std::min({settings.pace.longest_step, tracks[0].bound, 0.5 / tracks[0].formula_rate});
  }

  std::vector<std::pair<ClassSize, double>> Stepper::classes() const
  {
    std::vector<std::pair<ClassSize, double>> result;
    for (std::size_t k = 0; k < tracks.size() && has_classes(); ++k)
      result.emplace_back(tracks[k].size, tracks[k].last_step);
    return result;
  }

  double Stepper::end_of_cycle(const double until) const
  {
    // A little room lets the waves speed up without one more part of a step.
    std::vector<ClassLoad> loads;
    loads.reserve(tracks.size());
    for (const Track &track : tracks)
      loads.push_back({0.99 * longest_step_at(settings.pace, track),
                       static_cast<double>(track.size.evaluated)});
    const double span = until - state.time, length = best_cycle(loads, span).length;
    return length == span ? until : state.time + length;
  }

  double Stepper::end_of_step(const Pace &pace, const Track &track, const double until) const
  {
    // A step may be longer by a rounding error, rather than leave a sliver.
    const double time = track.time, longest = longest_step_at(pace, track),
                 furthest = time + longest;
    double end = furthest * (1 + 1e-14) >= until ? until
                 : has_classes() ? time + (until - time) / std::ceil((until - time) / longest)
                                 : furthest;
    const double margin = switch_margin(time, end);
    if (clock.empty() || end - time < 1e4 * margin)
      return end;

    while (const std::optional<double> found = clock.first_switch(time + margin, end - margin))
      end = *found;
    while (const std::optional<double> found = clock.first_turn(time + margin, end - margin))
      end = *found;
    if (end - time > 1e4 * margin && clock.ends_steeply(time + margin, end - margin))
      end -= (end - time) / 10;
    return end;
  }

  // One attempt.

  Stepper::Attempt Stepper::attempt(const Track &track, const Pace &pace, const double end,
                                    const bool is_repeated)
  {
    // No stage may look at the far side of a switch at the step's start or end.
    const double time = track.time, margin = switch_margin(time, end);
    Step step = {*pace.integrator, time, end - time};
    if (!clock.empty() && step.length > 4 * margin)
    {
      if (clock.has_switched(time, time + margin))
        step.time += margin;
      step.length = end - step.time - (clock.has_switched(end - margin, end + margin) ? margin : 0);
    }

    // Friction gets the part of the stability region that the waves leave.
    const double share_of_waves =
        step.length * rate_at(pace, track.courant_rate, track.formula_rate) / pace.wave_limit;
    step.stiff_decay = std::min(pace.decay_limit * std::clamp(1 - share_of_waves, 0.05, 0.6), 3.);
    step.sizes = memory.sizes;
    step.least_wind = 0.02 * step.size_of(wind_quantity) +
                      100 * rounding_of(problem) *
                          std::sqrt(problem.planet.gravity * step.size_of(depth_quantity));

    // Formulas that are far from stiff need only a look now and then, and after a switch.
    step.finds_formula_rate = is_repeated || state.steps % 8 == 0 ||
                              track.formula_rate * step.length > 0.05 ||
                              (!clock.empty() && clock.has_switched(time - margin, step.time));
    Attempt tried = gather(*track.cells, step, end);
    if (!step.finds_formula_rate)
      tried.findings.formula_rate = track.formula_rate;
    return tried;
  }

  Stepper::Attempt Stepper::gather(StepClass &cells, const Step &step, const double end) const
  {
    Attempt tried = {end, 0, StepFindings(problem.tracers.size()), nullptr, false, false};
    double failure = 0;
    try
    {
      cells.advance(step);
      tried.courant_rate = cells.courant_rate();
      if (problem.has_sources())
        tried.findings = cells.findings();
    }
    catch (const std::exception &error)
    {
      tried.own_failure = std::current_exception();
      failure = dynamic_cast<const InputError *>(&error) != nullptr ? 1 : 2;
    }

    // The reduction that sets the next step also tells all ranks of a failure.
    StepFindings &found = tried.findings;
    std::vector<double *> maxima = {&failure, &tried.courant_rate, &found.formula_rate,
                                    &found.friction_rate, &found.local_error},
                          sums = {&found.momentum, &found.lag};
    for (std::size_t k = 0; k < found.sizes.size(); ++k)
    {
      maxima.push_back(&found.sizes[k]);
      sums.insert(sums.end(), {&found.changes[k], &found.errors[k], &found.added[k], &found.cut[k],
                               &found.changes_by_area[k], &found.errors_by_area[k]});
    }
    reduce(maxima, MPI_MAX, communicator);
    if (problem.has_sources())
      reduce(sums, MPI_SUM, communicator);
    tried.has_failed = failure > 0;
    tried.is_formulas_failure = failure == 1;
    return tried;
  }

  double Stepper::error_of(const StepFindings &findings) const
  {
    const auto so_far = [](const std::vector<double> &known, const std::size_t k, const double now)
    { return known.empty() ? now : std::max(known[k], now); };
    const auto rms = [&](const double squares) { return std::sqrt(squares / n_cells); };
    double worst = findings.local_error;
    const auto compare = [&](const double error, const double tolerance)
    {
      // An error that is NaN counts as infinite.
      if (const double ratio = error == 0 ? 0 : error / tolerance; !(ratio <= worst))
        worst = ratio > 0 ? ratio : std::numeric_limits<double>::infinity();
    };

    const double rounding = rounding_of(problem),
                 depth = so_far(memory.sizes, depth_quantity, findings.sizes[depth_quantity]),
                 wave = std::sqrt(problem.planet.gravity * depth);
    for (std::size_t k = 0; k < findings.errors.size(); ++k)
    {
      const double size = so_far(memory.sizes, k, findings.sizes[k]),
                   least = rounding * scale_of(problem, k, size, depth) + 1e-30;
      compare(findings.errors[k] / n_cells,
              source_tolerance * so_far(memory.changes, k, findings.changes[k] / n_cells) + least);

      // Many fine cells under a source must not excuse the long step of a coarse one.
      if (has_classes())
        compare(findings.errors_by_area[k],
                source_tolerance *
                        so_far(state.class_memory.changes_by_area, k, findings.changes_by_area[k]) +
                    least);
    }
    const double momentum = std::max(findings.momentum, state.class_memory.momentum);
    compare(rms(findings.lag), lag_tolerance * rms(momentum) + rounding * depth * wave);
    return worst;
  }

  double Stepper::surge_of(const StepFindings &findings) const
  {
    double most = 0;
    for (std::size_t k = 0; k < memory.sizes.size() && watches_surges; ++k)
    {
      // A fluid at rest shows the faintest source in its sizes. Beside a flow, faint ones make no
      // features.
      const double scale =
          scale_of(problem, k, memory.sizes[k], memory.sizes[depth_quantity]) + 1e-25;
      most = std::max({most,
                       findings.sizes[k] / (memory.sizes[k] + 100 * rounding_of(problem) * scale),
                       findings.changes[k] / n_cells / (memory.changes[k] + 1e-5 * scale)});
    }
    return most;
  }

  double Stepper::shortening_of(const Attempt &tried, const Pace &pace, const double length,
                                const double error) const
  {
    // A step that is too long may take a formula out of its range.
    if (tried.has_failed)
      return tried.is_formulas_failure && has_formula_of_state ? 0.5 : 1;

    // Shorter steps must not hide that those of the user are unstable.
    const double excess = length / pace.courant_number *
                          rate_at(pace, tried.courant_rate, tried.findings.formula_rate);
    if (excess > (problem.limiter ? 2 : 1.25) && (problem.limiter || !pace.is_bold()))
      return std::isfinite(excess) ? std::clamp(1 / excess, 0.1, 0.5) : 0.5;
    return error > 2 && std::isfinite(excess) ? factor_for(error) : 1;
  }

  // A whole step.

  bool Stepper::take_step(Track &track, const double until, StepFindings &cycle)
  {
    const double span = until - track.time,
                 first = std::min(longest_step_at(settings.pace, track), span),
                 shortest =
                     shortest_share * std::min({settings.pace.courant_number / track.courant_rate,
                                                settings.pace.longest_step, span,
                                                problem.flow_case->usual_duration()});
    const bool is_slowest = &track == tracks.data();
    for (bool is_repeated = false;; is_repeated = true)
    {
      const Pace &pace = pace_for(span, track);
      const Attempt tried = attempt(track, pace, end_of_step(pace, track, until), is_repeated);
      track.evaluations += stages_of(pace);
      state.evaluations += is_slowest ? pace.integrator->stages.size() : 0;
      state.cell_evaluations += pace.integrator->stages.size() * track.size.evaluated;

      // Only a shorter cycle lets a round come sooner.
      const double taken = tried.end - track.time, error = error_of(tried.findings),
                   surge = surge_of(tried.findings),
                   share = std::min(
                       surge > sudden_surge && !is_repeated && is_slowest ? 1. / 64 : 1,
                       shortening_of(tried, pace, taken,
                                     taken > shortest_share_for_accuracy * first ? error : 0));
      if (share < 1 && taken > shortest && problem.may_repeat_steps())
      {
        track.cells->take_back_step();
        track.bound = share * taken;
        continue;
      }

      state.time = track.time = tried.end;
      track.last_step = taken;
      track.courant_rate =
          tried.has_failed ? std::numeric_limits<double>::infinity() : tried.courant_rate;
      if (tried.has_failed)
        on_every_rank(communicator,
                      [&]
                      {
                        if (tried.own_failure)
                          std::rethrow_exception(tried.own_failure);
                      });
      if (!can_go_on())
        return false;

      // A step that was cut short by something else tells nothing against a longer one.
      const double factor = factor_for(error), most = std::min(track.bound, StepMemory().bound / 2);
      track.bound = factor < 1 ? std::max(factor * taken, shortest)
                               : std::max(track.bound, std::min(factor * taken, 2 * most));
      track.formula_rate = tried.findings.formula_rate;
      track.momentum = tried.findings.momentum;
      surged |= surge > least_surge;
      include(tried.findings, cycle);
      if (problem.may_add_mass())
        add_up(tried.findings);
      return true;
    }
  }

  bool Stepper::take_steps(const std::size_t k, const double until, StepFindings &cycle)
  {
    Track &track = tracks[k];
    if (!take_step(track, until, cycle))
      return false;
    track.cells->keep_step();
    if (k > 0)
      require_progress(k);
    if (k + 1 == tracks.size())
      return true;
    while (tracks[k + 1].time < track.time)
      if (!take_steps(k + 1, track.time, cycle))
        return false;
    track.cells->settle();
    return true;
  }

  bool Stepper::take_cycle(const double until)
  {
    const double start = state.time, global_step = next_step();
    for (Track &track : tracks)
    {
      track.time = start;
      track.evaluations = 0;
    }
    StepFindings cycle(problem.tracers.size());
    if (!take_steps(0, until, cycle))
      return false;
    remember(cycle, n_cells);
    if (!has_classes())
      return true;

    find_courant_rates();
    ClassMemory &known = state.class_memory;
    const double stages = (state.time - start) * stages_of(settings.pace);
    double done = 0, most = 0;
    for (const Track &track : tracks)
    {
      done += track.evaluations * static_cast<double>(track.size.evaluated);
      most = std::max(most, track.evaluations);
    }

    // Global steps would be no more than those of the busiest class, even if a pulse has left a
    // short bound at the cycle's start or end.
    known.saved += n_cells * std::min(stages / std::min(global_step, next_step()), most) - done;
    known.missed += done - stages * known.ideal_work;

    // What the classes now need, even if this cycle was cut short or had to repeat steps.
    known.last_work = 0;
    for (const Track &track : tracks)
      known.last_work += static_cast<double>(track.size.evaluated) /
                         std::min(longest_step_at(settings.pace, track),
                                  std::max(known.longest_span, known.planned_span));
    return can_go_on();
  }

  bool Stepper::step(const double until)
  {
    if (!can_go_on())
      return false;

    // A step that the usual integrator could take may be cheaper in a few parts.
    const double span = until - state.time;
    const Limits all = of_all_cells();
    const int n_parts =
        span <= next_step()
            ? static_cast<int>(std::ceil(span / longest_step_at(pace_for(span, all), all)))
            : 1;
    ++state.steps;
    surged = false;
    for (int part = 0; part < std::max(n_parts, 1) && state.time < until; ++part)
      if (!take_cycle(has_classes() ? end_of_cycle(until) : until))
        return false;
    doubt_passing_window();
    require_progress(0);
    return true;
  }

  void Stepper::remember(const StepFindings &findings, const double count)
  {
    const Limits all = of_all_cells();
    memory.bound = all.bound;
    memory.formula_rate = all.formula_rate;
    ClassMemory &known = state.class_memory;
    known.forget_limits();
    for (std::size_t k = 0; k < tracks.size() && has_classes(); ++k)
    {
      known.bounds.push_back(tracks[k].bound);
      known.formula_rates.push_back(tracks[k].formula_rate);
      known.momentum += tracks[k].momentum;
    }
    if (!problem.has_sources())
      return;

    memory.friction_rate = findings.friction_rate;
    memory.sizes.resize(findings.sizes.size());
    memory.changes.resize(findings.sizes.size());
    known.changes_by_area.resize(findings.sizes.size());
    for (std::size_t k = 0; k < findings.sizes.size(); ++k)
    {
      memory.sizes[k] = std::max(memory.sizes[k], findings.sizes[k]);
      remember_change(findings.changes[k] / count, memory.changes[k]);
      remember_change(findings.changes_by_area[k], known.changes_by_area[k]);
    }
  }

  void Stepper::add_up(const StepFindings &findings)
  {
    const unsigned int n_tracers = problem.tracers.size();
    state.added.resize(1 + n_tracers);
    state.most_added.resize(1 + n_tracers);
    for (unsigned int k = 0; k <= n_tracers; ++k)
    {
      const unsigned int quantity = k == 0 ? depth_quantity : first_tracer_quantity + k - 1;
      const double added = findings.added[quantity], cut = findings.cut[quantity];
      state.added[k] += added;
      state.most_added[k] = std::max(state.most_added[k], std::abs(state.added[k]));
      if (cut > 1e-3 * std::abs(added - cut) && added != cut)
        report("warning: the sink of the tracer " + problem.tracers.all[k - 1].name +
               " is cut off where it reaches 0. If it may be negative, add a constant to it, or "
               "set Tracers/Limiter to none.");
    }
  }

  bool Stepper::can_go_on() const
  {
    return of_all_cells().courant_rate < largest_speed_up * gain_by_refining * first_courant_rate &&
           state.time + next_step() > state.time;
  }

  void Stepper::doubt_passing_window()
  {
    // Steps end at the switches of one place only, and so may skip the window at the others.
    const double time = state.time, margin = switch_margin(time, time);
    if (clock.empty() || has_doubted_window ||
        !clock.has_switched_here(time - margin, time + margin))
      return;
    const double window = time - std::exchange(time_of_switch, time);
    const Pace &pace = settings.pace;
    has_doubted_window =
        window > 4 * margin &&
        window < std::min(pace.courant_number / tracks[0].courant_rate, pace.longest_step);
    if (has_doubted_window)
      report("warning: a source lasts only " + duration_text(window) +
             ", at a time that differs from place to place, so the steps may miss much of it. To "
             "be sure, " +
             set_to(name_of::longest_step, duration_text(window / 10)) + ".");
  }

  void Stepper::require_progress(const std::size_t k)
  {
    constexpr unsigned int n_steps = 1000;
    if (++marks[k].first < n_steps)
      return;
    const Pace &pace = settings.pace;
    const double mean_step = (state.time - marks[k].second) / n_steps,
                 usual = std::min(pace.courant_number / rate_at(pace, of_all_cells().courant_rate,
                                                                first_formula_rate),
                                  pace.longest_step);
    marks[k] = {0, state.time};
    if (mean_step >= 1e-3 * usual || mean_step >= 1e-5 * settings.end_time)
      return;
    throw RunError(
        "The steps have shrunk to " + duration_text(mean_step) + " by time " +
        duration_text(state.time) + ", so the run would hardly end. " +
        (problem.formulas().empty()
             ? problem.cures.for_blow_up
             : "A source has become stiff, or changes very fast. If it is a friction, write it as "
               "Sources/Manning, Sources/Quadratic drag or Sources/Drag time, which are "
               "implicit. Otherwise bound its divisors.") +
        " To go on with such steps, " +
        set_to(name_of::longest_step, duration_text(std::min(mean_step, next_step()))) + ".");
  }
} // namespace rkdleg::internal
