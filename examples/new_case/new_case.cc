// A new case with its own parameter and an exact solution: a steady zonal flow whose wind is
// U sin^2(latitude) cos(latitude).
#include <rkdleg/cases/case.h>
#include <rkdleg/simulation/program.h>

class TwinJets : public rkdleg::Case
{
public:
  static void declare_parameters(rkdleg::Parameters &parameters)
  {
    parameters.declare("Case/Twin jets/Speed", "100", "U, in m/s.");
  }

  explicit TwinJets(const rkdleg::CaseContext &context)
      : planet(context.planet),
        speed(context.parameters.number("Case/Twin jets/Speed", {-200, 200}))
  {
  }

  rkdleg::Flow flow(const rkdleg::Position &position, double /*time*/) const override
  {
    // The surface's slope balances the Coriolis and the centrifugal force.
    const double s2 = rkdleg::square(position.unit[2]);
    const double drop =
        speed * s2 * s2 * (planet.radius * planet.rotation_rate / 2 + speed * s2 / 6);
    return {10000 - drop / planet.gravity, speed * s2 * std::cos(position.latitude), 0};
  }

  bool is_exact() const override { return true; }

private:
  rkdleg::Planet planet;
  double speed;
};

int main(int argc, char **argv)
{
  rkdleg::cases().add<TwinJets>("twin_jets");
  return rkdleg::run_program(argc, argv);
}
