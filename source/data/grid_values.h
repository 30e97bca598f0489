#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

namespace rkdleg::internal
{
  /// The values at the points of a grid. A small grid has double precision. A large one, where the
  /// memory counts, has single precision.
  class GridValues
  {
  public:
    /// A global grid of 0.25 degrees is just small.
    static constexpr std::size_t largest_small = 1 << 20;

    static double bytes_for(const std::size_t size)
    {
      return static_cast<double>(size) * (size <= largest_small ? sizeof(double) : sizeof(float));
    }

    explicit GridValues(const std::size_t size = 0)
        : doubles(size <= largest_small ? size : 0), singles(size <= largest_small ? 0 : size)
    {
    }

    std::size_t size() const { return doubles.size() + singles.size(); }
    double bytes() const { return bytes_for(size()); }

    double operator[](const std::size_t k) const
    {
      return singles.empty() ? doubles[k] : singles[k];
    }

    void set(const std::size_t k, const double value)
    {
      if (singles.empty())
        doubles[k] = value;
      else
        singles[k] = static_cast<float>(value);
    }

    /// Calls work(values) with a pointer to the floats or doubles. Loops in it can be vectorised.
    template <typename Work>
    auto visit(const Work &work) const
    {
      return singles.empty() ? work(doubles.data()) : work(singles.data());
    }

    /// Replaces each value by change(value).
    template <typename Change>
    void transform(const Change &change)
    {
      for (double &value : doubles)
        value = change(value);
      for (float &value : singles)
        value = static_cast<float>(change(value));
    }

    template <typename Test>
    std::size_t count(const Test &test) const
    {
      std::size_t sum = 0;
      visit(
          [&](const auto *const values)
          {
            for (std::size_t k = 0; k < size(); ++k)
              sum += test(values[k]) ? 1 : 0;
          });
      return sum;
    }

    /// The least and the greatest value that is not NaN.
    std::pair<double, double> range() const
    {
      return singles.empty() ? range_of(doubles) : range_of(singles);
    }

  private:
    template <typename Number>
    static std::pair<double, double> range_of(const std::vector<Number> &values)
    {
      // A range for each place in a block lets the compiler vectorise the loop.
      constexpr std::size_t block = 256;
      std::array<Number, block> low = {}, high = {};
      low.fill(std::numeric_limits<Number>::infinity());
      high.fill(-low[0]);
      for (std::size_t first = 0; first < values.size(); first += block)
        for (std::size_t k = 0, n = std::min(block, values.size() - first); k < n; ++k)
        {
          const Number value = values[first + k];
          low[k] = value < low[k] ? value : low[k];
          high[k] = value > high[k] ? value : high[k];
        }
      return {*std::min_element(low.begin(), low.end()),
              *std::max_element(high.begin(), high.end())};
    }

    std::vector<double> doubles;
    std::vector<float> singles;
  };
} // namespace rkdleg::internal
