// Adaptation/Levels and Adaptation/Boxes: the levels that a cell may have, by its place and the
// time.
#pragma once

#include "geometry/lonlat_box.h"

#include <rkdleg/base/parameters.h>

#include <optional>

namespace rkdleg::internal
{
  /// With this many, a cell's column on the finest base mesh still has 27 bits.
  constexpr unsigned int max_levels = 16;

  /// The time of something that does not come.
  constexpr double never = std::numeric_limits<double>::max();

  /// Whether the time has reached that of an event, up to rounding, lest a step be a sliver.
  inline bool has_come(const double event, const double time)
  {
    return time >= event - 1e-12 * std::abs(event);
  }

  struct LevelRange
  {
    unsigned int least, most;
  };

  class LevelBounds
  {
  public:
    static constexpr const char *levels_name = "Adaptation/Levels",
                                *boxes_name = "Adaptation/Boxes";

    static void declare_parameters(Parameters &parameters);

    /// The same levels everywhere.
    explicit LevelBounds(const unsigned int levels = 0) : levels(levels), finest(levels) {}

    /// Throws an InputError for a box that is wrong.
    explicit LevelBounds(const Parameters &parameters);

    /// That any cell may ever have.
    unsigned int finest_level() const { return finest; }

    bool has_boxes() const { return !boxes.empty(); }

    /// Whether an indicator has a choice anywhere, at any time.
    bool leave_a_choice() const;

    /// What a cell may have at a time in s, unless the grading of the mesh needs more.
    LevelRange range(const CellAddress &cell, double time) const;

    /// Whether the cell may be refined at some time, and whether a box will certainly refine it.
    /// Both count the cells that a box may refine through the grading.
    bool may_split(const CellAddress &cell) const;
    bool must_split(const CellAddress &cell) const;

    /// The first time after this one at which a box begins or ends, or `never`.
    double next_change(double time) const;

    struct ForcedMesh
    {
      double n_cells, time;
    };

    /// The largest mesh that the boxes force at any time, with its grading. Its count is exact,
    /// unless it is in the millions or surely below `negligible`.
    ForcedMesh largest_forced_mesh(unsigned int cells_per_edge, double negligible = 0) const;

  private:
    struct Box
    {
      /// Throws a Complaint.
      explicit Box(const std::string &text);

      bool is_active(const double time) const
      {
        return has_come(from, time) && !has_come(until, time);
      }

      /// As LonLatBox::overlaps(), but quick for a cell whose centre `middle` is far away.
      bool overlaps(const CellAddress &cell, const Vector3 &middle, double margin = 0) const;

      /// Whether a box with this level would refine the cell, itself or through the grading.
      bool splits(const CellAddress &cell, const Vector3 &middle, unsigned int level) const;

      /// About how many cells of its least level it overlaps.
      double rough_count(unsigned int cells_per_edge) const;

      LevelRange range;
      LonLatBox area;
      double from = 0, until = never; ///< s

      /// Of a ball that holds it.
      Vector3 centre;
      double radius;
    };

    /// Of the active boxes that the cell overlaps, if there are any.
    std::optional<LevelRange> range_of_boxes(const CellAddress &cell, double time) const;

    double count_forced_cells(unsigned int cells_per_edge, double time) const;

    unsigned int levels, finest;
    std::vector<Box> boxes;
  };
} // namespace rkdleg::internal
