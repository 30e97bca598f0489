// ParaView's index of a series of files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  /// A time in seconds, and the name of its file.
  using IndexEntry = std::pair<double, std::string>;

  void write_pvd(const std::filesystem::path &path, const std::vector<IndexEntry> &entries);

  /// Adds an entry, at a cost that does not grow with their number. Neither a kill nor a full disk
  /// spoils the file. Returns false, and changes nothing, unless it ends as write_pvd() leaves it.
  bool append_to_pvd(const std::filesystem::path &path, const IndexEntry &entry);
} // namespace rkdleg::internal
