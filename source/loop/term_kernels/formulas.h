// The formulas of a term at the nodes of a batch. They know east and north, and not the chart.
#pragma once

#include "input/batch_formula.h"
#include "loop/batch.h"
#include "loop/term_kernels/fields_on_nodes.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class TermFormulas
  {
  public:
    struct Given
    {
      /// It may be null.
      const SphereFormula *formula;

      /// Whether its value is 0 on dry land, where it then need not be finite.
      bool skips_land;
    };

    /// What depends on the position alone is tabulated, and what several formulas have is computed
    /// once. `wants_directions` allows accelerate().
    TermFormulas(const std::vector<Given> &given, const bool wants_directions, const Sweep &sweep,
                 const Element &element)
        : TermFormulas(given, wants_directions, sweep, FormulaNodes{element.basis, true})
    {
    }

    /// Other nodes than the element's are for formulas without the state.
    TermFormulas(const std::vector<Given> &given, bool wants_directions, const Sweep &sweep,
                 const FormulaNodes &nodes);
    ~TermFormulas();

    /// Takes the stage's time, and finds the variables of the state that the formulas use, or with
    /// `all` each of them.
    void take_state(Batch &batch, bool all = false);

    /// The variables, in the order of Tracers::state_names().
    const Pack *variable(const std::size_t k) const { return state[k]; }

    /// Right after take_state(), these give the formulas other depths, or another time.
    void take_depths(const Pack *depths) { state[0] = depths; }
    void take_time(const double other) { time = other; }

    /// Those of the k-th formula at that state, or null if there is none. They are valid until
    /// take_state() or find_slopes(). Throws an InputError if the state is sound and a value is not
    /// finite.
    const Pack *values(std::size_t k, Batch &batch);

    /// The size of the k-th formula's derivative by a variable, whose own size is at least `size`.
    /// It is the lesser of the two one-sided ones, so that a jump or the edge of a root does not
    /// count, and it is 0 where the formula is not finite.
    void find_slopes(std::size_t k, std::size_t variable, double size, const Batch &batch,
                     Pack *slopes);

    /// Adds to the rate of the momentum. The acceleration is in m/s^2, to the east for lambda_hu
    /// and to the north for lambda_hv.
    void accelerate(Batch &batch, Component wind, const Pack *acceleration) const;

  private:
    class OnMesh;

    /// One formula's way from the shared computation to its term.
    struct Result
    {
      const SphereFormula *formula = nullptr;

      /// Its place among the formulas that are not null.
      std::size_t number = 0;

      /// Empty unless there is land to skip.
      std::vector<Pack> on_water = {};

      /// For a formula of the position alone: the batches that have been found finite.
      std::vector<bool> is_checked = {};
    };

    /// Without any check.
    const Pack *evaluate(std::size_t k, const Batch &batch);
    void complain(const SphereFormula &formula, const Batch &batch, const Pack *result) const;

    void tabulate(const CellBatches &cells);
    void find_winds(Batch &batch);

    const Basis &basis;
    const std::size_t n_points;
    std::vector<Result> results;

    /// Null if all formulas are.
    std::unique_ptr<OnMesh> formulas;

    /// Whether they have seen `state` and `time`.
    bool is_current = false;
    double time = 0;

    bool uses_depth = false, uses_bottom = false, uses_wind = false, uses_tracers = false;

    /// The contravariant components of the unit vectors to the east and to the north: four arrays,
    /// x and y of the first and then of the second.
    NodeTable direction_table;
    BatchNodes eastward_wind, northward_wind;
    std::vector<const Pack *> state;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
