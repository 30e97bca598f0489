#include "base/units.h"
#include "base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace rkdleg::internal
{
  namespace
  {
    struct Unit
    {
      double seconds;
      std::vector<std::string> names;
    };

    const std::array<Unit, 4> units = {{{86400, {"d", "day", "days"}},
                                        {3600, {"h", "hr", "hrs", "hour", "hours"}},
                                        {60, {"min", "mins", "minute", "minutes"}},
                                        {1, {"s", "sec", "secs", "second", "seconds"}}}};
  } // namespace

  double parse_number(const std::string &text)
  {
    std::string digits = folded(text);
    if (digits.find(',') != std::string::npos)
      throw Complaint("which has a comma, and that could mark decimals or thousands. Write a "
                      "decimal point, and no separators: 1234.5.");
    std::replace(digits.begin(), digits.end(), 'd', 'e');
    if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-')
      digits.erase(0, 1);

    double value = 0;
    const char *const end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value))
      throw Complaint("which is not a number. Write it in digits, with no unit.");
    return value;
  }

  double parse_duration(const std::string &text)
  {
    const std::string words = folded(text);
    const std::size_t length = words.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1;
    const std::string number = trimmed(words.substr(0, length)), unit = words.substr(length);

    // "1d12h" is not 1e12 hours.
    const std::size_t d = number.find('d');
    if (number.empty() || number.find_first_not_of("0123456789.,+-ed") != std::string::npos ||
        (d != std::string::npos && number.compare(d, 2, "d-") != 0))
      throw Complaint(R"(which is not a duration. Write one number and one unit, as in "36 h".)");

    const double count = parse_number(number);
    if (count < 0)
      throw Complaint("which is negative. Write a duration of 0 or more.");
    if (unit.empty() && count == 0)
      return 0;
    if (unit.empty())
      throw Complaint("which has no unit. Write " + in_quotes(number + " days") + " or " +
                      in_quotes(number + " s") + ".");
    for (const Unit &known : units)
      if (std::count(known.names.begin(), known.names.end(), unit) > 0)
      {
        if (count * known.seconds > 1e12)
          throw Complaint("which is longer than the limit of 1e12 s. Write a shorter time.");
        return std::abs(count) * known.seconds; // "-0 s" would be printed with its sign
      }
    throw Complaint("which has the unknown unit " + in_quotes(unit) + ". Write s, min, h or d.");
  }

  std::string exact_duration_text(const double seconds)
  {
    for (const Unit &unit : units)
      if (std::fmod(seconds, unit.seconds) == 0)
        return exact_text(seconds / unit.seconds) + " " + unit.names[0];
    return exact_text(seconds) + " s";
  }

  std::string duration_text(const double seconds)
  {
    for (const Unit &unit : units)
      if (seconds >= unit.seconds)
        return rounded_text(seconds / unit.seconds) + " " + unit.names[0];
    return rounded_text(seconds, 2) + " s";
  }

  std::string bytes_text(const double bytes)
  {
    if (bytes >= 999.5e9)
      return rounded_text(bytes / 1e12, 3) + " TB";
    return bytes >= 999.5e6 ? rounded_text(bytes / 1e9, 3) + " GB"
                            : rounded_text(bytes / 1e6, 3) + " MB";
  }
} // namespace rkdleg::internal
