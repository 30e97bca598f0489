// From a case's formulas and files to modes.
#pragma once

#include "state/lakes.h"
#include "state/solution.h"

#include <unordered_map>

namespace rkdleg::internal
{
  /// Which of the case's states is projected.
  enum class Origin
  {
    initial,
    background
  };

  /// One of the case's states, and its ground, on any cell.
  ///
  /// A cell that can be refined is merged from finer ones, so that it holds the water that they
  /// will. doc/method/refinement.md says how deep that looks. The result depends on the cell's
  /// address alone, and is kept, so that the children of a cell are mostly known already.
  ///
  /// Its functions throw an InputError if the state is not finite, or needs the limiter and lacks
  /// it.
  class CaseProjection
  {
  public:
    explicit CaseProjection(const Problem &problem, const Origin origin = Origin::initial)
        : problem(problem), origin(origin)
    {
    }

    /// Sets all components of one cell.
    void project(const CellAddress &cell, double *modes);

    /// The same for all cells of a solution's mesh, on all ranks together.
    void project(Solution &solution);

    /// Whether the cell must be refined, since it would stir a lake or let a dike leak.
    bool needs_children(const CellAddress &cell);

    /// Drops what it has kept, if that has far outgrown this many cells of a mesh.
    void trim(std::size_t n_cells);

    /// If it is set, only the cells for which it is true are refined beyond what boxes force.
    std::function<bool(const CellAddress &)> is_in_focus;

  private:
    struct Projected
    {
      std::vector<double> modes;
      OtherShores shores = {};

      /// As needs_children() has found.
      std::optional<bool> needs_children = {};
    };

    Projected &of(const CellAddress &cell);

    /// From the cell's own nodes.
    Projected sample(const CellAddress &cell) const;

    /// Whether the surface is level there once the Head is added. The time loop takes that at the
    /// cell's own nodes, so a surface that is merged from finer ones would not rest under it.
    bool cancels_head(const CellAddress &cell) const;

    /// Puts the flow at the cell's own nodes on the ground in `modes`.
    void take_own_surface(const CellAddress &cell, double *modes) const;

    /// From its children, which follow shores down to the level `horizon`.
    Projected &merge(const CellAddress &cell, unsigned int horizon);

    /// A child's part in that. It is put in `room`, unless it is kept.
    const Projected &part(const CellAddress &cell, unsigned int horizon, Projected &room);

    bool may_look_below(const CellAddress &cell) const;

    const Problem &problem;
    const Origin origin;

    /// By tree_key(): the merged cells for each horizon, and sampled cells that were asked for.
    std::array<std::unordered_map<std::uint64_t, Projected>, max_levels + 1> merged;
    std::unordered_map<std::uint64_t, Projected> sampled;
  };

  /// Of the depth, at the stored nodes. A steep depth can be positive everywhere while that is not.
  bool has_positive_polynomial(const CellModes &cells, unsigned int cell);

  /// Throws an InputError for a cell without one, in a run without dry land. All ranks must call
  /// it.
  void require_positive_depth(const Solution &solution);

  /// Adds to the initial surface, at the nodes of each cell in turn, and keeps the case's wind.
  void raise_surface(Solution &solution, const std::vector<double> &heights);

  /// Throws as CaseProjection does, from the nodes of a mesh that need not be built.
  void check_initial_state(const Problem &problem, unsigned int cells_per_edge);
} // namespace rkdleg::internal
