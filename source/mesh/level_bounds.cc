#include "mesh/level_bounds.h"
#include "base/text.h"
#include "base/units.h"
#include "geometry/cell_tree.h"
#include "input/parameter_use.h"

#include <set>
#include <unordered_set>

namespace rkdleg::internal
{
  namespace
  {
    /// The grading refines cells within one width of a box. Beyond a seam, where the neighbours are
    /// skewed, that takes this many.
    constexpr double reach_of_grading = 1.5;

    /// Counting more cells one by one would take seconds.
    constexpr double most_cells_to_count = 3e6;

    constexpr const char *form_of_box =
        "Write \"least, most, west, east, south, north\", with or without \", from, until\", as in "
        "\"8, 8, -77.4, -77, -12.3, -11.95, 3 h, 5 h\". Separate boxes with a semicolon.";

    unsigned int parse_level(const std::string &text)
    {
      const double level = parse_number(text);
      if (level > max_levels)
        throw Complaint("whose level " + text + " is above the limit of " +
                        std::to_string(max_levels) +
                        ". For finer cells, raise Mesh/Cells per edge.");
      if (level < 0 || level != std::floor(level))
        throw Complaint("whose level " + text + " is not a whole number from 0 on. " + form_of_box);
      return static_cast<unsigned int>(level);
    }

    Vector3 middle_of(const CellAddress &cell)
    {
      return point_of(cell, 0.5, 0.5);
    }
  } // namespace

  // One box.

  LevelBounds::Box::Box(const std::string &text)
  {
    const std::vector<std::string> parts = split(text, ',');
    if (parts.size() != 6 && parts.size() != 8)
      throw Complaint("which has " + std::to_string(parts.size()) + " parts, and not 6 or 8. " +
                      form_of_box);
    range = {parse_level(parts[0]), parse_level(parts[1])};
    if (range.least > range.most)
      throw Complaint("whose least level is above its greatest. Swap the first two numbers.");
    area = read_box(&parts[2]);
    if (parts.size() == 8)
    {
      from = parse_duration(parts[6]);
      until = parse_duration(parts[7]);
      if (has_come(until, from))
        throw Complaint(until < from ? "which ends before it begins. Swap its two times."
                                     : "which ends as it begins. Write a later time for its end.");
    }

    // Up to half a turn, its corners are its furthest points.
    const auto at = [](const double longitude, const double latitude)
    { return Position(longitude * degree, latitude * degree).unit; };
    centre = at((area.west + area.east) / 2, (area.south + area.north) / 2);
    radius = area.east - area.west > 180 ? 2
                                         : std::max((at(area.west, area.south) - centre).norm(),
                                                    (at(area.west, area.north) - centre).norm());
  }

  bool LevelBounds::Box::overlaps(const CellAddress &cell, const Vector3 &middle,
                                  const double margin) const
  {
    return (middle - centre).norm() < radius + (1 + 3 * margin) * cell.width() &&
           area.overlaps(cell, margin);
  }

  bool LevelBounds::Box::splits(const CellAddress &cell, const Vector3 &middle,
                                const unsigned int level) const
  {
    return level > cell.level &&
           overlaps(cell, middle, level > cell.level + 1 ? reach_of_grading : 0);
  }

  double LevelBounds::Box::rough_count(const unsigned int cells_per_edge) const
  {
    const double size = cells_per_edge << range.least, width = pi / 2 / size,
                 span = (area.east - area.west) * degree,
                 share = span * (std::sin(area.north * degree) - std::sin(area.south * degree)) /
                         (4 * pi),
                 widest = std::cos(std::clamp(0., area.south, area.north) * degree);
    return 6 * size * size * share +
           4 * (span * widest + (area.north - area.south) * degree) / width + 30. * range.least;
  }

  // All of them.

  void LevelBounds::declare_parameters(Parameters &parameters)
  {
    parameters.declare(levels_name, "0", ParameterType::integer(0, max_levels),
                       "Halvings allowed beyond the base mesh outside the boxes, up to " +
                           std::to_string(max_levels) + ".");
    declare_added(parameters, boxes_name, ParameterType::text().or_word("none"),
                  "Bounds on the level in places and times, as: least, most, west, east, south, "
                  "north, from, until; and so on. The edges are in degrees, and the two times may "
                  "be left out.",
                  "none");
  }

  LevelBounds::LevelBounds(const Parameters &parameters)
      : LevelBounds(parameters.integer(levels_name))
  {
    if (!is_the_librarys(parameters, boxes_name))
      return;
    const auto read = [&](const std::string &text)
    {
      std::vector<Box> list;
      for (const std::string &item : split(text, ';'))
        try
        {
          if (!item.empty() && folded(item) != "none")
            finest = std::max(finest, list.emplace_back(item).range.most);
        }
        catch (const Complaint &complaint)
        {
          parameters.reject(boxes_name,
                            "with the box " + in_quotes(item) + ", " + complaint.what());
        }
      return list;
    };
    boxes = read(parameters.text(boxes_name));

    // A resumed run starts with the cells of its checkpoint's boxes.
    read(auto_value_of(parameters, boxes_name).value_or(""));
  }

