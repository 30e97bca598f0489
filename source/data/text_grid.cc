#include "data/text_grid.h"
#include "base/units.h"
#include "data/text_words.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>

namespace rkdleg::internal
{
  namespace
  {
    /// The words of a text, however its lines end. It skips comments, from # to the line's end.
    class GridWords
    {
    public:
      /// Starts at the stream's beginning.
      GridWords(std::istream &stream, const bool commas_separate)
          : source(*stream.rdbuf()), commas_separate(commas_separate)
      {
        stream.clear();
        std::string start(3, ' ');
        stream.seekg(0).read(start.data(), 3);
        is_utf16 = start.rfind("\xff\xfe", 0) == 0 || start.rfind("\xfe\xff", 0) == 0;
        stream.clear();
        stream.seekg(is_utf16 ? 2 : start == "\xef\xbb\xbf" ? 3 : 0);
        advance();
      }

      /// Puts the line's next word into `word`. At the line's end it gives false.
      bool next_word()
      {
        while (is_separator())
          advance();
        if (letter == '#')
          while (!is_at_line_end())
            advance();
        // No number is so long, and a binary file may have no end of a word.
        for (word.clear(); !is_separator() && !is_at_line_end() && word.size() < 400; advance())
          word += static_cast<char>(letter);
        return !word.empty();
      }

      /// From a line's end, goes to the next line. At the text's end it gives false.
      bool next_line()
      {
        const int end = letter;
        advance();
        if (end == '\r' && letter == '\n')
          advance();
        ++line;
        return letter != end_of_text;
      }

      bool is_at_end() const { return letter == end_of_text; }

      std::string word;
      std::size_t line = 1;

    private:
      static constexpr int end_of_text = std::char_traits<char>::eof();

      void advance()
      {
        do
          letter = source.sbumpc();
        while (letter == 0 && is_utf16);
      }

      bool is_at_line_end() const
      {
        return letter == '\n' || letter == '\r' || letter == end_of_text;
      }

      /// DOS ended a text with the character 26.
      bool is_separator() const
      {
        return letter == ' ' || letter == '\t' || letter == ';' || letter == '=' || letter == 26 ||
               (letter == ',' && commas_separate);
      }

      std::streambuf &source;
      bool commas_separate, is_utf16 = false;
      int letter = 0;
    };

    /// NaN if the word stands for no value.
    std::optional<double> number_in_grid(std::string word)
    {
      double value = 0;
      const char *const end = word.data() + word.size();
      if (const auto [stop, error] = std::from_chars(word.data(), end, value);
          error == std::errc() && stop == end)
        return std::isfinite(value) ? value : NAN;
      if (folded(word) == "null" || folded(word) == "na")
        return NAN;
      std::replace(word.begin(), word.end(), ',', '.');
      try
      {
        return parse_number(word);
      }
      catch (const Complaint &)
      {
        return std::nullopt;
      }
    }

    /// ESRI's name for an entry of the header, or GDAL's.
    std::optional<std::string> header_key(const std::string &word)
    {
      static const std::vector<std::vector<std::string>> spellings = {
          {"ncols", "mx"},
          {"nrows", "my"},
          {"mt"},
          {"t0"},
          {"dt"},
          {"xllcorner"},
          {"yllcorner"},
          {"xllcenter", "xllcentre", "xlower", "xlow", "xll"},
          {"yllcenter", "yllcentre", "ylower", "ylow", "yll"},
          {"cellsize"},
          {"dx"},
          {"dy"},
          {"nodata_value", "nodata", "nodatavalue", "no_data_value"}};
      const std::string name = folded(word);
      for (const std::vector<std::string> &names : spellings)
        if (std::count(names.begin(), names.end(), name) > 0)
          return names[0];
      return std::nullopt;
    }

    struct HeaderLine
    {
      std::optional<std::string> key;

      /// Those that stand together before or after the key. A remark may follow.
      std::vector<double> numbers;

      bool is_blank = true, has_decimal_comma = false;
    };

    /// It stops early in a line that is not of the header.
    HeaderLine header_line(GridWords &words)
    {
      HeaderLine line;
      for (bool is_remark = false; words.next_word(); line.is_blank = false)
      {
        std::string &word = words.word;
        if (word.back() == ',' || word.back() == ':')
          word.pop_back();
        const std::optional<double> number = number_in_grid(word);
        if (number && !is_remark)
        {
          line.numbers.push_back(*number);
          line.has_decimal_comma |= word.find(',') != std::string::npos;
        }
        else if (!word.empty())
        {
          is_remark = line.key || !line.numbers.empty();
          line.key = line.key ? line.key : header_key(word);
        }
        if (!line.key && !word.empty() && (!number || line.numbers.size() > 2))
          return {std::nullopt, {}, false};
      }
      return line;
    }

    /// The entries of a header, by their keys.
    struct GridHeader
    {
      bool has(const std::string &key) const { return entries.count(key) > 0; }

      double number(const std::string &key, const std::size_t index = 0) const
      {
        if (!has(key) && has("mt"))
          throw Complaint(
              "has an incomplete header. If it is cut short, download or copy it again. "
              "Else give it the lines mx, my, mt, xlower, ylower, t0, dx, dy and dt, "
              "each with its number.");
        if (!has(key))
          throw Complaint("has no " + key +
                          " in its header. Give it the lines ncols, nrows, xllcorner, yllcorner "
                          "and cellsize, each with its number.");
        const std::vector<double> &numbers = entries.at(key);
        const double value = numbers[std::min(index, numbers.size() - 1)];
        if (!(std::abs(value) < 1e12))
          reject(key, value, "a finite number");
        return value;
      }

