#pragma once

#include "loop/basic_passes.h"
#include "loop/kernels/limiting.h"
#include "loop/memories.h"
#include "state/scheme.h"

namespace rkdleg::internal::RKDLEG_PRECISION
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

    void record_profile(Profile *target) override { sweep.profile = target; }

  private:
    /// Of a plain array. Its cells are `stride` apart, a component has `n_modes` numbers, and the
    /// tracers start at the component `tracers`.
    struct Layout
    {
      static Layout of(const Solution &solution)
      {
        return {solution.numbers_per_cell(), solution.problem.basis.n_modes, first_tracer};
      }

      std::size_t stride;
      unsigned int n_modes, tracers;
    };

    /// Calls visit(its start in a register, its lane, its start in the array) for each unknown
    /// component of each cell.
    template <typename Visit>
    void pair_up(const Layout &layout, const Visit &visit) const;

    void to_register(const double *plain, const Layout &layout, Stream<Pack> &target) const;
    void from_register(const Stream<Pack> &source, const Layout &layout, double *plain) const;

    StageContext context(const Stream<Pack> &in, Stream<Pack> &out);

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
    Stream<Pack> state, increment, stage_state;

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
} // namespace rkdleg::internal::RKDLEG_PRECISION
