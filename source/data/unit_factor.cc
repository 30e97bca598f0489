#include "data/unit_factor.h"
#include "base/text.h"

#include <rkdleg/base/errors.h>

#include <udunits2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <regex>

namespace rkdleg::internal
{
  namespace
  {
    using UdUnit = std::unique_ptr<ut_unit, decltype(&ut_free)>;
    using UdConverter = std::unique_ptr<cv_converter, decltype(&cv_free)>;

    /// Null if UDUNITS does not know it.
    UdUnit unit_named(const std::string &text)
    {
      static const ut_system *const system = []
      {
        ut_set_error_message_handler(ut_ignore);
        return ut_read_xml(nullptr);
      }();
      if (system == nullptr)
        throw RunError("The database of UDUNITS is missing. Install libudunits2-data, or set "
                       "UDUNITS2_XML_PATH.");
      return {ut_parse(system, text.c_str(), UT_UTF8), ut_free};
    }

    std::optional<double> udunits_factor(const std::string &from, const std::string &to)
    {
      const UdConverter converter(ut_get_converter(unit_named(from).get(), unit_named(to).get()),
                                  cv_free);

      // UDUNITS also converts a unit to its reciprocal, and units with an offset.
      if (!converter || cv_convert_double(converter.get(), 0) != 0)
        return std::nullopt;
      return cv_convert_double(converter.get(), 1);
    }

    /// From UDUNITS's product of powers, such as "m-2.kg.s-1".
    std::string readable_unit(const std::string &product)
    {
      static const std::map<std::string, std::string> named = {
          {"m-1.kg.s-2", "Pa"}, {"kg.s-3", "W/m^2"}, {"kg.s-2", "J/m^2"}, {"1", ""}};
      if (const auto known = named.find(product); known != named.end())
        return known->second;
      std::array<std::vector<std::string>, 2> sides;
      for (const std::string &factor : split(product, '.'))
      {
        const std::size_t end = std::min(factor.find_first_of("-0123456789"), factor.size());
        const int power = end < factor.size() ? std::atoi(&factor[end]) : 1;
        sides[power < 0 ? 1 : 0].push_back(
            factor.substr(0, end) +
            (std::abs(power) > 1 ? "^" + std::to_string(std::abs(power)) : ""));
      }
      const std::string below = join(sides[1], " ");
      return (sides[0].empty() ? "1" : join(sides[0], " ")) + (sides[1].empty() ? ""
                                                               : sides[1].size() == 1
                                                                   ? "/" + below
                                                                   : "/(" + below + ")");
    }

    std::optional<ToSi> udunits_to_si(const std::string &units)
    {
      // A definition is a product of the base units, perhaps after a factor and before an origin.
      const UdUnit source = unit_named(units);
      std::array<char, 200> definition = {};
      if (!source ||
          ut_format(source.get(), definition.data(), definition.size() - 1, UT_DEFINITION) <= 0)
        return std::nullopt;
      const std::string product = split(split(definition.data(), '@').front(), ' ').back();

      // No forcing is electric: such units are misread, as C is for the coulomb. Logarithmic ones
      // have brackets, and dates a time zone.
      if (product.find_first_of("A()") != std::string::npos ||
          std::string(definition.data()).find("UTC") != std::string::npos)
        return std::nullopt;
      const UdUnit target = unit_named(product);
      const UdConverter converter(ut_get_converter(source.get(), target.get()), cv_free);
      if (!converter)
        return std::nullopt;
      // A large value keeps the factor's digits beside an offset.
      const double offset = cv_convert_double(converter.get(), 0), far = 0x1p40,
                   factor = (cv_convert_double(converter.get(), far) - offset) / far;
      return std::isnormal(factor) ? std::optional(ToSi{factor, offset, readable_unit(product)})
                                   : std::nullopt;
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

    /// The same for any quantity. All that follows a slash divides, as it does to a reader of mm/3h
    /// or kg/m2 s, and does not to UDUNITS.
    std::string meaning_of_any(const std::string &units)
    {
      static const std::vector<std::pair<std::string, std::vector<std::string>>> spellings = {
          {"degC", {"deg c", "degrees c", "degrees celsius"}},
          {"K", {"deg k", "degrees k"}},
          {"m", {"m of water equivalent"}},
          {"Pa", {"n/m2", "n/m^2"}},
          {"W/m2", {"w/m2", "w/m^2"}},
          {"1",
           {"", "(0 - 1)", "(0-1)", "~", "-", "none", "fraction", "dimensionless", "unitless"}}};
      for (const auto &[meaning, words] : spellings)
        if (std::count(words.begin(), words.end(), folded(units)) > 0)
          return meaning;
      std::string text = usual_meaning(units);
      if (text.size() > 100 || text.find('(') != std::string::npos)
        return text;
      static const std::regex per_span(R"( (\d+) ?([a-z]+)(\^|\*\*)?-1)");
      const std::vector<std::string> parts =
          split(std::regex_replace(text, per_span, " ($1 $2)^-1"), '/');
      return parts.size() > 1 ? "(" + join(parts, ")/(") + ")" : join(parts);
    }
  } // namespace

  std::optional<double> unit_factor(const std::string &from, const std::string &to)
  {
    const std::optional<double> factor = udunits_factor(usual_meaning(from), usual_meaning(to));
    return factor ? factor : udunits_factor(folded(from), usual_meaning(to)); // as in "M/S"
  }

  std::optional<ToSi> conversion_to_si(const std::string &units)
  {
    const std::optional<ToSi> found = udunits_to_si(meaning_of_any(units));
    return found ? found : udunits_to_si(meaning_of_any(folded(units)));
  }
} // namespace rkdleg::internal
