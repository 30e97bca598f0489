#pragma once

#include "data/grid_values.h"
#include "data/netcdf_file.h"

#include <array>

namespace rkdleg::internal
{
  /// How a variable's stored numbers stand for its values, by the NetCDF user guide and CF.
  class Packing
  {
  public:
    /// Of numbers that stand for themselves.
    Packing() = default;

    /// Throws a Complaint if an attribute that it needs is no number.
    Packing(const NetcdfFile &file, int variable);

    /// Applies _Unsigned, scale_factor and add_offset.
    double unpacked(double stored) const { return wrapped(stored) * scale + offset; }

    /// The same for many. Those that the file declares as missing, or never wrote, become NaN.
    void unpack(std::vector<double> &stored) const;

    /// The unpacked bounds from valid_range, valid_min and valid_max, if there are any.
    ///
    /// Attributes of an integer type, or of the variable's own, are in stored numbers, and others
    /// are unpacked. Since files break that rule, the other reading is taken if this one rules out
    /// most of `values`, and that one fewer.
    std::optional<std::array<double, 2>> valid_range(const GridValues &values) const;

    /// The unpacked values that unpack() takes as missing, each once.
    std::vector<double> markers() const;

    double scale = 1, offset = 0;

    /// CDO ignores _Unsigned, and a scale or an offset that is not in floating point. It knows one
    /// marker, _FillValue or missing_value, of the variable's own type.
    bool cdo_can_unpack = true, cdo_knows_markers = true;

    /// As stored: _FillValue; and the library's default for a 16-bit type or a packed 32-bit one,
    /// if that applies. Packed data may reach the latter in earnest, so unpack() lets it pass.
    std::optional<double> declared_fill, doubtful_fill;

  private:
    double wrapped(double stored) const;

    int type = 0;

    /// Added to a stored number outside the range from `least` on, to change its signedness.
    double wrap = 0, least = 0;

    std::vector<double> missing, missing_in_single, missing_unpacked;
    std::optional<std::array<double, 2>> range;
    bool range_is_stored = true;
  };

  /// The unpacked values of a coordinate, or of a block of it. Missing ones are NaN.
  std::vector<double> coordinate_values(const NetcdfFile &file, int variable);
  std::vector<double> coordinate_values(const NetcdfFile &file, int variable,
                                        const NetcdfFile::Shape &start,
                                        const NetcdfFile::Shape &count);
} // namespace rkdleg::internal
