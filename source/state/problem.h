#pragma once

#include "cases/relief.h"
#include "flux/single_flux.h"
#include "mesh/level_bounds.h"
#include "space/components.h"
#include "space/filter.h"
#include "terms/tracers.h"

#include <rkdleg/state/fields.h>

namespace rkdleg::internal
{
  /// The values of Discretization/Method.
  enum class Method
  {
    dg,
    fv_linear,
    fv_weno5,
    dg_reference,
    dg_matrix_free
  };

  enum class Form
  {
    balanced,
    published
  };

  /// The limiter of the depth, which handles bores and dry land on the subcells.
  struct Limiter
  {
    /// Thinner water is at rest, and counts as dry land. In m.
    double dry_depth;

    /// In m. Coarse cells take their bottom so that a sea at this level has one volume on all
    /// levels of the mesh. It is empty if such a sea has no shore.
    std::optional<double> shore_level = {};
  };

  /// How a run may take local steps. doc/method/local_steps.md has the words.
  struct LocalSteps
  {
    /// Whether it takes them even if they save little.
    bool is_forced;

    /// The layers of a class's apron, and whether a rim lies around that.
    unsigned int layers;
    bool has_rim;

    /// That of the polynomials in time.
    unsigned int degree;
  };

  /// What a failure's message may propose. The run's other settings allow each of these.
  struct Cures
  {
    /// As in "set Discretization/Limiter to on". It is empty if the run has it or cannot have it.
    std::string limiter;

    /// Whole sentences.
    std::string for_blow_up, for_tracer, for_energy;
  };

  /// The equations and how they are discretised: all that a scheme needs besides the solution.
  /// config/ makes it from the parameters. A copy shares the case, the terms and the data.
  struct Problem
  {
    bool has_finite_volumes() const
    {
      return method == Method::fv_linear || method == Method::fv_weno5;
    }

    /// How many modes of a component are unknowns. Of the finite volumes, only the mean is.
    unsigned int unknown_modes() const { return has_finite_volumes() ? 1 : space.basis.n_modes; }

    /// All of a cell's components, and those that change with time.
    unsigned int n_components() const { return first_tracer + tracers.size(); }
    unsigned int n_unknown_components() const { return n_flow_components + tracers.size(); }

    unsigned int unknowns_per_cell() const { return n_unknown_components() * unknown_modes(); }

    std::size_t numbers_per_cell() const
    {
      return std::size_t{n_components()} * space.storage.n_modes;
    }

    /// The most halvings beyond the base mesh that any cell may have.
    unsigned int finest_level() const { return levels.finest_level(); }

    /// The case's bottom in m, with a relief averaged to suit the nodes of cells of which a panel's
    /// edge has `size`.
    double bottom_for(const unsigned int size, const Position &position) const
    {
      // Without the limiter, polynomials would overshoot the peaks of a relief that is averaged
      // less. With it, averaging more than over a subcell would move the coast.
      const double smoothing = limiter ? 0.25 : 1.2;
      return relief != nullptr
                 ? relief->averaged_bottom(position, smoothing * pi / 2 / size / (space.degree + 1))
                 : flow_case->bottom(position);
    }

    /// Whether coarse cells are fitted to a sea, and the case may have other still water.
    bool may_have_lakes() const
    {
      return limiter && limiter->shore_level && (relief == nullptr || !relief->has_one_sea());
    }

    bool is_single() const { return single_flux != nullptr; }

    /// The cells in a batch of the time loop.
    unsigned int lanes() const { return is_single() ? n_single_lanes : n_lanes; }

    /// Whether the depth may be 0.
    bool allows_dry_land() const { return limiter.has_value(); }

    /// In m. It is 0 unless dry land is allowed.
    double dry_depth() const { return limiter ? limiter->dry_depth : 0; }

