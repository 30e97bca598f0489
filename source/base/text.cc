#include "base/text.h"

#include <rkdleg/base/vector_math.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdio>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *blanks = " \t\r\n\f\v";

    /// Insertions, deletions, replacements and swaps of neighbours that turn a into b.
    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> older(b.size() + 1), old(older), row(older);
      for (std::size_t i = 0; i <= a.size(); ++i)
      {
        older.swap(old);
        old.swap(row);
        for (std::size_t j = 0; j <= b.size(); ++j)
        {
          if (i == 0 || j == 0)
            row[j] = i + j;
          else
            row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] != b[j - 1])});
          if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
            row[j] = std::min(row[j], older[j - 2] + 1);
        }
      }
      return row.back();
    }
  } // namespace

  std::string trimmed(const std::string &text)
  {
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string::npos
               ? ""
               : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
  }

  std::string folded(const std::string &text)
  {
    std::string result;
    for (const char c : trimmed(text))
      if (c != ' ' && c != '\t')
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      else if (result.back() != ' ')
        result += ' ';
    return result;
  }

  std::vector<std::string> split(const std::string &text, const char separator)
  {
    std::vector<std::string> parts;
    if (trimmed(text).empty())
      return parts;
    for (std::size_t start = 0; start <= text.size();)
    {
      const std::size_t end = std::min(text.find(separator, start), text.size());
      parts.push_back(trimmed(text.substr(start, end - start)));
      start = end + 1;
    }
    return parts;
  }

  std::string join(const std::vector<std::string> &parts, const std::string &separator)
  {
    std::string result;
    for (std::size_t i = 0; i < parts.size(); ++i)
      result += (i > 0 ? separator : "") + parts[i];
    return result;
  }

  std::string in_quotes(const std::string &text)
  {
    return '"' + text + '"';
  }

  std::optional<std::string> closest(const std::string &word,
                                     const std::vector<std::string> &candidates)
  {
    const std::string typed = folded(word);
    std::optional<std::string> best;
    std::size_t least = 2 + typed.size() / 4;
    for (const std::string &candidate : candidates)
    {
      const std::string name = folded(candidate);
      std::size_t distance = edit_distance(typed, name);
      if (typed.size() > 3 && name.find(typed) != std::string::npos)
        distance = std::min<std::size_t>(distance, 2);
      if (distance < least)
      {
        least = distance;
        best = candidate;
      }
    }
    return best;
  }

  std::string exact_text(const double value)
  {
    std::array<char, 64> buffer{};
    const bool plain = std::abs(value) >= 1e-3 && std::abs(value) < 1e12;
    const auto format = plain ? std::chars_format::fixed : std::chars_format::general;
    return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value, format).ptr};
  }

  std::string rounded_text(const double value, const int digits)
  {
    std::array<char, 64> buffer{};
    std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value);
    return buffer.data();
  }

  std::string percent_text(const double share)
  {
    return rounded_text(100 * share, share < 0.995 ? 2 : 3) + "%";
  }

  std::string place_text(const double longitude, const double latitude)
  {
    const auto tenths = [](const double angle) { return std::round(angle * 1800 / pi) / 10; };
    return rounded_text(std::fmod(tenths(longitude) + 360, 360)) + " E, " +
           rounded_text(tenths(std::abs(latitude))) + (latitude < 0 ? " S" : " N");
  }

  bool is_utf8(const std::string &text)
  {
    unsigned int owed = 0;
    for (const char c : text)
    {
      const auto byte = static_cast<unsigned char>(c);
      if ((owed > 0) != (byte >> 6 == 2) || byte > 0xf4 || byte == 0xc0 || byte == 0xc1)
        return false;
      owed = owed > 0 ? owed - 1 : (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
    }
    return owed == 0;
  }

  std::string as_utf8(std::string text)
  {
    if (!is_utf8(text))
      std::replace_if(
          text.begin(), text.end(), [](const char c) { return (c & 0x80) != 0; }, '?');
    return text;
  }

  std::string shell_word(const std::string &text)
  {
    std::string quoted;
    bool is_plain = !text.empty();
    for (const char c : text)
    {
      is_plain &= std::isalnum(c & 0xff) != 0 || std::string("/._-+").find(c) != std::string::npos;
      quoted += c == '\'' ? R"('\'')" : std::string(1, c);
    }
    return is_plain ? text : '\'' + quoted + '\'';
  }
} // namespace rkdleg::internal
