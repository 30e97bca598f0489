#include "data/markers.h"

#include <boost/dynamic_bitset.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <map>

namespace rkdleg::internal
{
  namespace
  {
    /// A jump is a step of more than this many times those that it is compared with.
    constexpr double jump_ratio = 4;

    /// A patch is wide if this share of the grid lies inside its edge.
    constexpr double wide_share = 0.005;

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

    /// The least and the greatest of some numbers.
    struct LowAndHigh
    {
      void add(const double value)
      {
        low = std::min(low, value);
        high = std::max(high, value);
      }

      double low = HUGE_VAL, high = -HUGE_VAL;
    };

    /// The points that have one suspect value. A border is a pair of such a point and a neighbour
    /// with another value, which lies on the rim.
    struct SuspectPoints
    {
      /// No smaller step is a jump, however smooth the field is.
      double least_jump;

      std::size_t count = 0, n_inner = 0, n_borders = 0;

      /// The borders that jump compared with the field's mean step and its slope on the rim, and
      /// those that jump compared with its steepest step.
      std::size_t n_jumps = 0, n_sheer = 0;

      LowAndHigh rim = {};
    };

    using Suspects = std::map<float, SuspectPoints>;

    /// The field without its suspect points.
    struct SoundPoints
    {
      LowAndHigh values;

      /// Of the steps between neighbours that differ. So neither is finer than the data's rounding.
      double mean_step = 0, steepest_step = 0;
    };

    /// The index of the next point in one of four directions. Beyond an edge it is off the grid.
    std::size_t next_point(const LatLonData &data, const std::size_t k, const unsigned int way)
    {
      const std::size_t n = data.longitudes.size(), i = k % n;
      if (!data.is_periodic && ((way == 0 && i + 1 == n) || (way == 2 && i == 0)))
        return data.values.size();
      return std::array{i + 1 < n ? k + 1 : k - i, k + n, i > 0 ? k - 1 : k + n - 1, k - n}[way];
    }

    Suspects suspects_within(const LowAndHigh &all, const Packing &packing,
                             const double least_marker)
    {
      Suspects suspects;
      const auto add = [&](const double value, const double least_jump)
      {
        const auto key = static_cast<float>(value);
        if (key >= static_cast<float>(all.low) && key <= static_cast<float>(all.high))
          suspects.insert({key, {least_jump}});
      };
      // A tenth of the type's span.
      if (const auto fill = packing.doubtful_fill)
        add(packing.unpacked(*fill),
            (std::abs(*fill) < 0x1p16 ? 0x1p16 : 0x1p32) / 10 * std::abs(packing.scale));
      for (const double marker : usual_markers())
        if (marker < 0 || marker >= least_marker)
        {
          add(marker, std::abs(marker) / 4);
          add(packing.unpacked(marker), std::abs(marker * packing.scale) / 4);
        }
      // By the user guide, a fill value bounds the valid values. Many files do not keep to that.
      if (const double fill = packing.declared_fill.value_or(0); fill != 0 && !std::isnan(fill))
        if (const double end = (fill > 0) == (packing.scale > 0) ? all.high : all.low;
            (end - packing.unpacked(fill)) * fill * packing.scale > 0)
          add(end, std::abs(end - packing.offset) / 4);
      return suspects;
    }

    /// Tells quickly whether a value is suspect. Its leading bits rule out nearly all others.
    class SuspectTest
    {
    public:
      explicit SuspectTest(const Suspects &suspects) : suspects(suspects), may_be(1 << 16, 0)
      {
        for (const auto &suspect : suspects)
          may_be[leading_bits(suspect.first)] = 1;
      }

      bool operator()(const float value) const
      {
        return may_be[leading_bits(value)] != 0 && !std::isnan(value) && suspects.count(value) > 0;
      }

    private:
      static std::uint32_t leading_bits(const float value)
      {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        return bits >> 15 & 0xffff; // without the sign, which 0 may have either way
      }

      const Suspects &suspects;
      std::vector<char> may_be;
    };

