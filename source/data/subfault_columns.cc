#include "data/subfault_columns.h"
#include "base/units.h"
#include "data/text_words.h"

#include <rkdleg/base/vector_math.h>

#include <map>

namespace rkdleg::internal
{
  namespace
  {
    /// The units of one dimension, by their letters and digits, with their sizes in SI.
    struct UnitFamily
    {
      std::string examples;
      std::map<std::string, double> sizes;
    };

    UnitFamily family_of(const std::string &examples,
                         const std::vector<std::pair<std::string, double>> &spellings)
    {
      UnitFamily family = {examples, {}};
      for (const auto &[names, size] : spellings)
        for (const std::string &name : split(names, ' '))
          family.sizes[name] = size;
      return family;
    }

    /// A quantity of a subfault.
    struct SubfaultQuantity
    {
      SubfaultMember member;

      /// The first is the one that messages use.
      std::vector<std::string> names;
      const UnitFamily &family;

      /// Its range, in the unit that people give it in.
      double least, most;
      std::string unit;

      const std::string &name() const { return names[0]; }
      bool is_needed() const
      {
        return member != &Subfault::rigidity && member != &Subfault::moment;
      }
    };

    const std::vector<SubfaultQuantity> &subfault_quantities()
    {
      // UDUNITS would not do, since headings come in any letter case and with any punctuation.
      static const UnitFamily
          angle = family_of("deg or rad", {{"deg degs degree degrees dd dege degn degreese "
                                            "degreesn degreeseast degreesnorth e n",
                                            pi / 180},
                                           {"rad radian radians", 1}}),
          length = family_of("km, m, cm or mm",
                             {{"km kilometer kilometers kilometre kilometres", 1e3},
                              {"m meter meters metre metres", 1},
                              {"cm centimeter centimeters centimetre centimetres", 1e-2},
                              {"mm millimeter millimeters millimetre millimetres", 1e-3}}),
          stress = family_of(
              "Pa, GPa or dyne/cm2",
              {{"pa nm2", 1}, {"mpa", 1e6}, {"gpa", 1e9}, {"dynecm2 dynescm2 dyncm2", 0.1}}),
          torque = family_of("N m or dyne cm", {{"nm", 1}, {"dynecm dynescm dyncm", 1e-7}});
      static const std::vector<SubfaultQuantity> quantities = {
          {&Subfault::longitude, {"longitude", "lon", "long", "lng"}, angle, -360, 360, "deg"},
          {&Subfault::latitude, {"latitude", "lat"}, angle, -90, 90, "deg"},
          {&Subfault::depth, {"depth", "dep", "z"}, length, 0, 800, "km"},
          {&Subfault::length, {"length", "len", "l"}, length, 1e-3, 2000, "km"},
          {&Subfault::width, {"width", "wid", "w"}, length, 1e-3, 1000, "km"},
          {&Subfault::strike, {"strike", "strk", "strikeangle"}, angle, -720, 720, "deg"},
          {&Subfault::dip, {"dip", "dipangle"}, angle, 0.01, 90, "deg"},
          {&Subfault::rake, {"rake", "rakeangle", "slipangle"}, angle, -720, 720, "deg"},
          {&Subfault::slip, {"slip", "dislocation"}, length, -150, 150, "m"},
          {&Subfault::rigidity, {"rigidity", "mu", "shearmodulus"}, stress, 0, 200, "GPa"},
          {&Subfault::moment, {"moment", "mo", "m0", "sfmoment"}, torque, 0, 1e25, "Nm"}};
      return quantities;
    }

    /// So that "Depth (km)", "depth_km" and "DEPTH[KM]" are one.
    std::string letters_and_digits(const std::string &text)
    {
      std::string kept;
      for (const char c : folded(text))
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'))
          kept += c;
        else if (c == '\xb2') // the raised 2, in UTF-8 and in Latin-1
          kept += '2';
      return kept;
    }

