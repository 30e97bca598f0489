// A new refinement indicator: the speed of the wind.
#include <rkdleg/adaptation/indicator.h>
#include <rkdleg/simulation/program.h>

class WindSpeed : public rkdleg::ThresholdIndicator
{
public:
  using ThresholdIndicator::ThresholdIndicator;

  Motion motion() const override { return Motion::wind; }

private:
  std::vector<double> measure(const rkdleg::Snapshot &snapshot) const override
  {
    return largest_in_cells(snapshot,
                            [](const rkdleg::Sample &sample) { return sample.velocity.norm(); });
  }

  double automatic_threshold(const rkdleg::Snapshot &, const double largest) const override
  {
    return largest / 2;
  }
};

int main(int argc, char **argv)
{
  rkdleg::indicators().add<WindSpeed>("wind_speed");
  return rkdleg::run_program(argc, argv);
}
