// The order of work in a stage.
//
// Cells meet only through their traces: the state at the points of their sides, all in one vector.
// A stage starts with the traces of its input in place, and goes once over the mesh:
//
//  1. Copies of the traces that other ranks need are sent.
//  2. Faces read the traces of their two sides, and write the fluxes in their place.
//  3. A batch of cells follows as soon as its faces are done, and so finds their fluxes in the
//     cache. Its vertices do as the faces did, and then it goes through the passes. These
//     integrate, update the modes, and overwrite the fluxes with the next stage's traces.
//  4. When the other ranks' traces have come, the faces and cells on the rim do the same.
//
// No cell sees a new trace too early: all that read its old ones have run before its turn.
#pragma once

#include "loop/cells.h"
#include "loop/faces.h"
#include "loop/mortars.h"
#include "loop/pass.h"
#include "loop/side_values.h"
#include "loop/split_sides.h"
#include "loop/vertices.h"

#include <exception>
#include <list>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// All ranks call its functions together.
  class Sweep
  {
  public:
    explicit Sweep(const Solution &solution);

    /// Turns the traces into fluxes, and takes each batch of cells through the passes.
    void run(const StageContext &stage, const Passes &passes);

    /// The passes alone, for those that need no fluxes.
    void run_without_fluxes(const StageContext &stage, const Passes &passes);

    /// A user's flux or case may throw on one rank, while the others wait for its traces. So the
    /// sweep goes on, and keeps the first exception for this function to throw, on that rank alone.
    void throw_any_failure();

    const Schedule schedule;

  private:
    std::unique_ptr<TraceLayout> layout; ///< only until the tables are built

  public:
    const CellBatches cells;
    const SplitSides split_sides;
    const HangingFaces hanging_faces;

    /// Empty without tracers and viscosity.
    std::optional<SideLinks> links;

    /// Makes values that last as long as the sweep, and that are exchanged with the traces.
    SideValues &add_side_values(unsigned int n_points, unsigned int n_fields);

    /// Later stages add their times to it, unless it is null.
    Profile *profile = nullptr;

  private:
    /// Passes that are fused.
    struct Group
    {
      Passes::const_iterator begin, end;
    };

    /// From `first` up to the next pass that needs neighbours.
    static Group group_from(Passes::const_iterator first, const Passes &passes);

    /// The groups from `first` on, each over all batches.
    void run_groups(const StageContext &stage, Passes::const_iterator first, const Passes &passes);
    void run_cells(const StageContext &stage, const Group &group, unsigned int begin,
                   unsigned int end);

    /// Does some work, books its time, and keeps its exception.
    template <typename Work>
    void perform(double Profile::*account, const Work &work);

    TraceVector traces;
    const FaceBatches faces;
    const VertexBatches vertices;
    std::list<SideValues> side_values;

    /// Of one batch. Its size is that of a batch in a register.
    std::vector<Pack> rate;

    /// How many numbers the faces are ahead of the cells, in `traces`.
    const std::size_t trace_lead;

    std::exception_ptr failure;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
