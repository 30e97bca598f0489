// The cells on which each class of local steps works. Classes take turns, so each is cut evenly
// along the curve by itself, whichever ranks hold its cells in the mesh.
#pragma once

#include "mesh/patch.h"
#include "state/solution.h"

namespace rkdleg::internal
{
  /// This rank's part of one class.
  struct ClassCells
  {
    /// doc/method/local_steps.md describes these.
    enum class Role : std::uint8_t
    {
      own,
      apron,
      rim,
      halo
    };

    struct Member
    {
      Role role;

      /// The class whose own cell it is, and the rank on which that class has it.
      std::uint8_t own_class;
      int home;
    };

    Patch patch;

    /// For each cell of the patch.
    std::vector<Member> members;

    /// Of its owned cells, as they were when the classes were shared out.
    CellModes modes;
  };

  struct SharedClasses
  {
    /// All ranks must call it.
    explicit SharedClasses(const Solution &solution);

    /// From the slowest.
    std::vector<ClassCells> classes;

    /// Member::home of each owned cell of the mesh.
    std::vector<int> homes;
  };
} // namespace rkdleg::internal
