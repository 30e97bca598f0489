#include "cases/earthquake.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Prepares the parameters that Topography reads.
    const CaseContext &over_the_sea_floor(const CaseContext &context)
    {
      if (!has_topography(context.parameters))
        context.parameters.reject(
            "Case/Name",
            "which needs a sea floor. Set Topography/File to a global relief, such as "
            "/usr/share/ferret-vis/data/etopo5.cdf of Debian's package ferret-datasets.");
      set_auto_value(context.parameters, "Topography/Floor", "none");
      return context;
    }

    double read_initial_level(Parameters &parameters)
    {
      const std::string name = "Adaptation/Sea level";
      // The checkpoint of a run that had no other use for the level gives it as auto.
      if (folded(auto_value_of(parameters, name).value_or("auto")) == "auto")
        set_auto_value(parameters, name, "0");
      return is_stated(parameters, name) ? parameters.number(name)
                                         : parse_number(*auto_value_of(parameters, name));
    }
  } // namespace

  void Earthquake::declare_parameters(Parameters &parameters)
  {
    declare_earthquake_source(parameters);
  }

  Earthquake::Earthquake(const CaseContext &context)
      : CaseOverTopography(over_the_sea_floor(context)), source(read_earthquake_source(context)),
        sea_level(read_initial_level(context.parameters))
  {
    const double spacing = context.resolution * context.planet.radius;
    if (source.breadth && *source.breadth < 3 * spacing)
      context.report("warning: the finest nodes are " + rounded_text(spacing / 1e3, 3) +
                     " km apart, and the uplift is only about " +
                     rounded_text(*source.breadth / 1e3, 3) +
                     " km wide. Raise Adaptation/Levels or Mesh/Cells per edge.");
    report_uplift(context);
  }

  void Earthquake::report_uplift(const CaseContext &context) const
  {
    struct Extremes
    {
      void add(const double value)
      {
        lowest = std::min(lowest, value);
        highest = std::max(highest, value);
      }
      double largest() const { return std::max(highest, -lowest); }
      std::string text() const
      {
        return rounded_text(lowest, 2) + " to " + rounded_text(highest, 2) + " m.";
      }
      double lowest = 0, highest = 0;
    };

    Extremes ground, sea;
    for (const Position &position : source.samples)
    {
      ground.add(uplift(position));
      if (CaseOverTopography::averaged_bottom(position, source.sample_spacing / 2) < sea_level)
        sea.add(uplift(position));
    }
    context.report(source.description + " The uplift runs from " + ground.text());
    if (sea.largest() < 0.01 * ground.largest())
      context.report(
          "warning: the fault lies under land, and hardly moves the sea. Check the signs of " +
          source.coordinates + ".");
    else
      context.report("The fault moves the sea by " + sea.text());
  }

  double Earthquake::uplift(const Position &position) const
  {
    if (position.unit != last_point)
    {
      last_uplift = source.uplift(position);
      last_point = position.unit;
    }
    return last_uplift;
  }

  // The depth is that of the sea at rest, so land that sinks below it starts dry.
  Flow Earthquake::flow(const Position &position, double) const
  {
    return {sea_level + uplift(position), 0, 0};
  }

  double Earthquake::bottom(const Position &position) const
  {
    return CaseOverTopography::bottom(position) + uplift(position);
  }

  double Earthquake::averaged_bottom(const Position &position, const double width) const
  {
    return CaseOverTopography::averaged_bottom(position, width) + uplift(position);
  }
} // namespace rkdleg::internal
