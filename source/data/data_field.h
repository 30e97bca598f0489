// One item of Data/Fields, as a function of place and time, in SI units.
#pragma once

#include "data/field_slice.h"
#include "data/timeline.h"

#include <functional>
#include <list>

namespace rkdleg::internal
{
  /// It loads a slice when that is asked for, and keeps the last few. Whatever is wrong with it is
  /// an InputError.
  class DataField
  {
  public:
    using Report = std::function<void(const std::string &)>;

    static constexpr const char *units_name = "Data/Units";

    /// The slices that it keeps: the two around the present time, and two more for the initial
    /// state or for a look ahead.
    static constexpr std::size_t slices_kept = 4;

    virtual ~DataField() = default;

    double operator()(const Position &position, double time) const;

    /// By its number on the timeline, or 0 if it is steady. It is valid until the next call.
    const FieldSlice &slice(long number) const;

    /// Throws unless the data has this time. `why` is as for DataFields::require_time().
    void require_time(double time, const std::string &why = "") const;

    /// Checks all slices up to a time, and says what they hold. It returns a digest of the first.
    virtual std::string survey(double end_time, const Report &report) const = 0;

    /// The complaint follows the field's name.
    [[noreturn]] void reject(const std::string &complaint) const;

    const std::string name;

    /// That of the finest nodes, in radians.
    const double spacing;

    /// Its value in gaps, and outside a regional grid.
    const std::optional<double> fallback;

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

  protected:
    /// Messages start with the `subject`.
    DataField(std::string name, double spacing, std::optional<double> fallback,
              std::string subject);

    /// In SI units, with NaN in the gaps.
    virtual LatLonData load(long number) const = 0;

    /// For data that is too short: what precedes its last time, and what follows "Give".
    struct Cures
    {
      std::string stop, more;
    };
    virtual Cures cures() const = 0;

    std::string words_for(long number) const;

    bool is_global = true;

  private:
    const std::string subject;

    /// The last one used comes first.
    mutable std::list<std::pair<std::size_t, FieldSlice>> kept;
  };
} // namespace rkdleg::internal