    /// The terms, and then the tracers if there are any.
    std::vector<const Term *> terms_and_tracers() const
    {
      std::vector<const Term *> result;
      result.reserve(terms.all.size() + 1);
      for (const std::shared_ptr<const Term> &term : terms.all)
        result.push_back(term.get());
      if (tracers.size() > 0)
        result.push_back(&tracers);
      return result;
    }

    /// Those of all terms.
    std::vector<TermFormula> formulas() const
    {
      std::vector<TermFormula> result;
      for (const std::shared_ptr<const Term> &term : terms.all)
        for (const TermFormula &formula : term->formulas())
          result.push_back(formula);
      return result;
    }

    /// For each unknown, the size below which none of those is likely to have a threshold in it.
    /// It is infinite if none depends on it sharply.
    std::vector<double> least_thresholds() const
    {
      const std::vector<std::string> names = tracers.state_names();
      std::vector<double> result(n_unknown_components(), std::numeric_limits<double>::infinity());
      for (const TermFormula &one : formulas())
        if (one.formula->depends_sharply_on_state())
          for (unsigned int k = 0; k < result.size(); ++k)
            if (one.formula->formula.uses(names[Tracers::variable_of(k)]))
              result[k] = std::min(result[k], one.formula->least_scale());
      result[lambda_h] = std::max(result[lambda_h], 5 * dry_depth());
      return result;
    }

    bool has_sources() const { return terms.any(&Term::is_source) || tracers.has_sources(); }

    /// Whether anything may set a fluid at rest in motion.
    bool is_driven() const { return has_sources() || flow_case->is_forced(); }

    /// Whether a step may turn out to have been too long.
    bool may_repeat_steps() const { return limiter || has_sources(); }

    /// Whether anything may change the mass of the fluid.
    bool may_add_water() const { return terms.any(&Term::adds_water); }

    /// The same, or that of a tracer.
    bool may_add_mass() const { return may_add_water() || tracers.has_sources(); }

    // The equations.
    Planet planet;
    std::shared_ptr<const Case> flow_case;
    Tracers tracers;
    Terms terms;

    // The discretisation. For finite volumes, the space is that of their reconstruction.
    Method method;
    Space space;
    Form form;
    std::optional<Limiter> limiter;

    LevelBounds levels;

    std::shared_ptr<const NumericalFlux> flux;

    /// Whether vertices take the states of all their cells, or each face its own two.
    bool all_vertex_states;

    /// Null unless the time loop has single precision.
    std::shared_ptr<const SingleFlux> single_flux = {};

    /// In m. The time loop measures the surface and the bottom from this level, so that single
    /// precision does not round a level surface. It is 0 in double precision.
    double datum = 0;

    /// Those of state/memory_fields.h that the run keeps.
    std::vector<Field> remembered = {};

    /// Whether it also remembers the ground of each cell that has stood anywhere.
    bool remembers_ground = false;

    /// How far the surface departs when a wave arrives, in m.
    double arrival_height = 0;

    /// Whether Friction is among the terms. It is kept, since the loops over faces ask in each
    /// stage.
    bool has_friction = false;

    /// As config/steps.h finds it, for a run that may have the limiter.
    bool has_low_waves = false;

    std::optional<Filter> filter = {};
    StepRule step_rule = {};
    std::optional<LocalSteps> local_steps = {};
    Cures cures = {};

    /// Those of Data/Fields. The resolver never leaves it null.
    std::shared_ptr<DataFields> data = {};

    /// The case, if it has Topography/File for its bottom.
    const HasRelief *relief = nullptr;

    /// How a message about the case's state starts.
    std::string about_the_case = {};
  };

  /// Sets the unknowns among a cell's components to 0.
  inline void clear_unknowns(const Problem &problem, double *modes)
  {
    const std::size_t n = problem.space.storage.n_modes;
    for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
      std::fill_n(modes + component_of_unknown(k) * n, n, 0.);
  }
} // namespace rkdleg::internal
