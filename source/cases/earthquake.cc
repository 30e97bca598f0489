#include "cases/earthquake.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *fault_section = "Case/Earthquake/";

    double read_angle(const Parameters &parameters, const std::string &name)
    {
      return parameters.number(fault_section + name) * degree;
    }

    /// Catalogues give these in km.
    double read_length(Parameters &parameters, const std::string &name, const double doubtful_below)
    {
      const double length = parameters.number(fault_section + name);
      if (length > 0 && length < doubtful_below)
        note_doubt(parameters, fault_section + name,
                   "which is in m. If you mean km, write " + exact_text(length) + "e3.");
      return length;
    }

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
      if (!auto_value_of(parameters, name))
        set_auto_value(parameters, name, "0");
      return is_stated(parameters, name) ? parameters.number(name)
                                         : parse_number(*auto_value_of(parameters, name));
    }
  } // namespace

  void Earthquake::declare_parameters(Parameters &parameters)
  {
    const auto declare = [&](const std::string &name, const std::string &value, const Range &range,
                             const std::string &documentation)
    {
      declare_added(parameters, fault_section + name, ParameterType::number(range), documentation,
                    value);
    };
    declare("Longitude", "-72.668", {-360, 360},
            "Of the middle of the fault's top edge, in degrees east. The defaults are an early "
            "USGS source for Chile, 27 February 2010.");
    declare("Latitude", "-35.826", {-90, 90}, "Of that point, in degrees north.");
    declare("Depth", "35e3", Range::at_least(0), "Of the top edge below the sea floor, in m.");
    declare("Length", "450e3", Range::above(0), "Along the strike, in m.");
    declare("Width", "100e3", Range::above(0), "Down the dip, in m.");
    declare("Slip", "15", Range(), "In m.");
    declare("Strike", "16", {-360, 360},
            "In degrees clockwise from north. The fault dips to the right of it.");
    declare("Dip", "14", {0, 90, false}, "In degrees below the horizontal.");
    declare("Rake", "104", {-360, 360},
            "The direction of the slip, in degrees: 0 is left-lateral, and 90 a thrust.");
  }

  Earthquake::Earthquake(const CaseContext &context)
      : CaseOverTopography(over_the_sea_floor(context)),
        origin(read_angle(context.parameters, "Longitude"),
               read_angle(context.parameters, "Latitude")),
        east(origin.east()), north(origin.north()),
        radius(context.planet.radius), fault{read_length(context.parameters, "Depth", 200),
                                             read_length(context.parameters, "Length", 2000),
                                             read_length(context.parameters, "Width", 1000),
                                             context.parameters.number("Case/Earthquake/Slip"),
                                             read_angle(context.parameters, "Strike"),
                                             read_angle(context.parameters, "Dip"),
                                             read_angle(context.parameters, "Rake")},
        sea_level(read_initial_level(context.parameters))
  {
    // The uplift is about as wide as the fault and its depth together.
    const double extent = std::min(fault.length, fault.width) + fault.depth,
                 spacing = context.resolution * radius;
    if (extent < 3 * spacing && std::min(fault.length, fault.width) >= 1000)
      context.report("warning: the finest nodes are " + rounded_text(spacing / 1e3, 3) +
                     " km apart, and the uplift is only about " + rounded_text(extent / 1e3, 3) +
                     " km wide. Raise Adaptation/Levels or Mesh/Cells per edge.");
    report_uplift(context);
  }

  void Earthquake::report_uplift(const CaseContext &context) const
  {
    constexpr int steps = 60;
    const double reach = fault.length / 2 + fault.width + fault.depth;
    double lowest = 0, highest = 0, anywhere = 0;
    for (int j = -steps; j <= steps; ++j)
      for (int i = -steps; i <= steps; ++i)
      {
        const double x = reach * i / steps, y = reach * j / steps, uplift = fault.uplift(x, y);
        const Vector3 point = radius * origin.unit + x * east + y * north;
        anywhere = std::max(anywhere, std::abs(uplift));
        if (CaseOverTopography::averaged_bottom(Position(point / point.norm()),
                                                reach / steps / radius / 2) < sea_level)
        {
          lowest = std::min(lowest, uplift);
          highest = std::max(highest, uplift);
        }
      }
    if (std::max(highest, -lowest) < 0.01 * anywhere)
      context.report(
          "warning: the fault lies under land, and hardly moves the sea. Check the signs "
          "of Case/Earthquake/Longitude and Latitude.");
    else
      context.report("The fault moves the sea by " + rounded_text(lowest, 2) + " to " +
                     rounded_text(highest, 2) + " m.");
  }

  double Earthquake::uplift(const Position &position) const
  {
    if (position.unit == last_point)
      return last_uplift;

    // The map keeps the distances and bearings from the origin.
    const double x = position.unit * east, y = position.unit * north,
                 sine = std::sqrt(x * x + y * y);
    const double distance = radius * std::atan2(sine, position.unit * origin.unit);
    last_point = position.unit;
    return last_uplift = sine > 0 ? fault.uplift(distance * x / sine, distance * y / sine)
                                  : fault.uplift(0, distance);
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
