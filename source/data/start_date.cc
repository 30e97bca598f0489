#include "data/start_date.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  Date read_start_date(Parameters &parameters)
  {
    const std::string name = start_date_name;
    resolve_auto(parameters, name);
    const std::optional<WrittenDate> written = parse_date(parameters.text(name));
    // Fewer digits could be a day, or a year of this century.
    const bool is_date = written && written->span > 0 && parameters.text(name).find('-') == 4 &&
                         exists(written->date, Calendar::gregorian);
    const std::optional<Date> date =
        is_date ? date_at(seconds_of(written->date, Calendar::gregorian) - written->zone,
                          Calendar::gregorian)
                : std::nullopt;
    if (!date)
      parameters.reject(
          name,
          R"(which is not a date. Write year-month-day, as in "2000-01-31" or "2000-01-31 12:00".)");
    return *date;
  }
} // namespace rkdleg::internal
