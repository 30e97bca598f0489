// How a point of a side is stored. A cell writes its TracePoint there, and the face or vertex puts
// the outward flux in its place. This header alone knows the order of the numbers.
#pragma once

#include "base/pack.h"
#include "physics/equations.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// For each lane, where its numbers start in the vector of traces.
  using Offsets = std::array<unsigned int, pack_lanes>;

  constexpr unsigned int numbers_per_point = 4;

  /// One point for each lane, with the lanes side by side.
  RKDLEG_INLINE std::array<Pack, numbers_per_point> read_numbers(const Real *start,
                                                                 const Offsets &offsets)
  {
    std::array<Pack, numbers_per_point> numbers;
    dealii::vectorized_load_and_transpose(numbers_per_point, start, offsets.data(), numbers.data());
    return numbers;
  }

  RKDLEG_INLINE void write_numbers(Real *start, const Offsets &offsets,
                                   const std::array<Pack, numbers_per_point> &numbers)
  {
    dealii::vectorized_transpose_and_store(false, numbers_per_point, numbers.data(), offsets.data(),
                                           start);
  }

  RKDLEG_INLINE TracePoint<Pack> read_trace(const Real *start, const Offsets &offsets)
  {
    auto numbers = read_numbers(start, offsets);
    return {{numbers[0], numbers[1], numbers[2]}, numbers[3]};
  }

  RKDLEG_INLINE void write_trace(Real *start, const Offsets &offsets, const TracePoint<Pack> &point)
  {
    write_numbers(start, offsets, {point.state.h, point.state.u, point.state.v, point.bottom});
  }

  RKDLEG_INLINE Flux<Pack> read_flux(const Real *start, const Offsets &offsets)
  {
    auto numbers = read_numbers(start, offsets);
    return {numbers[0], numbers[1], numbers[2]};
  }

  /// The last number is spare, but four are stored as cheaply as three.
  RKDLEG_INLINE void write_flux(Real *start, const Offsets &offsets, const Flux<Pack> &flux)
  {
    write_numbers(start, offsets, {flux.mass, flux.normal, flux.tangential, flux.tangential});
  }

  // The same for a single point.

  RKDLEG_INLINE TracePoint<double> read_trace(const Real *numbers)
  {
    return {{numbers[0], numbers[1], numbers[2]}, numbers[3]};
  }

  RKDLEG_INLINE void write_trace(Real *numbers, const TracePoint<double> &point)
  {
    numbers[0] = point.state.h;
    numbers[1] = point.state.u;
    numbers[2] = point.state.v;
    numbers[3] = point.bottom;
  }

  RKDLEG_INLINE Flux<double> read_flux(const Real *numbers)
  {
    return {numbers[0], numbers[1], numbers[2]};
  }

  RKDLEG_INLINE void write_flux(Real *numbers, const Flux<double> &flux)
  {
    numbers[0] = flux.mass;
    numbers[1] = flux.normal;
    numbers[2] = flux.tangential;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
