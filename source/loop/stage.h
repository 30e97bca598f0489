// One Runge-Kutta stage of the method dg. Sweep gives the order of the faces and the cells, and
// this class says what happens to a batch of cells at its turn.
#pragma once

#include "loop/dg_scheme.h"
#include "loop/filter.h"
#include "loop/fringe.h"
#include "loop/kernels/kernels.h"
#include "loop/memories.h"
#include "loop/source_watch.h"
#include "loop/term_kernels/head.h"
#include "loop/term_kernels/hold.h"
#include "loop/term_kernels/prescribed_wind.h"
#include "loop/term_kernels/sinks.h"
#include "loop/term_kernels/term_kernel.h"
#include "loop/term_kernels/tracer_limiter.h"
#include "loop/term_kernels/tracers.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// All ranks call its functions together.
  class DgStage
  {
  public:
    /// As for Sweep. `of_class` is null unless the cells are a class of local steps.
    DgStage(const CellModes &ground, Schedule schedule, const ClassCells *of_class,
            const MakeReconstruction &make_reconstruction);

    /// Limits `out` in a range of batches, and writes all that the next stage needs of it. The
    /// other functions need that to have been done for their `in`.
    void prepare(const StageContext &stage, unsigned int begin, unsigned int end);

    /// Likewise for the halo, whose part of `in` it sets first.
    void show_halo(const StageContext &stage, Pack *in);

    /// Whether prepare() may change a state, or the memories add to it.
    bool amends_state() const;

    /// Whether what it writes holds only at one time.
    bool prepares_for_one_time() const { return head && head->depends_on_time; }

    /// Finds the rate of `in`, applies the stage's weights, and prepares the result.
    void advance(const StageContext &stage);

    /// Sets `out` to the change of `in` in a second.
    void evaluate(const StageContext &stage);

    /// Gives Hold the rate of `in`.
    void hold(StageContext stage);

    /// StepClass::courant_rate(), from each batch's last stage that has ended a step.
    double courant_rate() const;

    Sweep sweep;

  private:
    Kernels kernels;

  public:
    Batch batch;

    /// Empty unless the problem has such fields.
    std::optional<Memories> memories;

    /// Empty unless the cells are a class of local steps.
    std::optional<Fringe> fringe;

    /// Whether the limiter has met a negative mean depth.
    bool has_lost_water = false;

  private:
    /// The work on the batch whose turn it is.
    void find_flow_rate();
    void find_rate();
    void update();
    void finish_step();
    void prepare_batch();

    /// Gives the batches from `begin` to `end` their turns.
    template <typename Work>
    void each_batch(const StageContext &stage, unsigned int begin, unsigned int end,
                    const Work &work);

    /// The same for all batches, with the faces.
    template <typename Work>
    void sweep_batches(const StageContext &stage, const Work &work);

    // Each of these is empty or null unless the problem has it.
    std::vector<std::unique_ptr<TermKernel>> terms;
    std::optional<HeadKernel> head;
    std::optional<HoldKernel> held;
    std::optional<SinkKernel> sinks;
    std::optional<FilterKernel> filter;
    std::optional<SourceWatch> watch;
    std::optional<TracerKernel> tracers;
    std::optional<TracerLimiter> tracer_limiter;
    WindKernel *wind = nullptr;
    std::unique_ptr<Reconstruction> reconstruction;

    /// With the limiter, what it has found of each batch.
    std::vector<Blending> blendings;

    /// Of the batch's modes, times Batch::scale.
    std::vector<Pack> rate;

    /// Of each batch but the halo.
    std::vector<Pack> courant_rates;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