      std::size_t count(const std::string &key, const int least) const
      {
        const double value = number(key);
        if (value < least || value > 1e9 || value != std::round(value))
          reject(key, value, "a whole number from " + std::to_string(least) + " to 1e9");
        return static_cast<std::size_t>(value);
      }

      /// Along the axis 0 or 1.
      double cell_size(const std::size_t axis) const
      {
        const std::string key = axis == 1 && has("dy") ? "dy" : has("dx") ? "dx" : "cellsize";
        const double value = number(key, axis);
        if (value <= 0)
          reject(key, value, "a positive size in degrees");
        return value;
      }

      /// Along the axis "x" or "y".
      double first_centre(const std::string &axis, const double size) const
      {
        const std::string centre = axis + "llcenter", corner = axis + "llcorner";
        if (has(centre) && has(corner))
          throw Complaint("has both " + centre + " and " + corner + " in its header. Delete one.");
        return has(centre) ? number(centre) : number(corner) + size / 2;
      }

      [[noreturn]] static void reject(const std::string &key, const double value,
                                      const std::string &wanted)
      {
        throw Complaint("has " + key + " " + rounded_text(value, 10) + " in its header. Write " +
                        wanted + ".");
      }

      std::map<std::string, std::vector<double>> entries;
    };
  } // namespace

  bool is_text_grid(std::istream &stream)
  {
    GridWords words(stream, false);
    HeaderLine line = header_line(words);
    while (line.is_blank && words.next_line())
      line = header_line(words);
    stream.seekg(0);
    return line.key.has_value();
  }

  TextGrid::TextGrid(std::istream &stream) : stream(stream)
  {
    GridHeader header;
    GridWords words(stream, false);
    do
    {
      const HeaderLine line = header_line(words);
      if (!line.key && !line.is_blank)
        break;
      n_header_lines = words.line;
      if (line.is_blank)
        continue;
      const std::string &key = *line.key, place = in_line(words.line);
      const std::size_t most = key == "cellsize" || key == "dx" ? 2 : 1;
      if (line.numbers.empty() || line.numbers.size() > most)
        throw Complaint("has " + std::to_string(line.numbers.size()) + " numbers for " + key +
                        place + ". Write one.");
      if (!header.entries.emplace(key, line.numbers).second)
        throw Complaint("has a second " + key + place + ". Delete one.");
      has_decimal_commas |= line.has_decimal_comma;
    } while (words.next_line());

    n_columns = header.count("ncols", 2);
    n_rows = header.count("nrows", 2);
    if (header.has("mt"))
      n_times = header.count("mt", 1);
    if (n_times > 1U && header.has("dt") && header.number("dt") < 0)
      throw Complaint("has a negative dt, so its times run backwards. Write the earliest first.");
    if (n_times && *n_times > std::numeric_limits<std::size_t>::max() / (n_columns * n_rows))
      throw Complaint("promises more values than any file holds. Correct mx, my and mt.");
    dx = header.cell_size(0);
    dy = header.cell_size(1);
    west = header.first_centre("x", dx);
    south = header.first_centre("y", dy);
    if (header.has("nodata_value"))
      nodata = header.entries.at("nodata_value")[0];

    if (static_cast<std::size_t>(stream.seekg(0, std::ios::end).tellg()) < n_columns * n_rows)
      read([](std::size_t, const std::vector<double> &) {});
  }

  void TextGrid::read(const std::function<void(std::size_t, const std::vector<double> &)> &take)
  {
    // The header and the values may print the marker with different digits.
    const double marker = nodata.value_or(NAN), margin = 0x1p-24 * std::abs(marker);
    GridWords words(stream, !has_decimal_commas);
    std::vector<double> row;
    const std::size_t n_points = n_columns * n_rows, n_all = n_points * n_times.value_or(1),
                      n_before = n_all - n_points;
    std::size_t count = 0;
    DecimalsWatch decimals;
    std::string cut_number;
    seems_transposed = n_rows != n_columns;
    do
    {
      const std::size_t before = count;
      while (words.next_word())
      {
        if (words.line <= n_header_lines)
          continue;
        const std::optional<double> value = number_in_grid(words.word);
        if (!value)
          throw Complaint("has " + quoted_excerpt(words.word) + in_line(words.line) +
                          ", which is not a number. " +
                          (words.is_at_end() && n_times
                               ? "It seems to be cut short there. Download or copy it again."
                           : n_times ? "Write the uplift there."
                                     : "Write a height there, or nan for a gap."));
        if (n_times)
          decimals.add(words.word);
        if (decimals.is_last_short && words.is_at_end())
          cut_number = DecimalsWatch::complaint(words.word, words.line);
        if (++count <= n_before || count > n_all)
          continue;
        row.push_back(std::abs(*value - marker) <= margin ? NAN : *value);
        if (row.size() == n_columns)
        {
          take((count - n_before) / n_columns - 1, row);
          row.clear();
        }
      }
      seems_transposed &= count == before || count == before + n_rows;
    } while (words.next_line());

    const std::string counts = "it has " + std::to_string(count) +
                               " values, and its header promises " + std::to_string(n_columns) +
                               " x " + std::to_string(n_rows) +
                               (n_times ? " x " + std::to_string(*n_times) : "") + " = " +
                               std::to_string(n_all) + ". ",
                      names = n_times ? "mx, my and mt" : "ncols and nrows";
    if (count < n_all)
      throw Complaint("is cut short: " + counts + "Download or copy it again, or correct " + names +
                      ".");
    if (count > n_all)
      throw Complaint("has too many values: " + counts + "Correct " + names +
                      ", and write numbers without commas.");
    if (!cut_number.empty())
      throw Complaint(cut_number);
  }
} // namespace rkdleg::internal
