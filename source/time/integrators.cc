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
        0.031775448525748,   0.03583135916695256,  -0.001976218973554294,  -0.04946305226101464,
        0.250167985907621,   0.03474677161728196,  -0.0016466800049711866, 0.1508947182523738,
        0.07222653046961218, 0.04264316628302765,  0.02745511727032136,    0.03222621518734225,
        0.06371931245200055, 0.037955276001126616, 0.04518110231903545,    -0.01248861787108122,
        0.08731650761459817, 0.034919387191085505, 0.02395752361008181,    0.0945581472424124};
    const std::array<double, 19> subdiagonal = {
        0.0350147817854745,  0.3398856369225431,  0.0737735938543835,   0.13985832135957874,
        0.01270383725271737, 0.24340418661531976, 0.07311855684306054,  0.15329886693564346,
        0.16115796333290833, 0.05263232754754474, 0.09444678438950295,  0.02127368704173766,
        0.06179819699303697, 0.0508836226757864,  0.031067563350296624, 0.050302831992994776,
        0.19348734106073764, 0.03245222191135058, 0.042555289208052696};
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
