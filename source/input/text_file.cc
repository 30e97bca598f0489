#include "input/text_file.h"
#include "base/text.h"

#include <rkdleg/base/errors.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>

namespace rkdleg::internal
{
  namespace
  {
    template <typename Unit>
    std::string from_wide(const std::string &bytes, const bool big_endian)
    {
      std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
      for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i)
      {
        const std::size_t place =
            big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
        units[i / sizeof(Unit)] |= static_cast<Unit>(static_cast<unsigned char>(bytes[i]))
                                   << (8 * place);
      }
      return boost::locale::conv::utf_to_utf<char>(units);
    }

    /// Without a mark, the zeros of the first character, which is ASCII, show the encoding.
    std::string to_utf8(const std::string &bytes)
    {
      const auto is_zero = [&](const std::size_t i) { return i < bytes.size() && bytes[i] == 0; };
      if (is_zero(0) && is_zero(1))
        return from_wide<char32_t>(bytes, true);
      if (is_zero(2) && is_zero(3))
        return from_wide<char32_t>(bytes, false);
      if (is_zero(0) || bytes.rfind("\xfe\xff", 0) == 0)
        return from_wide<char16_t>(bytes, true);
      if (is_zero(1) || bytes.rfind("\xff\xfe", 0) == 0)
        return from_wide<char16_t>(bytes, false);
      return bytes;
    }

    void replace_all(std::string &text, const std::string &old_text, const std::string &new_text)
    {
      for (std::size_t at = 0; (at = text.find(old_text, at)) != std::string::npos;
           at += new_text.size())
        text.replace(at, old_text.size(), new_text);
    }
  } // namespace

  std::vector<std::string> decode_lines(const std::string &bytes)
  {
    const std::string text = to_utf8(bytes);
    std::vector<std::string> lines(1);
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text.compare(i, 2, "\r\n") == 0 || text.compare(i, 3, "\r\r\n") == 0 || text[i] == '\x1a')
        continue;
      else if (text[i] == '\r' || text[i] == '\n')
        lines.emplace_back();
      else
        lines.back() += text[i];
    for (std::string &line : lines)
      replace_all(line, "\ufeff", "");
    return lines;
  }

  std::string with_plain_punctuation(const std::string &text)
  {
    constexpr std::array<std::array<const char *, 2>, 15> replacements = {{{"\t", " "},
                                                                           {"\n", " "},
                                                                           {"\r", " "},
                                                                           {"\u00a0", " "},
                                                                           {"\u2007", " "},
                                                                           {"\u2009", " "},
                                                                           {"\u202f", " "},
                                                                           {"\u3000", " "},
                                                                           {"\u200b", ""},
                                                                           {"\u2212", "-"},
                                                                           {"\u2013", "-"},
                                                                           {"\u201c", "\""},
                                                                           {"\u201d", "\""},
                                                                           {"\u2018", "'"},
                                                                           {"\u2019", "'"}}};
    std::string result = text;
    for (const auto &[fancy, plain] : replacements)
      replace_all(result, fancy, plain);
    if (!is_utf8(result))
      std::replace(result.begin(), result.end(), '\xa0',
                   ' '); // the same space in all Latin code pages
    return result;
  }

  std::string as_one_line(const std::string &value, const std::string &subject)
  {
    if (!is_utf8(value))
      return value; // Parameters::set() refuses a legacy code page

    namespace utf = boost::locale::utf;
    std::string line;
    for (auto next = value.begin(); next != value.end();)
    {
      const auto first = next;
      const utf::code_point code = utf::utf_traits<char>::decode(next, value.end());
      if (!utf::is_valid_codepoint(code))
        throw InputError(subject + " holds a code that is no character of Unicode. Type the value "
                                   "anew, and save it as UTF-8.");
      if (code >= '\n' && code <= '\r')
        line += ' ';
      else if (code < ' ' && code != '\t')
        throw InputError(subject + " holds a control character, of code " + std::to_string(code) +
                         ". Remove it.");
      else if (code != 0xfeff)
        line.append(first, next);
    }
    return line;
  }
} // namespace rkdleg::internal
