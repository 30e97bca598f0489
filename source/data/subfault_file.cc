#include "data/subfault_file.h"
#include "base/units.h"
#include "data/subfault_columns.h"
#include "data/text_words.h"
#include "input/text_file.h"

#include <rkdleg/base/vector_math.h>

#include <map>
#include <set>

namespace rkdleg::internal
{
  namespace
  {
    using FaultLines = std::vector<std::string>;

    bool has_part(const std::string &text, const std::string &part)
    {
      return text.find(part) != std::string::npos;
    }

    /// The cells of the line with this index. Separators in quotes do not count. A blank as the
    /// separator stands for any run of blanks, except before a unit in brackets or within them.
    TextRow row_at(const FaultLines &lines, const std::size_t index, const char separator)
    {
      const bool has_blanks = separator == ' ';
      const std::string line = has_blanks ? with_plain_punctuation(lines[index]) : lines[index];
      TextRow row = {index + 1, {""}, index + 1 == lines.size()};
      char closer = 0;
      for (std::size_t k = has_blanks ? line.find_first_not_of(" #%") : 0; k < line.size(); ++k)
      {
        const char c = line[k], next = line[k + 1];
        if (closer == 0 && c == separator)
        {
          if (!has_blanks || (next != ' ' && next != '(' && next != '[' && next != 0))
            row.cells.emplace_back();
          continue;
        }
        if (closer != 0)
          closer = c == closer ? '\0' : closer;
        else if (c == '"' || (has_blanks && (c == '(' || c == '[')))
          closer = c == '"' ? '"' : c == '(' ? ')' : ']';
        if (c != '"')
          row.cells.back() += c;
      }
      for (std::string &cell : row.cells)
        cell = trimmed(with_plain_punctuation(cell));
      return row;
    }

    /// A part of a published model that has one size of subfault.
    struct FaultSegment
    {
      /// Takes all that a folded line says in the form "key = number". A remark in brackets may
      /// follow the key, and a unit the number. What is said first counts.
      void take_entries(const std::string &text, const std::size_t line)
      {
        const std::vector<std::string> parts = split(text, '=');
        for (std::size_t k = 1; k < parts.size(); ++k)
        {
          std::string key = parts[k - 1];
          if (!key.empty() && key.back() == ')')
            key = trimmed(key.substr(0, key.rfind('(')));
          key.erase(0, key.find_last_of(" :#%") + 1);
          const std::string word =
              parts[k].substr(0, parts[k].find_first_not_of("0123456789.,+-e"));
          if (const auto number = number_in_cell(word.substr(0, word.find_last_not_of(',') + 1)))
            entries.insert({key, {*number, line}});
        }
      }

      bool has(const std::string &key) const { return entries.count(folded(key)) > 0; }

      SubfaultLayout::Constant constant(const SubfaultMember member, const std::string &key) const
      {
        if (!has(key))
          throw Complaint("gives no number for " + key + " in the header that starts" +
                          in_line(first_line) + ". If it is cut short, download or copy it " +
                          "again. Else add " + in_quotes(key + " = ") + " and the number there.");
        const auto [value, line] = entries.at(folded(key));
        return {member, value, line};
      }

      double number(const std::string &key) const { return constant(nullptr, key).value; }

      /// Refuses other than so many rows, and rows without headings.
      void require_rows(const double promised) const
      {
        if (headings.cells.empty())
          throw Complaint("is cut short or damaged: the header that starts" + in_line(first_line) +
                          " has no headings, such as LAT and LON. Download or copy it again.");
        const auto found = static_cast<double>(rows.size());
        if (found != promised)
          throw Complaint(std::string(found < promised ? "is cut short" : "has too many rows") +
                          ": the header that starts" + in_line(first_line) + " promises " +
                          rounded_text(promised, 10) + " subfaults, and " + exact_text(found) +
                          " follow. Download or copy it again, or correct that header.");
      }

      std::size_t first_line = 1;
      std::map<std::string, std::pair<double, std::size_t>> entries = {};
      TextRow headings = {};

      /// The lines of numbers before its headings, and after them.
      std::vector<TextRow> corners = {}, rows = {};
    };

