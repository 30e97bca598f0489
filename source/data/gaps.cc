#include "data/gaps.h"
#include "base/text.h"

#include <regex>

namespace rkdleg::internal
{
  namespace
  {
    /// No height, geopotential or speed comes near this in any usual unit.
    constexpr double absurd_size = 1e10;

    template <typename Test>
    Gap gap_where(const LatLonData &data, const Test &test, const std::string &reason)
    {
      Gap gap = {data.values.count(test), "", reason};
      const std::size_t n = data.longitudes.size();
      for (std::size_t k = 0; gap.count > 0 && gap.first_place.empty(); ++k)
        if (test(data.values[k]))
          gap.first_place = place_text(data.longitudes[k % n], data.latitudes[k / n]);
      return gap;
    }

    Gap gap_of_marker(const LatLonData &data, const Marker &marker)
    {
      return gap_where(
          data, [&](const double value) { return static_cast<float>(value) == marker.value; },
          marker.is_default_fill
              ? "They hold NetCDF's default fill value, as points that were never written do."
              : "They hold " + rounded_text(marker.value, 7) +
                    ", far from the values around them, though the file does not "
                    "declare that as missing.");
    }

    std::string within(const double low = -absurd_size, const double high = absurd_size)
    {
      return "@>=" + rounded_text(std::max(low, -absurd_size), 9) +
             "&&@<=" + rounded_text(std::min(high, absurd_size), 9);
    }

    std::string other_than(const double marker)
    {
      return "abs(@" + std::string(marker < 0 ? "+" : "-") + rounded_text(std::abs(marker), 9) +
             ")>" + rounded_text(1e-6 * std::abs(marker), 1);
    }
  } // namespace

  std::string Gap::finding() const
  {
    return std::to_string(count) + " missing values, the first at " + first_place + ". " + reason +
           (reason.empty() ? "" : " ");
  }

  std::vector<Gap> find_gaps(const LatLonData &data, const Packing &packing,
                             const Plausible &plausible)
  {
    const auto range = packing.valid_range(data.values);
    const auto is_absurd = [](const double value) { return std::abs(value) >= absurd_size; };
    if (Gap gap = gap_where(
            data, [](const double value) { return std::isnan(value); }, "");
        gap.count > 0)
    {
      if (packing.cdo_knows_markers)
        return {gap};
      gap.validity = within();
      for (const double marker : packing.markers())
        if (!is_absurd(marker))
          gap.validity += "&&" + other_than(marker);
      return {gap};
    }
    if (range)
      if (Gap gap = gap_where(
              data, [&](const double value) { return value < (*range)[0] || value > (*range)[1]; },
              "They lie outside its valid range, " + rounded_text((*range)[0], 6) + " to " +
                  rounded_text((*range)[1], 6) + ".");
          gap.count > 0)
      {
        gap.validity = within((*range)[0], (*range)[1]);
        return {gap};
      }
    const auto [low, high] = data.values.range();
    if (is_absurd(low) || is_absurd(high))
    {
      Gap gap = gap_where(data, is_absurd,
                          "They hold numbers such as " + rounded_text(is_absurd(low) ? low : high) +
                              ", which the file does not declare as missing.");
      gap.validity = within();
      return {gap};
    }

    std::vector<Gap> gaps;
    for (const Marker &marker : undeclared_markers(data, packing, plausible))
    {
      Gap &gap = gaps.emplace_back(gap_of_marker(data, marker));
      gap.validity = other_than(marker.value);
      gap.is_doubtful = !marker.is_certain || (range && !marker.is_default_fill);
      if (gap.is_doubtful || !marker.is_default_fill)
        gap.marker = marker.value;
    }
    return gaps;
  }

  std::vector<Gap> GapRule::blank(LatLonData &data) const
  {
    const auto blank_if = [&](const auto &test)
    { data.values.transform([&](const double value) { return test(value) ? NAN : value; }); };
    const auto blank_marker = [&](const float marker)
    { blank_if([=](const double value) { return static_cast<float>(value) == marker; }); };
    blank_if([](const double value) { return std::abs(value) >= absurd_size; });
    if (valid_range)
      blank_if([range = *valid_range](const double value)
               { return value < range[0] || value > range[1]; });
    std::for_each(markers.begin(), markers.end(), blank_marker);

    std::vector<Gap> gaps;
    for (const Marker &marker : undeclared_markers(data, packing, plausible))
    {
      const bool is_glaring = std::abs(marker.value) >= (marker.is_certain ? 999 : 9999);
      if (std::count(values.begin(), values.end(), marker.value) > 0 ||
          (!marker.is_default_fill && (valid_range || (is_for_tiles && !is_glaring))))
        continue;
      gaps.emplace_back(gap_of_marker(data, marker)).marker = marker.value;
      blank_marker(marker.value);
    }
    return gaps;
  }

  std::optional<std::string> cdo_declaration(const Gap &gap, const Packing &packing,
                                             const std::string &variable)
  {
    if (!packing.cdo_can_unpack)
      return std::nullopt;
    if (gap.validity.empty())
      return "";
    if (!std::regex_match(variable, std::regex("[A-Za-z_][A-Za-z_0-9]*")))
      return std::nullopt;
    // setrtomiss would change every variable of the file.
    return " -aexpr,'" +
           std::regex_replace("@=(" + gap.validity + ")?@:missval(@)'", std::regex("@"), variable);
  }
} // namespace rkdleg::internal
