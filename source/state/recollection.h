// What the records of cells of many levels say together of one point.
//
// A coarse cell holds a shallow sea over what finer cells know as land, and spreads the puddles
// that they leave over its hills. So if the run remembers the ground, the finest cell that has
// stood at a point says whether that is sea or land. A coarser sea then counts only at sea, and
// water on coarser land only where it is deep enough to drown the relief.
#pragma once

#include "state/solution.h"

namespace rkdleg::internal
{
  /// Makes a cell's records of ground_memory and sea_memory, unless it has them. `depths` are those
  /// that its nodes had when it was made, in m.
  void remember_ground(Solution &solution, unsigned int cell, const double *depths);

  /// Makes the present state of a sample that of dry land, at this height in m.
  void dry_out(Sample &sample, double bottom);

  /// The past at a point of a cell.
  class Recollection
  {
  public:
    Recollection(const Solution &solution, unsigned int cell, double xi, double eta);

    /// That of the finest cell whose ground is known here.
    unsigned int known_level() const { return std::max(finest_level, address.level); }

    /// If finer cells have stood here, puts the present water on the ground of the finest.
    void put_on_finest_ground(Sample &sample) const;

    /// Sets the fields with a memory of a sample that has the present state.
    void complete(Sample &sample) const;

  private:
    /// One cell's records of the ground, and of its highest surface. Any may be null.
    struct Ground
    {
      const double *bottom = nullptr, *sea = nullptr, *highest = nullptr;
    };

    /// Null if the run does not keep it.
    const Maxima *memory(Field field) const;

    /// Of a cell that has stood here. All are null unless it is coarser than the finest.
    Ground coarser_ground(const CellAddress &record) const;

    /// Whether a node of such a cell speaks for this point.
    bool counts(const Ground &coarse, const RecordPoint &point, unsigned int node) const;
    bool present_counts() const;

    double recalled(Field field) const;

    const Solution &solution;
    const Basis &basis;
    const unsigned int cell;
    const CellAddress address;
    const double xi, eta;

    // Of the finest cell whose ground is remembered here. The level is 0 if there is none.
    unsigned int finest_level = 0;
    double bottom = 0; ///< m
    bool is_sea = true;
  };
} // namespace rkdleg::internal