    /// The file's own header, and then a segment from each comment on that starts with `opening`.
    std::vector<FaultSegment> segments_in(const FaultLines &lines, const char comment,
                                          const std::string &opening)
    {
      std::vector<FaultSegment> segments(1);
      for (std::size_t k = 0; k < lines.size(); ++k)
      {
        const std::string text = folded(with_plain_punctuation(lines[k]));
        if (text.empty())
          continue;
        const TextRow row = row_at(lines, k, ' ');
        if (text[0] != comment)
        {
          FaultSegment &segment = segments.back();
          (segment.headings.cells.empty() ? segment.corners : segment.rows).push_back(row);
          continue;
        }
        if (folded(row.cells[0]).rfind(opening, 0) == 0 && has_part(text, "="))
          segments.push_back({k + 1});
        segments.back().take_entries(text, k + 1);
        if (n_subfault_headings(row) >= 4 && !has_part(text, " = ") && segments.back().rows.empty())
          segments.back().headings = row;
      }
      return segments;
    }

    void require_segments(const FaultSegment &header, const std::string &key,
                          const std::size_t found)
    {
      if (header.has(key) && header.number(key) > static_cast<double>(found))
        throw Complaint("is cut short: it promises " + rounded_text(header.number(key)) +
                        " segments" + in_line(header.constant(nullptr, key).line) + ", and has " +
                        std::to_string(found) + ". Download or copy it again.");
    }

    /// The header's Dx and Dz need not hold for each segment of an .fsp. If they do not fill it,
    /// its rows, which run along the strike, tell how it is cut.
    void fit_to_segment(const FaultSegment &segment, const std::vector<Subfault>::iterator first,
                        const std::vector<Subfault>::iterator last)
    {
      const double length = 1e3 * segment.number("LEN"), width = 1e3 * segment.number("WID");
      const auto n = last - first;
      if (std::abs(static_cast<double>(n) * first->length * first->width / (length * width) - 1) <
          0.01)
        return;
      const auto n_along = std::count_if(
          first, last, [&](const Subfault &subfault) { return subfault.depth == first->depth; });
      if (n % n_along != 0 || !(std::min(length, width) >= 1 && std::max(length, width) <= 2e6))
        throw Complaint("has a segment" + in_line(segment.first_line) +
                        " that its subfaults do not fill. Give their size in a line below that "
                        "one, such as \"% Dx = 10 km Dz = 5 km\".");
      for (auto subfault = first; subfault != last; ++subfault)
      {
        subfault->length = length / static_cast<double>(n_along);
        subfault->width = width * static_cast<double>(n_along) / static_cast<double>(n);
      }
    }

    /// What follows `start` in the first line that has it, folded.
    std::optional<std::string> text_after(const FaultLines &lines, const std::string &start)
    {
      for (const std::string &line : lines)
        if (const std::string text = folded(line); has_part(text, start))
          return trimmed(text.substr(text.find(start) + start.size()));
      return std::nullopt;
    }

    SlipModel read_fsp(const FaultLines &lines)
    {
      std::vector<FaultSegment> segments = segments_in(lines, '%', "segment");
      const FaultSegment header = segments[0];
      const bool has_segments = segments.size() > 1;
      if (has_segments)
        segments.erase(segments.begin());
      require_segments(header, "Nsg", segments.size());

      // SRCMOD's files give the top edge, and the USGS's the centre. Both say so.
      SlipModel model;
      const std::string point = text_after(lines, "coordinates are given for").value_or("top");
      if (has_part(point, "bottom") || has_part(point, "corner") ||
          !(has_part(point, "top") || has_part(point, "cent")))
        throw Complaint("gives its coordinates for " + quoted_excerpt(point) +
                        ". Only top-center and center are known, so give them for one of these.");
      model.point = has_part(point, "top") ? FaultPoint::top_edge : FaultPoint::centre;
      const bool has_cm = text_after(lines, "; slip in").value_or("").rfind("cm", 0) == 0;

      for (const FaultSegment &segment : segments)
      {
        segment.require_rows(segment.has("Nsbfs") || has_segments
                                 ? segment.number("Nsbfs")
                                 : header.number("Nx") * header.number("Nz"));
        const FaultSegment &sizes = segment.has("Dx") ? segment : header;
        SubfaultLayout layout = {
            segment.headings,
            {{&Subfault::depth, "km"},
             {&Subfault::slip, has_cm ? "cm" : "m"},
             {&Subfault::moment, "Nm"}},
            {sizes.constant(&Subfault::length, "Dx"), sizes.constant(&Subfault::width, "Dz"),
             segment.constant(&Subfault::strike, has_segments ? "STRIKE" : "STRK"),
             segment.constant(&Subfault::dip, "DIP")}};
        if (header.has("RAKE"))
          layout.constants.push_back(header.constant(&Subfault::rake, "RAKE"));
        read_subfault_rows(layout, segment.rows, model);
        if (&sizes == &header && has_segments && segment.has("LEN"))
          fit_to_segment(segment, model.subfaults.end() - segment.rows.size(),
                         model.subfaults.end());
      }
      if (header.has("Mo") && header.number("Mo") > 0)
        model.moment = header.number("Mo");
      return model;
    }

