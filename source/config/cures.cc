#include "config/cures.h"
#include "base/text.h"
#include "config/combinations.h"
#include "input/parameter_use.h"
#include "terms/sources.h"
#include "time/properties.h"

namespace rkdleg::internal
{
  namespace
  {
    class CureFinder
    {
    public:
      const Parameters &parameters;
      const Options &options;
      const Problem &problem;
      const Pace &pace;
      const std::vector<Need> &needs;

      Cures all() const { return {limiter(), for_blow_up(), for_tracer(), for_energy()}; }

    private:
      /// Whether a value stays when other settings change, as a choice of the preset fast does not.
      template <typename Value>
      bool is_fixed(const std::optional<Value> &value, const char *name) const
      {
        return value &&
               !(read_preset(parameters) == Preset::fast && is_untouched(parameters, name));
      }

      /// Adds what a limiter asks of the steps.
      void add_limited_steps(std::vector<std::string> &changes) const
      {
        if (is_fixed(options.integrator, name_of::integrator) &&
            ssp_coefficient(*pace.integrator) == 0)
          changes.push_back(set_to(name_of::integrator, "auto"));
        if (options.courant_number)
          changes.push_back(set_to(name_of::courant_number, "auto"));
      }

      std::string limiter() const
      {
        if (problem.limiter || problem.flow_case->prescribes_wind() ||
            !is_the_librarys(parameters, name_of::limiter))
          return "";
        std::vector<std::string> changes = {set_to(name_of::limiter, "on")};
        if (!has_feature(options.method, Feature::limiter))
          changes.push_back(set_to(name_of::method, method_name(Method::dg)));
        if (is_fixed(options.space, name_of::space) &&
            !has_feature(*options.space, Feature::limiter))
          changes.push_back(set_to(name_of::space, "auto"));
        for (const Need &need : needs)
          if (!has_feature(SpaceKind::nodal, need.feature))
            changes.push_back(need.cure);
        add_limited_steps(changes);
        return join(changes, " and ");
      }

      std::string shorter_steps() const
      {
        return set_to(name_of::courant_number,
                      pace.is_bold() ? "auto" : rounded_text(pace.courant_number / 2, 2));
      }

      /// A sentence for each setting that is known to be unstable.
      std::string known_causes() const
      {
        std::string text;
        if (pace.is_bold())
          text += "The steps are longer than the automatic ones: " + shorter_steps() + ". ";
        if (problem.flow_case->prescribes_wind())
          return text;
        if (problem.all_vertex_states && problem.space.kind == SpaceKind::Q)
          text += "All vertex states are unstable in Q: " + set_to(name_of::vertex_states, "auto") +
                  ". ";
        if (!problem.filter && !problem.limiter && has_feature(options.method, Feature::filter) &&
            is_the_librarys(parameters, name_of::filter))
          text += "If the flow is too fine for the mesh, " + set_to(name_of::filter, "on") + ". ";
        return text;
      }

      std::string for_blow_up() const
      {
        std::string text = known_causes();
        if (const auto *const sources = problem.terms.find<UserSources>())
        {
          if (!sources->named.empty())
            text += "If a source in C++ is stiff, give it a time_scale(). ";
          if (sources->acts_on_flow())
            text += "If a source is huge somewhere, as tan(lat) is at the poles, bound it. ";
        }
        if (const std::string cure = limiter(); !cure.empty())
          return text + "If " + (problem.may_add_water() ? "a sink empties the layer, or " : "") +
                 "the flow has a steep front or thin water, " + cure + ", and start afresh.";
        if (problem.limiter)
          return text + "Raise " + name_of::dry_depth + ", or " + shorter_steps() + ".";
        return text + "Use more cells, or " + shorter_steps() + ".";
      }

      std::string for_tracer() const
      {
        std::vector<std::string> changes = {set_to("Tracers/Limiter", "bounds")};
        add_limited_steps(changes);
        if (options.has_papers_rule.value_or(false))
          changes.push_back(set_to(name_of::step_rule, "auto"));
        return "For shorter steps, " + shorter_steps() + "." +
               (problem.tracers.keeps_bounds ? ""
                                             : " To bound it, " + join(changes, " and ") + ".") +
               (problem.is_single()
                    ? " If its values exceed 1e30, " + set_to(name_of::precision, "double") + "."
                    : "");
      }

      std::string for_energy() const
      {
        std::string text;
        if (problem.form == Form::published)
          text += "The published form stirs a lake at rest: " + set_to(name_of::form, "balanced") +
                  ". ";
        if (problem.flux->evolves_vertices() && options.shear_damping < 0.2)
          text +=
              "The LEG fluxes need damping in slow flow: " + set_to(name_of::shear_damping, "0.2") +
              ". ";
        if (pace.integrator->stages.size() < 3)
          text += "An integrator of order 2 lets waves grow: " +
                  set_to(name_of::integrator, "ssp_rk3") + ". ";
        text += known_causes();
        return text + (text.empty() ? "The" : "Otherwise the") +
               " mesh is likely too coarse for the flow: use more cells.";
      }
    };
  } // namespace

  Cures cures_for(const Parameters &parameters, const Options &options, const Problem &problem,
                  const Pace &pace, const std::vector<Need> &needs)
  {
    return CureFinder{parameters, options, problem, pace, needs}.all();
  }
} // namespace rkdleg::internal
