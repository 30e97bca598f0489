#include "cases/earthquake_source.h"
#include "base/memory_budget.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/rupture.h"
#include "data/relief_grid.h"
#include "data/subfault_file.h"
#include "data/text_grid.h"
#include "data/text_words.h"
#include "data/uplift_grid.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "input/text_file.h"

#include <zlib.h>

#include <fstream>
#include <sstream>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *fault_section = "Case/Earthquake/", *fault_file = "Case/Earthquake/File",
                         *fault_point = "Case/Earthquake/Point";

    /// In the order of FaultPoint.
    const std::vector<std::string> fault_points = {"top edge", "centre", "noaa sift"};

    /// For the moment alone, in Pa.
    constexpr double usual_rigidity = 40e9;

    /// A rounded depth may lift this share of a subfault's width above the ground.
    constexpr double rounded_share = 0.01;

    /// Samples of the uplift from its middle to each side.
    constexpr int samples_to_side = 60;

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

    const std::string &name_of_point(const FaultPoint point)
    {
      return fault_points[static_cast<std::size_t>(point)];
    }

    std::optional<FaultPoint> stated_point(const Parameters &parameters)
    {
      if (!is_stated(parameters, fault_point))
        return std::nullopt;
      return static_cast<FaultPoint>(
          std::find(fault_points.begin(), fault_points.end(), parameters.choice(fault_point)) -
          fault_points.begin());
    }

    /// Such as "1.2 km above the ground".
    std::string height_text(const Subfault &subfault)
    {
      const double height = subfault.width * std::sin(subfault.dip) / 2 - subfault.depth;
      return rounded_text(height / 1e3, 3) + " km above the ground";
    }

    std::string moment_text(const SlipModel &model)
    {
      double potency = 0;
      for (const Subfault &subfault : model.subfaults)
        potency += subfault.potency();
      const double moment = model.moment.value_or(usual_rigidity * potency);
      if (moment == 0)
        return "It has no moment.";
      std::ostringstream magnitude;
      magnitude.precision(2);
      magnitude << std::fixed << (std::log10(moment) - 9.1) / 1.5;
      return "Its moment is " + rounded_text(moment, 3) + " N m" +
             (model.moment
                  ? ""
                  : " at an assumed rigidity of " + rounded_text(usual_rigidity / 1e9) + " GPa") +
             ", and its magnitude is " + magnitude.str() + ".";
    }

    /// Its description is only that of the moment.
    EarthquakeSource source_of_slip(const SlipModel &model, const FaultPoint point,
                                    const double radius)
    {
      std::vector<PlacedFault> faults;
      faults.reserve(model.subfaults.size());
      for (const Subfault &subfault : model.subfaults)
        faults.emplace_back(subfault, point, radius);
      const auto rupture = std::make_shared<const Rupture>(std::move(faults), radius);

      // The first fault counts a little more, so that the sum has a direction.
      Vector3 sum = 1e-6 * rupture->faults[0].above(0).unit;
      for (const PlacedFault &placed : rupture->faults)
        sum += placed.above(0).unit;
      const Position middle(sum / sum.norm());

      EarthquakeSource source = {};
      double reach = 0, span = 0, area = 0, least_depth = HUGE_VAL;
      for (const PlacedFault &placed : rupture->faults)
      {
        const Fault &fault = placed.fault;
        const double distance = radius * (placed.above(0).unit - middle.unit).norm();
        reach = std::max(reach, distance + fault.length / 2 + fault.width + fault.depth);
        span = std::max(span, 2 * distance + std::max(fault.length, fault.width));
        area += fault.length * fault.width;
        least_depth = std::min(least_depth, fault.depth);
        source.samples.push_back(placed.above(0.01));
      }
      source.sample_spacing = reach / samples_to_side / radius;
      for (int j = -samples_to_side; j <= samples_to_side; ++j)
        for (int i = -samples_to_side; i <= samples_to_side; ++i)
        {
          const Vector3 sample =
              middle.unit + source.sample_spacing * (i * middle.east() + j * middle.north());
          source.samples.emplace_back(sample / sample.norm());
        }

      // The uplift is about as wide as the fault and its depth together.
      if (area / span >= 1000)
        source.breadth = area / span + least_depth;
      source.uplift = [rupture](const Position &position)
      { return rupture->uplift(position.unit); };
      source.description = moment_text(model);
      return source;
    }

    EarthquakeSource source_of_rectangle(const CaseContext &context)
    {
      Parameters &parameters = context.parameters;
      const Subfault rectangle = {read_angle(parameters, "Longitude"),
                                  read_angle(parameters, "Latitude"),
                                  read_length(parameters, "Depth", 200),
                                  read_length(parameters, "Length", 2000),
                                  read_length(parameters, "Width", 1000),
                                  read_angle(parameters, "Strike"),
                                  read_angle(parameters, "Dip"),
                                  read_angle(parameters, "Rake"),
                                  parameters.number("Case/Earthquake/Slip")};
      const FaultPoint point = stated_point(parameters).value_or(FaultPoint::top_edge);
      resolve_added(parameters, fault_point, name_of_point(point));
      if (PlacedFault::share_above_ground(rectangle, point) > rounded_share)
        parameters.reject("Case/Earthquake/Depth",
                          "which as the depth of the centre, in m, puts the top edge " +
                              height_text(rectangle) + ". Give a greater one, or set " +
                              fault_point + " to top edge.");

      EarthquakeSource source = source_of_slip({{rectangle}}, point, context.planet.radius);
      source.description = "The earthquake is one rectangle. " + source.description;
      source.coordinates = "Case/Earthquake/Longitude and Latitude";
      return source;
    }

    /// The file of Case/Earthquake/File.
    class EarthquakeFile
    {
    public:
      explicit EarthquakeFile(const CaseContext &context)
          : context(context), path(context.parameters.input_file(fault_file)),
            name(as_utf8(path.filename()))
      {
      }

      EarthquakeSource read()
      try
      {
        EarthquakeSource source = read_by_content();
        source.coordinates = "the longitudes and latitudes in " + name;
        return source;
      }
      catch (const Complaint &complaint)
      {
        context.parameters.reject(fault_file, "but " + name + " " + complaint.what());
      }

    private:
      EarthquakeSource read_by_content()
      {
        std::ifstream stream(path, std::ios::binary);
        if (!stream)
          throw Complaint("does not open. Make it readable.");
        std::string start(1 << 14, '\0');
        start.resize(
            stream.read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
        if (start.rfind("PK\3\4", 0) == 0 && (start.find("xl/") != std::string::npos ||
                                              start.find("spreadsheet") != std::string::npos))
          throw Complaint("is a spreadsheet. Save it as CSV.");
        if (start.rfind("\x1f\x8b", 0) == 0)
          throw Complaint("is compressed with gzip. Unpack it with: gzip -d < " + shell_word(path) +
                          " > " + shell_word(path.stem().string() + ".unpacked"));

        const std::string text = folded(join(decode_lines(start), " "));
        if (text.empty())
          throw Complaint("is empty. Download or copy it again.");
        const bool is_text =
            text[0] != '<' &&
            std::none_of(text.begin(), text.end(), [](const char c) { return (c & 0xff) < '\t'; });
        if (!is_text)
          return from_grid(netcdf_uplift(
              path, context.budget ? context.budget->available - context.budget->kept : HUGE_VAL));
        if (!holds_subfaults(start) && is_text_grid(stream))
          return from_grid(text_uplift(stream));
        stream.clear();
        stream.seekg(0);
        return from_subfaults({std::istreambuf_iterator<char>(stream), {}});
      }

      EarthquakeSource from_subfaults(const std::string &bytes)
      {
        const std::optional<FaultPoint> stated = stated_point(context.parameters);
        SlipModel model = read_slip_model(bytes, !stated);
        const FaultPoint point = stated.value_or(model.point.value_or(FaultPoint::top_edge));
        if (!model.is_moved) // for which no other word than auto stands
          resolve_added(context.parameters, fault_point, name_of_point(point));
        if (model.point && model.point != point)
          model.warnings.push_back("has its own point, " + name_of_point(*model.point) + ", and " +
                                   fault_point + " overrules that with " + name_of_point(point) +
                                   ". Set it to auto to follow the file.");

        const auto share = [&](const Subfault &subfault)
        { return PlacedFault::share_above_ground(subfault, point); };
        const Subfault &highest = *std::max_element(model.subfaults.begin(), model.subfaults.end(),
                                                    [&](const Subfault &a, const Subfault &b)
                                                    { return share(a) < share(b); });
        if (share(highest) > rounded_share)
        {
          // Some of the USGS's models do reach into the air.
          const std::string finding = "has a subfault" + in_line(highest.line) +
                                      " whose centre is " + rounded_text(highest.depth / 1e3) +
                                      " km deep, so that its top edge lies " + height_text(highest);
          if (model.point != point || share(highest) >= 0.5)
            throw Complaint(finding + ". If its depths are those of the top edges, set " +
                            fault_point + " to top edge.");
          model.warnings.push_back(finding + ". What lies above the ground is left out.");
        }

        for (const Subfault &s : model.subfaults)
          for (const double value : {s.longitude, s.latitude, s.depth, s.length, s.width, s.strike,
                                     s.dip, s.rake, s.slip})
            add_to_checksum(value);
        const std::string count = std::to_string(model.subfaults.size()) +
                                  (model.subfaults.size() == 1 ? " subfault" : " subfaults");
        finish(count, model.warnings);
        EarthquakeSource source = source_of_slip(model, point, context.planet.radius);
        source.description =
            "The earthquake has " + count + " from " + name +
            (model.is_moved ? ", moved to the centres that its boundaries show"
                            : ", with the point " + in_quotes(name_of_point(point))) +
            ". " + source.description;
        return source;
      }

      EarthquakeSource from_grid(UpliftGrid grid)
      {
        set_aside(context.parameters, fault_point, name + " holds the uplift, and no subfaults");
        const std::vector<double> &x = grid.axes.longitude.angles, &y = grid.axes.latitude.angles;
        const auto place_of = [&](const std::size_t k)
        { return Position(x[k % x.size()], y[k / x.size()]); };
        const Footprint footprint(grid.axes);
        const auto [lowest, highest] = grid.values.range();
        const double largest = std::max(highest, -lowest),
                     cell = footprint.area() / static_cast<double>(grid.axes.size());
        const std::size_t stride = std::max(x.size(), y.size()) / (2 * samples_to_side) + 1;

        EarthquakeSource source = {};
        double moved_area = 0;
        for (std::size_t k = 0, n_extremes = 0; k < grid.values.size(); ++k)
        {
          const double value = grid.values[k];
          add_to_checksum(value);
          moved_area += std::abs(value) > 0.1 * largest ? cell : 0;
          const bool is_extreme = value != 0 && (value == lowest || value == highest);
          if ((k % x.size() % stride == 0 && k / x.size() % stride == 0) ||
              (is_extreme && ++n_extremes < 1000))
            source.samples.push_back(place_of(k));
        }
        for (const double angle : {x.front(), x.back(), y.front(), y.back()})
          add_to_checksum(angle);
        const std::string size =
            std::to_string(x.size()) + " x " + std::to_string(y.size()) + " points";
        finish(size, grid.warnings);

        source.sample_spacing = static_cast<double>(stride) * std::sqrt(cell);
        source.breadth = context.planet.radius * std::sqrt(moved_area);
        source.description = "The earthquake is the last uplift in " + name + ", on " + size + ".";
        if (context.budget != nullptr)
          context.budget->kept += grid.values.bytes();
        source.uplift =
            [values = std::make_shared<const ReliefGrid>(
                 grid.axes, footprint, std::move(grid.values))](const Position &position)
        {
          const double value = values->at(position.longitude, position.latitude, {false});
          return std::isnan(value) ? 0 : value;
        };
        return source;
      }

      /// In single precision, so that the rounding of another build does not count.
      void add_to_checksum(const double value)
      {
        const auto rounded = static_cast<float>(value);
        checksum = crc32_z(checksum, reinterpret_cast<const Bytef *>(&rounded), sizeof(rounded));
      }

      /// Gives the warnings, and notes what a resumed run compares.
      void finish(const std::string &size, const std::vector<std::string> &warnings) const
      {
        for (const std::string &warning : warnings)
          context.report("warning: " + name + " " + warning);
        ParameterStore::of(context.parameters).digests["earthquake"] =
            size + " with the checksum " + std::to_string(checksum);
      }

      const CaseContext &context;
      std::filesystem::path path;
      std::string name;
      uLong checksum = 0;
    };
  } // namespace

  void declare_earthquake_source(Parameters &parameters)
  {
    declare_added(parameters, fault_file, ParameterType::input_file().or_word("none"),
                  "Subfaults (USGS .fsp or .param, UCSB, or CSV with a header) or the uplift "
                  "(GeoClaw's dtopo type 3, or NetCDF), in the place of the one rectangle below.",
                  "none");
    declare_added(
        parameters, fault_point, ParameterType::choice(fault_points),
        "What a subfault's or the rectangle's place and depth refer to: the middle of its "
        "top edge, or its centre. noaa sift has the place of the bottom edge and the "
        "depth of the top. auto is the format's own, and else top edge.");
    const auto declare = [&](const std::string &name, const std::string &value, const Range &range,
                             const std::string &documentation)
    {
      declare_added(parameters, fault_section + name, ParameterType::number(range), documentation,
                    value);
    };
    declare("Longitude", "-72.668", {-360, 360},
            "Of the fault's Point, in degrees east. The defaults are an early "
            "USGS source for Chile, 27 February 2010.");
    declare("Latitude", "-35.826", {-90, 90}, "Of that point, in degrees north.");
    declare("Depth", "35e3", Range::at_least(0), "Of that point below the sea floor, in m.");
    declare("Length", "450e3", Range::above(0), "Along the strike, in m.");
    declare("Width", "100e3", Range::above(0), "Down the dip, in m.");
    declare("Slip", "15", Range(), "In m.");
    declare("Strike", "16", {-360, 360},
            "In degrees clockwise from north. The fault dips to the right of it.");
    declare("Dip", "14", {0, 90, false}, "In degrees below the horizontal.");
    declare("Rake", "104", {-360, 360},
            "The direction of the slip, in degrees: 0 is left-lateral, and 90 a thrust.");
  }

  EarthquakeSource read_earthquake_source(const CaseContext &context)
  {
    Parameters &parameters = context.parameters;
    if (!is_the_librarys(parameters, fault_file) || parameters.is(fault_file, "none") ||
        parameters.is(fault_file, ""))
      return source_of_rectangle(context);
    for (const char *const name :
         {"Longitude", "Latitude", "Depth", "Length", "Width", "Slip", "Strike", "Dip", "Rake"})
      if (const std::string full = fault_section + std::string(name);
          is_the_librarys(parameters, full))
        set_aside(parameters, full, std::string(fault_file) + " replaces the rectangle");
    return EarthquakeFile(context).read();
  }
} // namespace rkdleg::internal
