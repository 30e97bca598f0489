// The numbers of the time loop. Its sources are compiled twice, once with RKDLEG_SINGLE defined,
// and stand in the namespace RKDLEG_PRECISION, so that one program holds both precisions.
#pragma once

#include <rkdleg/base/vector_math.h>

#include <algorithm>

#ifdef RKDLEG_SINGLE
#define RKDLEG_PRECISION in_single
#else
#define RKDLEG_PRECISION in_double
#endif

namespace rkdleg::internal
{
  /// A register of floats. Without SIMD it has one lane, as Simd then has.
  constexpr unsigned int n_single_lanes = n_lanes > 1 ? 2 * n_lanes : 1;
  using SingleSimd = dealii::VectorizedArray<float, n_single_lanes>;

  /// What users' code sees of a pack: one of its parts, which are as wide as Simd.
  template <typename Real, std::size_t lanes>
  RKDLEG_INLINE Simd part_of(const dealii::VectorizedArray<Real, lanes> &pack,
                             const unsigned int part)
  {
    Simd result;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      result[lane] = pack[part * n_lanes + lane];
    return result;
  }

  template <typename Real, std::size_t lanes>
  RKDLEG_INLINE void set_part(dealii::VectorizedArray<Real, lanes> &pack, const unsigned int part,
                              const Simd &values)
  {
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      pack[part * n_lanes + lane] = values[lane];
  }

  RKDLEG_INLINE const Simd &part_of(const Simd &pack, unsigned int)
  {
    return pack;
  }
  RKDLEG_INLINE void set_part(Simd &pack, unsigned int, const Simd &values)
  {
    pack = values;
  }

  /// A divisor that stands in for 0: `usual`, unless that is out of single precision's range.
  template <typename Number>
  constexpr double tiny(const double usual)
  {
    return is_single<Number> ? std::max(usual, 1e-25) : usual;
  }
} // namespace rkdleg::internal

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// One number for each cell, face or vertex of a batch.
#ifdef RKDLEG_SINGLE
  using Pack = SingleSimd;
#else
  using Pack = Simd;
#endif

  using Real = Pack::value_type;
  constexpr unsigned int pack_lanes = Pack::size(), n_parts = pack_lanes / n_lanes;
} // namespace rkdleg::internal::RKDLEG_PRECISION
