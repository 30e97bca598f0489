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

    /// Twelve stages of order 4, whose stability region is fitted to the DG operator's spectrum:
    /// an evaluation goes 1.77 times as far as with RK4. tools/fit_integrator.py derives it.
    struct FittedRk4 : Integrator
    {
      FittedRk4()
      {
        // Below its subdiagonal, each column of the Butcher matrix repeats the weight.
        const std::array<double, 12> weights = {
            0.06349238615515307, 0.174384404840334,   0.02905934805882804, -0.054998437131284474,
            0.11877567213358739, 0.24309070975962613, 0.04211271063336345, 0.03595571493173336,
            0.1065708181260129,  0.10655751087190718, 0.06939117940676412, 0.06560798221397489};
        const std::array<double, 11> subdiagonal = {
            0.16715418509907248, 0.057406734595151755, 0.1915714256134403, 0.1275911536940173,
            0.24740750340509665, 0.12024864634461956,  0.0966102994234167, 0.1025507681073227,
            0.15737340178100012, 0.13511949016622737,  0.11861585369087466};
        double time = 0, sum = 0;
        for (unsigned int k = 0; k < subdiagonal.size(); ++k)
        {
          stages.push_back({time, 1, subdiagonal[k], 1, weights[k]});
          time = sum + subdiagonal[k];
          sum += weights[k];
        }
        stages.push_back({time, 1, weights.back(), 0, 0});
        relative_step = 5.318;
      }
    };
  } // namespace

  Registry<Integrator, IntegratorContext> &integrators()
  {
    static auto registry = Registry<Integrator, IntegratorContext>()
                               .add<SspRk2>("ssp_rk2")
                               .add<SspRk3>("ssp_rk3")
                               .add<Rk4>("rk4")
                               .add<FittedRk4>("rk4_fitted");
    return registry;
  }
} // namespace rkdleg
