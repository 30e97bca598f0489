#include "io/pvd_index.h"
#include "base/text.h"
#include "io/file.h"

#include <fcntl.h>

namespace rkdleg::internal
{
  namespace
  {
    const std::string pvd_head = "<?xml version=\"1.0\"?>\n"
                                 "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                                 "  <Collection>\n",
                      pvd_tail = "  </Collection>\n</VTKFile>\n";

    std::string pvd_line(const IndexEntry &entry)
    {
      return "    <DataSet timestep=" + in_quotes(exact_text(entry.first)) +
             R"( group="" part="0" file=)" + in_quotes(entry.second) + "/>\n";
    }
  } // namespace

  void write_pvd(const std::filesystem::path &path, const std::vector<IndexEntry> &entries)
  {
    std::string text = pvd_head;
    for (const IndexEntry &entry : entries)
      text += pvd_line(entry);
    replace_file(path, text + pvd_tail);
  }

  bool append_to_pvd(const std::filesystem::path &path, const IndexEntry &entry)
  {
    if (!std::filesystem::exists(path))
      return false;
    File file(path, O_RDWR);
    std::string end(std::min(pvd_tail.size(), file.size()), '\0');
    const std::size_t at = file.size() - end.size();
    file.read_at(at, end.data(), end.size());
    if (end != pvd_tail)
      return false;

    // Spaces, which XML allows after its end, take the room first.
    const std::string line = pvd_line(entry), text = line + pvd_tail;
    file.append(std::string(line.size(), ' '));
    file.write_at(at, text.data(), text.size());
    file.close();
    return true;
  }
} // namespace rkdleg::internal
