#include "data/gaps.h"
#include "base/text.h"

#include <map>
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

    /// Numbers that are in use to mark gaps.
    std::vector<double> usual_markers()
    {
      std::vector<double> sizes = {32766, 32767,  32768,   65535, 0x1p31 - 1, 0x1p31, 8888,
                                   7777,  9.99e8, 9.999e9, 1e6,   1e7,        1e8,    1e9};
      for (const double nines : {99, 999, 9999, 99999, 999999, 9999999, 99999999})
        for (const double decimals : {0., 0.9, 0.99, 0.999})
          sizes.push_back(nines + decimals);
      std::vector<double> markers;
      for (const double size : sizes)
        markers.insert(markers.end(), {size, -size});
      return markers;
    }

    /// What the data shows of the points with one value.
    struct Suspect
    {
      /// A jump by more than this is no slope, and values within 0.4 of it lead up to the marker.
      double jump;

      std::size_t count = 0, n_borders = 0, n_jumps = 0;
    };

    /// Their keys are in single precision, so that -99.9 is found in either.
    std::map<float, Suspect> suspects_in(const LatLonData &data, const Packing &packing,
                                         const double least_marker)
    {
      const auto [low, high] = data.values.range();
      std::map<float, Suspect> suspects;
      const auto add = [&, low = low, high = high](const double value, const double jump)
      {
        const auto key = static_cast<float>(value);
        if (key >= static_cast<float>(low) && key <= static_cast<float>(high))
          suspects.insert({key, {jump}});
      };
      if (packing.doubtful_fill)
        add(packing.unpacked(*packing.doubtful_fill), 6553 * std::abs(packing.scale));
      for (const double marker : usual_markers())
        if (marker < 0 || marker >= least_marker)
        {
          add(marker, std::abs(marker) / 4);
          add(packing.unpacked(marker), std::abs(marker * packing.scale) / 4);
        }
      // By the user guide, a fill value bounds the valid values. Many files do not keep to that.
      if (const double fill = packing.declared_fill.value_or(0); fill != 0 && !std::isnan(fill))
        if (const double end = (fill > 0) == (packing.scale > 0) ? high : low;
            (end - packing.unpacked(fill)) * fill * packing.scale > 0)
          add(end, std::abs(end - packing.offset) / 4);

      const std::size_t n = data.longitudes.size(), size = data.values.size();
      for (std::size_t k = 0; k < size && !suspects.empty(); ++k)
        if (const auto found = suspects.find(static_cast<float>(data.values[k]));
            found != suspects.end())
        {
          Suspect &suspect = found->second;
          ++suspect.count;
          const std::size_t row = k - k % n;
          for (const std::size_t other : {row + (k + 1) % n, row + (k + n - 1) % n, k + n, k - n})
            if (other < size && data.values[other] != data.values[k])
            {
              ++suspect.n_borders;
              suspect.n_jumps += std::abs(data.values[other] - data.values[k]) > suspect.jump;
            }
        }
      return suspects;
    }
  } // namespace

  std::vector<Gap> find_gaps(const LatLonData &data, const Packing &packing,
                             const double least_marker)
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
    for (const auto &[key, suspect] : suspects_in(data, packing, least_marker))
    {
      if (suspect.count == 0)
        continue;
      const auto is_marker = [key = key](const double value)
      { return static_cast<float>(value) == key; };
      const std::size_t n_near =
          data.values.count([&, key = key, jump = suspect.jump](const double value)
                            { return std::abs(value - key) < 0.4 * jump && !is_marker(value); });
      const bool is_fill =
          packing.doubtful_fill && is_marker(packing.unpacked(*packing.doubtful_fill));
      const bool stands_apart = suspect.n_borders == 0 ? is_fill || key < 0
                                                       : 2 * suspect.n_jumps > suspect.n_borders,
                 is_frequent = suspect.count > n_near &&
                               (suspect.count >= 4 || is_marker(low) || is_marker(high));
      if (is_fill ? !stands_apart && !is_frequent : !stands_apart || !is_frequent)
        continue;

      const std::string number = rounded_text(key, 7);
      Gap &gap = gaps.emplace_back(gap_where(
          data, is_marker,
          is_fill ? "They hold NetCDF's default fill value, as points that were never written do."
                  : "They hold " + number +
                        ", far from the values around them, though the file does not "
                        "declare that as missing."));
      gap.validity = other_than(key);
      gap.marker = is_fill && stands_apart ? std::nullopt : std::optional<double>(key);
      gap.is_doubtful = is_fill ? !stands_apart : range.has_value();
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
