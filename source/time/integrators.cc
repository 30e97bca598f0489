#include <rkdleg/time/integrator.h>

namespace rkdleg
{
  namespace
  {
    /// Heun's method.
    struct SspRk2 : Integrator
    {
      SspRk2()
      {
        stages = {{0, 0, 1, 0, 0.5}, {1, 1, 0.5, 0, 0}};
        relative_step = 0.71;
      }
    };

    /// The method of Shu and Osher.
    struct SspRk3 : Integrator
    {
      SspRk3()
      {
        stages = {{0, 0, 1, 0, 1}, {1, 0.25, 0.25, 1, 1}, {0.5, 1. / 6, 2. / 3, 0, 0}};
        relative_step = 0.89;
      }
    };

    struct Rk4 : Integrator
    {
      Rk4()
      {
        stages = {{0, 0, 0.5, 0, 1. / 6},
                  {0.5, 0, 0.5, 1, 1. / 3},
                  {0.5, 0, 1, 1, 1. / 3},
                  {1, 1, 1. / 6, 0, 0}};
      }
    };
  } // namespace

  Registry<Integrator, IntegratorContext> &integrators()
  {
    static auto registry = Registry<Integrator, IntegratorContext>()
                               .add<SspRk2>("ssp_rk2")
                               .add<SspRk3>("ssp_rk3")
                               .add<Rk4>("rk4");
    return registry;
  }
} // namespace rkdleg
