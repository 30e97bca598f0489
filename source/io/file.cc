#include "io/file.h"

#include <rkdleg/base/errors.h>

#include <cstring>
#include <utility>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace rkdleg::internal
{
  File::File(const std::filesystem::path &path, const int flags)
      : path(path), descriptor(::open(path.c_str(), flags | O_CLOEXEC, 0666))
  {
    if (descriptor < 0)
      fail((flags & O_ACCMODE) == O_RDONLY ? "read" : "write");
  }

  File::~File()
  {
    if (descriptor >= 0)
      ::close(descriptor);
  }

  void File::close()
  {
    if (::close(std::exchange(descriptor, -1)) != 0)
      fail("write");
  }

  std::string File::content() const
  {
    std::string text(size(), '\0');
    read_at(0, text.data(), text.size());
    return text;
  }

  void File::fail(const std::string &action) const
  {
    const std::string cause = std::strerror(errno);
    throw RunError("Cannot " + action + " " + path.string() + ": " + cause + ". Check " +
                   (action == "write" ? "the free space" : "the path") + " and the permissions.");
  }

  std::size_t File::size() const
  {
    struct stat status = {};
    if (::fstat(descriptor, &status) != 0)
      fail("read");
    return status.st_size;
  }

  void File::read_at(const std::size_t offset, void *data, const std::size_t bytes) const
  {
    for (std::size_t done = 0; done < bytes;)
    {
      const ssize_t count = ::pread(descriptor, static_cast<char *>(data) + done, bytes - done,
                                    static_cast<off_t>(offset + done));
      if (count == 0)
        errno = ENODATA;
      if (count <= 0 && errno != EINTR)
        fail("read");
      done += std::max<ssize_t>(count, 0);
    }
  }

  void File::write_at(const std::size_t offset, const void *data, const std::size_t bytes)
  {
    for (std::size_t done = 0; done < bytes;)
    {
      const ssize_t count = ::pwrite(descriptor, static_cast<const char *>(data) + done,
                                     bytes - done, static_cast<off_t>(offset + done));
      if (count < 0 && errno != EINTR)
        fail("write");
      done += std::max<ssize_t>(count, 0);
    }
  }

  void File::append(const std::string &text)
  {
    const std::size_t end = size();
    try
    {
      write_at(end, text.data(), text.size());
    }
    catch (const RunError &)
    {
      truncate(end);
      throw;
    }
  }

  void File::truncate(const std::size_t bytes)
  {
    if (::ftruncate(descriptor, static_cast<off_t>(bytes)) != 0)
      fail("write");
  }

  void File::reserve(const std::size_t bytes)
  {
    errno = ::posix_fallocate(descriptor, static_cast<off_t>(size()), static_cast<off_t>(bytes));
    if (errno != 0 && errno != EOPNOTSUPP && errno != EINVAL)
      fail("write");
  }

  void File::sync()
  {
    if (::fsync(descriptor) != 0 && errno != EINVAL)
      fail("write");
  }

  bool File::try_lock()
  {
    // Some parallel file systems have no locks; a run must still be possible there.
    return ::flock(descriptor, LOCK_EX | LOCK_NB) == 0 || (errno != EWOULDBLOCK && errno != EACCES);
  }

  std::string read_file(const std::filesystem::path &path)
  {
    return File(path, O_RDONLY).content();
  }

  bool is_among_files(const std::filesystem::path &file, const std::filesystem::path &directory,
                      const std::set<std::string> &names)
  {
    std::error_code error;
    const std::filesystem::path real = std::filesystem::canonical(file, error);
    return !error && names.count(real.filename()) > 0 &&
           std::filesystem::equivalent(real.parent_path(), directory, error);
  }

  std::filesystem::path unfinished(const std::filesystem::path &path)
  {
    return path.parent_path() / ("." + path.filename().string() + ".rkdleg.part");
  }

  void rename_file(const std::filesystem::path &from, const std::filesystem::path &to)
  {
    std::error_code error;
    std::filesystem::rename(from, to, error);
    if (error)
      throw RunError("Cannot write " + to.string() + ": " + error.message() +
                     ". Check the free space and the permissions.");
  }

  void discard_unfinished(const std::filesystem::path &path)
  {
    std::error_code ignored;
    std::filesystem::remove(unfinished(path), ignored);
  }

  void replace_file(const std::filesystem::path &path, const std::string &content)
  {
    replace_file_by(path,
                    [&](const std::filesystem::path &part)
                    {
                      File file(part, O_WRONLY | O_CREAT | O_TRUNC);
                      file.append(content);
                      file.close();
                    });
  }

  void replace_file_by(const std::filesystem::path &path,
                       const std::function<void(const std::filesystem::path &)> &write)
  try
  {
    write(unfinished(path));
    rename_file(unfinished(path), path);
  }
  catch (const RunError &)
  {
    discard_unfinished(path);
    throw;
  }
} // namespace rkdleg::internal
