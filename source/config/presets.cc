#include "config/presets.h"
#include "base/text.h"
#include "config/formula_checks.h"
#include "config/precision.h"
#include "input/parameter_use.h"
#include "state/projection.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Those whose defaults the preset fast changes.
    constexpr std::array fast_parameters = {name_of::degree, name_of::space, name_of::flux,
                                            name_of::precision, name_of::integrator};

    /// A file from --print-parameters states every default, and so leaves a preset nothing to do.
    void doubt_idle_preset(Parameters &parameters, const std::vector<const char *> &names)
    {
      const auto states_its_default = [&](const char *name)
      { return !is_untouched(parameters, name) && !is_changed(parameters, name); };
      if (std::all_of(names.begin(), names.end(), states_its_default) &&
          parameters.is(name_of::integrator, "auto"))
        note_doubt(parameters, name_of::preset,
                   "but whatever is stated wins over a preset. Leave out " +
                       join({names.begin(), names.end()}) + ".");
    }

    void take_papers_defaults(Parameters &parameters)
    {
      doubt_idle_preset(parameters, {name_of::form, name_of::shear_damping, name_of::integrator,
                                     name_of::courant_number});
      const auto take = [&](const char *name, const char *value)
      { change_default(parameters, name, value, name_of::preset); };
      take(name_of::form, "published");
      take(name_of::shear_damping, "0");
      take(name_of::step_rule, "paper");

      // The paper has no steps for its finite volumes, nor for a degree above 3.
      Parameters copy = parameters;
      const Options options(copy);
      if (options.has_finite_volumes())
        return;
      constexpr std::array<std::array<const char *, 2>, 4> steps = {
          {{"ssp_rk2", "0.25"}, {"ssp_rk3", "0.15"}, {"rk4", "0.1"}, {"rk4", "auto"}}};
      const auto [integrator, courant_number] = steps[std::min(options.degree, 4U) - 1];
      take(name_of::integrator, integrator);
      take(name_of::courant_number, courant_number);
    }

    /// Whether the projection of the initial depth is positive at all nodes of a uniform mesh, as
    /// a run without the limiter needs.
    bool has_positive_depth(const Problem &problem, const unsigned int cells_per_edge)
    {
      const Basis &basis = problem.space.storage;
      const unsigned int n_points = square(basis.n_nodes);
      NodalValues depth, modes;
      unsigned int q = 0;
      bool is_positive = true;
      each_node_position(cells_per_edge, basis.nodes,
                         [&](const Position &position)
                         {
                           depth[q] = problem.flow_case->flow(position, 0).surface -
                                      problem.bottom_for(cells_per_edge, position);
                           is_positive = is_positive && depth[q] > 0;
                           if (++q < n_points)
                             return;
                           q = 0;
                           basis.project(depth.data(), modes.data());
                           basis.evaluate(modes.data(), basis.values, basis.values, depth.data());

                           // The margin is for the area element, which the run's own projection
                           // includes.
                           const auto [least, most] =
                               std::minmax_element(depth.begin(), depth.begin() + n_points);
                           is_positive = is_positive && *least > 0.01 * *most;
                         });
      return is_positive;
    }

    /// The preset fast. It first resolves the run as it would be without a preset, and then tries
    /// quicker options. Each must pass all checks, and must not bring the step nearer to its limit.
    /// So the preset is refused only where the plain run is.
    class FastSearch
    {
    public:
      FastSearch(Parameters &parameters, const Machine &machine)
          : parameters(parameters), given(parameters), machine(machine)
      {
      }

      /// Only the notes of the case that is kept reach `report`.
      std::unique_ptr<Resolver> run(const Report &report)
      {
        try
        {
          search();
        }
        catch (const InputError &)
        {
          notes->release(report);
          throw;
        }
        notes->release(report);
        return std::move(resolver);
      }

    private:
      /// Holds back a case's notes. The case may go on reporting during the run.
      struct HeldNotes
      {
        void release(const Report &report)
        {
          target = report;
          std::for_each(held.begin(), held.end(), target);
        }

        std::vector<std::string> held;
        Report target;
      };

      /// Beyond this degree the Courant limits are extrapolated, and the steps are short.
      static constexpr unsigned int quickest_degree = std::min(5, RKDLEG_MAX_DEGREE);

      void search()
      {
        const std::optional<unsigned int> plain_degree = degree_of_plain_run();
        start_at(plain_degree);
        resolver->discretise([](const std::string &) {});
        const Options plain = resolver->options;
        const std::string plain_space = resolver->problem.space.name();
        plain_label = resolver->problem.space.label();
        plain_has_limiter = resolver->problem.limiter.has_value();
        boldest_step = std::max(1., resolver->pace.boldness());

        // A jump without the limiter is no work for a high degree or for collocation. Nor does an
        // integrator of order 2 damp their least damped modes enough.
        const bool is_delicate =
            !plain.has_finite_volumes() &&
            ((is_rough() && !plain_has_limiter) || resolver->pace.integrator->stages.size() < 3);
        if (is_delicate && !plain_has_limiter)
          return keep(plain, plain_space, resolver->integrator_name);
        const std::string plain_integrator = resolver->integrator_name;

        // With the limiter the step falls as 1 / (K (K + 1)), and bores gain nothing from the
        // degree.
        if (plain_degree && !plain_has_limiter && !auto_value_of(given, name_of::degree))
        {
          for (unsigned int degree = quickest_degree; degree > *plain_degree; --degree)
            try
            {
              start_at(degree);
              if (try_quicker_options())
                return;
            }
            catch (const InputError &)
            {
              continue; // the mesh or the data does not suit this degree
            }
          if (quickest_degree > *plain_degree)
            start_at(plain_degree);
        }
        if (!try_quicker_options())
          keep(plain, plain_space, plain_integrator);
      }

      bool is_open(const char *name) const { return is_untouched(given, name); }

      /// A checkpoint's, or else the default, unless only another one gives a mesh. It is empty if
      /// the user or the method has set the degree.
      std::optional<unsigned int> degree_of_plain_run() const
      {
        if (!is_open(name_of::degree))
          return std::nullopt;
        std::vector<std::string> degrees = {given.text(name_of::degree)};
        for (unsigned int degree = quickest_degree; degree > 0; --degree)
          degrees.push_back(std::to_string(degree));
        if (const auto of_checkpoint = auto_value_of(given, name_of::degree))
          degrees.insert(degrees.begin(), *of_checkpoint);
        for (const std::string &degree : degrees)
          try
          {
            Parameters copy = given;
            copy.resolve(name_of::degree, degree);
            const Options options(copy);
            return options.has_finite_volumes() ? std::nullopt : std::optional(options.degree);
          }
          catch (const InputError &)
          {
            continue; // this build lacks the degree, or Mesh/Spacing contradicts the cells at it
          }
        return quickest_degree;
      }

      /// Makes the case anew, since its data is averaged to suit the degree.
      void start_at(const std::optional<unsigned int> degree)
      {
        resolver.reset();
        parameters = given;
        if (degree)
          change_default(parameters, name_of::degree, std::to_string(*degree), name_of::preset);
        notes = std::make_shared<HeldNotes>();
        resolver = std::make_unique<Resolver>(parameters, machine,
                                              [notes = notes](const std::string &note) {
                                                notes->target ? notes->target(note)
                                                              : notes->held.push_back(note);
                                              });
      }

      bool is_rough() { return resolver->survey().dry_share > 0 || resolver->survey().jump; }

      /// Whether the resolver takes these options, for the same problem as the plain run's.
      bool accepts(const Options &options)
      try
      {
        resolver->options = options;
        resolver->discretise([](const std::string &) {});
        const Problem &problem = resolver->problem;

        // All vertex states are allowed in Q, but are unstable there.
        return problem.limiter.has_value() == plain_has_limiter &&
               resolver->pace.boldness() <= boldest_step &&
               !(problem.all_vertex_states && problem.space.kind != SpaceKind::P &&
                 is_open(name_of::space));
      }
      catch (const InputError &)
      {
        return false;
      }

      /// Whether the initial state is sound on other nodes than the plain run's. On meshes that are
      /// finer than the survey's, a smooth state is resolved well enough for any space.
      bool can_start()
      try
      {
        const Problem &problem = resolver->problem;
        if (problem.limiter || problem.space.label() == plain_label)
          return true;
        const unsigned int n = resolver->options.cells_per_edge;
        check_formulas(problem, std::min(n, 16U));
        for (unsigned int level = 0; level <= problem.finest_level() && (n << level) <= 64; ++level)
          if (!has_positive_depth(problem, n << level))
            return false;
        return !is_rough();
      }
      catch (const InputError &)
      {
        return false;
      }

      /// The quickest first.
      std::vector<std::optional<SpaceKind>> spaces_to_try(const Options &options) const
      {
        if (!is_open(name_of::space) || options.has_finite_volumes() || plain_has_limiter ||
            auto_value_of(given, name_of::space))
          return {options.space};
        return {SpaceKind::gauss, SpaceKind::Q, SpaceKind::P};
      }

      /// The fitted integrators do not suit the spectrum of finite volumes.
      std::vector<std::optional<std::string>> integrators_to_try(const Options &options) const
      {
        if (!is_open(name_of::integrator) || options.has_finite_volumes())
          return {options.integrator};
        if (plain_has_limiter || resolver->problem.tracers.keeps_bounds)
          return {"ssp_rk3", "ssp_rk3_long"};
        return {"rk4", "rk4_fitted", "rk4_long"};
      }

      /// At the resolver's degree. Returns whether any were kept.
      bool try_quicker_options()
      {
        const Options stated = resolver->options;
        Options options = stated;

        // Whoever changes a setting of the LEG fluxes wants one of those.
        if (is_open(name_of::flux) && !resolver->problem.flow_case->prescribes_wind() &&
            !options.all_vertex_states.value_or(false) &&
            !is_changed(given, name_of::shear_damping))
          options.flux = "hllc";

        for (const std::optional<SpaceKind> &space : spaces_to_try(stated))
        {
          options.space = space;
          std::optional<Options> best;
          double longest_reach = 0;
          for (const std::optional<std::string> &integrator : integrators_to_try(stated))
          {
            options.integrator = integrator;
            if (!accepts(options))
              continue;
            const double reach_of_a_stage =
                resolver->pace.courant_number /
                static_cast<double>(resolver->pace.integrator->stages.size());
            if (reach_of_a_stage > longest_reach)
              std::tie(longest_reach, best) = std::pair(reach_of_a_stage, options);
          }
          if (!best || !accepts(*best) || !can_start())
            continue;
          const std::string space_taken = resolver->problem.space.name(),
                            integrator_taken = resolver->integrator_name;

          // A convergence study measures errors far below those of rounding.
          Options single = *best;
          single.is_single = true;
          const bool takes_single =
              is_open(name_of::precision) && is_the_librarys(given, name_of::precision) &&
              !options.is_in_study &&
              suits_single_precision(resolver->problem, resolver->survey()) && accepts(single);
          keep(takes_single ? single : *best, space_taken, integrator_taken);
          return true;
        }
        return false;
      }

      void keep(const Options &options, const std::string &space, const std::string &integrator)
      {
        const auto take = [&](const char *name, const std::string &value)
        {
          if (is_untouched(parameters, name))
            change_default(parameters, name, value, name_of::preset);
        };
        resolver->options = options;
        take(name_of::space, space);
        take(name_of::flux, options.flux);
        take(name_of::integrator, integrator);
        if (is_open(name_of::integrator) && !options.courant_number &&
            is_the_librarys(given, name_of::short_steps) && is_open(name_of::short_steps))
        {
          resolver->options.takes_short_steps = true;
          take(name_of::short_steps, "rk4");
        }
        if (is_the_librarys(given, name_of::precision))
          take(name_of::precision, options.is_single ? "single" : "double");
      }

      Parameters &parameters;
      const Parameters given;
      const Machine machine;

      std::unique_ptr<Resolver> resolver;
      std::shared_ptr<HeldNotes> notes = std::make_shared<HeldNotes>();

      // Of the run without a preset.
      std::string plain_label;
      bool plain_has_limiter = false;

      /// The greatest Pace::boldness() that is accepted.
      double boldest_step = 1;
    };
  } // namespace

  std::unique_ptr<Resolver> resolver_with_preset(Parameters &parameters, const Machine &machine,
                                                 const Report &report)
  {
    const Preset preset = read_preset(parameters);
    if (preset == Preset::fast)
    {
      doubt_idle_preset(parameters, {fast_parameters.begin(), fast_parameters.end()});
      return FastSearch(parameters, machine).run(report);
    }
    if (preset == Preset::paper)
      take_papers_defaults(parameters);
    return std::make_unique<Resolver>(parameters, machine, report);
  }

  Parameters with_preset_and_spacing(Parameters parameters, const Machine &machine)
  {
    const Preset preset = read_preset(parameters);
    if (preset == Preset::paper)
      take_papers_defaults(parameters);

    // A run resolves much else, such as paths, and that stays out of the printed file.
    Parameters of_run = parameters;
    if (preset == Preset::fast)
    {
      FastSearch(of_run, machine).run([](const std::string &) {});
      std::vector<const char *> names(fast_parameters.begin(), fast_parameters.end());
      names.push_back(name_of::short_steps);
      for (const char *const name : names)
        if (is_untouched(parameters, name))
          change_default(parameters, name, of_run.text(name), name_of::preset);
    }
    if (states_spacing(parameters))
    {
      [[maybe_unused]] const Options resolves_the_mesh(of_run);
      for (const char *const name : {name_of::cells_per_edge, name_of::spacing})
        parameters.resolve(name, of_run.text(name));
    }
    return parameters;
  }
} // namespace rkdleg::internal
