#pragma once

#include "data/gridded_file.h"
#include "data/relief_layer.h"

namespace rkdleg::internal
{
  /// A file of relief in any format, whose grid is known and whose values are yet to be read.
  class ReliefFile
  {
  public:
    virtual ~ReliefFile() = default;

    /// The values at axes.thinned(stride), in the file's units. If it `may_have_gaps`, these are
    /// NaN. Else they are refused, but for undeclared markers up to `floor`, in m.
    virtual LatLonData read(bool may_have_gaps, double floor) = 0;

    /// After read(), what reads further points in the same way. It may outlive this object.
    virtual ReliefLayer::Reader tile_reader() const { return {}; }

    /// Warns if values in this range, in m, suggest other units.
    virtual void doubt_units(std::pair<double, double> range) const = 0;

    std::filesystem::path path;

    /// Such as "z of in.nc".
    std::string words;

    /// Unless it is a text grid.
    std::optional<FileVariable> variable;

    GridAxes axes;
    std::size_t stride = 1;

    /// Turns its values into m.
    double factor = 1;
  };

  std::unique_ptr<ReliefFile> netcdf_relief(const GriddedFiles &files, const DataSource &source);

  /// Of a file that is_text_grid(). The request has an item.
  std::unique_ptr<ReliefFile>
  text_relief(const GriddedFiles &files, const std::filesystem::path &path, const Request &request);
} // namespace rkdleg::internal