    /// The USGS fills each subfault with point sources, and a row of a .param has the place of one
    /// of them, up to half a subfault from the centre. The four corners of the segment's boundary
    /// lie evenly about its true centre, so they show the offset. UCSB's rows have none.
    void move_to_centres(const FaultSegment &segment, const bool may_move, SlipModel &model)
    {
      const auto first = model.subfaults.end() - segment.rows.size(), last = model.subfaults.end();
      const auto east_of_first = [&](const double longitude)
      { return std::remainder(longitude - first->longitude, 2 * pi); };
      double east = 0, north = 0, down = 0;
      for (std::size_t k = 0; k < 4; ++k)
      {
        if (segment.corners.size() < 4 || segment.corners[k].cells.size() != 3)
          return;
        const auto number = [&](const std::size_t place)
        { return number_in_cell(segment.corners[k].cells[place]).value_or(NAN); };
        east += east_of_first(number(0) * pi / 180) / 4;
        north += number(1) * pi / 180 / 4;
        down += number(2) * 1e3 / 4;
      }
      const auto n = static_cast<double>(segment.rows.size());
      for (auto subfault = first; subfault != last; ++subfault)
      {
        east -= east_of_first(subfault->longitude) / n;
        north -= subfault->latitude / n;
        down -= subfault->depth / n;
      }

      // The means of the angles feel the sphere's curvature, so the depth decides.
      const double share = std::abs(down) / (first->width * std::sin(first->dip)),
                   distance = 6371e3 * std::hypot(east * std::cos(first->latitude), north);
      if (share < 0.02)
        return;
      const bool fits = share < 0.51 && distance < 0.6 * std::hypot(first->length, first->width);
      if (!fits || !may_move)
      {
        model.warnings.push_back(
            "has a boundary" + in_line(segment.corners[0].line) +
            (fits ? " which shows that its rows are not the subfaults' centres. They are taken as "
                    "they stand. Set Case/Earthquake/Point to auto to move them there."
                  : " that does not fit its subfaults. They are taken as they stand."));
        return;
      }
      model.is_moved = true;
      for (auto subfault = first; subfault != last; ++subfault)
      {
        subfault->longitude += east;
        subfault->latitude += north;
        subfault->depth += down;
      }
    }

    SlipModel read_param(const FaultLines &lines, const bool may_move)
    {
      const std::vector<FaultSegment> segments = segments_in(lines, '#', "fault_segment");
      require_segments(segments[0], "fault_segments", segments.size() - 1);
      if (segments.size() == 1)
        throw Complaint("is cut short: it has no line that starts \"#Fault_segment =\". Download "
                        "or copy it again.");
      SlipModel model = {{}, FaultPoint::centre};
      for (auto segment = segments.begin() + 1; segment != segments.end(); ++segment)
      {
        segment->require_rows(segment->number("nx") * segment->number("ny"));
        read_subfault_rows({segment->headings,
                            {{&Subfault::depth, "km"},
                             {&Subfault::slip, "cm"},
                             {&Subfault::rigidity, "dyne/cm2"},
                             {&Subfault::moment, "dyne cm"}},
                            {segment->constant(&Subfault::length, "Dx"),
                             segment->constant(&Subfault::width, "Dy")}},
                           segment->rows, model);
        move_to_centres(*segment, may_move, model);
      }
      return model;
    }

    struct TableStart
    {
      TextRow headings;
      char separator;
    };

    /// Titles and comments may come first, so the headings are the line that names most quantities.
    std::optional<TableStart> start_of_table(const FaultLines &lines)
    {
      std::optional<TableStart> best;
      std::size_t most = 2;
      for (std::size_t k = 0; k < std::min<std::size_t>(lines.size(), 100); ++k)
        for (const char separator : {' ', '|', '\t', ';', ','})
        {
          // Of equals the later wins, since a comment above may list the columns too.
          const TextRow row = row_at(lines, k, separator);
          const bool is_repeat = best && row.cells == best->headings.cells &&
                                 folded(lines[k]) == folded(lines[best->headings.line - 1]);
          if (const std::size_t n = n_subfault_headings(row); n > 2 && n >= most && !is_repeat)
            std::tie(best, most) = std::pair(TableStart{row, separator}, n);
          else if (best && row.cells.size() > 2 && number_in_cell(row.cells[1]) &&
                   number_in_cell(row.cells[2]))
            return best;
        }
      return best;
    }

