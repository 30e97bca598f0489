#pragma once

#include "flux/single_flux.h"
#include "space/components.h"
#include "space/gauss_basis.h"
#include "terms/sources.h"
#include "terms/viscosity.h"
#include "time/step_rule.h"

#include <rkdleg/cases/case.h>
#include <rkdleg/flux/numerical_flux.h>

#include <optional>

namespace rkdleg::internal
{
  /// In the order of `method_names`.
  enum class Method
  {
    dg,
    fv_linear,
    fv_weno5,
    dg_reference
  };

  inline const std::vector<std::string> method_names = {"dg", "fv_linear", "fv_weno5",
                                                        "dg_reference"};

  enum class Form
  {
    balanced,
    published
  };

  /// The equations and how they are discretised: all that a scheme needs besides the solution.
  struct Problem
  {
    bool has_finite_volumes() const
    {
      return method == Method::fv_linear || method == Method::fv_weno5;
    }

    /// How many modes of a component are unknowns. Of the finite volumes, only the mean is.
    unsigned int unknown_modes() const { return has_finite_volumes() ? 1 : basis.n_modes; }

    bool is_nodal() const { return basis.space == Space::nodal; }

    /// That of the time loop's registers and nodes.
    const Basis &working_basis() const { return gauss ? *gauss : basis; }
    bool is_collocated() const { return working_basis().is_collocated(); }

    bool is_single() const { return single_flux != nullptr; }

    /// The cells in a batch of the time loop.
    unsigned int lanes() const { return is_single() ? n_single_lanes : n_lanes; }

    /// All of a cell's components, and those that change with time.
    unsigned int n_components() const { return first_tracer + tracers.size(); }
    unsigned int n_unknown_components() const { return n_flow_components + tracers.size(); }

    unsigned int unknowns_per_cell() const { return n_unknown_components() * unknown_modes(); }

    /// Whether there is any source besides the case's acceleration.
    bool has_sources() const { return may_add_mass() || sources.first_on_flow(); }

    /// Whether anything may set a fluid at rest in motion.
    bool is_driven() const { return has_sources() || flow_case->is_forced(); }

    /// Whether anything may change the mass of the fluid.
    bool may_add_water() const
    {
      return sources.depth || sources.equilibrium || sources.holds_background ||
             !sources.named.empty() || flow_case->has_water_source();
    }

    /// The same, or that of a tracer.
    bool may_add_mass() const { return may_add_water() || tracers.has_sources(); }

    Planet planet;
    std::unique_ptr<Case> flow_case;
    Method method;

    /// Of the solution, or of the finite volumes' reconstruction.
    Basis basis;

    Form form;
    std::unique_ptr<NumericalFlux> flux;

    /// Whether vertices take the states of all their cells, or each face its own two.
    bool all_vertex_states;

    /// The most halvings beyond the base mesh.
    unsigned int finest_level;

    StepRule step_rule = {};

    /// Whether the Courant number is above the automatic one, and so to blame for a failure.
    bool has_long_steps = false;

    /// Only with it may the depth be 0.
    bool has_limiter = false;

    /// Thinner water is at rest, and counts as dry land. In m, and 0 without the limiter.
    double dry_depth = 0;

    /// In m. Coarse cells take their bottom so that a sea at this level has one volume on all
    /// levels of the mesh. It is empty if such a sea has no shore.
    std::optional<double> shore_level = {};

    /// Whether Solution::highest is kept.
    bool tracks_highest = false;

    Tracers tracers = {};
    Sources sources = {};
    Viscosity viscosity = {};

    /// Empty unless the space is gauss.
    std::optional<GaussBasis> gauss = {};

    /// In m. The time loop measures the surface and the bottom from this
    /// level, so that single precision does not round a level surface. It is 0 in double precision.
    double datum = 0;

    /// Null unless the time loop has single precision.
    std::unique_ptr<SingleFlux> single_flux = {};
  };

  /// Sets the unknowns among a cell's components to 0.
  inline void clear_unknowns(const Problem &problem, double *modes)
  {
    const std::size_t n = problem.basis.n_modes;
    for (unsigned int k = 0; k < problem.n_unknown_components(); ++k)
      std::fill_n(modes + component_of_unknown(k) * n, n, 0.);
  }
} // namespace rkdleg::internal
