#include "../message_of.h"
#include "base/text.h"
#include "base/units.h"
#include "input/parameter_file.h"
#include "input/quoting.h"
#include "support.h"

#include <rkdleg/base/errors.h>

#include <fstream>

namespace rkdleg::internal::parameters_test
{
  Parameters with_value(const std::string &value)
  {
    Parameters parameters;
    parameters.declare("Section/Some name", "", "");
    parameters.set("Section/Some name", value, "test");
    return parameters;
  }

  std::string value_read_from(const std::string &bytes)
  {
    const std::string path = testing::TempDir() + "rkdleg_" + std::to_string(::getpid()) + ".prm";
    std::ofstream(path, std::ios::binary) << bytes;
    Parameters parameters = with_value("unset");
    read_parameter_file(path, parameters);
    std::filesystem::remove(path);
    return parameters.text("Section/Some name");
  }

  TEST(Numbers, AreReadAsPeopleWriteThem)
  {
    for (const std::string text : {"0.001", ".001", "+1e-3", "1E-3", "1d-3", "1.D-03", " 1e-3 "})
      EXPECT_EQ(parse_number(text), 0.001) << text;
    for (const std::string text :
         {"", "0,5", "1,000", "1 000", "nan", "inf", "1e999", "3 m", "0x10", "+-1", "1.2.3"})
      EXPECT_THROW(parse_number(text), Complaint) << text;
  }

  TEST(Durations, NeedOneUnit)
  {
    for (const std::string text :
         {"1.5 d", "1.5d", "1.5 Days", "36h", "2160 min", "1.296e5 s", "15d-1 days"})
      EXPECT_EQ(parse_duration(text), 129600) << text;
    EXPECT_EQ(parse_duration("0"), 0);
    EXPECT_EQ(exact_duration_text(parse_duration("-0 s")), "0 d");
    for (const std::string text :
         {"6", "d", "-1 d", "1d12h", "1 d 12 h", "1,5 d", "3 m", "12:00", "1e30 d", ""})
      EXPECT_THROW(parse_duration(text), Complaint) << text;
  }

  TEST(Durations, ComeBackExactlyFromTheirText)
  {
    Random random;
    for (unsigned int trial = 0; trial < 1000; ++trial)
    {
      const double seconds = trial % 2 == 0 ? std::exp(random(-20, 25)) : 600. * trial;
      ASSERT_EQ(parse_duration(exact_duration_text(seconds)), seconds);
    }
  }

  TEST(ParameterFiles, GiveBackAnyValueThatTheyPrint)
  {
    const std::vector<std::string> pieces = {"a", " ",      "#",      "\"",     "'",   "\\",
                                             "=", "\u00e9", "\u00a0", "\u2013", "<&>", "\t"};
    Random random;
    for (unsigned int trial = 0; trial < 500; ++trial)
    {
      std::string value;
      for (unsigned int k = 0; k < trial % 7; ++k)
        value += pieces[static_cast<std::size_t>(random(0, 12))];
      ASSERT_EQ(value_read_from(with_value(value).print()), value);
    }
  }

  TEST(ParameterFiles, JoinContinuedLines)
  {
    for (const std::string end : {"\\\n", "\\\r\n", "\\ \n", "\\\t \r\n", "\\\r", "\\ # why\n"})
      EXPECT_EQ(value_read_from("subsection Section\nset Some name = 1 + " + end + "   2\nend"),
                "1 + 2")
          << end;
    EXPECT_EQ(value_read_from("# in C:\\\nset Section/Some name = 3"), "3");
  }

  TEST(ParameterFiles, EndAValueAtItsComment)
  {
    for (const auto &[written, value] :
         std::map<std::string, std::string>{{"today's run # it's new", "today's run"},
                                            {"5\" disk # or 3\"", "5\" disk"},
                                            {"'90s run # it's old", "'90s run"},
                                            {"it's \\\n  new # isn't it", "it's new"},
                                            {"a = 'b # c'", "a = 'b"},
                                            {"'run #1' # it's new", "run #1"},
                                            {"\"today's #1\"# \"new\"", "today's #1"},
                                            {"\u00a0\"run #1\"\u00a0# new", "run #1"},
                                            {"\u201crun #1\u201d # \u201cnew\u201d", "run #1"},
                                            {"\u2018run #1\u2019 # it\u2019s new", "run #1"},
                                            {"\"runs\\\" # a folder", "runs\\"}})
      EXPECT_EQ(value_read_from("set Section/Some name = " + written + "\n"), value) << written;
  }

  TEST(ParameterFiles, DoNotContinueALineWithAStatement)
  {
    for (const std::string end : {"\\\n", " \\ # why\n", "\\\\\n\n"})
      for (const std::string next : {"set Section/Some name = 2", " SET Section/\\\nSome name = 2",
                                     "subsection Section", "End # of it", "include other.prm"})
      {
        const std::string message = tests::message_of<InputError>(
            [&] { value_read_from("\nset Section/Some name = runs" + end + next); });
        EXPECT_PRED_FORMAT2(testing::IsSubstring, ".prm:2: ", message) << end << next;
        EXPECT_PRED_FORMAT2(testing::IsSubstring, "forward slashes", message) << end << next;
      }
    for (const std::string next : {"end of it", "settings=2", "set", "included"})
      EXPECT_EQ(value_read_from("set Section/Some name = the \\\n" + next), "the " + next);
    EXPECT_EQ(value_read_from("\\\nset Section/Some name = runs\\\n\n"), "runs");
  }

  TEST(ParameterFiles, NameATerminalsColourCodeAsTheFault)
  {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, ":1: the line holds a control character, of code 27",
                        tests::message_of<InputError>(
                            [] { value_read_from("\x1b[32mset Section/Some name = 1"); }));
  }

  TEST(Suggestions, FindTheLikelyName)
  {
    const std::vector<std::string> names = {"Degree", "Cells per edge", "Flux", "Form"};
    EXPECT_EQ(closest("Degere", names), "Degree");
    EXPECT_EQ(closest("cells", names), "Cells per edge");
    EXPECT_EQ(closest("Viscosity", names), std::nullopt);
  }
} // namespace rkdleg::internal::parameters_test
