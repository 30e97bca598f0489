// The formulas of a term at the nodes of a batch. They know east and north, and not the chart.
#pragma once

#include "input/batch_formula.h"
#include "loop/batch.h"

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

    /// What depends on the position alone is tabulated. `wants_directions` asks for directions().
    TermFormulas(const std::vector<Given> &given, bool wants_directions, const Sweep &sweep,
                 const Element &element);
    ~TermFormulas();

    /// Finds the variables of the state that the formulas use, or with `all` each of them.
    void take_state(Batch &batch, bool all = false);

    /// The variables, in the order of Tracers::state_names().
    const Pack *variable(const std::size_t k) const { return state[k]; }

    /// Gives the formulas other depths than the state's, until the next take_state().
    void take_depths(const Pack *depths) { state[0] = depths; }

    /// Those of the k-th formula at that state, or null if there is none. They are valid until it
    /// is asked again. Throws an InputError if the state is sound and a value is not finite.
    const Pack *values(std::size_t k, Batch &batch);

    /// The size of the k-th formula's derivative by a variable, whose own size is at least `size`.
    /// It is the lesser of the two one-sided ones, so that a jump or the edge of a root does not
    /// count, and it is 0 where the formula is not finite.
    void find_slopes(std::size_t k, std::size_t variable, double size, const Batch &batch,
                     Pack *slopes);

    /// The contravariant components of the unit vectors to the east and to the north: four arrays,
    /// x and y of the first and then of the second.
    const Pack *directions(const unsigned int batch) const { return direction_table[batch]; }

  private:
    class OnMesh;

    void tabulate(const CellBatches &cells, const Element &element);
    void find_winds(Batch &batch);

    std::vector<std::unique_ptr<OnMesh>> formulas;
    bool uses_depth = false, uses_bottom = false, uses_wind = false, uses_tracers = false;
    NodeTable direction_table;
    BatchNodes eastward_wind, northward_wind;
    std::vector<const Pack *> state;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
