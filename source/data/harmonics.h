// Spherical harmonics, transformed by libsharp. They are orthonormal on the unit sphere, and only
// the orders m >= 0 are kept, since the functions are real.
#pragma once

#include <complex>
#include <vector>

namespace rkdleg::internal
{
  /// Circles of latitude, each with `length` points that start at longitude 0.
  struct Rings
  {
    /// Those of a Gaussian grid that integrates up to this degree. Each northern ring is followed
    /// by its mirror image, since libsharp takes such a pair at the cost of one.
    static Rings gaussian(unsigned int degree);

    /// At most `count` of them.
    Rings part(std::size_t first, std::size_t count) const;

    std::size_t n_points() const { return colatitudes.size() * length; }

    unsigned int length;
    std::vector<double> colatitudes;

    /// The solid angle that a point of each ring stands for. Only an analysis needs them.
    std::vector<double> weights = {};
  };

  /// The coefficients of one function, or of one part of a wind.
  class Harmonics
  {
  public:
    /// All are 0.
    explicit Harmonics(unsigned int highest_degree);

    std::complex<double> &operator()(const unsigned int l, const unsigned int m)
    {
      return coefficients[index_of(l, m)];
    }

    /// Of the part with this degree, over the sphere.
    double mean_square(unsigned int l) const;

    /// Adds what the values on some rings contribute.
    void add(const Rings &rings, std::vector<double> values);

    std::vector<double> on(const Rings &rings) const;

    unsigned int highest_degree;

    /// In libsharp's triangular layout.
    std::vector<std::complex<double>> coefficients;

  private:
    std::size_t index_of(const std::size_t l, const std::size_t m) const
    {
      return m * (2 * highest_degree + 1 - m) / 2 + l;
    }
  };

  /// The wind grad chi + k x grad psi on the unit sphere. Its two sets of coefficients are those of
  /// chi and psi, times sqrt(l (l + 1)).
  ///
  /// Its values are the eastward wind on all rings, and then the northward wind.
  struct WindHarmonics
  {
    explicit WindHarmonics(const unsigned int highest_degree)
        : gradient(highest_degree), curl(highest_degree)
    {
    }

    void add(const Rings &rings, std::vector<double> wind);
    std::vector<double> on(const Rings &rings) const;

    Harmonics gradient, curl;
  };
} // namespace rkdleg::internal