  bool LevelBounds::leave_a_choice() const
  {
    return levels > 0 ||
           std::any_of(boxes.begin(), boxes.end(),
                       [](const Box &box) { return box.range.least < box.range.most; });
  }

  std::optional<LevelRange> LevelBounds::range_of_boxes(const CellAddress &cell,
                                                        const double time) const
  {
    std::optional<LevelRange> found;
    const Vector3 middle = boxes.empty() ? Vector3() : middle_of(cell);
    for (const Box &box : boxes)
      if (box.is_active(time) && box.overlaps(cell, middle))
        found = !found ? box.range
                       : LevelRange{std::max(found->least, box.range.least),
                                    std::max(found->most, box.range.most)};
    return found;
  }

  LevelRange LevelBounds::range(const CellAddress &cell, const double time) const
  {
    if (const std::optional<LevelRange> own = range_of_boxes(cell, time))
      return *own;

    // A box that holds an ancestor to its level does so with all of the ancestor's area.
    if (std::any_of(boxes.begin(), boxes.end(),
                    [&](const Box &box) { return box.range.most < levels && box.is_active(time); }))
      for (unsigned int level = 0; level < std::min(cell.level, levels); ++level)
      {
        const std::optional<LevelRange> above = range_of_boxes(ancestor_of(cell, level), time);
        if (!above)
          break;
        if (above->most <= level)
          return {0, level};
      }
    return {0, levels};
  }

  bool LevelBounds::may_split(const CellAddress &cell) const
  {
    bool is_free = cell.level < levels;
    if (boxes.empty() || cell.level >= finest)
      return is_free;
    const Vector3 middle = middle_of(cell);
    for (const Box &box : boxes)
    {
      if (box.splits(cell, middle, box.range.most))
        return true;
      is_free = is_free && !(box.from == 0 && box.until == never && box.overlaps(cell, middle));
    }
    return is_free;
  }

  bool LevelBounds::must_split(const CellAddress &cell) const
  {
    const Vector3 middle = boxes.empty() ? Vector3() : middle_of(cell);
    return std::any_of(boxes.begin(), boxes.end(),
                       [&](const Box &box) { return box.splits(cell, middle, box.range.least); });
  }

  double LevelBounds::next_change(const double time) const
  {
    double next = never;
    for (const Box &box : boxes)
      for (const double event : {box.from, box.until})
        if (!has_come(event, time))
          next = std::min(next, event);
    return next;
  }

  double LevelBounds::count_forced_cells(const unsigned int cells_per_edge, const double time) const
  {
    // The numbers of the cells that are split, by level.
    std::vector<std::unordered_set<std::uint64_t>> parents(finest);
    const auto visit = [&](const auto &self, const CellAddress &cell) -> void
    {
      if (range_of_boxes(cell, time).value_or(LevelRange{0, 0}).least <= cell.level)
        return;
      parents[cell.level].insert(number_of(cell));
      for (unsigned int child = 0; child < 4; ++child)
        self(self, cell.child(child));
    };
    const std::uint64_t n_base = n_panels * square<std::uint64_t>(cells_per_edge);
    for (std::uint64_t number = 0; number < n_base; ++number)
      visit(visit, cell_by_number(number, 0, cells_per_edge));

    // A split cell has a corner in common with its parent. The grading splits all cells of the
    // parent's level that meet there.
    std::uint64_t n_cells = n_base;
    for (unsigned int level = finest; level-- > 0;)
    {
      n_cells += 3 * parents[level].size();
      for (const std::uint64_t number : parents[level])
        for (unsigned int k = 0; k < 4 && level > 0; ++k)
        {
          const CellAddress cell = cell_by_number(number, level, cells_per_edge << level);
          const Vector3 point = point_of(cell, cell.i % 2 + (k % 2 == 0 ? -0.1 : 0.1),
                                         cell.j % 2 + (k < 2 ? -0.1 : 0.1));
          std::array<double, 2> inside = {};
          parents[level - 1].insert(
              number_of(cell_holding(point, level - 1, cell.size / 2, inside)));
        }
    }
    return static_cast<double>(n_cells);
  }

  LevelBounds::ForcedMesh LevelBounds::largest_forced_mesh(const unsigned int cells_per_edge,
                                                           const double negligible) const
  {
    const double n_base = n_panels * square(1. * cells_per_edge);
    std::set<double> starts;
    for (const Box &box : boxes)
      starts.insert(box.from);

    ForcedMesh largest = {n_base, 0};
    for (const double time : starts)
    {
      double sum = n_base, most = 0;
      for (const Box &box : boxes)
        if (box.is_active(time) && box.range.least > 0)
        {
          sum += box.rough_count(cells_per_edge);
          most = std::max(most, box.rough_count(cells_per_edge));
        }
      const double n_cells = most > most_cells_to_count ? n_base + most
                             : 2 * sum < negligible     ? sum
                                                        : count_forced_cells(cells_per_edge, time);
      if (n_cells > largest.n_cells)
        largest = {n_cells, time};
    }
    return largest;
  }
} // namespace rkdleg::internal
