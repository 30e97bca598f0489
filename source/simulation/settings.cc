#include "simulation/settings.h"
#include "adaptation/adaptation.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/topography.h"
#include "schemes/step_size.h"
#include "simulation/checkpoints.h"
#include "simulation/memory.h"
#include "simulation/output.h"

namespace rkdleg::internal
{
  namespace
  {
    /// At 8, the highest degree, the traces of this mesh just fit deal.II's 32-bit indices.
    constexpr int max_cells_per_edge = 2048;

    Basis read_basis(const Parameters &parameters)
    {
      const std::string name = "Discretization/Degree";
      if (const double degree = parameters.number(name);
          degree > RKDLEG_MAX_DEGREE && degree <= max_degree)
        parameters.reject(name, "but this build has degrees 1 to " +
                                    std::to_string(RKDLEG_MAX_DEGREE) +
                                    ". Build again after \"cmake -B build -DRKDLEG_MAX_DEGREE=" +
                                    exact_text(std::ceil(degree)) + "\".");
      const bool is_total = parameters.choice("Discretization/Space", {"P", "Q"}) == "P";
      return {static_cast<unsigned int>(parameters.integer(name, 1, RKDLEG_MAX_DEGREE)),
              is_total ? Space::P : Space::Q};
    }

    unsigned int read_mesh_size(const Parameters &parameters, const int n_ranks,
                                const double available_memory)
    {
      const std::string name = "Mesh/Cells per edge";
      const Basis basis = read_basis(parameters);
      const unsigned int n = parameters.integer(name, 1, std::numeric_limits<int>::max());
      if (const double needed = expected_memory(n, basis, n_ranks); needed > available_memory)
        parameters.reject(name, "which needs about " + bytes_text(needed) +
                                    " of memory, and there are " + bytes_text(available_memory) +
                                    ". Use fewer cells, a lower degree, or more nodes.");
      return parameters.integer(name, 1, max_cells_per_edge);
    }

    Problem read_problem(Parameters &parameters, const unsigned int cells_per_edge)
    {
      const Planet planet = {parameters.number("Planet/Radius", Range::above(0)),
                             parameters.number("Planet/Gravity", Range::above(0)),
                             parameters.number("Planet/Rotation rate")};
      parameters.choice("Discretization/Method", {"dg"});
      Basis basis = read_basis(parameters);
      const bool balanced =
          parameters.choice("Discretization/Form", {"balanced", "published"}) == "balanced";
      auto flux = fluxes().create(
          parameters.choice("Discretization/Flux", fluxes().names()),
          {planet.gravity, parameters.number("Discretization/Shear damping", {0, 1})});

      const std::string states =
          parameters.choice("Discretization/Vertex states", {"auto", "all", "pair"});
      const bool all_states = flux->evolves_vertices() &&
                              (states == "auto" ? basis.space == Space::P : states == "all");
      parameters.resolve("Discretization/Vertex states", all_states ? "all" : "pair");

      const unsigned int levels = Adaptation::finest_level(parameters);
      const double resolution = pi / 2 / (cells_per_edge << levels) / (basis.degree + 1);
      const CaseContext context = {parameters, planet, resolution, say};
      auto flow_case = with_topography(
          cases().create(parameters.choice("Case/Name", cases().names()), context), context);
      return {planet,
              std::move(flow_case),
              std::move(basis),
              balanced ? Form::balanced : Form::published,
              std::move(flux),
              all_states,
              levels};
    }
  } // namespace

  Parameters default_parameters()
  {
    Parameters parameters;
    parameters.declare("Case/Name", "williamson2", "One of " + join(cases().names()) + ".");
    cases().declare_parameters(parameters);
    declare_topography(parameters);

    const Planet earth;
    parameters.declare("Planet/Radius", exact_text(earth.radius), "In m.");
    parameters.declare("Planet/Gravity", exact_text(earth.gravity), "In m/s^2.");
    parameters.declare("Planet/Rotation rate", exact_text(earth.rotation_rate), "In rad/s.");

    parameters.declare("Mesh/Cells per edge", "16",
                       "N, up to " + std::to_string(max_cells_per_edge) +
                           ". The base mesh has 6 N^2 cells.");

    parameters.declare("Discretization/Method", "dg", "dg: discontinuous Galerkin.");
    parameters.declare("Discretization/Degree", "3",
                       "K, from 1 to " + std::to_string(RKDLEG_MAX_DEGREE) + " in this build.");
    parameters.declare("Discretization/Space", "P",
                       "P has total degree K, and Q degree K in each direction.");
    parameters.declare("Discretization/Flux", "leg", "One of " + join(fluxes().names()) + ".");
    parameters.declare(
        "Discretization/Vertex states", "auto",
        "The states that a LEG flux takes at a vertex: all, or the pair of each face. auto is all "
        "in "
        "P, and pair in Q, where all is unstable. Other fluxes always take the pair.");
    parameters.declare("Discretization/Form", "balanced",
                       "balanced keeps a lake at rest; published is the paper's.");
    parameters.declare(
        "Discretization/Shear damping", "0.2",
        "From 0, as in the paper, to 1. It keeps the LEG fluxes stable in slow flow.");
    fluxes().declare_parameters(parameters);

    parameters.declare(
        "Time/End time", "auto",
        "With a unit (s, min, h or d), as every duration. auto is the case's usual length.");
    parameters.declare("Time/Start date", "2000-01-01",
                       "The origin of the time axis in NetCDF files.");
    parameters.declare("Time/Integrator", "auto",
                       "auto, or one of " + join(integrators().names()) + ".");
    parameters.declare("Time/Courant number", "auto",
                       "auto is a little below the stability limit. The paper has 0.25, 0.15 and "
                       "0.1 for degrees 1 to 3.");
    integrators().declare_parameters(parameters);

    Adaptation::declare_parameters(parameters);
    Checkpoints::declare_parameters(parameters);
    Output::declare_parameters(parameters);
    return parameters;
  }

  Settings::Settings(Parameters &parameters, const int n_ranks, const double available_memory)
      : cells_per_edge(read_mesh_size(parameters, n_ranks, available_memory)),
        problem(read_problem(parameters, cells_per_edge))
  {
    std::vector<std::string> names = integrators().names();
    names.insert(names.begin(), "auto");
    if (parameters.choice("Time/Integrator", names) == "auto")
      parameters.resolve("Time/Integrator", automatic_integrator(problem.basis.degree));
    integrator = integrators().create(parameters.choice("Time/Integrator", names), {});

    if (parameters.is("Time/Courant number", "auto"))
      parameters.resolve("Time/Courant number",
                         exact_text(automatic_courant_number(problem, *integrator)));
    courant_number = parameters.number("Time/Courant number", Range::at_least(1e-6));

    if (parameters.is("Time/End time", "auto"))
      parameters.resolve("Time/End time", exact_duration_text(problem.flow_case->usual_duration()));
    end_time = parameters.duration("Time/End time");
  }
} // namespace rkdleg::internal
