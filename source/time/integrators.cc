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

    /// Kraaijevanger's four stages of order 3. Its SSP coefficient is 2, so with the limiter an
    /// evaluation goes 1.5 times as far as with the method above.
    struct LongSspRk3 : Integrator
    {
      LongSspRk3()
      {
        stages = {{0, 0, 0.5, 0, 1},
                  {0.5, 0.5, 0.5, 1, 1},
                  {1, 1. / 6, 1. / 6, 1, 1},
                  {0.5, 1. / 6, 0.5, 0, 0}};
        relative_step = 1.41;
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
        0.02945797816582152,  0.05891781603640042,  -0.0054641706291241815, -0.03526312661159755,
        0.2353266325565163,   0.033558152214535314, -0.006077783394935046,  0.16831155653417096,
        0.058917414401430994, 0.04948877291075326,  0.028652768165448428,   0.021726152835990373,
        0.06759834775571252,  0.012243227999163556, 0.05146455984016573,    -0.03270906918139532,
        0.10603554426589182,  0.03553220058377044,  0.039412283181632306,   0.08287074236964807};
    const std::array<double, 19> subdiagonal = {
        0.02805620867123599,  0.2965073664463956,   0.0711740659237897,   0.1640604821626483,
        0.012169347054098075, 0.22664843442811894,  0.04910819000290996,  0.1655212632048438,
        0.13769944205277024,  0.07561775197689066,  0.062227688586482706, 0.02750869089658402,
        0.038312185942894254, 0.04447125322385591,  0.05056090578929279,  0.05647204587079316,
        0.17871508885342033,  0.038730743258156376, 0.05128265103143239};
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
                               .add_replaceable<LongSspRk3>("ssp_rk3_long")
                               .add_replaceable<internal::LongRk4>("rk4_long");
    return registry;
  }
} // namespace rkdleg
