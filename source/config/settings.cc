#include "config/settings.h"
#include "adaptation/adaptation.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/topography.h"
#include "config/limiter_choice.h"
#include "config/memory.h"
#include "config/precision_choice.h"
#include "config/process_choice.h"
#include "config/step_size.h"
#include "diagnostics/elliptic.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"
#include "mesh/forest.h"

namespace rkdleg::internal
{
  namespace
  {
    Method read_method(const Parameters &parameters)
    {
      const std::string name = parameters.choice("Discretization/Method");
      return static_cast<Method>(std::find(method_names.begin(), method_names.end(), name) -
                                 method_names.begin());
    }

    /// Until LimiterChoice has decided, Space = auto gives P.
    Basis read_basis(Parameters &parameters)
    {
      const std::string name = "Discretization/Degree";
      const auto require_compiled = [&](const std::string &culprit, const double degree)
      {
        if (degree > RKDLEG_MAX_DEGREE && degree <= max_degree)
          parameters.reject(culprit,
                            "but this build has degrees 1 to " + std::to_string(RKDLEG_MAX_DEGREE) +
                                ". Build again after \"cmake -B build -DRKDLEG_MAX_DEGREE=" +
                                exact_text(std::ceil(degree)) + "\".");
      };
      if (const Method method = read_method(parameters);
          method == Method::fv_linear || method == Method::fv_weno5)
      {
        const unsigned int degree = method == Method::fv_linear ? 1 : 4;
        require_compiled("Discretization/Method", degree);
        const std::string reason =
            "the method " + method_names[static_cast<int>(method)] + " sets its own";
        if (!parameters.is(name, std::to_string(degree)))
          set_aside(parameters, name, reason);
        if (!parameters.is("Discretization/Space", "P"))
          set_aside(parameters, "Discretization/Space", reason);
        parameters.resolve(name, std::to_string(degree));
        if (chosen_space(parameters) != Space::nodal) // LimiterChoice refuses that
          parameters.resolve("Discretization/Space", "P");
      }
      require_compiled(name, parameters.number(name, Range()));
      return {static_cast<unsigned int>(parameters.integer(name)), chosen_space(parameters)};
    }

    /// Refuses what the comparators cannot do.
    void check_method(const Parameters &parameters, const Problem &problem,
                      const unsigned int cells_per_edge, const int n_ranks)
    {
      const std::string name = "Discretization/Method";
      if (problem.method == Method::dg_reference && n_ranks > 1)
        parameters.reject(name, "which runs on one rank, not " + std::to_string(n_ranks) +
                                    ". Start it without mpirun, or choose dg.");
      if (problem.method == Method::dg_reference && cells_per_edge == 1)
        parameters.reject(name, "whose mapping fails on cells as large as a panel. Set Mesh/Cells "
                                "per edge to 2 or more.");
      if (!problem.has_finite_volumes())
        return;
      if (problem.finest_level > 0)
        parameters.reject(name,
                          "which needs a uniform mesh. Set Adaptation/Levels to 0, or choose dg.");
      if (const unsigned int width = problem.basis.degree == 1 ? 3 : 5; cells_per_edge < width)
        parameters.reject(name, "whose stencil must fit a panel. Set Mesh/Cells per edge to " +
                                    std::to_string(width) + " or more.");
    }

    void require_memory(const Parameters &parameters, const double needed, const double available)
    {
      if (needed > available)
        parameters.reject("Mesh/Cells per edge",
                          "which needs about " + bytes_text(needed) + " of memory, and there are " +
                              bytes_text(available) +
                              ". Use fewer cells, a lower degree, or more nodes.");
    }

    /// Marks what is read and checked, but has no effect on this problem.
    void set_aside_idle_parameters(Parameters &parameters, const Problem &problem)
    {
      const std::string flux = parameters.choice("Discretization/Flux");
      if (flux == "godunov" || flux == "rusanov" || flux == "hllc")
        set_aside(parameters, "Discretization/Shear damping", "the flux is " + flux);
      if (problem.finest_level == 0)
        for (const char *const name : {"Interval", "Refine above", "Coarsen below", "Region"})
          set_aside(parameters, std::string("Adaptation/") + name, "Adaptation/Levels is 0");
      if (problem.finest_level == 0 && !parameters.is("Adaptation/Indicator", "none"))
        set_aside(parameters, "Adaptation/Indicator", "Adaptation/Levels is 0");
    }

    unsigned int read_mesh_size(Parameters &parameters, const int n_ranks,
                                const double available_memory)
    {
      const Basis basis = read_basis(parameters);
      const unsigned int n = parameters.integer("Mesh/Cells per edge");
      require_memory(parameters, expected_memory(n, basis, n_ranks), available_memory);
      return n;
    }

    bool read_vertex_states(Parameters &parameters, const Problem &problem)
    {
      const std::string name = "Discretization/Vertex states", states = parameters.choice(name);
      const bool all_states =
          problem.flux->evolves_vertices() &&
          (states == "auto" ? problem.basis.space == Space::P : states == "all");
      if (states == "all" && !all_states)
        set_aside(parameters, name, "this flux always takes the pair");
      parameters.resolve(name, all_states ? "all" : "pair");
      return all_states;
    }

