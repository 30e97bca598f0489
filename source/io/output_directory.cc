#include "io/output_directory.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"

#include <rkdleg/base/errors.h>

#include <cstring>

#include <fcntl.h>
#include <unistd.h>

namespace rkdleg::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    const std::string parameter = "Output/Directory", list_name = "rkdleg-files.txt";
    const std::string heading =
        "# The files that rkdleg wrote here. It moves or removes no others.\n";

    /// In the list while its files are being moved, when previous/ already holds some of them.
    const std::string moving = "# moving\n";

    std::string list_text(const fs::path &directory)
    {
      return fs::exists(directory / list_name) ? read_file(directory / list_name) : "";
    }

    std::set<std::string> listed_in(const fs::path &directory)
    {
      std::set<std::string> names;
      for (const std::string &name : split(list_text(directory), '\n'))
        if (!name.empty() && name[0] != '#' && name[0] != '.' &&
            name.find('/') == std::string::npos)
          names.insert(name);
      return names;
    }

    [[noreturn]] void complain_of(const fs::path &file)
    {
      throw Complaint("where " + file.string() +
                      " is in the way, and is not listed as a run's in " + list_name +
                      ". Move it, or choose another directory.");
    }
  } // namespace

  OutputDirectory::OutputDirectory(const Parameters &parameters, const MPI_Comm communicator)
      : parameters(parameters), communicator(communicator), root(parameters.text(parameter))
  {
    on_first_rank_or_reject(
        [&]
        {
          if (root.empty())
            throw Complaint("which is no path. Write \".\" for the present directory.");
          fs::path existing = fs::absolute(root);
          while (!fs::exists(existing))
            existing = existing.parent_path();
          if (!fs::is_directory(existing))
            throw Complaint("but " + existing.string() + " is a file. Choose another directory.");
          if (::access(existing.c_str(), W_OK | X_OK) != 0)
            throw fs::filesystem_error("", std::error_code(errno, std::generic_category()));
        });
  }

  void OutputDirectory::on_first_rank_or_reject(const std::function<void()> &work) const
  {
    on_first_rank(
        communicator,
        [&]
        {
          try
          {
            work();
          }
          catch (const Complaint &complaint)
          {
            parameters.reject(parameter, complaint.what());
          }
          catch (const fs::filesystem_error &error)
          {
            parameters.reject(parameter, "which cannot be written: " + error.code().message() +
                                             ". Choose another directory.");
          }
          catch (const RunError &error)
          {
            parameters.reject(parameter, std::string("which cannot be written. ") + error.what());
          }
        });
  }

  void OutputDirectory::require_free(const NameTest &may_write) const
  {
    on_first_rank_or_reject(
        [&]
        {
          if (!fs::exists(root))
            return;
          const std::set<std::string> ours = listed_in(root), older = listed_in(root / "previous");
          for (const fs::directory_entry &entry : fs::directory_iterator(root))
            if (const std::string name = entry.path().filename();
                may_write(name) && ours.count(name) == 0)
              complain_of(entry.path());
          if (!ours.empty() && fs::exists(root / "previous") &&
              !fs::is_directory(root / "previous"))
            complain_of(root / "previous");
          for (const std::string &name : ours)
            if (fs::exists(root / "previous" / name) && older.count(name) == 0)
              complain_of(root / "previous" / name);
        });
  }

  void OutputDirectory::lock()
  {
    on_first_rank_or_reject(
        [&]
        {
          fs::create_directories(root);
          list.emplace(root / list_name, O_RDWR | O_CREAT);
          if (!list->try_lock())
            throw Complaint(
                "which another run is using. Wait for it, or choose another directory.");
          if (list->size() == 0)
            list->append(heading);
          claimed = listed_in(root);
        });
  }

  bool OutputDirectory::make_way()
  {
    const bool needed = !claimed.empty();
    on_first_rank_or_reject(
        [&]
        {
          if (!needed)
            return;
          const fs::path previous = root / "previous";
          fs::create_directory(previous);
          if (const std::string text = list_text(root); text.find(moving) == std::string::npos)
          {
            for (const std::string &name : listed_in(previous))
              fs::remove(previous / name);
            replace_file(previous / list_name, text);
            list->append(moving);
          }
          for (const std::string &name : claimed)
          {
            fs::remove(unfinished(root / name));
            if (fs::exists(root / name))
              fs::rename(root / name, previous / name);
          }
          list->truncate(0);
          list->append(heading);
          claimed.clear();
        });
    return needed;
  }

  void OutputDirectory::claim(const std::vector<std::string> &names)
  {
    on_first_rank(communicator,
                  [&]
                  {
                    std::string lines;
                    for (const std::string &name : names)
                      if (claimed.insert(name).second)
                        lines += name + '\n';
                    list->append(lines);
                  });
  }
} // namespace rkdleg::internal
