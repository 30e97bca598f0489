#pragma once

#include "schemes/limiters/limiting.h"
#include "schemes/scheme.h"
#include "schemes/sweep/basic_passes.h"
#include "schemes/sweep/highest_depth.h"

namespace rkdleg::internal
{
  class Processes;

  /// The discontinuous Galerkin scheme on the SIMD path, and the finite volumes that are built on
  /// it. It holds the registers and chooses the passes. sweep/sweep.h tells how they are run.
  class DgScheme final : public Scheme
  {
  public:
    explicit DgScheme(const Solution &solution, double time = 0);
    ~DgScheme() override;

    void advance(const Integrator &integrator, double time, double step) override;
    void evaluate(double time, const dealii::ArrayView<const double> &unknowns,
                  const dealii::ArrayView<double> &rate) override;
    void take_back_step() override;
    double courant_rate() const override;
    std::vector<double> added_in_step() const override { return added; }
    void hold(const Solution &background) override;
    void set_time(const double time) override { now = time; }
    void load(const Solution &solution) override;
    void store(Solution &solution) const override;

    /// Later steps add their times to `target`, unless it is null.
    void record_profile(Profile *target) { sweep.profile = target; }

  private:
    /// Calls visit(number in a register, number in a plain array) for the first `n_modes` modes of
    /// each unknown component. In the array, cells are `stride` apart, and the tracers start at the
    /// component `tracers`.
    template <typename Register, typename Number, typename Visit>
    void pair_up(Register &modes, Number *plain, std::size_t stride, unsigned int n_modes,
                 unsigned int tracers, const Visit &visit) const;

    StageContext context(const Stream<Simd> &in, Stream<Simd> &out);

    /// Forgets the Courant rate, and any failure of the limiter.
    void reset_checks();

    /// Brings the traces and the Courant rate up to date with `state`.
    void publish_state();

    const Problem &problem;
    std::unique_ptr<CellKernel> kernel;
    std::unique_ptr<CellLimiter> limiter;
    Sweep sweep;

    /// U, D and S of Stage. Between steps only the first holds anything, except that with the
    /// limiter S is left with the U before the step.
    Stream<Simd> state, increment, stage_state;

    PassStore store_of_passes;
    CourantRate *courant = nullptr;

    /// Null unless the problem has them.
    std::unique_ptr<Processes> processes;
    Limiting *limiting = nullptr;
    HighestDepth *highest = nullptr;

    /// A Runge-Kutta stage; what follows its update; and what comes before, with the rate as
    /// output.
    Passes stage_passes, publication, evaluation;

    /// The time of `state`, in s.
    double now;

    std::vector<double> added;

    /// evaluate() uses the traces up.
    bool has_traces_of_state = false;
  };
} // namespace rkdleg::internal
