// The cells' quadrature points, at which doc/method/terms.md defines all of its terms.
#pragma once

#include "comparators/reference/sphere.h"
#include "state/problem.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/full_matrix.h>

namespace rkdleg::internal::reference
{
  using Dofs = dealii::DoFHandler<2, 3>;

  /// A block for each component of Solution, in a Legendre element's orthonormal basis.
  using Fields = dealii::BlockVector<double>;

  /// By a cell's active index, and then by its nodes, with x running fastest.
  template <typename Value>
  using AtNodes = std::vector<std::vector<Value>>;

  struct NodeState
  {
    /// The Lambda that Lambda h is divided by: the cell's polynomial, or in the published form the
    /// exact one.
    double area;

    double depth, bottom;
    Vector3 velocity;
    std::vector<double> tracers;
  };

  /// Where a face lies on a cell.
  struct FacePlace
  {
    unsigned int cell, side;

    /// 0 or 1 on the coarse side of a hanging face, and else deal.II's invalid_unsigned_int.
    unsigned int half = dealii::numbers::invalid_unsigned_int;

    bool is_half() const { return half < 2; }
  };

  class NodeGrid
  {
  public:
    /// The addresses are in the order of the active cells.
    NodeGrid(const Problem &problem, const Dofs &dofs, const std::vector<CellAddress> &addresses);

    struct GridCell
    {
      double width; ///< in the chart
      std::vector<dealii::types::global_dof_index> indices;
      std::vector<Metric> metrics;
    };

    AtNodes<NodeState> states(const Fields &fields, double time) const;

    /// One component's polynomial at a cell's nodes.
    std::vector<double> values(const dealii::Vector<double> &component, unsigned int cell) const;

    /// Adds the projection of a function that has this value at one node, and is 0 at the others.
    void add_projection(dealii::Vector<double> &component, unsigned int cell, unsigned int node,
                        double value) const;

    /// The same for Lambda h u, from a Cartesian vector.
    void add_momentum(Fields &fields, unsigned int cell, unsigned int node,
                      const Vector3 &momentum) const;

    /// The i-th node along a side. Both cells of a face count in the same direction.
    unsigned int node_on(const unsigned int side, const unsigned int i) const
    {
      const unsigned int end = side % 2 * (n - 1);
      return side < 2 ? end + n * i : i + n * end;
    }

    /// The polynomial through `value_at(node)`, at a point of a face.
    template <typename Function>
    auto on_face(const FacePlace &place, const unsigned int point, const Function &value_at) const
    {
      if (!place.is_half())
        return value_at(node_on(place.side, point));
      decltype(value_at(0)) sum = {};
      for (unsigned int i = 0; i < n; ++i)
        sum += to_half[place.half](point, i) * value_at(node_on(place.side, i));
      return sum;
    }

    /// The straight line between the two nearest nodes instead, on the half of a side.
    template <typename Function>
    double on_chord(const FacePlace &place, const unsigned int point,
                    const Function &value_at) const
    {
      const std::vector<double> &nodes = problem.space.storage.nodes;
      const double x = (place.half + nodes[point]) / 2;
      unsigned int next = 1;
      while (next + 1 < n && nodes[next] < x)
        ++next;
      const double share = (x - nodes[next - 1]) / (nodes[next] - nodes[next - 1]);
      return (1 - share) * value_at(node_on(place.side, next - 1)) +
             share * value_at(node_on(place.side, next));
    }

    /// The polynomial's derivative at a node, by the chart's x or y.
    template <typename Function>
    double derivative(const unsigned int cell, const unsigned int node, const unsigned int axis,
                      const Function &value_at) const
    {
      const unsigned int stride = axis == 0 ? 1 : n, own = node / stride % n;
      double sum = 0;
      for (unsigned int i = 0; i < n; ++i)
        sum += slopes(own, i) * value_at(node - own * stride + i * stride);
      return sum / cells[cell].width;
    }

    const Problem &problem;

    /// The nodes in each direction, and their weights on [0, 1].
    const unsigned int n;
    std::vector<double> weights;

    std::vector<GridCell> cells;

    /// Each face once. The first place is a whole side.
    std::vector<std::array<FacePlace, 2>> faces;

    /// By a point of a half of [0, 1] and a node: the node's Lagrange polynomial there.
    std::array<dealii::FullMatrix<double>, 2> to_half;

  private:
    /// Likewise its derivative at the nodes, and by a node and a mode the shape functions.
    dealii::FullMatrix<double> slopes, shapes;
  };
} // namespace rkdleg::internal::reference
