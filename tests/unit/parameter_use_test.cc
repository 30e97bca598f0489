#include "../message_of.h"
#include "input/parameter_use.h"
#include "input/paths.h"
#include "parameter_support.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal::parameter_use_test
{
  namespace fs = std::filesystem;
  using parameter_support::sample;

  TEST(ParameterUse, OnlyWhatIsChangedAndUnreadIsReported)
  {
    Parameters parameters = sample();
    for (const auto &[name, value] :
         std::map<std::string, std::string>{{"Mesh/Cells per edge", "1.6e1"},
                                            {"Mesh/Inner part/Share", "5d-1"},
                                            {"Run/End", "24 hours"},
                                            {"Run/Exact", "No"},
                                            {"Run/Step", "AUTO"},
                                            {"Run/Space", "Q"}})
      parameters.set(name, value);
    parameters.choice("Run/Space");
    EXPECT_EQ(unused_settings(parameters), std::vector<std::string>());

    parameters.set("Run/End", "soon", "a.prm:3");
    set_aside(parameters, "Run/Space", "there is none");
    EXPECT_EQ(
        unused_settings(parameters),
        (std::vector<std::string>{
            R"(a.prm:3: Run/End is "soon", but this run does not use it.)",
            R"(set(): Run/Space is "Q", but this run does not use it, since there is none.)"}));
    EXPECT_EQ(unused_settings(parameters, {"Mesh/"}), std::vector<std::string>());
  }

  TEST(ParameterUse, AProgramKeepsANameThatTheLibraryHasGained)
  {
    Parameters parameters = default_parameters();
    parameters.declare("Topography/Units", "furlongs", "The program's own.");
    resolve_added(parameters, "Topography/Units", "m");
    EXPECT_FALSE(is_stated(parameters, "Topography/Units"));
    EXPECT_EQ(parameters.text("Topography/Units"), "furlongs");

    Parameters earlier = sample();
    declare_added(earlier, "Run/Note", ParameterType::text(), "");
    earlier.set("Run/Note", "mine");
    EXPECT_FALSE(is_stated(earlier, "Run/Note"));
  }

  struct Paths : testing::Test
  {
    Paths()
    {
      for (const char *const name :
           {"a.nc", "b.nc", "a.nc, b", "$X/c.nc", "1,2/d.nc", "caf\xe9/e.nc"})
      {
        fs::create_directories((folder / name).parent_path());
        std::ofstream(folder / name) << "";
      }
      ::setenv("RKDLEG_DATA", folder.c_str(), 1);
    }
    ~Paths() override { fs::remove_all(folder); }

    std::string found(const std::string &text)
    {
      parameters.set("Run/File", text, "here", folder);
      std::string names;
      for (const fs::path &file : input_files(parameters, "Run/File"))
        names += "<" + file.lexically_relative(folder).string() + ">";
      return names;
    }

    std::string refusal(const std::string &text)
    {
      return tests::message_of<InputError>([&] { found(text); });
    }

    const fs::path folder = testing::TempDir() + "rkdleg_paths_" + std::to_string(::getpid());
    Parameters parameters = sample();
  };

  TEST_F(Paths, WhatExistsIsTakenAsTyped)
  {
    EXPECT_EQ(found("a.nc, b"), "<a.nc, b>");
    EXPECT_EQ(found("$X/c.nc"), "<$X/c.nc>");
    EXPECT_EQ(found("caf\xe9/e.nc"), "<caf\xe9/e.nc>");
  }

  TEST_F(Paths, AListIsSplitAndExpandedAndReadsBackAsResolved)
  {
    const std::string expected = "<b.nc><1,2/d.nc><a.nc>";
    EXPECT_EQ(found("${RKDLEG_DATA}/b.nc,1,2/d.nc , \"a.nc\", $RKDLEG_DATA/a.nc,"), expected);
    EXPECT_EQ(found(parameters.text("Run/File")), expected);
  }

  TEST_F(Paths, EachFaultHasItsCause)
  {
    for (const auto &[text, cause] : std::map<std::string, std::string>{
             {"a.nc, z.nc", "no file " + (folder / "z.nc").string() + "."},
             {"$RKDLEG_UNSET/a.nc", "the variable RKDLEG_UNSET is empty or not set"},
             {"${RKDLEG_DATA/a.nc", "Write ${NAME}"},
             {"data\\d.nc", "with a slash"},
             {"*.nc", "Wildcards are not expanded"},
             {"$X", "is a directory"},
             {"th\xe9/e.nc", "unknown code page"}})
      EXPECT_NE(refusal(text).find(cause), std::string::npos) << refusal(text);
  }
} // namespace rkdleg::internal::parameter_use_test
