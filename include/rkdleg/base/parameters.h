#pragma once

#include <filesystem>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace rkdleg
{
  /// The numbers that a parameter may take.
  struct Range
  {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
    bool includes_low = true;

    static Range above(const double low) { return {low, Range().high, false}; }
    static Range at_least(const double low) { return {low}; }
  };

  /// The parameters of a run, under names such as "Time/End time".
  ///
  /// A dealii::ParameterHandler holds and prints them. This class adds where each value came from,
  /// and getters that throw an InputError with that place, the value and the cure.
  class Parameters
  {
  public:
    Parameters();
    Parameters(Parameters &&) noexcept;
    ~Parameters();

    void declare(const std::string &name, const std::string &default_value,
                 const std::string &documentation);

    /// Sets a value, ignoring the name's letter case. `place` starts messages about it, and a
    /// relative input path in it is looked for in `directory`.
    void set(const std::string &name, const std::string &value, const std::string &place,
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

    double number(const std::string &name, const Range &range = {}) const;
    int integer(const std::string &name, int low, int high) const;
    bool flag(const std::string &name) const;

    /// In seconds, and not negative.
    double duration(const std::string &name) const;

    /// One of `options`, spelt as it is there.
    std::string choice(const std::string &name, const std::vector<std::string> &options) const;

    /// A comma-separated list of `options`, without repeats. It is empty for "none".
    std::vector<std::string> choices(const std::string &name,
                                     const std::vector<std::string> &options) const;

    /// The absolute path of a file that exists.
    std::filesystem::path input_file(const std::string &name);

    /// Throws the InputError `<place>: <name> is "<value>", <complaint>`.
    [[noreturn]] void reject(const std::string &name, const std::string &complaint) const;

    /// A commented parameter file that gives these values.
    std::string print() const;

  private:
    struct Store;
    std::unique_ptr<Store> store;
  };
} // namespace rkdleg
