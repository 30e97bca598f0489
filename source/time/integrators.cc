#include "time/long_rk4.h"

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

    /// Below its subdiagonal, each column of the Butcher matrix repeats the weight.
    template <std::size_t n>
    std::vector<Stage> low_storage(const std::array<double, n> &weights,
                                   const std::array<double, n - 1> &subdiagonal)
    {
      std::vector<Stage> stages;
      double time = 0, sum = 0;
      for (unsigned int k = 0; k < subdiagonal.size(); ++k)
      {
        stages.push_back({time, 1, subdiagonal[k], 1, weights[k]});
        time = sum + subdiagonal[k];
        sum += weights[k];
      }
      stages.push_back({time, 1, weights.back(), 0, 0});
      return stages;
    }

    /// Twelve stages of order 4, whose stability region is fitted to the DG operator's spectrum:
    /// an evaluation goes 1.77 times as far as with RK4. tools/fit_integrator.py derives it.
    struct FittedRk4 : Integrator
    {
      FittedRk4()
      {
        const std::array<double, 12> weights = {
            0.06349238615515307, 0.174384404840334,   0.02905934805882804, -0.054998437131284474,
            0.11877567213358739, 0.24309070975962613, 0.04211271063336345, 0.03595571493173336,
            0.1065708181260129,  0.10655751087190718, 0.06939117940676412, 0.06560798221397489};
        const std::array<double, 11> subdiagonal = {
            0.16715418509907248, 0.057406734595151755, 0.1915714256134403, 0.1275911536940173,
            0.24740750340509665, 0.12024864634461956,  0.0966102994234167, 0.1025507681073227,
            0.15737340178100012, 0.13511949016622737,  0.11861585369087466};
        stages = low_storage(weights, subdiagonal);
        relative_step = 5.318;
      }
    };
  } // namespace

  internal::LongRk4::LongRk4()
  {
    const std::array<double, 20> weights = {
        0.09034271081550156,   -0.0034019783818780803, 0.024929686150743074,  0.045843399961571794,
        0.2842052701070086,    0.028524947090777786,   -0.04077478610892101,  0.08878338932593165,
        0.0038084280612652515, 0.08020873107343932,    -0.004234629263906914, 0.022962000039423353,
        0.12698605038704722,   0.01734637011760813,    0.04203769114846726,   -0.001953232993581644,
        0.020571153309059648,  0.0943593628855241,     0.02706299127233988,   0.05239244500257902};
    const std::array<double, 19> subdiagonal = {
        0.03847293995414462,  0.1475311577706205,   0.1166338960152412,   0.1935164777719395,
        0.035342680865867754, 0.13740623347635889,  0.029818188877607947, 0.11351035788955229,
        0.11773699911510295,  0.061484065960818894, 0.032015259845166164, 0.08432782430643634,
        0.08818591192247938,  0.02798869820527759,  0.04189330777274557,  0.03113065804157356,
        0.0890200010537367,   0.08693885106876638,  0.03698550422604353};
    stages = low_storage(weights, subdiagonal);
    relative_step = 7;
  }

  Registry<Integrator, IntegratorContext> &integrators()
  {
    static auto registry = Registry<Integrator, IntegratorContext>()
                               .add<SspRk2>("ssp_rk2")
                               .add<SspRk3>("ssp_rk3")
                               .add<Rk4>("rk4")
                               .add<FittedRk4>("rk4_fitted")
                               .add_replaceable<internal::LongRk4>("rk4_long");
    return registry;
  }
} // namespace rkdleg
