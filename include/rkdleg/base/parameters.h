#pragma once

#include <filesystem>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace rkdleg
{
  namespace internal
  {
    struct ParameterStore;
    struct TypeRule;
  } // namespace internal

  /// The numbers that a parameter may take.
  struct Range
  {
    /// The lower bound.
    double low = -std::numeric_limits<double>::infinity();

    /// The upper bound, which is itself allowed.
    double high = std::numeric_limits<double>::infinity();

    /// Whether `low` itself is allowed.
    bool includes_low = true;

    /// All numbers greater than `low`.
    static Range above(const double low) { return {low, Range().high, false}; }

    /// `low` and all greater numbers.
    static Range at_least(const double low) { return {low}; }
  };

  /// The values that a parameter may take, such as `ParameterType::number({0, 1}).or_word("auto")`.
  ///
  /// The getters of Parameters check a value against it, and it becomes the parameter's pattern in
  /// deal.II's JSON and XML.
  class ParameterType
  {
  public:
    /// A finite number in `range`.
    static ParameterType number(const Range &range = {});

    /// A whole number from `low` to `high`.
    static ParameterType integer(int low, int high);

    /// True or false.
    static ParameterType flag();

    /// A number with a unit of time.
    static ParameterType duration();

    /// One of `options`.
    static ParameterType choice(const std::vector<std::string> &options);

    /// A comma-separated list of `options`, or "none".
    static ParameterType choices(const std::vector<std::string> &options);

    /// The path of a file that is read.
    static ParameterType input_file();

    /// The path of a directory.
    static ParameterType directory();

    /// Any text, such as a formula. Whoever reads it checks it.
    static ParameterType text();

    /// This type, or a word such as "auto". Ask Parameters::is() for the word before the getter.
    ParameterType or_word(const std::string &word) const;

  private:
    friend class Parameters;
    explicit ParameterType(const internal::TypeRule &rule);
    std::shared_ptr<const internal::TypeRule> rule;
  };

  /// The syntaxes of a parameter file, all of them deal.II's.
  enum class ParameterFormat
  {
    prm,  ///< Lines such as `set Name = value`, with the documentation as comments.
    json, ///< JSON, with each parameter's value, default, documentation and pattern.
    xml   ///< XML, with the same content as JSON.
  };

  /// The parameters of a run, under names such as "Time/End time".
  ///
  /// Each value is kept as it was written, with the place that it came from. It is checked when a
  /// getter reads it, and a wrong one gives an InputError with that place, the value and the cure.
  /// A dealii::ParameterHandler, with the types as its patterns, prints the parameters.
  class Parameters
  {
  public:
    /// Starts with no parameter declared.
    Parameters();

    /// Copies the declarations and the values, as for a second Model.
    Parameters(const Parameters &other);

    /// Takes over the declarations and the values. The other then throws a std::logic_error at any
    /// use, until it is assigned to.
    Parameters(Parameters &&) noexcept;

    /// Replaces the declarations and the values.
    Parameters &operator=(Parameters other) noexcept;

    /// Releases the declarations and the values.
    ~Parameters();

    /// Adds a parameter of this type. Slashes in `name` separate its sections.
    void declare(const std::string &name, const std::string &default_value,
                 const ParameterType &type, const std::string &documentation);

    /// Adds a parameter of the type ParameterType::text(), which any getter may read.
    void declare(const std::string &name, const std::string &default_value,
                 const std::string &documentation);

    /// Sets a value, ignoring the name's letter case. `place` starts messages about it, and a
    /// relative input path in it is looked for in `directory`.
    void set(const std::string &name, const std::string &value, const std::string &place = "set()",
             const std::filesystem::path &directory = {});

    /// Records what "auto" or a relative path came to, for print().
    void resolve(const std::string &name, const std::string &value);

    /// Throws an InputError unless a parameter lies in this section.
    void require_section(const std::string &section, const std::string &place) const;

    /// The parameters that have been read so far.
    std::vector<std::string> names_in_use() const;

    /// The value as it was written or, after resolve(), as it was resolved.
    std::string text(const std::string &name) const;

    /// Whether the value is this word, in any letter case.
    bool is(const std::string &name, const std::string &word) const;

    /// A finite number, in the declared range if there is one.
    double number(const std::string &name) const;

    /// A finite number in `range`, whatever was declared.
    double number(const std::string &name, const Range &range) const;

    /// The value of a parameter that was declared as a ParameterType::integer().
    int integer(const std::string &name) const;

    /// A whole number from `low` to `high`, whatever was declared.
    int integer(const std::string &name, int low, int high) const;

    /// True for true, yes, on or 1, and false for false, no, off or 0.
    bool flag(const std::string &name) const;

    /// In seconds, and not negative.
    double duration(const std::string &name) const;

    /// One of the options or words of a ParameterType::choice(), spelt as it was declared.
    std::string choice(const std::string &name) const;

    /// One of `options`, spelt as it is there.
    std::string choice(const std::string &name, const std::vector<std::string> &options) const;

    /// The chosen options of a ParameterType::choices(), without repeats. It is empty for "none".
    std::vector<std::string> choices(const std::string &name) const;

    /// A comma-separated list of `options`, without repeats. It is empty for "none".
    std::vector<std::string> choices(const std::string &name,
                                     const std::vector<std::string> &options) const;

    /// The absolute path of a file that exists. Unless it exists as typed, `~` and variables such
    /// as `$HOME` are expanded.
    std::filesystem::path input_file(const std::string &name);

    /// Throws the InputError `<place>: <name> is "<value>", <complaint>`.
    [[noreturn]] void reject(const std::string &name, const std::string &complaint) const;

    /// A commented parameter file that gives these values, as they were written.
    std::string print() const;

    /// A parameter file in this format. JSON and XML spell each value as its pattern asks, so a
    /// value that does not fit its type gives an InputError there.
    std::string print(ParameterFormat format) const;

  private:
    friend struct internal::ParameterStore;
    internal::ParameterStore &store() const;
    std::unique_ptr<internal::ParameterStore> contents;
  };
} // namespace rkdleg
