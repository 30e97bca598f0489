// A line of Select, and then the units and the calendar of a time axis. The selection is refused or
// picks a slice that exists, and the words for that slice pick it again.
// Sources: base/calendar.cc base/text.cc base/units.cc data/selection.cc data/slice_axis.cc
// Sources: data/time_units.cc data/unit_factor.cc
#include "data/selection.h"
#include "base/units.h"
#include "require.h"

#include <array>
#include <sstream>

namespace rkdleg::fuzz::selection
{
  using namespace internal;

  void check_date(const std::string &text, const Calendar calendar)
  {
    const std::optional<WrittenDate> written = parse_date(text);
    if (!written || !exists(written->date, calendar))
      return;
    const Date date = {written->date.year, written->date.month, written->date.day,
                       static_cast<double>(static_cast<int>(written->date.second) % 86400)};
    const std::optional<Date> same = date_at(seconds_of(date, calendar), calendar);
    require(same && date_text(*same) == date_text(date), "a date comes back from its seconds");
  }

  void check_axis(Selection &selection, const SliceAxis &axis)
  {
    const std::size_t index = selection.pick(axis);
    require(index < std::max<std::size_t>(axis.length, 1), "the slice exists");
    if (axis.length == 0)
      return require(!selection.problem().empty(), "an empty axis is refused");

    // Slices less than a second apart have the same date.
    Selection again(axis.words_for(index));
    require((again.pick(axis) == index && again.problem().empty()) ||
                again.problem().find("picks several") != std::string::npos,
            "the words for a slice pick it");
  }

  void check(const std::string &text)
  {
    std::array<std::string, 3> lines;
    std::istringstream stream(text);
    for (std::string &line : lines)
      std::getline(stream, line);
    const auto &[select, units, calendar] = lines;
    check_date(select, calendar_named(calendar).value_or(Calendar::standard));

    std::optional<Selection> selection;
    try
    {
      selection.emplace(select);
    }
    catch (const Complaint &)
    {
      return;
    }
    for (const SliceAxis &axis :
         std::vector<SliceAxis>{{{"time"},
                                 5,
                                 {-1e7, 0, 6, 348.5, 20230115.5},
                                 false,
                                 units,
                                 TimeUnits::parse(units, calendar_named(calendar))},
                                {{"plev", "level"}, 3, {85000, 50000, 0.1F}, true, "Pa"},
                                {{"member"}, 4},
                                {{"empty"}, 0}})
      check_axis(*selection, axis);
    try
    {
      selection->require_all_used();
    }
    catch (const Complaint &)
    {
      // It names a dimension that is not there.
    }
  }
} // namespace rkdleg::fuzz::selection

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  rkdleg::fuzz::selection::check({data, data + size});
  return 0;
}
