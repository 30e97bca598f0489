#include "../message_of.h"
#include "base/units.h"
#include "data/selection.h"
#include "data/unit_factor.h"

#include <gtest/gtest.h>

namespace rkdleg::internal::selection_test
{
  SliceAxis times(const std::vector<double> &values, const std::string &units,
                  const std::string &calendar = "", const bool is_single = false)
  {
    return {{"time"},  values.size(), values,
            is_single, units,         TimeUnits::parse(units, calendar_named(calendar))};
  }

  const SliceAxis levels = {{"plev"}, 3, {85000, 50000, 500}, false, "Pa"},
                  hours = times({336, 342, 348, 360}, "hours since 2023-01-01");

  std::string complaint_of(const SliceAxis &axis, const std::string &value)
  {
    return tests::message_of<Complaint>([&] { axis.index_of(value); });
  }

  TEST(Selection, AValueWithUnitsIsConverted)
  {
    EXPECT_EQ(levels.index_of("500"), 2U);
    for (const char *const value :
         {"500 hPa", "500hpa", "500 mb", "50 kPa", "5e2 millibars", "0.5 bar"})
      EXPECT_EQ(levels.index_of(value), 1U) << value;
    EXPECT_EQ((SliceAxis{{"lev"}, 2, {850, 500}, true, "mb"}).index_of("50000 Pa"), 1U);
    EXPECT_EQ(hours.index_of("15 d"), 3U);
    EXPECT_EQ(complaint_of(levels, "500 m"), "is not in units like the axis's, \"Pa\"");
    EXPECT_EQ(complaint_of({{"lev"}, 1, {500}}, "500 hPa"), "has units, and the axis has none");
  }

  TEST(Selection, ADatePicksItsMomentOrTheOnlySliceWithinIt)
  {
    EXPECT_EQ(hours.index_of("2023-01-15T12:00"), 2U);
    EXPECT_EQ(hours.index_of("2023-01-15 07:00 +01:00"), 1U);
    EXPECT_EQ(hours.index_of("2023-01-15"), 0U);
    EXPECT_EQ(complaint_of(hours, "2023-01"), "picks several slices");
    EXPECT_EQ(complaint_of(hours, "2023-01-15T13"), "picks no slice");
    EXPECT_EQ(complaint_of(hours, "2023-02-30"), "is no day of the file's calendar");
    EXPECT_EQ(complaint_of(levels, "2023-01-15"), "is a date, and the axis has none");

    const SliceAxis months = times({15, 45, 59, 75}, "days since 2001-1-1", "360_day");
    EXPECT_EQ(months.index_of("2001-03"), 3U);
    EXPECT_EQ(months.index_of("2001-02-30"), 2U);
  }

  TEST(Selection, ADateIsFoundAlthoughSinglePrecisionHasRoundedIt)
  {
    // 1 January 1950 and 2000 are 18262 days apart, and floats there nearly 3 minutes.
    const SliceAxis axis =
        times({18262.F, static_cast<float>(18262 + 1. / 24)}, "days since 1950-1-1", "", true);
    EXPECT_EQ(axis.index_of("2000-01-01T01:00:00"), 1U);
  }

  TEST(Selection, ADateInUtcIsFoundWhetherOrNotItsWriterCountedLeapSeconds)
  {
    const std::string units = "seconds since 2016-12-31";
    const SliceAxis seconds = times({86399, 86400, 86401}, units, "utc");
    EXPECT_EQ(seconds.index_of("2016-12-31T23:59:60"), 1U);
    EXPECT_EQ(seconds.index_of("2017-01-01"), 2U);
    EXPECT_EQ(times({0, 86400, 2 * 86400}, units, "utc").index_of("2017-01-01"), 1U);
  }

  TEST(Selection, AllThatIsOpenIsListedTogether)
  {
    Selection selection("member=9");
    for (const SliceAxis &axis : {hours, levels, SliceAxis{{"member"}, 2}, hours})
      selection.pick(axis);
    EXPECT_EQ(
        selection.problem(),
        "but \"9\" picks no slice: member has the indices [0] to [1]. Write one of them, first "
        "or last. Also, there is more to select: time has the values 2023-01-15, "
        "2023-01-15T06:00, 2023-01-15T12:00, 2023-01-16, at the indices [0] to [3]; plev has "
        "the values 85000, 50000, 500 (Pa), at the indices [0] to [2]. Add \"time=[0], "
        "plev=[0]\", say.");
  }

  TEST(Units, SpellingsOfWeatherData)
  {
    for (const char *const units : {"m s^{-1}", "M/S", "meters/second", "m.s-1", "mps"})
      EXPECT_EQ(unit_factor(units, "m/s"), 1) << units;
    for (const char *const units : {"meters above sea level", "m ASL", "gpm", "METRES"})
      EXPECT_EQ(unit_factor(units, "m"), 1) << units;
    EXPECT_NEAR(unit_factor("mph", "m/s").value_or(0), 1609.344 / 3600, 1e-15);
    EXPECT_FALSE(unit_factor("user_z_unit", "m"));
  }
} // namespace rkdleg::internal::selection_test