    std::optional<double> size_of_unit(const SubfaultQuantity &quantity, const std::string &unit)
    {
      const std::string key = letters_and_digits(unit);
      const std::map<std::string, double> &sizes = quantity.family.sizes;
      const auto found = sizes.find(key.rfind("in", 0) == 0 ? key.substr(2) : key);
      return found == sizes.end() ? std::nullopt : std::optional(found->second);
    }

    struct SubfaultHeading
    {
      const SubfaultQuantity *quantity = nullptr;

      /// It is empty if there is none. Only one in brackets can be unknown.
      std::string unit;
    };

    /// Folded, and without a word that says that its place or depth is the centre's.
    std::string without_centre(const std::string &cell)
    {
      std::string text = folded(cell);
      for (const std::string word : {"centroid", "centre", "center"})
        if (const std::size_t at = text.find(word); at != std::string::npos)
          text.erase(at, word.size());
      return text;
    }

    SubfaultHeading heading_in(const std::string &typed)
    {
      const std::string cell = without_centre(typed);
      const std::size_t bracket = std::min(cell.find_first_of("(["), cell.size());
      const std::string start = letters_and_digits(cell.substr(0, bracket)),
                        whole = letters_and_digits(cell);
      if (start.empty() || start[0] <= '9')
        return {};
      for (const SubfaultQuantity &quantity : subfault_quantities())
        for (const std::string &name : quantity.names)
          if (start.rfind(name, 0) == 0 &&
              (start == name || size_of_unit(quantity, whole.substr(name.size()))))
            return {&quantity, whole.substr(name.size())};
      return {};
    }

    /// One quantity of all rows.
    struct SubfaultColumn
    {
      SubfaultHeading heading;
      std::size_t place;
      std::vector<double> numbers = {};
    };

    std::vector<SubfaultColumn> columns_under(const SubfaultLayout &layout)
    {
      const TextRow &row = layout.headings;
      std::vector<SubfaultColumn> columns;
      std::vector<std::string> missing;
      std::vector<SubfaultHeading> headings(row.cells.size());
      std::transform(row.cells.begin(), row.cells.end(), headings.begin(), heading_in);
      for (const SubfaultQuantity &quantity : subfault_quantities())
      {
        const auto is_it = [&](const SubfaultHeading &one) { return one.quantity == &quantity; };
        const auto found = std::find_if(headings.begin(), headings.end(), is_it);
        if (found == headings.end())
        {
          if (quantity.is_needed() && std::none_of(layout.constants.begin(), layout.constants.end(),
                                                   [&](const auto &constant)
                                                   { return constant.member == quantity.member; }))
            missing.push_back(quantity.name() + " (" + quantity.unit + ")");
          continue;
        }
        const std::size_t place = found - headings.begin();
        if (const auto other = std::find_if(found + 1, headings.end(), is_it);
            other != headings.end())
          throw Complaint("has two columns for the " + quantity.name() + in_line(row.line) + ", " +
                          quoted_excerpt(row.cells[place]) + " and " +
                          quoted_excerpt(row.cells[other - headings.begin()]) +
                          ". Rename the one that is not meant.");
        if (!found->unit.empty() && !size_of_unit(quantity, found->unit))
          throw Complaint("has the heading " + quoted_excerpt(row.cells[place]) +
                          in_line(row.line) + ", whose unit is unknown. Give the " +
                          quantity.name() + " in " + quantity.family.examples + ".");
        columns.push_back({*found, place});
      }
      if (!missing.empty())
        throw Complaint("has no column for " + join(missing) + " among its headings" +
                        in_line(row.line) + ". Add or rename one, with a heading such as " +
                        in_quotes(missing[0]) + ".");
      return columns;
    }

    void require_whole_rows(const TextRow &headings, const std::vector<TextRow> &rows)
    {
      DecimalsWatch last_cells;
      for (const TextRow &row : rows)
      {
        const std::size_t n = row.cells.size(), wanted = headings.cells.size();
        const std::string counts = std::to_string(n) + (n == 1 ? " value" : " values") +
                                   in_line(row.line) + ", under " + std::to_string(wanted) +
                                   " headings" + in_line(headings.line);
        if (n < wanted && row.is_open)
          throw Complaint("is cut short: it ends with " + counts + ". Download or copy it again.");
        if (n != wanted)
          throw Complaint("has " + counts + ". Give each heading one value" +
                          (n > wanted ? ", with a decimal point and no separator in it." : "."));
        last_cells.add(row.cells.back());
        if (row.is_open && last_cells.is_last_short)
          throw Complaint(DecimalsWatch::complaint(row.cells.back(), row.line));
      }
    }

