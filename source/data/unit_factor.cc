#include "data/unit_factor.h"
#include "base/text.h"

#include <rkdleg/base/errors.h>

#include <udunits2.h>

#include <algorithm>
#include <map>
#include <memory>

namespace rkdleg::internal
{
  namespace
  {
    std::optional<double> udunits_factor(const std::string &from, const std::string &to)
    {
      static const ut_system *const system = []
      {
        ut_set_error_message_handler(ut_ignore);
        return ut_read_xml(nullptr);
      }();
      if (system == nullptr)
        throw RunError("The database of UDUNITS is missing. Install libudunits2-data, or set "
                       "UDUNITS2_XML_PATH.");

      using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;
      const Unit source(ut_parse(system, from.c_str(), UT_UTF8), ut_free),
          target(ut_parse(system, to.c_str(), UT_UTF8), ut_free);
      const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
          ut_get_converter(source.get(), target.get()), cv_free);

      // UDUNITS also converts a unit to its reciprocal, and units with an offset.
      if (!converter || cv_convert_double(converter.get(), 0) != 0)
        return std::nullopt;
      return cv_convert_double(converter.get(), 1);
    }

    /// UDUNITS does not know these, or takes them for kilotonnes, millibarns and reciprocal
    /// milliseconds.
    std::string usual_meaning(const std::string &units)
    {
      static const std::map<std::string, std::string> usual = {
          {"gpm", "m"},       {"gp m", "m"},        {"geopotential meters", "m"},
          {"masl", "m"},      {"gpdm", "dam"},      {"geopotential metres", "m"},
          {"gpdam", "dam"},   {"kt", "knot"},       {"geopotential meter", "m"},
          {"kts", "knot"},    {"kn", "knot"},       {"geopotential metre", "m"},
          {"ms-1", "m/s"},    {"ms^-1", "m/s"},     {"ms**-1", "m/s"},
          {"mps", "m/s"},     {"kph", "km/h"},      {"mph", "mile/h"},
          {"m2s-2", "m2/s2"}, {"m^2s^-2", "m2/s2"}, {"m**2s**-2", "m2/s2"},
          {"mb", "hPa"},      {"hpa", "hPa"},       {"pa", "Pa"},
          {"kpa", "kPa"}};
      std::string text = trimmed(units);
      text.erase(std::remove_if(text.begin(), text.end(), // as in LaTeX's "m s^{-1}"
                                [](const char c) { return c == '{' || c == '}'; }),
                 text.end());
      for (const char *const datum : {" above ", " asl", " amsl", " a.s.l", " msl"})
        if (const std::size_t at = folded(text).find(datum); at != std::string::npos)
          text = folded(text).substr(0, at);
      const auto known = usual.find(folded(text));
      return known != usual.end() ? known->second : text;
    }
  } // namespace

  std::optional<double> unit_factor(const std::string &from, const std::string &to)
  {
    const std::optional<double> factor = udunits_factor(usual_meaning(from), usual_meaning(to));
    return factor ? factor : udunits_factor(folded(from), usual_meaning(to)); // as in "M/S"
  }
} // namespace rkdleg::internal
