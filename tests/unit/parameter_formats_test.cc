#include "../message_of.h"
#include "../trials.h"
#include "parameter_support.h"

#include <deal.II/base/parameter_handler.h>

#include <nlohmann/json.hpp>

#include <iomanip>

namespace rkdleg::internal::parameter_formats_test
{
  using namespace parameter_support;
  using dealii::ParameterHandler;
  namespace Patterns = dealii::Patterns;

  const std::string awkward = " a \"b\" 'c' #d <&> \\ \u00e9/\u2013 ";

  /// The entries of sample(), with deal.II alone.
  void declare_plainly(ParameterHandler &handler)
  {
    handler.enter_subsection("Mesh");
    handler.declare_entry("Cells per edge", "16", Patterns::Integer(1, 2048));
    handler.enter_subsection("Inner part");
    handler.declare_entry("Share", "0.5", Patterns::Double(0, 1));
    handler.leave_subsection();
    handler.leave_subsection();
    handler.enter_subsection("Run");
    handler.declare_entry("Step", "auto");
    handler.declare_entry("End", "1 d");
    handler.declare_entry("Exact", "false", Patterns::Bool());
    handler.declare_entry("Space", "P", Patterns::Selection("auto|P|Q"));
    handler.declare_entry("Formats", "vtu", Patterns::MultipleSelection("vtu|ugrid|none"));
    handler.declare_entry("File", "", Patterns::FileName());
    handler.declare_entry("Directory", "out", Patterns::DirectoryName());
    handler.declare_entry("Note", "");
    handler.leave_subsection();
  }

  TEST(ParameterFormats, ShowTheTypesAsPatterns)
  {
    const auto json = nlohmann::json::parse(sample().print(ParameterFormat::json));
    for (const auto &[path, pattern] : std::map<std::string, std::string>{
             {"/Mesh/Cells per edge", "[Integer range 1...2048 (inclusive)]"},
             {"/Mesh/Inner part/Share", "[Double 0...1 (inclusive)]"},
             {"/Run/Step",
              "[Anything that is [Double 4.94066e-324...MAX_DOUBLE (inclusive)] or auto]"},
             {"/Run/End", "[Anything that is a duration]"},
             {"/Run/Exact", "[Bool]"},
             {"/Run/Space", "[Selection auto|P|Q ]"},
             {"/Run/Formats", "[MultipleSelection vtu|ugrid|none ]"},
             {"/Run/File", "[FileName (Type: input)]"},
             {"/Run/Directory", "[DirectoryName]"},
             {"/Run/Note", "[Anything]"}})
      EXPECT_EQ(json.at(nlohmann::json::json_pointer(path + "/pattern_description")), pattern);
    EXPECT_TRUE(
        Patterns::pattern_factory(json["Run"]["Step"]["pattern_description"].get<std::string>())
            ->match("auto"));
  }

  TEST(ParameterFormats, AreParsedByAPlainHandler)
  {
    Parameters parameters = sample();
    parameters.set("Mesh/Cells per edge", "1.2e1");
    parameters.set("Mesh/Inner part/Share", "1d-3");
    parameters.set("Run/Exact", "ON");
    parameters.set("Run/Space", "q");
    parameters.set("Run/Formats", "UGRID,,Vtu");
    parameters.set("Run/Note", awkward);
    for (const ParameterFormat format : {ParameterFormat::json, ParameterFormat::xml})
    {
      ParameterHandler handler;
      declare_plainly(handler);
      std::istringstream in(parameters.print(format));
      if (format == ParameterFormat::json)
        handler.parse_input_from_json(in);
      else
        handler.parse_input_from_xml(in);
      EXPECT_EQ(handler.get_integer({"Mesh"}, "Cells per edge"), 12);
      EXPECT_EQ(handler.get_double({"Mesh", "Inner part"}, "Share"), 0.001);
      EXPECT_EQ(handler.get({"Run"}, "Exact"), "true");
      EXPECT_EQ(handler.get({"Run"}, "Space"), "Q");
      EXPECT_EQ(handler.get({"Run"}, "Formats"), "ugrid, vtu");
      EXPECT_EQ(handler.get({"Run"}, "Note"), awkward);
    }
  }

  TEST(ParameterFormats, AreReadAsAPlainHandlerPrintsThem)
  {
    ParameterHandler handler;
    declare_plainly(handler);
    handler.enter_subsection("Mesh");
    handler.set("Cells per edge", "7");
    handler.add_action("Cells per edge", [](const std::string &) {});
    handler.declare_alias("Cells per edge", "N");
    handler.leave_subsection();
    handler.enter_subsection("Run");
    handler.set("Note", awkward);
    handler.set("Directory", "");
    handler.leave_subsection();
    for (const auto style : {ParameterHandler::JSON, ParameterHandler::ShortJSON,
                             ParameterHandler::XML, ParameterHandler::ShortXML})
    {
      std::ostringstream out;
      handler.print_parameters(out, style);
      const Parameters parameters =
          read((style & ParameterHandler::XML) != 0 ? "xml" : "json", out.str());
      EXPECT_EQ(parameters.integer("Mesh/Cells per edge"), 7);
      EXPECT_EQ(parameters.text("Run/Note"), awkward);
      EXPECT_EQ(parameters.text("Run/Directory"), "");
    }
  }

