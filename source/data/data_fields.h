// The gridded variables that formulas may use by name.
#pragma once

#include "base/memory_budget.h"
#include "data/data_field.h"
#include "input/named_items.h"

#include <rkdleg/data/gridded_array.h>

namespace rkdleg::internal
{
  /// It does not communicate: each rank reads the files itself.
  class DataFields
  {
  public:
    static void declare_parameters(Parameters &parameters);

    /// Opens the files, and leaves the fields with the parameters, where formulas find them. The
    /// `spacing` is that of the finest nodes, in radians.
    static std::shared_ptr<DataFields> open(Parameters &parameters, double spacing,
                                            MemoryBudget &budget);

    /// Leaves other fields with the parameters: these, but with an array in the place of one, which
    /// it returns. Formulas that were made before keep the old ones.
    const DataField &replace(Parameters &parameters, const std::string &name,
                             GriddedArray array) const;

    /// What the digest of a field that has been replaced so is filed under, before its name.
    static constexpr const char *array_label = "array ";

    bool is_in_initial_state(const std::string &name) const;

    /// Counts the slices' times from Time/Start date, for which a case may have found another auto.
    void follow_start_date(Parameters &parameters);

    /// Once all formulas are made: checks all that a run up to this time will read, and says what
    /// it is.
    void survey(Parameters &parameters, double end_time, const DataField::Report &report) const;

    /// Throws an InputError unless the fields that are used throughout have this time. The sentence
    /// `why` ends a message on data that starts too late.
    void require_time(double time, const std::string &why = "") const;

    /// The same for a fresh start, and all fields in use.
    void require_start() const;

    /// The first time after this one at which a field in use has a slice, or infinity.
    double next_slice_after(double time) const;

    /// How far a step from `time` towards `until` may go, so that it passes no slice. Throws an
    /// InputError if the data does not reach there.
    double end_of_step(double time, double until) const;

    /// In the order of the list.
    std::vector<std::shared_ptr<DataField>> all;

  private:
    void require_use_of_period(Parameters &parameters, double period) const;
  };
} // namespace rkdleg::internal
