#pragma once

#include "data/netcdf_file.h"
#include "io/file.h"

#include <fcntl.h>

namespace rkdleg::internal
{
  /// A NetCDF file that is being written.
  ///
  /// The library ignores the result of close(2), which is where a network file system reports a
  /// full disk. A second descriptor, open all the while, hears of it too.
  class NetcdfOutput : public NetcdfFile
  {
  public:
    NetcdfOutput(const std::filesystem::path &path, const Mode mode)
        : NetcdfFile(path, mode), witness(path, O_WRONLY)
    {
    }

    /// Waits until all is on the disk.
    void close()
    {
      NetcdfFile::close();
      witness.sync();
      witness.close();
    }

  private:
    File witness;
  };
} // namespace rkdleg::internal
