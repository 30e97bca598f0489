// One item of Data/Fields: a variable of a file, as a function of place and time, in SI units.
#pragma once

#include "data/field_slice.h"
#include "data/gridded_file.h"
#include "data/timeline.h"
#include "data/unit_factor.h"
#include "input/named_items.h"

#include <fstream>
#include <list>

namespace rkdleg::internal
{
  /// It reads a slice when that is asked for, and keeps the last few. Whatever is wrong with it is
  /// an InputError.
  class DataField
  {
  public:
    using Report = std::function<void(const std::string &)>;

    static constexpr const char *units_name = "Data/Units";

    /// The slices that it keeps: the two around the present time, and two more for the initial
    /// state or for a look ahead.
    static constexpr std::size_t slices_kept = 4;

    /// `units` are those that the user states, if any. The `spacing` is that of the finest nodes,
    /// in radians.
    DataField(const FieldSource &source, GriddedFiles &files, std::size_t file_index,
              const std::optional<std::string> &units, double period, double spacing);

    double operator()(const Position &position, double time) const;

    /// By its number on the timeline, or 0 if it is steady. It is valid until the next call.
    const FieldSlice &slice(long number) const;

    /// Throws unless the data has this time. `why` is as for DataFields::require_time().
    void require_time(double time, const std::string &why = "") const;

    /// Reads and checks all slices up to a time, and says what they hold. It returns a digest of
    /// the first.
    std::string survey(double end_time, const Report &report) const;

    /// The complaint follows the field's name.
    [[noreturn]] void reject(const std::string &complaint) const;

    const std::string name;
    const double spacing;

    /// Empty if the field is steady.
    std::optional<Timeline> timeline;

    /// The times at which formulas need it, and whether one of them is of the initial state.
    /// SphereFormula sets both.
    enum class Use
    {
      none,
      at_start,
      throughout
    };
    Use use = Use::none;
    bool is_in_initial_state = false;

  private:
    /// In SI units, with NaN in the gaps.
    LatLonData read(long number, const Report &report) const;

    std::string words_for(long number) const;

    /// Such as "else 0": a value that suits this data, in the file's units.
    std::string fitting_else(const LatLonData &data) const;

    /// From the range of all values, in SI units.
    void doubt_else(double low, double high, const Report &report) const;

    const std::optional<double> fallback;

    /// What messages start with.
    const std::string subject;

    mutable Slice reader;
    const std::shared_ptr<const NetcdfFile> file;

    /// It tells the file's size, even after that has been moved.
    mutable std::ifstream stream;
    const std::streamoff first_size;

    std::string units;
    ToSi to_si;

    /// The last one used comes first.
    mutable std::list<std::pair<std::size_t, FieldSlice>> kept;
  };
} // namespace rkdleg::internal
