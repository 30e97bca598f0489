#include "data/relief_axis.h"

namespace rkdleg::internal
{
  ReliefAxis::ReliefAxis(const std::vector<double> &angles, const AngleRange given,
                         const End low_end, const End high_end)
      : size(static_cast<long>(angles.size())), range(given),
        is_periodic(low_end == End::other_end), low_end(low_end), high_end(high_end),
        per_radian(static_cast<double>(size - 1) / (angles.back() - angles.front())),
        padded(size + 4)
  {
    std::copy(angles.begin(), angles.end(), &padded[2]);
    for (const long k : {-2L, -1L, size, size + 1})
    {
      const double side = k < 0 ? -1 : 1;
      const long last = k < 0 ? 0 : size - 1;
      const End end = k < 0 ? low_end : high_end;
      const double margin = std::abs((k < 0 ? range.low : range.high) - angles[last]);
      padded[k + 2] = end == End::other_end ? angles[(k + size) % size] + side * 2 * pi
                      : end == End::pole    ? side * pi - angles[source_of(k).index]
                                            : angles[last] + static_cast<double>(k - last) *
                                                              std::max(2 * margin, spacing());
    }
    if (is_periodic)
      range = {(padded[1] + padded[2]) / 2, (padded[size + 1] + padded[size + 2]) / 2};
  }

  ReliefAxis::Source ReliefAxis::source_of(const long k) const
  {
    if ((k >= 0 && k < size) || (k < 0 ? low_end : high_end) != End::pole)
      return {k, false};
    const long last = k < 0 ? 0 : size - 1,
               skipped = pi / 2 - std::abs(padded[last + 2]) < 0.05 * spacing() ? 0 : 1;
    return {2 * last - k + (k < 0 ? -skipped : skipped), true}; // a row on the pole counts once
  }

  std::pair<long, std::vector<double>> ReliefAxis::cells_in(AngleRange part) const
  {
    if (!is_periodic)
      part = {std::max(part.low, range.low), std::min(part.high, range.high)};
    if (part.low >= part.high)
      return {};
    const auto lower_edge = [&](const long k) {
      return k == 0 ? range.low : k == size ? range.high : (padded[k + 1] + padded[k + 2]) / 2;
    };

    double turns = is_periodic ? std::floor((part.low - range.low) / (2 * pi)) : 0;
    const double start = part.low - 2 * pi * turns;
    long k = std::max(below(start), 0L);
    k += k + 1 < size && lower_edge(k + 1) <= start ? 1 : 0;
    const long first = k + std::lround(turns) * size;
    std::vector<double> edges = {lower_edge(k) + 2 * pi * turns};
    while (edges.back() < part.high)
    {
      if (++k == size && is_periodic)
        k = 0, ++turns;
      edges.push_back(lower_edge(k) + 2 * pi * turns);
    }
    return {first, edges};
  }
} // namespace rkdleg::internal
