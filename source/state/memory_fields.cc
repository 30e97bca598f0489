#include "state/memory_fields.h"

#include <cmath>

namespace rkdleg::internal
{
  namespace
  {
    using RecordHeader = std::array<double, Maxima::header_size>;

    RecordHeader header_for(const CellAddress &address)
    {
      return {1. * address.level, 1. * address.i, 1. * address.j};
    }

    bool is_earlier_record(const double *first, const double *second)
    {
      return std::lexicographical_compare(first, first + Maxima::header_size, second,
                                          second + Maxima::header_size);
    }

    /// Where the record with this header starts, or would.
    std::size_t place_of_record(const std::vector<double> &numbers, const std::size_t size,
                                const double *header)
    {
      std::size_t low = 0;
      for (std::size_t high = numbers.size() / size; low < high;)
        if (const std::size_t middle = (low + high) / 2;
            is_earlier_record(&numbers[middle * size], header))
          low = middle + 1;
        else
          high = middle;
      return low * size;
    }

    void raise_values(double *const own, const double *const others, const std::size_t count)
    {
      std::transform(own, own + count, others, own,
                     [](const double a, const double b) { return std::max(a, b); });
    }

    bool record_overlaps(const double *record, const CellAddress &address)
    {
      const double scale = std::ldexp(1., static_cast<int>(record[0] - address.level));
      const auto along = [&](const double own, const double other)
      { return own * scale < other + 1 && (own + 1) * scale > other; };
      return along(address.i, record[1]) && along(address.j, record[2]);
    }
  } // namespace

  RecordPoint::RecordPoint(const CellAddress &address, const double xi, const double eta,
                           const unsigned int level)
      : cell(address), inside{xi, eta}
  {
    cell.level = level;
    const bool is_finer = level > address.level;
    const unsigned int count = 1U << (is_finer ? level - address.level : address.level - level);
    cell.size = is_finer ? cell.size * count : cell.size / count;
    const auto move = [&](unsigned int &index, double &x)
    {
      const unsigned int part =
          is_finer ? static_cast<unsigned int>(std::clamp(x * count, 0., count - 1.))
                   : index % count;
      x = is_finer ? x * count - part : (part + x) / count;
      index = is_finer ? index * count + part : index / count;
    };
    move(cell.i, inside[0]);
    move(cell.j, inside[1]);
  }

  void Maxima::raise(const Basis &basis, const CellAddress &address, const double *values)
  {
    const std::size_t size = record_size(basis), count = size - header_size;
    if (!(*std::max_element(values, values + count) > never_wet))
      return;
    const RecordHeader header = header_for(address);
    const std::size_t first = place_of_record(numbers, size, header.data());
    if (find(basis, address) == nullptr)
    {
      numbers.reserve(numbers.size() + size);
      const auto record =
          numbers.insert(numbers.begin() + static_cast<std::ptrdiff_t>(first), size, never_wet);
      std::copy(header.begin(), header.end(), record);
    }
    raise_values(&numbers[first + header_size], values, count);
  }

  void Maxima::take_from(const Maxima &other, const Basis &basis, const CellAddress &address)
  {
    const std::size_t size = record_size(basis);
    std::vector<double> merged;
    const double *own = numbers.data(), *const end = own + numbers.size();
    for (std::size_t first = 0; first < other.numbers.size(); first += size)
    {
      const double *const record = &other.numbers[first];
      if (!record_overlaps(record, address))
        continue;
      for (; own != end && is_earlier_record(own, record); own += size)
        merged.insert(merged.end(), own, own + size);
      merged.insert(merged.end(), record, record + size);

      // A record that covers the whole cell may have come with a sibling already.
      if (own != end && !is_earlier_record(record, own))
      {
        raise_values(&merged[merged.size() - size], own, size);
        own += size;
      }
    }
    merged.insert(merged.end(), own, end);
    merged.shrink_to_fit();
    numbers = std::move(merged);
  }

  const double *Maxima::find(const Basis &basis, const CellAddress &address) const
  {
    const RecordHeader header = header_for(address);
    const std::size_t first = place_of_record(numbers, record_size(basis), header.data());
    return first < numbers.size() && std::equal(header.begin(), header.end(), &numbers[first])
               ? &numbers[first + header_size]
               : nullptr;
  }

  std::array<unsigned int, 2> Maxima::levels(const Basis &basis) const
  {
    if (numbers.empty())
      return {0, 0};
    return {static_cast<unsigned int>(numbers.front()),
            static_cast<unsigned int>(numbers[numbers.size() - record_size(basis)]) + 1};
  }

  std::optional<RecordPoint> Maxima::finest_at(const Basis &basis, const CellAddress &address,
                                               const double xi, const double eta) const
  {
    for (auto [coarsest, end] = levels(basis); end > coarsest; --end)
      if (const RecordPoint point(address, xi, eta, end - 1); find(basis, point.cell) != nullptr)
        return point;
    return std::nullopt;
  }

  double Maxima::at(const Basis &basis, const CellAddress &address, const double xi,
                    const double eta) const
  {
    return at(basis, address, xi, eta,
              [](const RecordPoint &) { return [](unsigned int) { return true; }; });
  }

  bool Maxima::is_whole(const Basis &basis) const
  {
    for (std::size_t first = 0; first < numbers.size(); first += record_size(basis))
      if (numbers[first] < 0 || numbers[first] >= std::numeric_limits<unsigned int>::digits)
        return false;
    return numbers.size() % record_size(basis) == 0;
  }

  void Maxima::sort(const Basis &basis)
  {
    const std::size_t size = record_size(basis);
    std::vector<const double *> records;
    for (std::size_t first = 0; first < numbers.size(); first += size)
      records.push_back(&numbers[first]);
    std::sort(records.begin(), records.end(), is_earlier_record);
    std::vector<double> sorted;
    sorted.reserve(numbers.size());
    for (const double *const record : records)
      sorted.insert(sorted.end(), record, record + size);
    numbers = std::move(sorted);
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
