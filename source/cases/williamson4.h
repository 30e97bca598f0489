#pragma once

#include "cases/zonal_jet.h"

namespace rkdleg::internal
{
  /// A low drifts east on a jet: case 4 of Williamson et al. (1992). The forcing and the source of
  /// water are what this flow leaves over in the equations.
  class Williamson4 : public Case
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit Williamson4(const CaseContext &context);

    Flow flow(const Position &position, double time) const override;
    Batch forcing(const Batch &position, double time) const override;
    Simd water_source(const Batch &position, double time) const override;

    bool is_exact() const override { return true; }
    bool is_forced() const override { return true; }
    bool has_water_source() const override { return true; }

  private:
    template <typename Number>
    struct Pattern;

    /// The flow at the point r of the unit sphere, when the low is at `centre`.
    template <typename Number>
    Pattern<Number> pattern(const std::array<Number, 3> &r,
                            const std::array<Number, 3> &centre) const;

    std::array<Simd, 3> centre_at(double time) const;

    /// The wind and g grad h, in m/s^2. The latter has a radial part too, which means nothing.
    std::pair<Batch, Batch> wind_and_slope(const Batch &r, double time) const;

    Planet planet;
    double speed;         ///< of the jets, in m/s
    double drift_rate;    ///< of the low, in rad/s
    double lowest_stream; ///< psi / R in the low's centre, in m/s
    ZonalJet jet;
  };
} // namespace rkdleg::internal
