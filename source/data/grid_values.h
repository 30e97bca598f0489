#pragma once

#include <algorithm>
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

    /// Replaces each value by change(value).
    template <typename Change>
    void transform(const Change &change)
    {
      for (std::size_t k = 0; k < size(); ++k)
        set(k, change((*this)[k]));
    }

    template <typename Test>
    std::size_t count(const Test &test) const
    {
      return std::count_if(doubles.begin(), doubles.end(), test) +
             std::count_if(singles.begin(), singles.end(), test);
    }

    /// The least and the greatest value that is not NaN.
    std::pair<double, double> range() const
    {
      double low = std::numeric_limits<double>::infinity(), high = -low;
      for (std::size_t k = 0; k < size(); ++k)
      {
        low = std::min(low, (*this)[k]);
        high = std::max(high, (*this)[k]);
      }
      return {low, high};
    }

  private:
    std::vector<double> doubles;
    std::vector<float> singles;
  };
} // namespace rkdleg::internal
