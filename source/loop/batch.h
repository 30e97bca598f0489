// A batch of cells on its way through a stage, as the terms see it.
#pragma once

#include "loop/kernels/element.h"
#include "loop/residues.h"
#include "loop/sweep.h"
#include "time/dense_output.h"
#include "time/stage_fit.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// What all batches of a stage share. Registers hold the unknowns' modes, batch after batch.
  struct StageContext
  {
    /// The stage value S that is evaluated, and the one that results. They may be the same.
    const Pack *in;
    Pack *out;

    /// The registers U and D of Stage.
    const Pack *start;
    Pack *increment;

    double time = 0, step = 0; ///< s
    Stage weights = {};

    /// The time that `out` has, and how long the rate counts in the step's result, in s.
    double next_time = 0, share_of_step = 0;

    /// Whether `out` is the state at the end of a step, and whether `in` is that at its start.
    bool ends_step = false;
    bool starts_step() const { return whole != nullptr && number == 0; }

    bool starts_or_ends_step() const { return starts_step() || ends_step; }

    /// The step that the stage belongs to, or null, and its place there.
    const Step *whole = nullptr;
    std::size_t number = 0;

    /// Those of the step's integrator. The second is null unless the step is a local one.
    const StageFit *fit = nullptr;
    const DenseOutput *dense = nullptr;

    /// Whether its rate is the one that Hold will take away.
    bool is_of_background = false;
  };

  /// Water that a term moves between nodes and cells. The tracers go with it.
  struct MovedWater
  {
    MassFlux flux;

    /// In the order of Mortars::sides_in().
    std::vector<MortarFluxes> on_mortars;
  };

  /// The members of Metric at the nodes.
  struct NodeMetrics
  {
    BatchNodes g11, g12, g22, lambda;
  };

  class Batch
  {
  public:
    Batch(Sweep &sweep, const Element &element);

    /// Starts the turn of a batch.
    RKDLEG_INLINE void begin(const StageContext &context, const unsigned int number)
    {
      stage = &context;
      index = number;
      first = number * size;
      has_metrics = false;
      CellBatch own = sweep.tables_of(number);
      scale = problem.planet.radius * own.geometry[CellGeometry::half_width];

      // These may lie past the ends of their vectors, where a prefetch does no harm.
      const std::size_t next = first + size;

      // A copy of the whole would be slow to load just after its members have been stored.
      tables.geometry = own.geometry;
      tables.bottom = own.bottom;
      tables.traces = own.traces;
      tables.offsets = own.offsets;
      tables.ahead = {own.ahead.geometry,   own.ahead.bottom,         context.in + next,
                      context.start + next, context.increment + next, own.ahead.traces};
    }

    // The state at the nodes. Each array is computed when it is first asked for.

    /// Makes these modes the state.
    void look_at(const Pack *given)
    {
      modes = given;
      tables.residues = given + n_unknowns;
      flow.unknowns = flow.over_mass = nullptr;
      has_depths = has_ratios = false;
    }

    /// Lambda h, Lambda hu and Lambda hv, one after the other.
    const Pack *unknowns();

    /// 1 / (Lambda h), which is 0 where there is no water.
    const Pack *over_mass();

    /// In m.
    const Pack *depths();
    const Pack *bottom() const { return sweep.cells.bottom_at_nodes(index); }

    /// The tracers' mixing ratios, one after the other.
    Pack *ratios();

    const NodeMetrics &metrics();

    /// 1 over the Lambda that the unknowns carry.
    const Pack *over_lambda() const { return tables.geometry + element.at.over_lambda; }

    /// The share of each cell's rate that the limiter's subcells give.
    Pack trouble() const { return tables.blending != nullptr ? tables.blending->share : Pack(0.); }

    /// Sets the contravariant components of field(position), a tangent vector, at the nodes.
    template <typename TangentField>
    void to_chart(const TangentField &field, Pack *along_x, Pack *along_y) const
    {
      sweep.cells.panels(index).each_node(tables.geometry, element.n,
                                          [&](const unsigned int q, const unsigned int part,
                                              const Case::Batch &position,
                                              const auto &components_of)
                                          {
                                            const auto [x, y] = components_of(field(position));
                                            set_part(along_x[q], part, x);
                                            set_part(along_y[q], part, y);
                                          });
    }

    // What the terms add.

    /// The rate of a component of the flow at the nodes. Its unit is `scale` times a change in a
    /// second.
    Pack *rate_of(const Component component) const
    {
      return flow.rate + component * element.n_points;
    }

    /// A time in seconds over `scale`. Times a rate, it gives the change in that time.
    Pack over_scale(const double time) const
    {
      return time / problem.planet.radius / tables.geometry[CellGeometry::half_width];
    }

    /// Clears all that the terms have said of the water and the tracers.
    void forget_sources();

    /// Adds to the rate of the mass, and gives that water the wind of its nodes.
    void add_water(const Pack *gain);

    /// Adds to `water`, which the stage adds to the rate once all terms have spoken.
    void add_source_of_water(const Pack *gain);

    // The findings of the step. Quantities are as StepFindings counts them.

    /// Adds the cells' values to a sum, or lets them raise a maximum. NaN raises it to infinity.
    void sum_into(double &sum, const Pack &values) const;
    static void raise(double &maximum, const Pack &values);

    /// Counts a change of the cells' means as added.
    void book(const unsigned int quantity, const Pack &change)
    {
      added[quantity] += sweep.cells.area(index) * change;
    }

    /// The same for the mean of a rate.
    void book_rate(const unsigned int quantity, const Pack &mean)
    {
      book(quantity, stage->share_of_step / scale * mean);
    }

    /// Has the step's error estimated for a source that may vary in time. `mean` is that of what it
    /// adds to an unknown's depth, wind or mixing ratio in a second.
    void watch(unsigned int unknown, const Pack &mean);

    /// Keeps a source from carrying an unknown past a formula's threshold unseen. `tendency` is at
    /// the nodes, and is `unit` times the change in a second.
    RKDLEG_INLINE void heed_thresholds(const unsigned int unknown, const Pack *tendency,
                                       const Pack &unit)
    {
      if (std::isfinite(least_thresholds[unknown]) && stage->starts_or_ends_step())
        bound_change(unknown, tendency, unit);
    }

    /// Returns the findings, and starts anew.
    StepFindings take_findings();

    Sweep &sweep;
    const Problem &problem;
    const Element &element;

    /// The number of its modes, and that of its places in a register, where any residues follow.
    const std::size_t n_unknowns, size;

    const StageContext *stage = nullptr;

    /// Its place in the schedule, and where its modes start in a register.
    unsigned int index = 0;
    std::size_t first = 0;

    CellBatch tables = {};

    /// R times half the cells' width in the chart, in m.
    Pack scale = 0.;

    FlowAtNodes flow;

    /// The part of the mass's rate that is the sources'. It is null if they have given none.
    Pack *water = nullptr;

    StepFindings findings;

    /// What watch() has been given.
    struct Watched
    {
      unsigned int unknown;
      Pack mean;
    };
    std::vector<Watched> watched;

    /// Each tracer's Dq/Dt at the nodes, in 1/s, or null.
    std::vector<const Pack *> tracer_sources;

    std::vector<const MovedWater *> moved_water;

  private:
    void bound_change(unsigned int unknown, const Pack *tendency, const Pack &unit);

    const std::vector<double> least_thresholds = problem.least_thresholds();
    const Pack *modes = nullptr;
    bool has_depths = false, has_ratios = false, has_metrics = false;
    std::vector<Pack> own_unknowns, own_ratios;
    BatchNodes own_over_mass, own_depths, own_water;
    NodeMetrics own_metrics;

    /// In each lane.
    std::vector<Pack> added;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