  TEST(ParameterFormats, GiveBackAnyValueThatTheyPrint)
  {
    const std::vector<std::string> pieces = {
        "a", " ",    "\t",  "#",    "\"", "'",   "\\", "\\n",    "/>",     "<",      "><",
        "&", "&lt;", "]]>", "<!--", "{",  "_20", "//", "\u00e9", "\u00a0", "\u2013", "\U0001f30d"};
    Random random;
    for (unsigned int trial = 0; trial < tests::n_trials(300); ++trial)
    {
      std::string note;
      for (unsigned int k = 0; k < trial % 7; ++k)
        note += pieces[static_cast<std::size_t>(random(0, pieces.size()))];
      const double step = std::exp(random(-40, 40));
      std::ostringstream fortran;
      fortran << std::scientific << std::setprecision(17) << step;

      Parameters parameters = sample();
      parameters.set("Run/Note", note);
      parameters.set("Run/Step", fortran.str().replace(fortran.str().find('e'), 1, "D"));
      for (const auto &[extension, format] :
           {std::pair("json", ParameterFormat::json), std::pair("xml", ParameterFormat::xml)})
      {
        const Parameters back = read(extension, parameters.print(format));
        ASSERT_EQ(back.text("Run/Note"), note) << extension;
        ASSERT_EQ(back.number("Run/Step"), step) << extension;
      }
    }
  }

  /// The text of Run/Note, as a .prm file, an XML file and --set give it.
  std::string note_from(const std::string &source, const std::string &value)
  {
    Parameters parameters = sample();
    if (source == "--set")
      read_assignment("Run/Note=" + value, parameters);
    else if (source == "prm")
      parameters = read(source, "set Run/Note = " + value);
    else
      parameters = read(source, "<ParameterHandler><Run><Note>" + value +
                                    "</Note></Run></ParameterHandler>");
    return parameters.text("Run/Note");
  }

  TEST(ParameterFormats, TakeNoValueThatTheyCouldNotGiveBack)
  {
    // An escape, half of a surrogate pair, an overlong zero, and the first code beyond Unicode.
    for (const std::string source : {"--set", "prm", "xml"})
      for (const std::string code : {"\x1b", "\xed\xa0\x80", "\xe0\x80\x80", "\xf4\x90\x80\x80"})
        EXPECT_PRED_FORMAT2(
            testing::IsSubstring, "Run/Note holds a",
            tests::message_of<InputError>([&] { note_from(source, "x" + code + "y"); }))
            << source;
    EXPECT_THROW(note_from("--set", "x\x1ay"), InputError);
    EXPECT_THROW(note_from("xml", "&#xd800;"), InputError);

    EXPECT_EQ(note_from("--set", "x\ufeffy"), "xy");
    EXPECT_EQ(note_from("xml", "x&#xfeff;y"), "xy");
    EXPECT_EQ(note_from("prm", "x\vy\U0010ffff"), "x y\U0010ffff");
  }

  TEST(ParameterFormats, TakeWhatPeopleType)
  {
    for (const std::string text :
         {R"({"Mesh": {"Cells_20per_20edge": 8}})", R"({"mesh/cells per edge": 8.0, "Run": ""})",
          R"({"Run": {}, /* why */ "Mesh": {"Cells per edge": {"value": 8}}})",
          "# only named so\nset Mesh/Cells per edge = 8", "se\\\nt Mesh/Cells per edge = 8"})
      EXPECT_EQ(read("JSON", text).integer("Mesh/Cells per edge"), 8) << text;

    const Parameters json = read(
        "json",
        R"({"Run": {"Exact": true, "Step": 0.10, "Formats": ["ugrid", "vtu"], "Note": [[1, -2], [3, 4]]}})");
    EXPECT_EQ(json.text("Run/Exact"), "true");
    EXPECT_EQ(json.text("Run/Step"), "0.10");
    EXPECT_EQ(json.text("Run/Formats"), "ugrid, vtu");
    EXPECT_EQ(json.text("Run/Note"), "1, -2; 3, 4");

    const Parameters xml =
        read("Xml", "<ParameterHandler><Mesh><Inner_20part/><Cells_per_edge>1<!-- <a> "
                    "-->2</Cells_per_edge></Mesh>"
                    "<Run><Note>\r\n  <![CDATA[x <]]>\n1\n </Note></Run></ParameterHandler>");
    EXPECT_EQ(xml.text("Mesh/Cells per edge"), "12");
    EXPECT_EQ(xml.text("Run/Note"), "x < 1");
  }

  TEST(ParameterFormats, ReadPastedNumbersAndListsButKeepTexts)
  {
    const Parameters json = read(
        "json",
        R"({"Run": {"Step": "1e\u22123", "End": "2\u00a0h", "Formats": "vtu,\u00a0ugrid", "Directory": "a\u2013b"}})");
    EXPECT_EQ(json.number("Run/Step"), 0.001);
    EXPECT_EQ(json.duration("Run/End"), 7200);
    EXPECT_EQ(json.choices("Run/Formats"), (std::vector<std::string>{"vtu", "ugrid"}));
    EXPECT_EQ(json.text("Run/Directory"), "a\u2013b");
  }

  TEST(ParameterFormats, KeepNamesThatLookMangledOrReserved)
  {
    Parameters parameters;
    parameters.declare("Wind/u_50", "", "");
    parameters.declare("Wind/value", "", "");
    const Parameters back =
        read("json", R"({"Wind": {"u_50": 1, "value": 2}})", std::move(parameters));
    EXPECT_EQ(back.text("Wind/u_50"), "1");
    EXPECT_EQ(back.text("Wind/value"), "2");
  }
} // namespace rkdleg::internal::parameter_formats_test
