#include "adaptation/marking.h"
#include "mesh/cell_values.h"
#include "mesh/level_bounds.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Finds, for each owned cell, the largest value among the cells that it touches and itself.
    class Neighbourhoods
    {
    public:
      explicit Neighbourhoods(const CubedSphere &mesh) : mesh(mesh), values(mesh, 1)
      {
        for (const auto &cell : mesh.triangulation().active_cell_iterators())
          if (!cell->is_artificial())
            cells.push_back({values[cell],
                             cell->is_ghost() ? std::nullopt : std::optional(mesh.index_of(cell)),
                             vertices_of(cell)});
      }

      /// Values may not be negative.
      std::vector<double> maxima(std::vector<double> owned)
      {
        for (const Member &cell : cells)
          if (cell.index)
            *cell.value = owned[*cell.index];
        values.update_ghosts();

        std::vector<double> at_vertices(mesh.triangulation().n_vertices());
        for (const Member &cell : cells)
          for (const unsigned int vertex : cell.vertices)
            at_vertices[vertex] = std::max(at_vertices[vertex], *cell.value);
        for (const Member &cell : cells)
          if (cell.index)
            for (const unsigned int vertex : cell.vertices)
              owned[*cell.index] = std::max(owned[*cell.index], at_vertices[vertex]);
        return owned;
      }

    private:
      struct Member
      {
        double *value;
        std::optional<unsigned int> index;
        boost::container::static_vector<unsigned int, 8> vertices;
      };

      const CubedSphere &mesh;
      CellValues values;
      std::vector<Member> cells;
    };
  } // namespace

  std::vector<bool> within_reach(const CubedSphere &mesh, const std::vector<double> &reaches)
  {
    // The automatic interval gives the fastest feature a reach of a whole number of cells. Without
    // a slack, rounding would decide whether it enters one more.
    constexpr double slack = 1 + 1e-8;

    Neighbourhoods neighbourhoods(mesh);
    std::vector<bool> reached(reaches.size());
    std::vector<double> left = reaches; // of the reach, beyond the cell
    for (bool grew = true; dealii::Utilities::MPI::logical_or(grew, mesh.communicator());)
    {
      grew = false;
      const std::vector<double> arriving = neighbourhoods.maxima(left);
      for (unsigned int cell = 0; cell < left.size(); ++cell)
        if (arriving[cell] > 0)
        {
          reached[cell] = true;
          const double beyond = arriving[cell] - slack * mesh.address(cell).width();
          grew |= beyond > left[cell];
          left[cell] = std::max(left[cell], beyond);
        }
    }
    return reached;
  }

  std::vector<double> greatest_nearby(const CubedSphere &mesh, std::vector<double> values)
  {
    return Neighbourhoods(mesh).maxima(std::move(values));
  }

  std::vector<unsigned int> least_nearby(const CubedSphere &mesh, std::vector<unsigned int> levels)
  {
    const auto reversed = [](const auto level)
    { return max_levels - static_cast<unsigned int>(level); };
    std::vector<double> values(levels.size());
    std::transform(levels.begin(), levels.end(), values.begin(), reversed);
    values = greatest_nearby(mesh, std::move(values));
    std::transform(values.begin(), values.end(), levels.begin(), reversed);
    return levels;
  }

  bool flag_cells(const CubedSphere &mesh, const std::vector<unsigned int> &levels,
                  const bool may_coarsen)
  {
    bool flagged = false;
    std::vector<double> next(levels.size());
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
      const std::vector<double> finest_near = greatest_nearby(mesh, next);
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
