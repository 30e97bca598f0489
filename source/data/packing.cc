#include "data/packing.h"
#include "base/text.h"
#include "base/units.h"

#include <netcdf.h>

#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace rkdleg::internal
{
  namespace
  {
    bool is_floating(const int type)
    {
      return type == NC_FLOAT || type == NC_DOUBLE;
    }

    double rounded_to_float(const double value)
    {
      return std::abs(value) < 3e38 ? static_cast<float>(value) : value;
    }
  } // namespace

  Packing::Packing(const NetcdfFile &file, const int variable) : type(file.type(variable))
  {
    const auto number = [&](const std::string &attribute) -> std::optional<double>
    {
      const std::vector<double> numbers = file.numbers(variable, attribute);
      return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
    };
    for (const auto &[attribute, place] :
         {std::pair("scale_factor", &scale), {"add_offset", &offset}})
    {
      *place = number(attribute).value_or(file.text(variable, attribute).empty() ? *place : NAN);
      if (!std::isfinite(*place))
        throw Complaint(std::string("has an attribute ") + attribute + " that is not a number");
      cdo_can_unpack &= is_floating(file.attribute_type(variable, attribute).value_or(NC_FLOAT));
    }
    const bool is_packed = scale != 1 || offset != 0;

    const std::map<int, double> signed_spans = {{NC_BYTE, 0x1p8},
                                                {NC_SHORT, 0x1p16},
                                                {NC_INT, 0x1p32},
                                                {NC_INT64, 0x1p64}},
                                unsigned_spans = {
                                    {NC_UBYTE, 0x1p8}, {NC_USHORT, 0x1p16}, {NC_UINT, 0x1p32}};
    const std::string is_unsigned = folded(file.text(variable, "_Unsigned"));
    if (is_unsigned == "true" && signed_spans.count(type) > 0)
      wrap = signed_spans.at(type);
    if (is_unsigned == "false" && unsigned_spans.count(type) > 0)
      least = (wrap = -unsigned_spans.at(type)) / 2;
    cdo_can_unpack &= wrap == 0;

    for (const char *const attribute : {"_FillValue", "missing_value", "FillValue", "fill_value",
                                        "missing", "nodata", "_NoData", "NoData_value"})
      for (const double value : file.numbers(variable, attribute))
      {
        const int own_type = *file.attribute_type(variable, attribute);
        missing.push_back(wrapped(value));
        if (is_floating(type) && (type == NC_FLOAT || own_type == NC_FLOAT))
          missing_in_single.push_back(rounded_to_float(value));
        if (is_packed && own_type != type && !is_floating(type) &&
            (is_floating(own_type) || own_type == NC_CHAR))
          missing_unpacked.push_back(value);
        cdo_knows_markers &= own_type == type;
      }
    cdo_knows_markers &= markers().size() <= 1 && (number("_FillValue") || number("missing_value"));

    // What was never written has the library's default. Bytes need all their values, and the
    // defaults of the other types are as large as 2^63 or larger, which unpack() rules out.
    const std::map<int, double> defaults = {{NC_SHORT, NC_FILL_SHORT},
                                            {NC_USHORT, NC_FILL_USHORT},
                                            {NC_INT, NC_FILL_INT},
                                            {NC_UINT, NC_FILL_UINT}};
    declared_fill = number("_FillValue");
    if (!declared_fill && defaults.count(type) > 0)
      doubtful_fill = defaults.at(type);
    if (doubtful_fill && !is_packed && (type == NC_INT || type == NC_UINT))
      missing.push_back(wrapped(*std::exchange(doubtful_fill, std::nullopt)));

    const double infinity = std::numeric_limits<double>::infinity();
    const std::vector<double> both = file.numbers(variable, "valid_range");
    const auto low = both.size() == 2 ? both[0] : number("valid_min"),
               high = both.size() == 2 ? both[1] : number("valid_max");
    if (!low && !high)
      return;
    const int range_type = *file.attribute_type(variable, both.size() == 2 ? "valid_range"
                                                          : low            ? "valid_min"
                                                                           : "valid_max");
    const auto bound = [&](const double value)
    { return range_type == type ? wrapped(value) : value; };
    range = {low ? bound(*low) : -infinity, high ? bound(*high) : infinity};
    range_is_stored = range_type == type || !is_floating(range_type);
  }

  double Packing::wrapped(const double stored) const
  {
    return wrap != 0 && (stored < least || stored >= least + std::abs(wrap)) ? stored + wrap
                                                                             : stored;
  }

  void Packing::unpack(std::vector<double> &stored) const
  {
    // Each rule has a loop of its own, which the compiler vectorises.
    const auto drop_if = [&](const auto &is_missing)
    {
      for (double &value : stored)
        value = is_missing(value) ? NAN : value;
    };
    drop_if([](const double value) { return std::abs(value) >= 0x1p63; });
    for (const double marker : missing_in_single)
      drop_if([=](const double value) { return static_cast<float>(value) == marker; });
    if (wrap != 0)
      for (double &value : stored)
        value = wrapped(value);
    for (const double marker : missing)
      drop_if([=](const double value) { return value == marker; });
    std::transform(stored.begin(), stored.end(), stored.begin(),
                   [a = scale, b = offset](const double value) { return value * a + b; });
    drop_if([](const double value) { return std::abs(value) == HUGE_VAL; });
    for (const double marker : missing_unpacked)
      drop_if([marker, margin = std::abs(scale) / 2](const double value)
              { return std::abs(value - marker) <= margin; });
  }

  std::vector<double> Packing::markers() const
  {
    std::set<double> values;
    for (const double marker : missing)
      if (std::isfinite(unpacked(marker)))
        values.insert(unpacked(marker));
    for (const double marker : missing_unpacked)
      if (std::isfinite(marker))
        values.insert(marker);
    return {values.begin(), values.end()};
  }

  std::optional<std::array<double, 2>> Packing::valid_range(const GridValues &values) const
  {
    if (!range)
      return std::nullopt;
    // The margins allow for bounds and values of different precisions, and for rounding in packing.
    const auto widened = [](const double a, const double b, const double margin)
    {
      const double low = std::min(a, b), high = std::max(a, b);
      return std::array{low - margin - 2e-7 * std::abs(low), high + margin + 2e-7 * std::abs(high)};
    };
    const auto [low, high] = *range;
    const bool is_rounded = !is_floating(type) && (scale != 1 || offset != 0);
    std::array<double, 2> usual = widened(low * scale + offset, high * scale + offset, 0),
                          other = widened(low, high, is_rounded ? std::abs(scale) / 2 : 0);
    if (!range_is_stored)
      std::swap(usual, other);
    const auto n_outside = [&](const std::array<double, 2> &bounds)
    {
      return values.count([&](const double value)
                          { return value < bounds[0] || value > bounds[1]; });
    };
    const std::size_t ruled_out = n_outside(usual);
    return 2 * ruled_out > values.size() && n_outside(other) < ruled_out ? other : usual;
  }

  std::vector<double> coordinate_values(const NetcdfFile &file, const int variable)
  {
    NetcdfFile::Shape count;
    for (const int dimension : file.dimensions(variable))
      count.push_back(file.length(dimension));
    return coordinate_values(file, variable, NetcdfFile::Shape(count.size(), 0), count);
  }

  std::vector<double> coordinate_values(const NetcdfFile &file, const int variable,
                                        const NetcdfFile::Shape &start,
                                        const NetcdfFile::Shape &count)
  {
    const Packing packing(file, variable);
    std::vector<double> values = file.read(variable, start, count);
    packing.unpack(values);
    return values;
  }
} // namespace rkdleg::internal
