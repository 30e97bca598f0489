// Cells and how they meet, by plain indices. The mesh has a patch of each rank's cells, and each
// class of local steps has one of its own, which need not lie on the same ranks.
#pragma once

#include "base/route.h"
#include "geometry/side_frame.h"

#include <rkdleg/geometry/cell_address.h>

#include <deal.II/base/array_view.h>

#include <boost/container/static_vector.hpp>

#include <optional>

namespace rkdleg::internal
{
  class Patch;

  /// One cell's side of a face, running anticlockwise around that cell. A side that borders two
  /// finer cells is two half-edges, so every face, hanging or not, is a pair of them.
  struct HalfEdge
  {
    enum Part : std::uint8_t
    {
      first_half,
      second_half,
      whole
    };

    const Patch *patch;
    unsigned int cell;
    unsigned int side; ///< as in geometry/side_frame.h
    Part part;

    /// The same face from the other side. It does not exist() if the patch lacks that cell.
    HalfEdge opposite() const;
    bool exists() const;

    /// The half-edge of the same cell that ends where this one starts.
    HalfEdge previous() const;

    bool is_ghost() const;
    const CellAddress &address() const;

    /// From 0 to 7 within its cell.
    unsigned int number() const { return 2 * side + part % 2; }

    /// The cell's own coordinates of the point that is a fraction t along.
    std::array<double, 2> point(const double t) const
    {
      return point_on_side(side, part == whole ? t : (t + (part == second_half ? 1 : 0)) / 2);
    }

    bool operator==(const HalfEdge &other) const
    {
      return cell == other.cell && side == other.side && part == other.part;
    }
  };

  constexpr unsigned int max_half_edges = 2 * n_sides;

  /// This rank's cells come first, and then the *ghosts*: all cells of other ranks that touch one.
  /// Both are in the order of the space-filling curve.
  class Patch
  {
  public:
    static constexpr unsigned int none = ~0U;

    struct Cell
    {
      /// Its place on the curve, which does not depend on the ranks.
      std::uint64_t id;
      CellAddress address;
      int rank;

      /// Whether each side borders two finer cells.
      std::array<bool, n_sides> is_split;

      /// By HalfEdge::number().
      struct Opposite
      {
        unsigned int cell = none;
        std::uint8_t side = 0;
        HalfEdge::Part part = HalfEdge::whole;
      };
      std::array<Opposite, max_half_edges> opposites;
    };

    Patch(MPI_Comm communicator, std::vector<Cell> cells, unsigned int n_owned)
        : communicator(communicator), cells(std::move(cells)), n_owned(n_owned)
    {
    }

    /// Of a cell with this id among the owned ones or the ghosts, or `none`.
    unsigned int find(std::uint64_t id) const;

    /// The four to eight half-edges of a cell, in order.
    boost::container::static_vector<HalfEdge, max_half_edges>
    half_edges_of(unsigned int cell) const;

    HalfEdge whole_side(const unsigned int cell, const unsigned int side) const
    {
      return {this, cell, side, HalfEdge::whole};
    }

    /// The cells that touch an owned cell, if only at a vertex. Some may come twice. The patch must
    /// hold them all, as that of a mesh does.
    dealii::ArrayView<const unsigned int> around(unsigned int cell) const;

    /// Appends the ghosts' values to those of the owned cells. All ranks must call it.
    template <typename Number>
    void add_ghosts(std::vector<Number> &values, const std::size_t per_cell = 1) const
    {
      values.resize(cells.size() * per_cell);
      ghost_route().fetch<Number>(
          per_cell,
          [&](const std::size_t cell, Number *row)
          { std::copy_n(&values[cell * per_cell], per_cell, row); },
          [&](const std::size_t ghost, const Number *row)
          { std::copy_n(row, per_cell, &values[(n_owned + ghost) * per_cell]); });
    }

    /// For each owned cell, what join(a, b) makes of its value and those around() it. All ranks
    /// must call it.
    template <typename Number, typename Join>
    std::vector<Number> spread(std::vector<Number> values, const Join &join) const
    {
      std::vector<Number> result = values;
      add_ghosts(values);
      for (unsigned int cell = 0; cell < n_owned; ++cell)
        for (const unsigned int other : around(cell))
          result[cell] = join(result[cell], values[other]);
      return result;
    }

    template <typename Number>
    std::vector<Number> greatest_nearby(std::vector<Number> values) const
    {
      return spread(std::move(values),
                    [](const Number a, const Number b) { return std::max(a, b); });
    }

    template <typename Number>
    std::vector<Number> least_nearby(std::vector<Number> values) const
    {
      return spread(std::move(values),
                    [](const Number a, const Number b) { return std::min(a, b); });
    }

    MPI_Comm communicator;
    std::vector<Cell> cells;
    unsigned int n_owned;

  private:
    const Route &ghost_route() const;
    void find_neighbours() const;

    // Each is made when it is first needed.
    mutable std::optional<Route> ghosts;
    mutable std::vector<unsigned int> neighbours, first_neighbour;
  };

  /// The half-edges that start at the same vertex as `start`, anticlockwise: one for each cell
  /// there. That is four, or three at a hanging vertex or a cube corner. The patch must hold them.
  boost::container::static_vector<HalfEdge, 4> fan_of(const HalfEdge &start);

  inline HalfEdge HalfEdge::opposite() const
  {
    Assert((part != whole) == patch->cells[cell].is_split[side],
           dealii::ExcMessage("Only the halves of a split side have opposites."));
    const Patch::Cell::Opposite &other = patch->cells[cell].opposites[number()];
    return {patch, other.cell, other.side, other.part};
  }

  inline bool HalfEdge::exists() const
  {
    return cell != Patch::none;
  }

  inline HalfEdge HalfEdge::previous() const
  {
    if (part == second_half)
      return {patch, cell, side, first_half};
    const unsigned int before = (side + n_sides - 1) % n_sides;
    return {patch, cell, before, patch->cells[cell].is_split[before] ? second_half : whole};
  }

  inline bool HalfEdge::is_ghost() const
  {
    return cell >= patch->n_owned;
  }

  inline const CellAddress &HalfEdge::address() const
  {
    return patch->cells[cell].address;
  }

  inline dealii::ArrayView<const unsigned int> Patch::around(const unsigned int cell) const
  {
    if (first_neighbour.empty())
      find_neighbours();
    return {&neighbours[first_neighbour[cell]], first_neighbour[cell + 1] - first_neighbour[cell]};
  }

  /// An order of cells that does not depend on the ranks, with finer cells first. Taking the
  /// states of a face or vertex in this order makes even the rounding independent of the ranks.
  inline bool precedes(const CellAddress &a, const CellAddress &b)
  {
    return std::tie(b.level, a.panel, a.j, a.i) < std::tie(a.level, b.panel, b.j, b.i);
  }
} // namespace rkdleg::internal
