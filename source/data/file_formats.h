// What a file is, by its first bytes.
#pragma once

#include "data/netcdf_file.h"

#include <memory>

namespace rkdleg::internal
{
  /// Opens a NetCDF file for reading. If it is cut short or is something else, this throws a
  /// Complaint that follows the file's name, says what it is, and gives the cure.
  std::unique_ptr<NetcdfFile> open_whole_netcdf(const std::filesystem::path &path);

  /// A sentence with the command that puts a projected grid on longitudes and latitudes.
  std::string cure_for_projection(const std::filesystem::path &path, bool names_its_projection);

  /// A name for the result of a command that a message proposes. No file has it yet.
  std::string converted_name();
} // namespace rkdleg::internal
