// The bounded quotients of the evolution operator, without branches or library calls.
// tools/fit_quotients.py gives the coefficients. Relative errors are below 1e-13, or 2e-5 in
// single precision, and these functions multiply only the jumps between states.
#pragma once

#include <rkdleg/base/vector_math.h>

namespace rkdleg::internal
{
  /// A polynomial, by its coefficients from the lowest.
  template <typename Real, std::size_t n>
  class Polynomial
  {
  public:
    constexpr explicit Polynomial(const std::array<Real, n> &coefficients)
    {
      for (std::size_t i = 0; i < n * width; ++i)
        table[i] = coefficients[i / width];
    }

    template <typename Number>
    RKDLEG_INLINE Number operator()(const Number &x) const
    {
      // Each coefficient is stored for all lanes, and so is an operand of its multiply-add. If the
      // compiler knew the table, it would spend another instruction on a broadcast.
      const Real *hidden = table.data();
      asm("" : "+r"(hidden));
      const auto coefficient = [&](const std::size_t i)
      {
        Number value;
        if constexpr (std::is_floating_point_v<Number>)
          value = hidden[width * i];
        else
          value.load(hidden + width * i);
        return value;
      };

      Number sum = coefficient(n - 1);
#pragma GCC unroll 16
      for (std::size_t i = n - 1; i > 0; --i)
        sum = sum * x + coefficient(i - 1);
      return sum;
    }

  private:
    static constexpr std::size_t width = 64 / sizeof(Real);
    alignas(64) std::array<Real, n *width> table = {};
  };

  namespace fits
  {
    inline constexpr Polynomial atanh_top(std::array{
        1.407835103375779, 9.798862726761225, 24.26239625206347, 25.836296621252743,
        11.349290570203944, 1.6165935416648864, 0.031903827349440445});
    inline constexpr Polynomial atanh_bottom(std::array{1.0, 7.820276437707067, 22.488527706597825,
                                                        29.275773066286824, 17.156718441869288,
                                                        3.8967902080194237, 0.2219730993200569});
    inline constexpr Polynomial atan_top(std::array{
        0.9999999999999308, 2.282990565809646, 1.852839676880847, 0.646242160771825,
        0.09291921350641576, 0.004330096415523005, 2.795211042034975e-05});
    inline constexpr Polynomial atan_bottom(std::array{1.0, 2.616323899131187, 2.5249476436153566,
                                                       1.1074837337750432, 0.21974040799217384,
                                                       0.01699324165653919, 0.0003315652628869334});
    inline constexpr Polynomial small_atanh(std::array{
        1.0254580634399832, -0.3650040282443915, 0.23522797331598222, -0.18081833749638487,
        0.15147571648697575, -0.13337804239841067, 0.1187917897841179, -0.08686958487079888});
    inline constexpr Polynomial small_atan(std::array{
        0.9999999999999979, -0.3333333333299799, 0.19999999910607258, -0.14285705183836156,
        0.1111065433190761, -0.09078385863751481, 0.07499885329281189, -0.050830494685831326});
  } // namespace fits

  namespace single_fits
  {
    inline constexpr Polynomial atanh_top(std::array{1.4078136F, 2.5273861F, 0.3823915F});
    inline constexpr Polynomial atanh_bottom(std::array{1.F, 2.6540647F, 1.1017837F});
    inline constexpr Polynomial atan_top(std::array{0.9999833F, 0.57911295F, 0.028156499F});
    inline constexpr Polynomial atan_bottom(std::array{1.F, 0.91200935F, 0.13440878F});
    inline constexpr Polynomial small_atanh(std::array{1.0254561F, -0.36450669F, 0.21670672F});
    inline constexpr Polynomial small_atan(std::array{0.99999799F, -0.33287334F, 0.18416929F});
  } // namespace single_fits

  /// atanh(z) / z, for z^2 up to 0.67.
  template <typename Number>
  RKDLEG_INLINE Number atanh_quotient(const Number &z_squared)
  {
    const Number y = 0.67 - z_squared;
    if constexpr (is_single<Number>)
      return single_fits::atanh_top(y) / single_fits::atanh_bottom(y);
    else
      return fits::atanh_top(y) / fits::atanh_bottom(y);
  }

  /// atan(z) / z, for z^2 up to 2.02.
  template <typename Number>
  RKDLEG_INLINE Number atan_quotient(const Number &z_squared)
  {
    if constexpr (is_single<Number>)
      return single_fits::atan_top(z_squared) / single_fits::atan_bottom(z_squared);
    else
      return fits::atan_top(z_squared) / fits::atan_bottom(z_squared);
  }

  /// atanh(z) / z, for z^2 up to 0.073.
  template <typename Number>
  RKDLEG_INLINE Number small_atanh_quotient(const Number &z_squared)
  {
    if constexpr (is_single<Number>)
      return single_fits::small_atanh(0.073 - z_squared);
    else
      return fits::small_atanh(0.073 - z_squared);
  }

  /// atan(z) / z, for z^2 up to 0.079.
  template <typename Number>
  RKDLEG_INLINE Number small_atan_quotient(const Number &z_squared)
  {
    if constexpr (is_single<Number>)
      return single_fits::small_atan(z_squared);
    else
      return fits::small_atan(z_squared);
  }

  /// asin(sine), given also the cosine of the result, from the tangent of half the angle.
  template <typename Number>
  RKDLEG_INLINE Number angle_within_quarter_turn(const Number &cosine, const Number &sine)
  {
    const Number tangent = sine / (1. + cosine);
    return (tangent + tangent) * atan_quotient(tangent * tangent);
  }

  /// atan2(sine, cosine) of a unit vector.
  template <typename Number>
  RKDLEG_INLINE Number angle_of(const Number &cosine, const Number &sine)
  {
    const Number zero = 0., angle = angle_within_quarter_turn(std::abs(cosine), sine);
    return if_less(cosine, zero, if_less(sine, zero, Number(-pi), Number(pi)) - angle, angle);
  }
} // namespace rkdleg::internal
