#pragma once

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/mapping.h>

namespace rkdleg
{
  /// A uniform cubed sphere for dealii::MatrixFree, which cannot work on a surface in space. It is
  /// for those who write an operator of their own, and the method dg_matrix_free uses it.
  ///
  /// The six panels are joined into one closed, two-dimensional mesh, so a seam is an ordinary
  /// inner face. mapping() lays each cell on its square in its panel's chart. Gradients, normals
  /// and weights are therefore the chart's, and ChartPoint gives the metric. Both sides of a face
  /// count its points in the same direction, but across a seam each has its own components.
  ///
  /// The ranks own the same cells as those of a Model that has this size and no refinement.
  class ChartMesh
  {
  public:
    /// The mesh of 6 N^2 cells. All ranks call it together. Throws an InputError unless N is from
    /// 1 to 2048.
    ChartMesh(MPI_Comm communicator, unsigned int cells_per_edge);
    ~ChartMesh();

    /// Only its topology has a meaning, since no closed surface lies flat. Always pass mapping()
    /// along with it, and never ask a cell for its vertex(), center(), measure() or diameter().
    /// SphereView has a triangulation with the sphere's own geometry.
    const dealii::parallel::distributed::Triangulation<2> &triangulation() const;

    /// From a cell's own coordinates to the x and y of its panel.
    const dealii::Mapping<2> &mapping() const;

    /// Where an active cell lies, be it owned or a ghost.
    CellAddress address(const dealii::Triangulation<2>::cell_iterator &cell) const;

  private:
    struct Parts;
    std::unique_ptr<Parts> parts;
  };
} // namespace rkdleg