    /// Also marks the others in `is_suspect`.
    SoundPoints sound_points(const LatLonData &data, const Suspects &suspects,
                             boost::dynamic_bitset<> &is_suspect)
    {
      // A comparison with NaN fails, which leaves such points and their steps out.
      const auto if_less = [](const Simd &a, const Simd &b, const Simd &yes, const Simd &no)
      { return dealii::compare_and_apply_mask<dealii::SIMDComparison::less_than>(a, b, yes, no); };
      const std::size_t n = data.longitudes.size();
      std::vector<double> row(n + n_lanes + 1, NAN), before = row;
      const SuspectTest is_among_suspects(suspects);
      const Simd zero = 0., one = 1.;
      Simd low = HUGE_VAL, high = -HUGE_VAL, steepest = zero, sum = zero, n_steps = zero;
      for (std::size_t j = 0; j < data.latitudes.size(); ++j, row.swap(before))
      {
        data.values.visit([&](const auto *const values)
                          { std::copy_n(values + j * n, n, row.begin()); });
        for (std::size_t i = 0; i < n; ++i)
          if (is_among_suspects(static_cast<float>(row[i])))
          {
            row[i] = NAN;
            is_suspect[j * n + i] = true;
          }
        row[n] = data.is_periodic ? row[0] : NAN;
        for (std::size_t i = 0; i < n; i += n_lanes)
        {
          Simd own, east, south;
          own.load(&row[i]);
          east.load(&row[i + 1]);
          south.load(&before[i]);
          low = if_less(own, low, own, low);
          high = if_less(high, own, own, high);
          const Simd along = std::abs(east - own), across = std::abs(south - own),
                     a = if_less(zero, along, along, zero), b = if_less(zero, across, across, zero);
          steepest = std::max(steepest, std::max(a, b));
          sum += a + b;
          n_steps += if_less(zero, a, one, zero) + if_less(zero, b, one, zero);
        }
        row[n] = NAN; // or its step to the next row would count twice
      }

      SoundPoints sound;
      double total = 0, count = 0;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        sound.values = {std::min(sound.values.low, low[lane]),
                        std::max(sound.values.high, high[lane])};
        sound.steepest_step = std::max(sound.steepest_step, steepest[lane]);
        total += sum[lane];
        count += n_steps[lane];
      }
      sound.mean_step = total / std::max(count, 1.);
      return sound;
    }

    void add_point(SuspectPoints &points, const LatLonData &data, const std::size_t k,
                   const SoundPoints &sound)
    {
      const GridValues &values = data.values;
      const auto has_value = [&](const std::size_t other)
      { return other < values.size() && !std::isnan(values[other]); };
      const auto differs = [&](const std::size_t other) {
        return has_value(other) &&
               static_cast<float>(values[other]) != static_cast<float>(values[k]);
      };
      unsigned int n_alike = 0;
      for (unsigned int way = 0; way < 4; ++way)
        if (const std::size_t next = next_point(data, k, way); differs(next))
        {
          const std::size_t beyond = next_point(data, next, way);
          const double step = std::abs(values[next] - values[k]),
                       slope = differs(beyond) ? std::abs(values[beyond] - values[next]) : 0;
          const auto jumps = [&](const double usual)
          { return step > std::max(points.least_jump, jump_ratio * usual) ? 1 : 0; };
          ++points.n_borders;
          points.n_jumps += jumps(std::max(slope, sound.mean_step));
          points.n_sheer += jumps(sound.steepest_step);
          points.rim.add(values[next]);
        }
        else if (has_value(next))
          ++n_alike;
      ++points.count;
      points.n_inner += n_alike == 4 ? 1 : 0;
    }

    /// Whether the value outnumbers all that are near it, as none on a slope or in a rough field
    /// does.
    bool is_frequent(const float value, const SuspectPoints &points, const LatLonData &data,
                     const SoundPoints &sound)
    {
      const double near = std::max(0.4 * points.least_jump, sound.mean_step);
      return points.count >
             data.values.count(
                 [&](const double other)
                 { return std::abs(other - value) < near && static_cast<float>(other) != value; });
    }

