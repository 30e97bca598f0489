#pragma once

#include <array>
#include <vector>

namespace rkdleg::internal
{
  enum class SpaceKind
  {
    P,     ///< total degree K
    Q,     ///< degree K in each direction
    nodal, ///< the same polynomials, by their values at K + 1 Gauss-Lobatto points a direction
    gauss  ///< likewise at Gauss points
  };

  /// The modes in x that go with mode j in y.
  constexpr unsigned int row_length(const SpaceKind kind, const unsigned int degree,
                                    const unsigned int j)
  {
    return degree + 1 - (kind == SpaceKind::P ? j : 0);
  }

  /// Where row j starts among a cell's modes. Row degree + 1 gives their number.
  constexpr unsigned int row_start(const SpaceKind kind, const unsigned int degree,
                                   const unsigned int j)
  {
    return j * (degree + 1) - (kind == SpaceKind::P ? (j * j - j) / 2 : 0);
  }

  /// The most that any degree needs, for arrays on the stack.
  constexpr unsigned int max_degree = 8, max_nodes = max_degree + 2;
  constexpr unsigned int max_modes = (max_degree + 1) * (max_degree + 1);

  /// A value at each quadrature point of a cell, with x running fastest.
  using NodalValues = std::array<double, std::size_t{max_nodes} * max_nodes>;

  /// The products P_i(2 xi - 1) P_j(2 eta - 1) of Legendre polynomials on the unit square, with i
  /// running fastest. They are not normalised: mode 0 is the mean, and P_i(1) = 1.
  ///
  /// In the spaces nodal and gauss they are the Lagrange polynomials of the nodes, so a "mode" is
  /// the value at a node.
  ///
  /// This is the plain form, for any degree. The time loop uses Element.
  class Basis
  {
  public:
    /// Each polynomial at each of some points, with the polynomial running fastest.
    using Table = std::vector<double>;

    Basis(unsigned int degree, SpaceKind kind);

    /// Whether a mode is the value at a node.
    bool is_collocated() const { return kind == SpaceKind::nodal || kind == SpaceKind::gauss; }

    /// The Lagrange polynomial of a node, at a point. It is exactly 0 or 1 at the nodes.
    double lagrange(unsigned int node, double point) const;

    Table values_at(const std::vector<double> &points) const;

    /// The same in place, with the derivatives by xi.
    void tabulate(const std::vector<double> &points, Table &value, Table &slope) const;

    /// The sum of the modes on the grid of two tables' points, with x running fastest.
    void evaluate(const double *modes, const Table &x, const Table &y, double *result) const;

    /// Over the unit square.
    double mean(const double *modes) const;

    /// The L2 projection of values at the quadrature points.
    void project(const double *nodal, double *modes) const;

    /// The derivative by xi (direction 0) or eta of the polynomial through values at the
    /// quadrature points, at those points.
    void differentiate(const double *nodal, unsigned int direction, double *result) const;

    /// The same polynomial in the modes of a child.
    void to_child(const double *parent, unsigned int child, double *modes) const;

    /// Adds a child's share to the L2 projection on its parent.
    void add_to_parent(const double *modes, unsigned int child, double *parent) const;

    unsigned int degree;
    SpaceKind kind;
    unsigned int n_modes;

    /// The K + 2 Gauss-Lobatto points of [0, 1], or the K + 1 points of collocation, and their
    /// tables.
    unsigned int n_nodes;
    std::vector<double> nodes, weights;
    Table values, slopes;

    /// At each node, the slopes of all the nodes' Lagrange polynomials.
    std::vector<double> differentiation;

    /// In the nodal space: for each Legendre polynomial, the weights that give its coefficient from
    /// the values on a line of nodes. The polynomials have a mean square of 1.
    Table to_legendre;

  private:
    void set_up_modal_levels();
    void set_up_nodal_levels();

    /// Adds (y kron x) times `modes` to `result`.
    void add_product(const Table &x, const Table &y, const double *modes, double *result) const;

    /// For the lower and the upper half of [0, 1].
    std::array<Table, 2> embedding, restriction;
  };
} // namespace rkdleg::internal