    /// A spreadsheet's #N/A in the place of a row's first number is none.
    bool is_comment(const std::string &line, const TextRow &row, const TextRow &headings)
    {
      const bool is_spoilt_row =
          row.cells.size() == headings.cells.size() &&
          n_subfault_headings({0, {headings.cells[0]}}) == 1 && row.cells[0].size() > 1 &&
          !number_in_cell(row.cells[0].substr(1)) && number_in_cell(row.cells[1]);
      return trimmed(line).find_first_of("#%") == 0 && !is_spoilt_row;
    }

    /// Takes a row of units into the headings above it, if it is one.
    bool take_units(const TextRow &row, TextRow &headings)
    {
      const std::vector<std::string> &cells = row.cells;
      if (cells.size() != headings.cells.size() ||
          std::any_of(cells.begin(), cells.end(), number_in_cell) ||
          std::none_of(cells.begin(), cells.end(), is_subfault_unit))
        return false;
      for (std::size_t place = 0; place < cells.size(); ++place)
        if (!has_part(headings.cells[place], "(" + cells[place] + ")"))
          headings.cells[place] += " (" + cells[place] + ")";
      return true;
    }

    /// Blank lines, notes, totals, and headings that are repeated.
    bool is_no_subfault(const TextRow &row, const TextRow &headings,
                        std::vector<std::string> &warnings)
    {
      std::vector<std::string> filled;
      std::copy_if(row.cells.begin(), row.cells.end(), std::back_inserter(filled),
                   [](const std::string &cell) { return !cell.empty(); });
      if (filled.empty() || row.cells == headings.cells)
        return true;
      const std::string first = folded(filled[0]),
                        word = first.substr(0, first.find_first_of(" :"));
      static const std::set<std::string> sums = {"total", "totals", "subtotal", "grand",
                                                 "sum",   "mean",   "average"};
      const bool is_note = filled.size() < 3 && word != first && first[0] >= 'a' &&
                           first[0] <= 'z' && (filled.size() == 1 || !number_in_cell(filled[1])) &&
                           std::count_if(first.begin(), first.end(),
                                         [](const char c) { return c == ',' || c == ';'; }) < 5;
      if (sums.count(word) == 0 ||
          static_cast<std::size_t>(std::count_if(filled.begin(), filled.end(), number_in_cell)) <
              n_subfault_headings(headings))
        return is_note || sums.count(word) > 0;

      // It has all the numbers of a subfault, and so its label alone decides.
      const std::string finding = "has a row " + quoted_excerpt(filled[0]) + in_line(row.line);
      if (first != word && first != word + ":" && first != "grand total")
        throw Complaint(finding + ", which may be a subfault or a summary. Rename or delete it.");
      warnings.push_back(finding +
                         ", which is left out as a summary. If it is a subfault, rename it.");
      return true;
    }

    /// GeoClaw names the point above the tables that it writes. NOAA's unit sources have their own.
    std::optional<FaultPoint> point_of_table(const FaultLines &lines, const TextRow &headings)
    {
      static const std::map<std::string, FaultPoint> points = {
          {"top center", FaultPoint::top_edge},
          {"centroid", FaultPoint::centre},
          {"noaa sift", FaultPoint::noaa_sift}};
      if (const auto words = text_after(lines, "coordinate_specification:"))
      {
        const std::string name = words->substr(0, words->find(','));
        if (points.count(name) == 0)
          throw Complaint("has the coordinate_specification " + quoted_excerpt(name) +
                          ". Write it with top center, centroid or noaa sift.");
        return points.at(name);
      }
      for (const std::string &heading : headings.cells)
        if (folded(heading) == "unitsrc")
          return FaultPoint::noaa_sift;
      return names_centres(headings) ? std::optional(FaultPoint::centre) : std::nullopt;
    }

    /// Of what a person may get wrong in a table, although it could be right.
    void doubt_table(SlipModel &model)
    {
      std::map<std::vector<double>, std::size_t> seen;
      for (const Subfault &s : model.subfaults)
        if (const auto [first, is_new] = seen.insert(
                {{s.longitude, s.latitude, s.depth, s.strike, s.dip, s.rake, s.slip}, s.line});
            !is_new)
        {
          model.warnings.push_back("has the same subfault" + in_line(first->second) + " and" +
                                   in_line(s.line) + ". Their slips add up.");
          break;
        }
      for (const auto &[member, name] : {std::pair(&Subfault::depth, "depth"),
                                         {&Subfault::length, "length"},
                                         {&Subfault::width, "width"}})
      {
        double largest = 0;
        for (const Subfault &subfault : model.subfaults)
          largest = std::max(largest, subfault.*member);
        if (largest > 0 && largest < 200)
          model.warnings.push_back(std::string("has no ") + name + " above " +
                                   rounded_text(largest) +
                                   " m. If you mean km, write that in its heading.");
      }
    }