    /// Whether packed data may hold the default fill value in earnest: it comes near it, or it
    /// reaches the type's far end, as it does if it was packed to span the whole type.
    bool may_reach_fill(const LowAndHigh &all, const SoundPoints &sound, const Packing &packing)
    {
      const double fill = packing.doubtful_fill.value_or(0), size = std::abs(fill * packing.scale);
      const auto ends_at = [&](const LowAndHigh &values, const double stored, const double margin)
      {
        const double end = packing.unpacked(stored);
        return std::abs(values.low - end) <= margin || std::abs(values.high - end) <= margin;
      };
      return ends_at(sound.values, fill, size / 10) ||
             ends_at(all, std::max(-fill, 0.), 1e-4 * size);
    }

    std::optional<Marker> verdict_on(const float value, const SuspectPoints &points,
                                     const LatLonData &data, const LowAndHigh &all,
                                     const SoundPoints &sound, const Packing &packing,
                                     const Plausible &plausible)
    {
      const bool is_fill = packing.doubtful_fill &&
                           value == static_cast<float>(packing.unpacked(*packing.doubtful_fill));
      const bool is_impossible =
          std::abs(value) > plausible.largest &&
          std::max(-sound.values.low, sound.values.high) <= plausible.largest;
      if (points.n_borders == 0)
        return is_fill || value < 0 || (is_impossible && !plausible.has_plateaus)
                   ? std::optional(Marker{value, is_fill, is_fill || is_impossible})
                   : std::nullopt;

      const bool is_outside = value < sound.values.low || value > sound.values.high,
                 jumps = 2 * points.n_jumps > points.n_borders,
                 is_sheer = 2 * points.n_sheer > points.n_borders && sound.steepest_step > 0;
      // A terrace between a lower and a higher level, in a field that has no other steps.
      if (!is_outside && sound.steepest_step == 0 && !is_fill)
        return std::nullopt;
      if (!is_sheer && !(is_fill ? jumps || is_frequent(value, points, data, sound)
                                 : (jumps || is_impossible) && (is_outside || points.count >= 4) &&
                                       is_frequent(value, points, data, sound)))
        return std::nullopt;

      // A mask cuts through a field wherever it lies. So the field varies along its rim.
      const bool has_level_rim = points.rim.low == points.rim.high,
                 is_wide = static_cast<double>(points.n_inner) >=
                           wide_share * static_cast<double>(data.values.size()),
                 may_be_plateau = has_level_rim || (is_wide && plausible.has_plateaus);
      const bool may_be_wall = plausible.has_plateaus && value > 0 && sound.steepest_step == 0;
      return Marker{
          value, is_fill,
          (is_impossible && !may_be_wall) || (is_sheer && is_outside && !may_be_plateau) ||
              (is_fill && jumps && !has_level_rim && !may_reach_fill(all, sound, packing))};
    }
  } // namespace

  std::vector<Marker> undeclared_markers(const LatLonData &data, const Packing &packing,
                                         const Plausible &plausible)
  {
    const auto [low, high] = data.values.range();
    const LowAndHigh all = {low, high};
    Suspects suspects = suspects_within(all, packing, plausible.least_marker);
    if (suspects.empty())
      return {};

    boost::dynamic_bitset<> is_suspect(data.values.size());
    const SoundPoints sound = sound_points(data, suspects, is_suspect);
    for (std::size_t k = is_suspect.find_first(); k < is_suspect.size();
         k = is_suspect.find_next(k))
      add_point(suspects.at(static_cast<float>(data.values[k])), data, k, sound);

    std::vector<Marker> markers;
    for (const auto &[value, points] : suspects)
      if (points.count > 0)
        if (const auto marker = verdict_on(value, points, data, all, sound, packing, plausible))
          markers.push_back(*marker);
    return markers;
  }
} // namespace rkdleg::internal
