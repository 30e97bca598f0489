// A user's program: it adds one of each kind of plug-in, through the public headers alone.
#include <rkdleg/adaptation/indicator.h>
#include <rkdleg/cases/case.h>
#include <rkdleg/flux/rusanov.h>
#include <rkdleg/io/output_format.h>
#include <rkdleg/simulation/program.h>
#include <rkdleg/time/integrator.h>

#include <fstream>

namespace
{
  using namespace rkdleg;

  class Hump : public Case
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      parameters.declare("Case/Hump/Height", "10", "In m.");
    }

    explicit Hump(const CaseContext &context)
        : height(context.parameters.number("Case/Hump/Height"))
    {
    }

    Flow flow(const Position &position, double) const override
    {
      return {1000 + height * position.unit[2], 0, 0};
    }

  private:
    double height;
  };

  struct Midpoint : Integrator
  {
    Midpoint()
    {
      stages = {{0, 0, 0.5, 0, 0}, {0.5, 0, 1, 0, 0}};
      relative_step = 0.5;
    }
  };

  struct FirstPanel : Indicator
  {
    Motion motion() const override { return Motion::none; }

    std::vector<Wish> wishes(const Snapshot &snapshot, double) const override
    {
      std::vector<Wish> result(snapshot.n_cells());
      for (unsigned int cell = 0; cell < result.size(); ++cell)
        result[cell].level = snapshot.address(cell).panel == 0 ? 1 : 0;
      return result;
    }
  };

  struct PoleSurface : OutputFormat
  {
    bool may_write(const std::string &name) const override { return name == "pole.txt"; }

    void write(const Snapshot &snapshot, OutputSeries &series) override
    {
      series.claim({"pole.txt"});
      if (const auto at = snapshot.locate(Position(0, pi / 2)))
        std::ofstream(series.directory() / "pole.txt")
            << snapshot.sample(at->cell, {at->xi}, {at->eta})[0][Field::surface];
    }

    void rewind(OutputSeries &, MPI_Comm) override {}
  };
} // namespace

int main(int argc, char **argv)
{
  cases().add<Hump>("hump");
  fluxes().add<FluxOf<Rusanov>>("lax_friedrichs");
  integrators().add<Midpoint>("midpoint");
  indicators().add<FirstPanel>("first_panel");
  output_formats().add<PoleSurface>("pole");
  return run_program(argc, argv);
}
