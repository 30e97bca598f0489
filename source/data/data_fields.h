// The gridded variables that formulas may use by name.
#pragma once

#include "data/data_field.h"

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

    /// In the order of the list, with no changes to it after open().
    std::list<DataField> all;

  private:
    void require_use_of_period(Parameters &parameters, double period) const;
  };
} // namespace rkdleg::internal