    SlipModel read_table(FaultLines lines)
    {
      std::optional<TableStart> start = start_of_table(lines);
      if (!start)
        throw Complaint(
            "starts with " + quoted_excerpt(lines[0]) +
            ", and is no whole .fsp, .param, UCSB file or dtopo of type 3. If it is a table of "
            "subfaults, put headings above it, such as \"longitude, latitude, depth (km), length "
            "(km), width (km), strike, dip, rake, slip (m)\". If it is a dtopo, follow each number "
            "of "
            "its header with its label: mx, my, mt, xlower, ylower, t0, dx, dy and dt.");

      // A spreadsheet may pad its lines with empty cells.
      TextRow &headings = start->headings;
      while (headings.cells.back().empty())
        headings.cells.pop_back();
      const TextRow typed = headings;
      SlipModel model = {{}, point_of_table(lines, typed)};
      std::vector<TextRow> rows;
      for (std::size_t k = headings.line; k < lines.size(); ++k)
      {
        if (const std::size_t remark = lines[k].find(" # ");
            remark != std::string::npos && lines[k].find_first_of("0123456789") < remark &&
            std::count(lines[k].begin(), lines[k].begin() + remark, '"') % 2 == 0)
          lines[k].erase(remark);
        TextRow row = row_at(lines, k, start->separator);
        std::vector<std::string> &cells = row.cells;
        while (cells.size() > headings.cells.size() && cells.back().empty())
          cells.pop_back();
        if (!(rows.empty() && take_units(row, headings)) && !is_comment(lines[k], row, typed) &&
            !is_no_subfault(row, typed, model.warnings))
          rows.push_back(std::move(row));
      }

      read_subfault_rows({headings}, rows, model);
      doubt_table(model);
      return model;
    }

    /// Sums the subfaults' moments, if they have them. A wrong unit shows in the rigidity.
    void settle_moment(SlipModel &model)
    {
      double moment = 0, potency = 0;
      for (const Subfault &subfault : model.subfaults)
      {
        moment +=
            std::isnan(subfault.moment) ? subfault.rigidity * subfault.potency() : subfault.moment;
        potency += subfault.potency();
      }
      if (potency == 0)
        throw Complaint("has no slip on any subfault. Give a file with slips.");
      if (moment > 0)
        model.moment = moment;
      if (const double rigidity = model.moment.value_or(NAN) / potency;
          rigidity < 1e9 || rigidity > 2.001e11)
        throw Complaint("has a moment of " + rounded_text(*model.moment, 3) +
                        " N m, for which its slips and sizes would need a rigidity of " +
                        rounded_text(rigidity / 1e9, 3) +
                        " GPa. Rock has 1 to 200 GPa, so a unit is wrong. Write the true ones in "
                        "the headings, as in slip(cm), mo(dyne-cm) or rigidity(GPa).");
    }

    enum class SlipFormat
    {
      fsp,
      param,
      table
    };

    SlipFormat slip_format_of(const FaultLines &lines)
    {
      for (const std::string &line : lines)
        if (const std::string text = folded(line);
            text[0] == '%' && (has_part(text, "finite-source rupture") || has_part(text, "x==")))
          return SlipFormat::fsp;
        else if (text[0] == '#' && has_part(text, "fault_segment") && has_part(text, "="))
          return SlipFormat::param;
      return SlipFormat::table;
    }
  } // namespace

  bool holds_subfaults(const std::string &start)
  {
    const FaultLines lines = decode_lines(start);
    return slip_format_of(lines) != SlipFormat::table || start_of_table(lines).has_value();
  }

  SlipModel read_slip_model(const std::string &bytes, const bool may_move)
  {
    const FaultLines lines = decode_lines(bytes);
    const SlipFormat format = slip_format_of(lines);
    SlipModel model = format == SlipFormat::fsp     ? read_fsp(lines)
                      : format == SlipFormat::param ? read_param(lines, may_move)
                                                    : read_table(lines);
    settle_moment(model);
    return model;
  }
} // namespace rkdleg::internal
