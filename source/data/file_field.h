// A field that is a variable of a NetCDF file.
#pragma once

#include "data/data_field.h"
#include "data/gridded_file.h"
#include "data/unit_factor.h"
#include "input/named_items.h"

#include <fstream>

namespace rkdleg::internal
{
  class FileField final : public DataField
  {
  public:
    /// `units` are those that the user states, if any.
    FileField(const FieldSource &source, GriddedFiles &files, std::size_t file_index,
              const std::optional<std::string> &units, double period, double spacing);

    std::string survey(double end_time, const Report &report) const override;

  private:
    LatLonData load(const long number) const override
    {
      return read(number, [](const std::string &) {});
    }
    Cures cures() const override
    {
      return {"Set Time/End time to at most", "more data, which cdo mergetime can join"};
    }

    LatLonData read(long number, const Report &report) const;

    /// Such as "else 0": a value that suits this data, in the file's units.
    std::string fitting_else(const LatLonData &data) const;

    /// From the range of all values, in SI units.
    void doubt_else(double low, double high, const Report &report) const;

    mutable Slice reader;
    const std::shared_ptr<const NetcdfFile> file;

    /// It tells the file's size, even after that has been moved.
    mutable std::ifstream stream;
    const std::streamoff first_size;

    std::string units;
    ToSi to_si;
  };
} // namespace rkdleg::internal
