// A new flux: Roe's, with no entropy fix. One formula serves doubles and SIMD batches.
#include <rkdleg/flux/numerical_flux.h>
#include <rkdleg/simulation/program.h>

using rkdleg::Flux, rkdleg::State, rkdleg::Weighting;

class Roe
{
public:
  explicit Roe(const rkdleg::FluxContext &context) : gravity(context.gravity) {}

  /// u points from the inner to the outer side, and v along the edge.
  template <typename Number>
  Flux<Number> operator()(const State<Number> &inner, const State<Number> &outer,
                          const Weighting<Number> &) const
  {
    const Number h = std::sqrt(inner.h * outer.h), share = h / (h + inner.h);
    const Number u = inner.u + share * (outer.u - inner.u),
                 v = inner.v + share * (outer.v - inner.v);
    const Number c = rkdleg::wave_speed(0.5 * (inner.h + outer.h), gravity), zero = 0.;

    // The inner flux, plus the three waves as far as they move inwards.
    const Number rise = 0.5 * (outer.h - inner.h), push = 0.5 * h * (outer.u - inner.u) / c;
    const Number slow = std::min(u - c, zero) * (rise - push),
                 fast = std::min(u + c, zero) * (rise + push);
    const Number shear = std::min(u, zero) * h * (outer.v - inner.v);
    const Flux<Number> flux = physical_flux(inner, gravity);
    return {flux.mass + slow + fast, flux.normal + slow * (u - c) + fast * (u + c),
            flux.tangential + (slow + fast) * v + shear};
  }

private:
  double gravity;
};

int main(int argc, char **argv)
{
  rkdleg::fluxes().add<rkdleg::FluxOf<Roe>>("roe");
  return rkdleg::run_program(argc, argv);
}
