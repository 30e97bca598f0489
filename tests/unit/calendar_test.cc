#include "data/time_units.h"

#include <gtest/gtest.h>

#include <ctime>
#include <fstream>
#include <random>
#include <sstream>

namespace rkdleg::internal::calendar_test
{
  std::string date_of(const double value, const std::string &units,
                      const std::string &calendar = "")
  {
    const std::optional<TimeUnits> time = TimeUnits::parse(units, calendar_named(calendar));
    const std::optional<Date> date = time ? time->date_of(value) : std::nullopt;
    return date ? date_text(*date) : "none";
  }

  TEST(Calendar, GregorianDatesAreThoseOfTheCLibrary)
  {
    std::mt19937_64 random(11);
    for (int k = 0; k < 2000; ++k)
    {
      const std::time_t seconds =
          std::uniform_int_distribution<std::time_t>(-60'000'000'000, 250'000'000'000)(random);
      std::tm parts = {};
      ::gmtime_r(&seconds, &parts);
      const Date date = {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                         3600. * parts.tm_hour + 60 * parts.tm_min + parts.tm_sec};
      ASSERT_EQ(
          date_of(static_cast<double>(seconds), "seconds since 1970-1-1", "proleptic_gregorian"),
          date_text(date));
    }
  }

  TEST(Calendar, EachCalendarHasItsOwnDays)
  {
    EXPECT_EQ(date_of(59, "days since 1900-01-01"), "1900-03-01");
    EXPECT_EQ(date_of(59, "days since 1900-01-01", "julian"), "1900-02-29");
    EXPECT_EQ(date_of(59, "days since 2000-01-01", "noleap"), "2000-03-01");
    EXPECT_EQ(date_of(59, "days since 2001-01-01", "366_day"), "2001-02-29");
    EXPECT_EQ(date_of(59 + 3600, "days since 2001-01-01", "360_day"), "2011-02-30");
    EXPECT_EQ(date_of(0, "days since 2001-02-30"), "none");
    EXPECT_EQ(date_of(0, "days since 2001-01-01", "none"), "none");
  }

  TEST(Calendar, TheStandardOneSkipsTenDaysIn1582)
  {
    EXPECT_EQ(date_of(1, "days since 1582-10-04"), "1582-10-15");
    EXPECT_EQ(date_of(-1, "days since 1582-10-15"), "1582-10-04");
    EXPECT_EQ(date_of(1, "days since 1582-10-04", "proleptic_gregorian"), "1582-10-05");
    EXPECT_FALSE(exists({1582, 10, 10}, Calendar::standard));
    // Julian day numbers: 1721424 is 1 January of the year 1, and 2432552 is 1 January 1948.
    EXPECT_EQ(date_of(24. * (2432552 - 1721424), "hours since 1-1-1 00:00:0.0"), "1948-01-01");
  }

  /// The IERS's list has the seconds from 1900 without leap seconds, and the lead of TAI from then.
  TEST(Calendar, LeapSecondsAreThoseOfTheTimeZoneDatabase)
  {
    std::ifstream list("/usr/share/zoneinfo/leap-seconds.list");
    const double until_1972 = 86400. * (72 * 365 + 17);
    unsigned int count = 0;
    for (std::string line; std::getline(list, line);)
      if (double seconds = 0, lead = 0; std::istringstream(line) >> seconds >> lead && lead > 10)
      {
        const std::string units = "seconds since 1972-1-1";
        const double plain = seconds - until_1972, elapsed = plain + lead - 10;
        EXPECT_EQ(date_of(elapsed, units, "utc"), date_of(plain, units));
        EXPECT_EQ(date_of(elapsed - 2, units, "utc"), date_of(plain - 1, units));
        EXPECT_EQ(date_of(elapsed - 1, units, "utc"), date_of(plain - 86400, units) + "T23:59:60");

        const Date atomic =
            TimeUnits::parse(units, calendar_named("tai")).value().date_of(plain + lead).value();
        EXPECT_EQ(atomic.second, lead);
        EXPECT_EQ(date_text(in_gregorian({atomic, Calendar::tai}).value()), date_of(plain, units));
        ++count;
      }
    EXPECT_GE(count, 27U);
    EXPECT_EQ(date_of(1, "seconds since 2016-12-31 23:59:60", "utc"), "2017-01-01");
    EXPECT_EQ(date_of(1, "seconds since 2017-12-31 23:59:60", "utc"), "none");
    EXPECT_EQ(date_of(1, "seconds since 2016-12-31 23:59:60"), "none");
  }

