#pragma once

#include <rkdleg/simulation/model.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>

namespace rkdleg
{
  /// A model's mesh and fields, in the terms that deal.II's tools take.
  ///
  /// It follows the model through steps and changes of the mesh, and the references that it gives
  /// stay valid. It may outlive the model, but not MPI. All ranks construct it, and call field()
  /// and adapt(), together.
  class SphereView
  {
  public:
    /// The type of triangulation().
    using Triangulation = dealii::parallel::distributed::Triangulation<2, 3>;

    /// A model may have several views.
    explicit SphereView(Model &model);
    SphereView(SphereView &&) noexcept; ///< The references that it gave stay valid.
    ~SphereView();

    /// The model's cells on the unit sphere, with each panel's chart as a manifold. A cell's
    /// material_id() is its panel. Set refinement flags on it, but let adapt() carry them out.
    Triangulation &triangulation();

    /// The same, for reading.
    const Triangulation &triangulation() const;

    /// A dealii::MappingQ of degree K + 2, and at least 4. Lengths are in units of the planet's
    /// radius R, so an integral is to be multiplied by R^2, and a gradient divided by R.
    const dealii::Mapping<2, 3> &mapping() const;

    /// For one scalar in dealii::FE_DGQ of degree K + 1, or K in the nodal space, whose nodes are
    /// the quadrature points of the scheme. The fields are quotients of polynomials of degree K,
    /// and are exact there.
    const dealii::DoFHandler<2, 3> &dof_handler() const;

    /// Where an active cell lies on its panel. Its level counts from the base mesh, as
    /// Adaptation/Levels does, whereas deal.II's level() counts from a coarser one.
    CellAddress address(const dealii::Triangulation<2, 3>::cell_iterator &cell) const;

    /// The way back, as for a cell of a Snapshot. On several ranks the view may have given the cell
    /// to another rank, and this is then an ancestor of it, or is not locally owned.
    Triangulation::cell_iterator cell(const CellAddress &address) const;

    /// Takes a value for each active cell of triangulation(), by its active_cell_index(), and gives
    /// one for each cell of the model's Snapshot, on whichever rank that is. So an Indicator can
    /// take its measure from deal.II's estimators. All ranks must call it.
    std::vector<double> on_model_cells(const std::vector<double> &by_active_cell) const;

    /// A copy of a field at the model's present time, in SI units, for dof_handler(). It has the
    /// values of the ghost cells. The streamfunction and the velocity potential each cost an
    /// elliptic solve.
    Model::Vector field(Field field) const;

    /// The same by the name that a field or a tracer has in the output. Throws an InputError for
    /// another.
    Model::Vector field(const std::string &name) const;

    /// Refines and coarsens the model's mesh as the flags on triangulation() say, but within
    /// Adaptation/Levels and Adaptation/Boxes. Mass and a level surface are kept. Vectors from
    /// before no longer fit. Set Adaptation/Indicator to `none`, or the model's own next round may
    /// undo it.
    void adapt();

  private:
    struct Parts;
    std::shared_ptr<Parts> parts;
  };
} // namespace rkdleg
