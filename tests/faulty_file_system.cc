// A library for LD_PRELOAD, which makes the file system act as network ones may.
//
// With FAULT="close latlon", "fsync ..." or "rename ...", that call reports a full disk for files
// that were opened for writing and have the word in their name. With FAULT=locks, a locked file can
// be used only through the descriptor that holds the lock, as on SMB.
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace
{
  int lock_holder = -1;

  std::string fault()
  {
    const char *const text = std::getenv("FAULT");
    return text != nullptr ? text : "";
  }

  template <typename Function>
  Function *original(Function *, const char *name)
  {
    return reinterpret_cast<Function *>(::dlsym(RTLD_NEXT, name));
  }

  std::filesystem::path path_of(const int descriptor)
  {
    std::error_code error;
    return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), error);
  }

  bool strikes(const std::string &call, const std::filesystem::path &path)
  {
    return fault().rfind(call + " ", 0) == 0 &&
           path.filename().string().find(fault().substr(call.size() + 1)) != std::string::npos;
  }

  bool strikes_writer(const std::string &call, const int descriptor)
  {
    return (::fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY &&
           strikes(call, path_of(descriptor));
  }

  /// Tries the lock through a descriptor of its own, which also sees those of other processes.
  bool is_locked_out(const int descriptor)
  {
    if (fault() != "locks" || descriptor == lock_holder ||
        path_of(descriptor).extension() != ".txt")
      return false;
    const int probe = ::open(path_of(descriptor).c_str(), O_RDONLY);
    const bool is_locked = original(::flock, "flock")(probe, LOCK_SH | LOCK_NB) != 0;
    ::close(probe);
    return is_locked;
  }

  int failure(const int cause)
  {
    errno = cause;
    return -1;
  }
} // namespace

extern "C"
{
  int close(const int descriptor)
  {
    const bool fails = strikes_writer("close", descriptor);
    const int result = original(close, "close")(descriptor);
    return fails ? failure(ENOSPC) : result;
  }

  int fsync(const int descriptor)
  {
    return strikes_writer("fsync", descriptor) ? failure(ENOSPC)
                                               : original(fsync, "fsync")(descriptor);
  }

  int rename(const char *from, const char *to) noexcept
  {
    return strikes("rename", to) ? failure(ENOSPC) : original(rename, "rename")(from, to);
  }

  int flock(const int descriptor, const int operation) noexcept
  {
    const int result = original(flock, "flock")(descriptor, operation);
    lock_holder = result == 0 ? descriptor : lock_holder;
    return result;
  }

  ssize_t pread(const int descriptor, void *data, const size_t bytes, const off_t offset)
  {
    return is_locked_out(descriptor) ? failure(EACCES)
                                     : original(pread, "pread")(descriptor, data, bytes, offset);
  }
}