    /// In 1,500 the comma could mark thousands, so some other number must show that it does not.
    bool shows_decimal_commas(const std::vector<SubfaultColumn> &columns,
                              const std::vector<TextRow> &rows)
    {
      bool is_shown = false;
      for (const SubfaultColumn &column : columns)
        for (const TextRow &row : rows)
        {
          const std::string &cell = row.cells[column.place];
          if (cell.find('.') != std::string::npos)
            return false;
          if (const std::size_t comma = cell.find(','); comma != std::string::npos)
            is_shown |= cell.size() != comma + 4 || cell[0] == '0' ||
                        column.heading.quantity->unit == "deg";
        }
      return is_shown;
    }

    void parse_columns(std::vector<SubfaultColumn> &columns, const std::vector<TextRow> &rows)
    {
      const bool may_have_commas = shows_decimal_commas(columns, rows);
      for (const TextRow &row : rows)
        for (SubfaultColumn &column : columns)
        {
          const std::string &cell = row.cells[column.place];
          const std::optional<double> number = number_in_cell(cell);
          const bool has_comma = cell.find(',') != std::string::npos;
          if (number && (may_have_commas || !has_comma))
          {
            column.numbers.push_back(*number);
            continue;
          }
          const bool ends_file = row.is_open && column.place + 1 == row.cells.size();
          throw Complaint(
              "has " + quoted_excerpt(cell) + " for the " + column.heading.quantity->name() +
              in_line(row.line) +
              (has_comma ? ", whose comma could mark decimals or thousands. Write a decimal "
                           "point, and no separators: 1234.5."
                         : ", which is not a number. Write it in digits, with no unit.") +
              (ends_file ? " If the file is cut short there, download or copy it again." : ""));
        }
    }

    /// The unit of a column for which neither its heading nor its format has one.
    std::string likely_unit(const SubfaultColumn &column, const bool others_have_km,
                            const TextRow &headings)
    {
      const SubfaultQuantity &quantity = *column.heading.quantity;
      if (quantity.unit != "km")
        return quantity.member == &Subfault::rigidity ? "Pa" : quantity.unit;
      const double largest = *std::max_element(column.numbers.begin(), column.numbers.end());
      if (largest >= quantity.most || largest <= 0)
        return "m";
      if (others_have_km)
        return "km";
      throw Complaint("has no unit in the heading " + quoted_excerpt(headings.cells[column.place]) +
                      in_line(headings.line) + ", and values up to " + rounded_text(largest) +
                      " could be in m or in km. Write " + in_quotes(quantity.name() + " (km)") +
                      " or " + in_quotes(quantity.name() + " (m)") + ".");
    }

    void complete_units(std::vector<SubfaultColumn> &columns, const SubfaultLayout &layout,
                        std::vector<std::string> &warnings)
    {
      const bool has_km =
          std::any_of(columns.begin(), columns.end(),
                      [](const SubfaultColumn &column) {
                        return size_of_unit(*column.heading.quantity, column.heading.unit) == 1e3;
                      });
      std::vector<std::string> guesses;
      for (SubfaultColumn &column : columns)
      {
        auto &[quantity, unit] = column.heading;
        for (const auto &[member, usual] : layout.units)
          if (unit.empty() && member == quantity->member)
            unit = usual;
        if (!unit.empty())
          continue;
        unit = likely_unit(column, has_km, layout.headings);
        if (unit != "deg")
          guesses.push_back(in_quotes(quantity->name() + " (" + unit + ")"));
      }
      if (!guesses.empty())
        warnings.push_back("has headings without units" + in_line(layout.headings.line) +
                           ", which are taken as " + join(guesses) +
                           ". Write the true units there.");
    }

