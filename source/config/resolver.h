// The one place where options become a Problem.
#pragma once

#include "base/memory_budget.h"
#include "config/memory.h"
#include "config/options.h"
#include "state/survey.h"
#include "time/pace.h"

namespace rkdleg::internal
{
  /// Takes a note for the user. A warning starts with "warning: ".
  using Report = std::function<void(const std::string &)>;

  /// What a run has to work with.
  struct Machine
  {
    int n_ranks;
    double memory; ///< bytes, of all ranks together
  };

  /// It works in three steps, of which a preset may repeat the second with other options. None of
  /// them communicates, and each throws an InputError for the first thing that is wrong.
  class Resolver
  {
  public:
    /// Reads the options, and makes the case, the tracers and the terms. The case keeps `report`.
    Resolver(Parameters &parameters, const Machine &machine, const Report &report);

    /// With the results of another, for a copy of its parameters.
    Resolver(Parameters &parameters, const Resolver &other);

    Resolver(const Resolver &) = delete;
    Resolver &operator=(const Resolver &) = delete;

    /// Chooses the flux, the limiter, the space, the precision and the steps.
    void discretise(const Report &report);

    /// Writes to the parameters what each "auto" has come to, and marks those without an effect.
    void record_choices();

    /// The problem with new terms, and perhaps a new case, after a seed or a field of the
    /// parameters has changed. The discretisation stays as it was chosen.
    Problem remade(bool with_case, const Report &report);

    /// It is taken when it is first asked for, and refuses a sphere that will have no water.
    const Survey &survey();

    /// The bytes that all ranks together need for a mesh of this size.
    double memory_for(const MeshSize &size) const;

    /// How many cells the machine has room for.
    double most_cells() const;

    Parameters &parameters;
    const Machine machine;
    Options options;
    MemoryBudget input_memory;
    Problem problem;

    std::string integrator_name;
    Pace pace;

    /// That of rk4, if it takes the short steps.
    std::optional<Pace> short_pace;

  private:
    /// A parameter whose value rules out the limiter, why, and a sentence without its full stop
    /// that says what to do.
    struct Conflict
    {
      std::string parameter, reason, cure;
    };

    /// Gives a problem all that builds on its case.
    void add_terms(Problem &target);

    void choose_datum();
    void choose_flux();
    void require_mesh_for_method() const;
    void require_room_for_boxes() const;

    bool choose_limiter(const std::vector<Need> &needs, const Report &report);
    std::optional<Conflict> conflict_with_limiter(const std::vector<Need> &needs) const;
    void choose_sea_level();
    void require_holdable_shores();

    /// Why the initial state calls for the limiter, as in "30% of the sphere is dry".
    std::string roughness_text();

    SpaceKind choose_space() const;
    void choose_filter();
    void choose_steps();
    void choose_local_steps();
    void require_steps_within_bounds() const;

    std::optional<Survey> surveyed;

    /// In m, if the run has a use for it.
    std::optional<double> sea_level;
  };

  /// For a sphere with no water: throws an InputError, unless a source may bring some.
  void require_rain(const Parameters &parameters, const Problem &problem);
} // namespace rkdleg::internal
