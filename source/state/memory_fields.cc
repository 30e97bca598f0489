#include "state/memory_fields.h"
#include "space/subcells.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    /// A point of a cell, in the own coordinates of a record's cell.
    std::array<double, 2> within_record(const double *record, const CellAddress &address,
                                        const double xi, const double eta)
    {
      const double scale = std::ldexp(1., static_cast<int>(record[0] - address.level));
      return {(address.i * scale - record[1]) + xi * scale,
              (address.j * scale - record[2]) + eta * scale};
    }

    void raise_record(std::vector<double> &numbers, const std::size_t size, const double *header,
                      const double *values)
    {
      constexpr std::size_t start = Maxima::header_size;
      for (std::size_t first = 0; first < numbers.size(); first += size)
        if (double *const record = &numbers[first]; std::equal(record, record + start, header))
        {
          std::transform(record + start, record + size, values, record + start,
                         [](const double a, const double b) { return std::max(a, b); });
          return;
        }
      numbers.reserve(numbers.size() + size);
      numbers.insert(numbers.end(), header, header + start);
      numbers.insert(numbers.end(), values, values + size - start);
    }
  } // namespace

  void Maxima::raise(const Basis &basis, const CellAddress &address, const double *values)
  {
    const std::array<double, header_size> header = {1. * address.level, 1. * address.i,
                                                    1. * address.j};
    const std::size_t size = record_size(basis);
    if (*std::max_element(values, values + size - header_size) > never_wet)
      raise_record(numbers, size, header.data(), values);
  }

  void Maxima::take_from(const Maxima &other, const Basis &basis, const CellAddress &address)
  {
    const std::size_t size = record_size(basis);
    for (std::size_t first = 0; first < other.numbers.size(); first += size)
    {
      const double *const record = &other.numbers[first];
      const auto low = within_record(record, address, 0, 0),
                 high = within_record(record, address, 1, 1);
      if (low[0] >= 1 || low[1] >= 1 || high[0] <= 0 || high[1] <= 0)
        continue;
      // Only a record that covers the whole cell can have come with a sibling already.
      if (record[0] > address.level)
        numbers.insert(numbers.end(), record, record + size);
      else
        raise_record(numbers, size, record, record + header_size);
    }
  }

  double Maxima::at(const Basis &basis, const CellAddress &address, const double xi,
                    const double eta) const
  {
    double highest = never_wet;
    for (std::size_t first = 0; first < numbers.size(); first += record_size(basis))
    {
      const auto [x, y] = within_record(&numbers[first], address, xi, eta);
      if (x < 0 || y < 0 || x > 1 || y > 1)
        continue;
      const SubcellPoint point(basis, x, y);
      const auto of = [&](const unsigned int node) { return numbers[first + header_size + node]; };
      const bool is_among_wet =
          std::all_of(point.corners.begin(), point.corners.end(),
                      [&](const unsigned int node) { return of(node) > never_wet; });
      highest = std::max(highest, is_among_wet ? point.between(of).value : of(point.node));
    }
    return highest;
  }

  bool Maxima::is_whole(const Basis &basis) const
  {
    for (std::size_t first = 0; first < numbers.size(); first += record_size(basis))
      if (numbers[first] < 0 || numbers[first] > 32)
        return false;
    return numbers.size() % record_size(basis) == 0;
  }

  double Maxima::greatest(const Basis &basis) const
  {
    double highest = never_wet;
    for (std::size_t k = 0; k < numbers.size(); ++k)
      if (k % record_size(basis) >= header_size)
        highest = std::max(highest, numbers[k]);
    return highest;
  }
} // namespace rkdleg::internal
