#include "adaptation/marking.h"

namespace rkdleg::internal
{
  std::vector<bool> within_reach(const CubedSphere &mesh, const std::vector<double> &reaches)
  {
    // The automatic interval gives the fastest feature a reach of a whole number of cells. Without
    // a slack, rounding would decide whether it enters one more.
    constexpr double slack = 1 + 1e-8;

    const Patch &patch = mesh.patch();
    std::vector<bool> reached(reaches.size());
    std::vector<double> left = reaches; // of the reach, beyond the cell
    for (bool grew = true; dealii::Utilities::MPI::logical_or(grew, mesh.communicator());)
    {
      grew = false;
      const std::vector<double> arriving = patch.greatest_nearby(left);
      for (unsigned int cell = 0; cell < left.size(); ++cell)
        if (arriving[cell] > 0)
        {
          reached[cell] = true;
          const double beyond = arriving[cell] - slack * patch.cells[cell].address.width();
          grew |= beyond > left[cell];
          left[cell] = std::max(left[cell], beyond);
        }
    }
    return reached;
  }

  bool flag_cells(const CubedSphere &mesh, const std::vector<unsigned int> &levels,
                  const bool may_coarsen)
  {
    bool flagged = false;
    std::vector<unsigned int> next(levels.size());
    for (unsigned int cell = 0; cell < levels.size(); ++cell)
    {
      next[cell] = mesh.address(cell).level;
      if (levels[cell] > next[cell])
      {
        ++next[cell];
        mesh.cell(cell)->set_refine_flag();
        flagged = true;
      }
    }

    if (may_coarsen)
    {
      const std::vector<unsigned int> finest_near = mesh.patch().greatest_nearby(next);
      const auto is_willing = [&](const CubedSphere::Cell &cell)
      {
        const unsigned int level = mesh.address(cell).level;
        return cell->is_active() && cell->is_locally_owned() &&
               levels[mesh.index_of(cell)] < level && finest_near[mesh.index_of(cell)] == level;
      };
      // p4est keeps a family of leaves on one rank.
      for (unsigned int index = 0; index < levels.size(); ++index)
        if (const CubedSphere::Cell cell = mesh.cell(index); is_willing(cell))
          if (const auto family = cell->parent()->child_iterators();
              std::all_of(family.begin(), family.end(), is_willing))
          {
            cell->set_coarsen_flag();
            flagged = true;
          }
    }
    return dealii::Utilities::MPI::logical_or(flagged, mesh.communicator());
  }
} // namespace rkdleg::internal
