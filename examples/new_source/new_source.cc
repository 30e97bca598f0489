// A new source with its own parameter: moisture beyond a saturation value condenses, and its heat
// thins the layer.
#include <rkdleg/physics/source.h>
#include <rkdleg/simulation/program.h>

class Condensation : public rkdleg::Source
{
public:
  static void declare_parameters(rkdleg::Parameters &parameters)
  {
    parameters.declare("Sources/Condensation/Saturation", "0.9", "A mixing ratio.");
  }

  explicit Condensation(const rkdleg::SourceContext &context)
      : saturation(context.parameters.number("Sources/Condensation/Saturation")),
        vapour(context.change_tracer("vapour"))
  {
  }

  void add(const rkdleg::SourcePoint &point, rkdleg::Tendency &tendency) const override
  {
    const rkdleg::Simd excess = std::max(point.tracers[vapour] - saturation, rkdleg::Simd(0.));
    tendency.tracers[vapour] -= excess / time_scale();
    tendency.depth -= 0.1 * point.depth * excess / time_scale();
  }

  double time_scale() const override { return 3600; }

private:
  double saturation;
  unsigned int vapour;
};

int main(int argc, char **argv)
{
  rkdleg::sources().add<Condensation>("condensation");
  return rkdleg::run_program(argc, argv);
}