    /// The value in SI. `cure` follows the words "Correct it".
    double checked_value(const SubfaultQuantity &quantity, const double number,
                         const std::string &unit, const std::size_t line, const std::string &cure)
    {
      // A right angle in radians may be rounded up.
      const double value = number * *size_of_unit(quantity, unit),
                   size = *size_of_unit(quantity, quantity.unit);
      if (value >= quantity.least * size && value <= quantity.most * size * (1 + 1e-5))
        return std::min(value, quantity.most * size);
      throw Complaint("has the " + quantity.name() + " " + rounded_text(number, 8) + " " + unit +
                      in_line(line) + ", which is not between " + rounded_text(quantity.least) +
                      " and " + rounded_text(quantity.most) + " " + quantity.unit + ". " +
                      (quantity.member == &Subfault::depth && number < 0
                           ? "Count depths downwards from the sea floor."
                           : "Correct it" + cure + "."));
    }
  } // namespace

  std::size_t n_subfault_headings(const TextRow &row)
  {
    return std::count_if(row.cells.begin(), row.cells.end(),
                         [](const std::string &cell)
                         { return heading_in(cell).quantity != nullptr; });
  }

  bool names_centres(const TextRow &headings)
  {
    const auto is_marked = [&](const SubfaultMember member)
    {
      return std::any_of(headings.cells.begin(), headings.cells.end(),
                         [&](const std::string &cell)
                         {
                           const SubfaultQuantity *const quantity = heading_in(cell).quantity;
                           return quantity != nullptr && quantity->member == member &&
                                  without_centre(cell) != folded(cell);
                         });
    };
    if (is_marked(&Subfault::longitude) && !is_marked(&Subfault::depth))
      throw Complaint("has the places of centres" + in_line(headings.line) +
                      ", and does not say so of its depths. If they are those of the centres too, "
                      "write \"centre depth (km)\".");
    return is_marked(&Subfault::depth);
  }

  bool is_subfault_unit(const std::string &text)
  {
    const std::vector<SubfaultQuantity> &all = subfault_quantities();
    return std::any_of(all.begin(), all.end(),
                       [&](const SubfaultQuantity &quantity)
                       { return size_of_unit(quantity, text).has_value(); });
  }

  std::optional<double> number_in_cell(std::string cell)
  try
  {
    if (cell.find_first_of("0123456789") == std::string::npos)
      return std::nullopt;
    std::replace(cell.begin(), cell.end(), ',', '.');
    return parse_number(cell);
  }
  catch (const Complaint &)
  {
    return std::nullopt;
  }

  void read_subfault_rows(const SubfaultLayout &layout, const std::vector<TextRow> &rows,
                          SlipModel &model)
  {
    std::vector<SubfaultColumn> columns = columns_under(layout);
    if (rows.empty())
      throw Complaint("has no subfaults under its headings" + in_line(layout.headings.line) +
                      ". Add a row for each. If it is cut short, download or copy it again.");
    require_whole_rows(layout.headings, rows);
    parse_columns(columns, rows);
    complete_units(columns, layout, model.warnings);

    Subfault common;
    for (const SubfaultQuantity &quantity : subfault_quantities())
      for (const auto &[member, value, line] : layout.constants)
        if (member == quantity.member && std::none_of(columns.begin(), columns.end(),
                                                      [&](const SubfaultColumn &column) {
                                                        return column.heading.quantity == &quantity;
                                                      }))
          common.*member = checked_value(quantity, value, quantity.unit, line, "");

    const std::string cure = ", or the heading of its column" + in_line(layout.headings.line);
    for (std::size_t k = 0; k < rows.size(); ++k)
    {
      Subfault &subfault = model.subfaults.emplace_back(common);
      subfault.line = rows[k].line;
      for (const auto &[heading, place, numbers] : columns)
        subfault.*heading.quantity->member =
            checked_value(*heading.quantity, numbers[k], heading.unit, subfault.line, cure);
    }
  }
} // namespace rkdleg::internal
