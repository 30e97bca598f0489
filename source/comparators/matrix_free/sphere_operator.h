// The DG operator in the manner of deal.II's step-67. MatrixFree works in the panels' charts, where
// every cell is a square, and the metric enters through tables at the quadrature points.
// physics/equations.h has the equations at a point.
//
// A new source goes into on_cells(), as the forcing does. What it needs of a point, and does not
// change with time, goes into CellPoint and tabulate_cells().
#pragma once

#include "base/kept_failure.h"
#include "geometry/side_frame.h"
#include "state/solution.h"

#include <rkdleg/mesh/chart_mesh.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace rkdleg::internal
{
  class SphereOperator
  {
  public:
    /// U = Lambda (h, hu, hv) at the K + 1 Gauss points a direction of each cell. In this basis of
    /// Q the mass matrix is diagonal.
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// It takes the problem and the ground from a solution. All ranks call it together.
    explicit SphereOperator(const Solution &solution);

    Vector zero_vector() const;

    /// Sets one component in a cell from its Legendre modes. Cells are numbered as in the solution.
    void set_modes(Vector &vector, unsigned int cell, unsigned int component,
                   const double *modes) const;
    void get_modes(const Vector &vector, unsigned int cell, unsigned int component,
                   double *modes) const;

    /// Over the cell's own square.
    double mean(const Vector &vector, unsigned int cell, unsigned int component) const;

    /// dU/dt at a time in seconds. All ranks call it together. What a user's flux or case throws
    /// goes to `failure`.
    void evaluate(double time, const Vector &state, Vector &rate);

    KeptFailure failure;

  private:
    // Simd is always named, since deal.II's default may have one lane.
    using Data = dealii::MatrixFree<2, double, Simd>;
    using Batches = std::pair<unsigned int, unsigned int>;
    using Loop = void (SphereOperator::*)(const Data &, Vector &, const Vector &, const Batches &);

    /// What does not change at a quadrature point of a cell.
    struct CellPoint
    {
      Simd X, Y, over_rho; ///< as in Metric
      Simd over_lambda;    ///< of the projected Lambda, which U carries
      Simd spin;           ///< as in geometric_source(), m/s
      Bottom<Simd> bottom;
    };

    /// Where such a point lies in space, as in ChartPoint.
    struct PointInSpace
    {
      Case::Batch position;
      std::array<Case::Batch, 2> gradients;
    };

    /// What does not change at a quadrature point of a face, for one of its two cells. Across a
    /// seam their charts differ, so each has its own frame.
    struct FacePoint
    {
      SideFrame<Simd> frame;
      Simd over_lambda;
      Simd bottom; ///< m
    };

    template <int degree>
    void on_cells(const Data &, Vector &rate, const Vector &state, const Batches &batches);

    template <int degree>
    void on_faces(const Data &, Vector &rate, const Vector &state, const Batches &batches);

    /// The sphere has none.
    void on_boundary(const Data &, Vector &, const Vector &, const Batches &) {}

    /// The case's forcing at the points of a batch, as acceleration_source() takes it.
    void find_accelerations(unsigned int batch, ChartVector<Simd> *accelerations);

    void number_unknowns(const Solution &solution);
    void tabulate_cells(const Solution &solution);
    void tabulate_faces();

    /// Completes face_points, from a vector of Lambda and Lambda b with its ghosts.
    template <int degree>
    void tabulate_ground_on_faces(const Vector &ground);

    /// Where a component of a cell starts in a Vector.
    std::size_t start_of(unsigned int cell, unsigned int component) const;

    const Problem &problem;

    /// It changes between the modes of Q and the values at Gauss points.
    Space gauss;

    ChartMesh mesh;
    dealii::DoFHandler<2> dofs;
    Data data;

    /// on_cells() and on_faces() at the problem's degree.
    Loop cell_loop = nullptr, face_loop = nullptr;

    /// By the cells of the solution.
    std::vector<unsigned int> first_unknowns;

    /// Over the radius, which multiplies dU/dt in the equations.
    Vector inverse_mass;

    /// By batch and point. `points_in_space` is empty unless the case is forced.
    std::vector<CellPoint> cell_points;
    std::vector<PointInSpace> points_in_space;

    /// At a cell's points on its sides, the chart's outward normal times the point's weight in the
    /// side's integral, over its weight in the cell's. It is zero inside.
    std::vector<ChartVector<double>> side_weights;

    /// For the inner cells of the faces and for the outer ones, by batch and point.
    std::array<std::vector<FacePoint>, 2> face_points;

    /// By batch and point: the panel's chart or, on a seam, longitude and latitude.
    std::vector<Weighting<Simd>> weightings;

    double stage_time = 0; ///< s
  };
} // namespace rkdleg::internal