    /// A nodal run always does, so that a SphereView can ask.
    bool tracks_highest(const Parameters &parameters, const Problem &problem,
                        const std::vector<Field> &fields)
    {
      const bool is_asked_for =
          std::count(fields.begin(), fields.end(), Field::highest_surface) > 0;
      if (is_asked_for && problem.method == Method::dg_reference)
        parameters.reject("Discretization/Method",
                          "which does not track highest_surface. Choose dg, or take that out of "
                          "Output/Fields.");
      return is_asked_for || problem.is_nodal();
    }

    double read_longest_step(const Parameters &parameters)
    {
      const std::string name = "Time/Longest step";
      if (!is_stated(parameters, name))
        return std::numeric_limits<double>::infinity();
      const double step = parameters.duration(name);
      if (step == 0)
        parameters.reject(name, "which allows no step. Write auto for no bound.");
      return step;
    }

    /// Without what LimiterChoice, read_vertex_states() and tracks_highest() find.
    Problem read_problem(Parameters &parameters, const unsigned int cells_per_edge,
                         const Settings::Report &report, MemoryBudget &budget)
    {
      const Planet planet = {parameters.number("Planet/Radius"),
                             parameters.number("Planet/Gravity"),
                             parameters.number("Planet/Rotation rate")};

      Basis basis = read_basis(parameters);
      const bool balanced = parameters.choice("Discretization/Form") == "balanced";
      auto flux =
          fluxes().create(parameters.choice("Discretization/Flux"),
                          {planet.gravity, parameters.number("Discretization/Shear damping")});

      const unsigned int levels = Adaptation::finest_level(parameters);
      const double resolution = pi / 2 / (cells_per_edge << levels) / (basis.degree + 1);
      const CaseContext context = {parameters, planet, resolution, report, &budget};
      auto flow_case =
          with_topography(cases().create(parameters.choice("Case/Name"), context), context);
      return {planet,
              std::move(flow_case),
              read_method(parameters),
              std::move(basis),
              balanced ? Form::balanced : Form::published,
              std::move(flux),
              false,
              levels};
    }
  } // namespace

  Settings::Settings(Parameters &parameters, const int n_ranks, const double available_memory,
                     const Report &report)
      : input_memory{available_memory / n_ranks - idle_memory},
        cells_per_edge(read_mesh_size(parameters, n_ranks, available_memory)),
        problem(read_problem(parameters, cells_per_edge, report, input_memory))
  {
    read_processes(parameters, problem);
    check_method(parameters, problem, cells_per_edge, n_ranks);
    read_precision(parameters, problem);
    const LimiterChoice limiter(parameters, problem, cells_per_edge, report);
    problem.all_vertex_states = read_vertex_states(parameters, problem);
    set_aside_idle_parameters(parameters, problem);

    const std::vector<Field> fields = output_fields(parameters);
    problem.tracks_highest = tracks_highest(parameters, problem, fields);
    if (problem.gauss)
      refuse_what_gauss_lacks(parameters, problem);
    has_elliptic_solve = problem.flow_case->needs_balancing() ||
                         std::any_of(fields.begin(), fields.end(), needs_elliptic_solve);
    require_memory(parameters, memory_for(cells_per_edge, n_ranks), available_memory);

    const bool is_limited = problem.has_limiter || problem.tracers.has_limiter;
    if (parameters.choice("Time/Integrator") == "auto")
      parameters.resolve("Time/Integrator", automatic_integrator(problem, is_limited));
    integrator = integrators().create(parameters.choice("Time/Integrator"), {});

    if (parameters.choice("Time/Step rule") == "auto")
      parameters.resolve("Time/Step rule",
                         parameters.is("Time/Courant number", "auto") || is_limited ? "safe"
                                                                                    : "paper");
    require_bounded_steps(parameters, problem, *integrator);
    if (parameters.is("Time/Step rule", "safe"))
      problem.step_rule = safe_step_rule(problem, *integrator);
    allow_for_formulas(problem, report);
    allow_for_processes(problem, *integrator);
    if (parameters.is("Time/Courant number", "auto"))
      parameters.resolve("Time/Courant number",
                         exact_text(automatic_courant_number(problem, *integrator)));
    courant_number = parameters.number("Time/Courant number");
    problem.has_long_steps = courant_number > automatic_courant_number(problem, *integrator);
    longest_step = read_longest_step(parameters);
    if (problem.has_limiter)
      report(limiter.description());

    if (parameters.is("Time/End time", "auto"))
      parameters.resolve("Time/End time", exact_duration_text(problem.flow_case->usual_duration()));
    end_time = parameters.duration("Time/End time");
  }

  double Settings::memory_for(const unsigned int size, const int n_ranks) const
  {
    // The slices of gridded input are gone before there is a mesh.
    const double running =
        expected_memory(size, problem.basis, n_ranks) +
        (problem.tracks_highest ? highest_surface_memory(size, problem.basis) : 0) +
        process_memory(size, problem) +
        (has_elliptic_solve ? elliptic_memory(size, problem.basis) : 0);
    return n_ranks * input_memory.kept +
           std::max(running, n_ranks * (idle_memory + input_memory.passing));
  }
} // namespace rkdleg::internal
