#include "../message_of.h"
#include "parameter_support.h"

namespace rkdleg::internal::parameter_types_test
{
  using namespace parameter_support;
  using testing::IsSubstring;
  using tests::message_of;

  TEST(ParameterTypes, GiveTheGettersTheirRangesAndOptions)
  {
    Parameters parameters = sample();
    parameters.set("Mesh/Cells per edge", "2048");
    parameters.set("Run/Space", "q");
    parameters.set("Run/Formats", "UGRID, vtu, ugrid");
    EXPECT_EQ(parameters.integer("Mesh/Cells per edge"), 2048);
    EXPECT_EQ(parameters.choice("Run/Space"), "Q");
    EXPECT_EQ(parameters.choices("Run/Formats"), (std::vector<std::string>{"ugrid", "vtu"}));

    parameters.set("Mesh/Cells per edge", "2049");
    parameters.set("Run/Step", "0", "here");
    parameters.set("Run/Space", "cubic");
    EXPECT_EQ(message_of<InputError>([&] { parameters.integer("Mesh/Cells per edge"); }),
              "set(): Mesh/Cells per edge is \"2049\", which is out of range. It must be at least "
              "1 and at most 2048.");
    EXPECT_EQ(message_of<InputError>([&] { parameters.number("Run/Step"); }),
              "here: Run/Step is \"0\", which is out of range. It must be above 0.");
    EXPECT_EQ(message_of<InputError>([&] { parameters.choice("Run/Space"); }),
              "set(): Run/Space is \"cubic\", which is not known. Choose from auto, P, Q.");
  }

  TEST(ParameterTypes, YieldToTheRangeThatAGetterIsGiven)
  {
    Parameters parameters = sample();
    parameters.declare("Plug-in/Speed", "-1d2", "Without a type.");
    parameters.set("Mesh/Cells per edge", "5000");
    EXPECT_EQ(parameters.integer("Mesh/Cells per edge", 1, 9999), 5000);
    EXPECT_EQ(parameters.number("Mesh/Cells per edge", {}), 5000);
    EXPECT_EQ(parameters.number("Plug-in/Speed"), -100);
    const Range range = {-100, 0, false};
    EXPECT_PRED_FORMAT2(IsSubstring, "above -100",
                        message_of<InputError>([&] { parameters.number("Plug-in/Speed", range); }));
    EXPECT_PRED_FORMAT2(IsSubstring, "ParameterType::integer",
                        message_of<std::logic_error>([&] { parameters.integer("Plug-in/Speed"); }));
    EXPECT_PRED_FORMAT2(IsSubstring, "ParameterType::choice",
                        message_of<std::logic_error>([&] { parameters.choice("Plug-in/Speed"); }));
  }

  TEST(ParameterTypes, SayWhatIsWrongWithADuration)
  {
    Parameters parameters = sample();
    for (const auto &[text, cause] : {std::pair{"12:00", "not a duration"},
                                      {"1d12h", "not a duration"},
                                      {"-1 d", "negative"},
                                      {"1,5 d", "comma"},
                                      {"3 m", "unknown unit \"m\""},
                                      {"1e30 d", "longer than"}})
    {
      parameters.set("Run/End", text);
      EXPECT_PRED_FORMAT2(IsSubstring, cause,
                          message_of<InputError>([&] { parameters.duration("Run/End"); }));
    }
  }

  TEST(ParameterTypes, LeaveAnUnreadValueAloneUntilAPatternMustMatchIt)
  {
    Parameters parameters = sample();
    parameters.set("Run/Exact", "perhaps");
    EXPECT_EQ(read("prm", parameters.print()).text("Run/Exact"), "perhaps");
    EXPECT_TRUE(parameters.names_in_use().empty());
    EXPECT_EQ(
        message_of<InputError>([&] { parameters.print(ParameterFormat::xml); }),
        "set(): Run/Exact is \"perhaps\", which is neither true nor false. Write one of the two.");
  }

  TEST(ParameterTypes, PrintWhatDealIIsPatternsCannotHold)
  {
    const auto declared = []
    {
      Parameters parameters;
      parameters.declare("A/Degree", "3", ParameterType::integer(1, 2), "");
      parameters.declare("A/Norm", "|x|", ParameterType::choice({"|x|", "x"}), "");
      return parameters;
    };
    Parameters parameters = declared();
    parameters.set("A/Degree", "2");
    const Parameters back = read("json", parameters.print(ParameterFormat::json), declared());
    EXPECT_EQ(back.integer("A/Degree"), 2);
    EXPECT_EQ(back.choice("A/Norm"), "|x|");
  }
} // namespace rkdleg::internal::parameter_types_test
