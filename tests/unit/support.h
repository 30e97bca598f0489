#pragma once

#include <rkdleg/physics/planet.h>
#include <rkdleg/physics/state.h>

#include <gtest/gtest.h>

#include <random>

namespace rkdleg::internal
{
  constexpr double gravity = Planet().gravity;

  /// Seeded, so that a failure can be repeated.
  class Random
  {
  public:
    double operator()(const double low, const double high)
    {
      return std::uniform_real_distribution(low, high)(engine);
    }

    /// Near a depth of 1000 m and a velocity.
    State<double> state(const double u, const double v)
    {
      return {1000 + (*this)(-100, 100), u + (*this)(-8, 8), v + (*this)(-8, 8)};
    }

  private:
    std::mt19937 engine{2016};
  };

  /// In units of 1000 m and 100 m/s. NaN stays NaN.
  inline double distance(const State<double> &a, const State<double> &b)
  {
    return std::abs(a.h - b.h) / 1000 + std::abs(a.u - b.u) / 100 + std::abs(a.v - b.v) / 100;
  }

  inline void set_lane(State<Simd> &batch, const unsigned int lane, const State<double> &state)
  {
    batch.h[lane] = state.h;
    batch.u[lane] = state.u;
    batch.v[lane] = state.v;
  }

  inline State<double> lane_of(const State<Simd> &batch, const unsigned int lane)
  {
    return {batch.h[lane], batch.u[lane], batch.v[lane]};
  }

  inline Direction<double> direction(const double angle)
  {
    return {std::cos(angle), std::sin(angle)};
  }
} // namespace rkdleg::internal
