// The polynomial spaces. All that the rest of the program needs to know of one stands here.
#pragma once

#include "space/subcells.h"

#include <string>

namespace rkdleg::internal
{
  /// The values of Discretization/Space, in the order of SpaceKind.
  inline const std::vector<std::string> &space_names()
  {
    static const std::vector<std::string> names = {"P", "Q", "nodal", "gauss"};
    return names;
  }

  class Space
  {
  public:
    Space(SpaceKind kind, unsigned int degree);

    const std::string &name() const { return space_names()[static_cast<unsigned int>(kind)]; }

    /// With the degree, as in "P3" or "gauss 5".
    std::string label() const;

    /// Whether the points of a cell's sides are among its nodes.
    bool has_side_nodes() const { return kind != SpaceKind::gauss; }

    /// Whether each node stands for a subcell, on which the limiter can work.
    bool has_subcells() const { return kind == SpaceKind::nodal; }

    /// The modes in `basis` of a stored component. It returns `room` or `stored` itself.
    const double *from_storage(const double *stored, double *room) const;

    /// The way back, in place.
    void to_storage(double *modes) const;

    /// A stored component at the nodes of `basis`.
    NodalValues at_nodes(const double *stored) const;

    /// The s of the interior penalty method, which makes it coercive.
    double penalty() const;

    /// The fastest decay under that method, over the diffusivity and over the squared number of
    /// cells in a metre, summed over x and y.
    double diffusion_stiffness() const;

    /// The Courant number of the wind up to which a forward Euler step keeps a cell's mean within
    /// the range of the values at its own and its neighbours' points.
    double outflow_limit() const;

    SpaceKind kind;
    unsigned int degree;

    /// That of the scheme: its unknowns, its nodes and the points of its sides.
    Basis basis;

    /// That of a Solution, and so of checkpoints, output and Model::state(). It differs from
    /// `basis` in gauss only, whose polynomials are stored as the modes of Q.
    Basis storage;

    /// Where the subcells of the children on the lower and the upper half overlap those of their
    /// parent.
    std::array<std::vector<Overlap>, 2> child_overlaps;

  private:
    /// The Legendre polynomials at the nodes of gauss, and the inverse of that matrix.
    Basis::Table legendre, moments;
  };
} // namespace rkdleg::internal
