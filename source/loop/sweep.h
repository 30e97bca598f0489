// The order of work in a stage.
//
// Cells meet only through their traces: the state at the points of their sides, all in one vector.
// A stage starts with the traces of its input in place, and goes once over the mesh:
//
//  1. Copies of the traces that other ranks need are sent.
//  2. Faces read the traces of their two sides, and write the fluxes in their place.
//  3. A batch of cells follows as soon as its faces are done, and so finds their fluxes in the
//     cache. Its vertices do as the faces did, and then it goes through DgStage, which
//     integrates, updates the modes, and overwrites the fluxes with the next stage's traces.
//  4. When the other ranks' traces have come, the faces and cells that border on them follow.
//
// No cell sees a new trace too early: all that read its old ones have run before its turn.
#pragma once

#include "base/kept_failure.h"
#include "base/stopwatch.h"
#include "loop/cells.h"
#include "loop/faces.h"
#include "loop/side_values.h"
#include "state/scheme.h"

#include <list>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// All ranks call its functions together.
  class Sweep
  {
  public:
    /// The ground is that of the owned cells of the schedule's patch. Both must outlive the sweep.
    Sweep(const CellModes &ground, Schedule given);

    /// Over a whole mesh.
    explicit Sweep(const Solution &solution) : Sweep(solution, Schedule(solution)) {}

    /// Works on the batches of cells from `begin` to `end`.
    using CellWork = std::function<void(unsigned int begin, unsigned int end)>;

    /// Turns the traces into fluxes, and gives each batch of cells but the halo its turn once its
    /// own are there.
    void run(const CellWork &on_cells);

    /// A batch's tables, with the traces that lie ahead of it.
    RKDLEG_INLINE CellBatch tables_of(const unsigned int batch)
    {
      CellBatch tables = cells(batch, traces.begin());
      tables.ahead.traces = traces.begin() + tables.offsets->front() + trace_lead;
      return tables;
    }

    /// Makes values that last as long as the sweep, and that are exchanged with the traces.
    SideValues &add_side_values(unsigned int n_fields);

    /// Guards some work, and adds its time to the profile if there is one.
    template <typename Work>
    RKDLEG_INLINE void perform(double Profile::*account, const Work &work)
    {
      if (profile == nullptr)
        return failure.guard(work);
      const Charge charge{profile->*account};
      failure.guard(work);
    }

    KeptFailure failure;
    Profile *profile = nullptr;
    const Problem &problem;
    const CellModes &ground;
    const Schedule schedule;

  private:
    std::unique_ptr<TraceLayout> layout; ///< only until the tables are built

  public:
    CellBatches cells;
    Mortars mortars;

  private:
    TraceVector traces;
    const FaceBatches faces;
    const VertexBatches vertices;

    /// Both are empty unless a term has faces.
    std::optional<Neighbours> neighbours;
    std::list<SideValues> side_values;

    /// How many numbers the faces are ahead of the cells, in `traces`.
    const std::size_t trace_lead;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
