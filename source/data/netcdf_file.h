#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace rkdleg::internal
{
  /// An open NetCDF file. Every failure is a RunError with the path and the cause.
  class NetcdfFile
  {
  public:
    enum class Mode
    {
      read,
      append,
      create ///< in the classic format with 64-bit offsets, which a kill cannot corrupt
    };

    /// Stands for a variable, to reach the attributes of the file itself.
    static constexpr int global = -1;

    using Shape = std::vector<std::size_t>;

    NetcdfFile(const std::filesystem::path &path, Mode mode);
    NetcdfFile(const NetcdfFile &) = delete;
    NetcdfFile &operator=(const NetcdfFile &) = delete;
    ~NetcdfFile();

    /// Unlike the destructor, it reports failure.
    void close();

    const std::filesystem::path &location() const { return path; }

    /// The names of the groups in the root group. All else here is of the root group alone.
    std::vector<std::string> groups() const;

    /// Variables are numbered from 0.
    int n_variables() const;
    std::optional<int> find(const std::string &variable) const;
    int variable(const std::string &name) const; ///< which must exist
    std::string name(int variable) const;
    int type(int variable) const;
    bool is_numeric(int variable) const;
    std::vector<int> dimensions(int variable) const;
    std::string dimension_name(int dimension) const;
    std::size_t length(int dimension) const;

    /// An attribute, by its name in any letter case. It is empty if it is missing. Numbers may be
    /// stored as text.
    std::string text(int variable, const std::string &name) const;
    std::vector<double> numbers(int variable, const std::string &name) const;
    std::optional<int> attribute_type(int variable, const std::string &attribute) const;

    /// The values as they are stored, not unpacked.
    std::vector<double> read(int variable, const Shape &start, const Shape &count) const;

    /// It is empty if the variable is stored in one piece.
    Shape chunk_shape(int variable) const;

    /// Lets the library keep as many of the variable's chunks as fit in `bytes`, and at least one.
    void cache_chunks(int variable, std::size_t bytes) const;

    /// A length of 0 is unlimited.
    int add_dimension(const std::string &name, std::size_t length);

    /// Attributes with no text are left out.
    using Attributes = std::vector<std::pair<std::string, std::string>>;
    int add_variable(const std::string &name, int type, const std::vector<int> &dimensions,
                     const Attributes &attributes);
    void set(int variable, const Attributes &attributes);
    void set(int variable, const std::string &attribute, int value);
    void end_definitions();

    void write(int variable, const Shape &start, const Shape &count, const double *values);

  private:
    void check(int status) const;

    /// The two processes of a fork share the position in an open file, and would read each other's
    /// values. So the new one opens the file again.
    void reopen_after_fork() const;

    std::string spelling(int variable, const std::string &attribute) const;

    std::filesystem::path path, absolute;
    Mode mode;
    mutable int id = -1;

    /// The one that has opened it.
    mutable pid_t process;
  };
} // namespace rkdleg::internal
