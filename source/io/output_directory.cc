#include "io/output_directory.h"
#include "base/collective.h"
#include "base/text.h"
#include "base/units.h"
#include "input/paths.h"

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

    const std::string in_use =
        "which another run is using. Wait for it, or choose another directory.";

    /// Also true of a link that leads nowhere.
    bool is_taken(const fs::path &path)
    {
      return fs::exists(fs::symlink_status(path));
    }

    std::set<std::string> names_in_list(const std::string &text)
    {
      std::set<std::string> names;
      for (const std::string &name : split(text, '\n'))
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

  OutputDirectory::OutputDirectory(Parameters &parameters, const MPI_Comm communicator)
      : parameters(parameters), communicator(communicator)
  {
    on_first_rank(communicator, [&] { root = directory_path(parameters, parameter); });
    root = from_first_rank(root, communicator);
    parameters.resolve(parameter, root);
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

  std::string OutputDirectory::list_text(const fs::path &directory) const
  {
    if (list && directory == root)
      return list->content();
    if (!fs::exists(directory / list_name))
      return "";
    const File file(directory / list_name, O_RDONLY);
    std::string text;
    try
    {
      text = file.content();
    }
    catch (const RunError &)
    {
      // What opens but does not read is under a mandatory lock, or on a failing disk.
      if (!File(directory / list_name, O_RDWR).try_lock())
        throw Complaint(in_use);
      throw;
    }
    if (text.substr(0, heading.size()) != heading.substr(0, text.size()))
      throw Complaint("where " + (directory / list_name).string() +
                      " is in the way, and is not a run's. Move it, or choose another directory.");
    return text;
  }

  std::set<std::string> OutputDirectory::names_listed_in(const fs::path &directory) const
  {
    std::string text;
    on_first_rank_or_reject([&] { text = list_text(directory); });
    return names_in_list(from_first_rank(text, communicator));
  }

  void OutputDirectory::add_to_list(const std::string &lines)
  {
    // It stays open, so no close() would tell of a full disk.
    list->append(lines);
    list->sync();
  }

  void OutputDirectory::require_free(const NameTest &may_write) const
  {
    on_first_rank_or_reject(
        [&]
        {
          if (!fs::exists(root))
            return;
          const std::set<std::string> ours = names_in_list(list_text(root)),
                                      older = names_in_list(list_text(previous()));
          for (const fs::directory_entry &entry : fs::directory_iterator(root))
            if (const std::string name = entry.path().filename();
                may_write(name) && ours.count(name) == 0)
              complain_of(entry.path());
          if (!ours.empty() && is_taken(previous()) && !fs::is_directory(previous()))
            complain_of(previous());
          for (const std::string &name : ours)
            if (is_taken(previous() / name) && older.count(name) == 0)
              complain_of(previous() / name);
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
            throw Complaint(in_use);
          if (list->size() == 0)
            add_to_list(heading);
          claimed = names_in_list(list_text(root));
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
          fs::create_directory(previous());
          if (const std::string text = list_text(root); text.find(moving) == std::string::npos)
          {
            for (const std::string &name : names_in_list(list_text(previous())))
              fs::remove(previous() / name);
            replace_file(previous() / list_name, text);
            add_to_list(moving);
          }
          for (const std::string &name : claimed)
          {
            fs::remove(unfinished(root / name));
            if (is_taken(root / name))
              rename_file(root / name, previous() / name);
          }
          list->truncate(0);
          add_to_list(heading);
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
                    if (!lines.empty())
                      add_to_list(lines);
                  });
  }
} // namespace rkdleg::internal
