// Any bytes, as a parameter file in each format, as --set and as a formula, are either refused with
// an InputError, or give values that come back from the files that are printed for them.
// Sources: base/collective.cc base/text.cc base/units.cc base/vector_math.cc input/*.cc
#include "base/text.h"
#include "input/formula.h"
#include "input/parameter_file.h"
#include "require.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::fuzz::parameters
{
  using namespace internal;

  /// One of each type, with short names for the fuzzer to hit.
  Parameters declared()
  {
    using Type = ParameterType;
    Parameters all;
    all.declare("A/Count", "16", Type::integer(1, 2048), "N.");
    all.declare("A/B c/Step", "auto", Type::number(Range::above(0)).or_word("auto"), "");
    all.declare("A/End time", "1 d", Type::duration(), "");
    all.declare("A/Flag", "false", Type::flag(), "");
    all.declare("A/One", "P", Type::choice({"P", "Q"}), "");
    all.declare("A/Some", "vtu", Type::choices({"vtu", "ugrid"}), "");
    all.declare("A/File", "", Type::input_file(), "");
    all.declare("A/Dir", "out", Type::directory(), "");
    all.declare("Text", "", Type::text(), "");
    return all;
  }

  /// The message of the InputError, if there is one. Any other exception is a finding.
  std::optional<std::string> refusal(const std::function<void()> &work)
  try
  {
    work();
    return std::nullopt;
  }
  catch (const InputError &error)
  {
    return error.what();
  }

  /// No file is ever opened. The bytes up to the first form feed are the file, and each include
  /// gets the next such part, whatever it names.
  void read(const std::string &name, const std::string &bytes, Parameters &into)
  {
    std::size_t start = 0;
    read_parameters_from(
        [&](const std::filesystem::path &, const std::string &origin)
        {
          if (start > bytes.size())
            throw InputError(origin + "there is no such file.");
          const std::size_t first = start, end = std::min(bytes.find('\f', first), bytes.size());
          start = end + 1;
          return bytes.substr(first, end - first);
        },
        name, into);
  }

  /// What the getters give. A refused value is empty.
  std::vector<std::string> values_of(const Parameters &given)
  {
    std::vector<std::string> values;
    const auto add = [&](const std::function<std::string()> &get)
    {
      values.emplace_back();
      refusal([&] { values.back() = get(); });
    };
    add([&] { return std::to_string(given.integer("A/Count")); });
    add(
        [&] {
          return given.is("A/B c/Step", "auto") ? "auto" : exact_text(given.number("A/B c/Step"));
        });
    add([&] { return exact_text(given.duration("A/End time")); });
    add([&] { return given.flag("A/Flag") ? "true" : "false"; });
    add([&] { return given.choice("A/One"); });
    add([&] { return join(given.choices("A/Some")); });
    for (const std::string name : {"A/File", "A/Dir", "Text"})
      values.push_back(given.text(name));
    return values;
  }

  void check_round_trips(const Parameters &given)
  {
    const std::vector<std::string> values = values_of(given);
    for (const auto &kind :
         {std::pair("run.prm", ParameterFormat::prm), std::pair("run.json", ParameterFormat::json),
          std::pair("run.xml", ParameterFormat::xml)})
    {
      std::string printed;
      if (refusal([&] { printed = given.print(kind.second); }))
      {
        require(kind.second != ParameterFormat::prm, "any values can be printed as .prm");
        return;
      }
      Parameters back = declared();
      const auto error = refusal(
          [&] { read_parameters_from([&](auto &&...) { return printed; }, kind.first, back); });
      require(!error, "a printed file is read\n" + error.value_or("") + "\n" + printed);
      require(values_of(back) == values, "the values come back from\n" + printed);
    }
  }

  void check_formula(const Parameters &given)
  {
    const auto error = refusal([&] { Formula(given, "Text", {"x", "t"}, {{"R", 2}})({0.5, -3}); });
    require(!error || error->find("which muParser refuses") == std::string::npos ||
                given.text("Text").find("muParser") != std::string::npos,
            "muParser takes what our own syntax does\n" + error.value_or(""));
  }

  /// The first byte says what the others are.
  void check(const char kind, const std::string &bytes)
  {
    static const Parameters defaults = declared();
    static const std::vector<std::string> default_values = values_of(defaults);
    Parameters given = defaults;
    const auto take = [&]
    {
      if (kind == 'f')
        given.set("Text", bytes);
      else if (kind == 's')
        read_assignment(bytes.c_str(), given); // an argument of a program cannot hold a zero
      else
        read(kind == 'j' ? "run.json" : kind == 'x' ? "run.xml" : "run.prm", bytes, given);
    };
    if (refusal(take))
      return;
    if (kind == 'f')
      check_formula(given);
    else if (values_of(given) != default_values)
      check_round_trips(given);
  }
} // namespace rkdleg::fuzz::parameters

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  if (size > 0)
    rkdleg::fuzz::parameters::check(static_cast<char>(data[0]), {data + 1, data + size});
  return 0;
}
