// Files whose every failure is a RunError with the path and the cause.
#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>

namespace rkdleg::internal
{
  /// An open POSIX file.
  class File
  {
  public:
    /// With the flags of open(2).
    File(const std::filesystem::path &path, int flags);
    File(const File &) = delete;
    File &operator=(const File &) = delete;
    ~File();

    /// Unlike the destructor, it reports failure, so it ends all writing. A network file system may
    /// report a full disk only here.
    void close();

    std::string content() const;
    std::size_t size() const;
    void read_at(std::size_t offset, void *data, std::size_t bytes) const;
    void write_at(std::size_t offset, const void *data, std::size_t bytes);

    /// Adds all of the text or, if the disk is full, none.
    void append(const std::string &text);

    void truncate(std::size_t bytes);

    /// Lengthens the file by this much, so that writing there cannot find the disk full.
    void reserve(std::size_t bytes);

    /// Waits until the data is on the disk.
    void sync();

    /// Whether no other process has it locked. The lock ends with this object, or the process.
    /// Where locks are mandatory, as on SMB, no other descriptor can use the file until then.
    bool try_lock();

  private:
    [[noreturn]] void fail(const std::string &action) const;

    std::filesystem::path path;
    int descriptor;
  };

  std::string read_file(const std::filesystem::path &path);

  /// Whether a file, by whatever path or link, is in this directory under one of these names.
  bool is_among_files(const std::filesystem::path &file, const std::filesystem::path &directory,
                      const std::set<std::string> &names);

  /// The name under which a file is written until it is whole. No user's file has such a name.
  std::filesystem::path unfinished(const std::filesystem::path &path);

  void rename_file(const std::filesystem::path &from, const std::filesystem::path &to);

  /// Removes what is left of an unfinished file, and says nothing if that fails.
  void discard_unfinished(const std::filesystem::path &path);

  /// Writes a file so that a kill at any moment leaves the old one or the new one.
  void replace_file(const std::filesystem::path &path, const std::string &content);

  /// The same, where `write` makes the new file under the name that it is given.
  void replace_file_by(const std::filesystem::path &path,
                       const std::function<void(const std::filesystem::path &)> &write);
} // namespace rkdleg::internal