  TEST(Calendar, AFileMayDefineItsOwnMonths)
  {
    using Numbers = std::vector<double>;
    const auto after = [](const double days, const std::string &name, const Numbers &lengths,
                          const Numbers &leap_year = {}, const Numbers &leap_month = {})
    {
      const auto time =
          TimeUnits::parse("days since 1-1-1", calendar_from(name, lengths, leap_year, leap_month));
      return time ? date_text(time->date_of(days).value()) : "none";
    };
    const Numbers own = {34, 31, 32, 30, 29, 27, 28, 28, 28, 32, 32, 34}, // 365 days
        usual = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    for (const char *const name : {"", "126 kyr B.P.", "standard"})
      EXPECT_EQ(after(8 * 365 + 33, name, own), "0009-01-34") << name;
    EXPECT_EQ(after(34 + 31, "", own, {2001}), "0001-02-32");
    EXPECT_EQ(after(34 + 31, "", own, {2002}), "0001-03-01");
    EXPECT_EQ(after(2 * 365, "", own, {-2}, {12}), "0002-12-35");
    EXPECT_EQ(after(400 * 365 + 100, "", own, {3}, {7}), "0401-01-01");
    EXPECT_EQ(after(5000 * 120 + 119, "", Numbers(12, 10)), "5001-12-10");
    EXPECT_EQ(after(4 * 365, "", usual), "0005-01-01");
    EXPECT_EQ(after(4 * 365, "standard", usual), "0004-12-31");
    for (const Numbers &wrong : {Numbers(11, 30), Numbers(12, 0), Numbers(12, 30.5)})
      EXPECT_EQ(after(0, "", wrong), "none");
    EXPECT_EQ(after(0, "", own, {1}, {13}), "none");
  }

  TEST(Calendar, UnitsAreReadAsFilesSpellThem)
  {
    EXPECT_EQ(date_of(90, "Minutes since 2020-02-28T23:00:00Z"), "2020-02-29T00:30");
    EXPECT_EQ(date_of(0, "seconds since 1992-10-8 15:15:42.2 -6:00"), "1992-10-08T21:15:42");
    EXPECT_EQ(date_of(1, "hour since 1980-01-14 14:00:00 UTC"), "1980-01-14T15:00");
    EXPECT_EQ(date_of(0, "days since 2000-01-01 00:00:00+0530"), "1999-12-31T18:30");
    EXPECT_EQ(date_of(1.5e9, "nanoseconds since 2000-01-01 00:00:00.5"), "2000-01-01T00:00:02");
    EXPECT_EQ(date_of(13.5, "months since 1958-1-1"), "1959-02-15");
    EXPECT_EQ(date_of(-1, "months since 1958-1-15"), "1957-12-15");
    EXPECT_EQ(date_of(20230115.75, "day as %Y%m%d.%f"), "2023-01-15T18:00");
    for (const char *const units : {"days", "month", "m since 2000-1-1", "days since yesterday"})
      EXPECT_EQ(date_of(1, units), "none") << units;
    EXPECT_EQ(date_of(1e30, "days since 2000-1-1"), "none");
  }

  TEST(Calendar, OtherTextIsNoDate)
  {
    for (const char *const text : {"", "2023", "1e-3", "15/01/2023", "2023-13-01", "2023-01-00",
                                   "2023-01-15T25:00", "2023-01-15T12:00 noon", "12023-01-15"})
      EXPECT_FALSE(parse_date(text)) << text;
  }
} // namespace rkdleg::internal::calendar_test
