#pragma once

#include "base/memory_budget.h"
#include "data/slice.h"
#include "data/variable_search.h"

#include <rkdleg/base/parameters.h>

#include <functional>

namespace rkdleg::internal
{
  /// A quantity, with the names of the parameters for its variable and its units.
  struct Request
  {
    Quantity quantity;
    std::string variable_parameter, units_parameter;
  };

  /// The slice that answers a request.
  struct DataSource
  {
    /// Such as "z, level=500 of in.nc".
    std::string words() const;

    FileVariable variable() const { return {&slice.file, slice.variable}; }

    Request request;
    Slice slice;

    /// Turns its values into m or m/s.
    double factor;

    /// Those that the factor comes from, and whether the user has stated them.
    std::string units = {};
    bool has_stated_units = false;
  };

  /// NetCDF files of global fields. Whatever is wrong with them is an InputError that names the
  /// parameter to change, and lists what the files offer.
  class GriddedFiles
  {
  public:
    struct Context
    {
      Parameters &parameters;

      /// The names of the parameters for the paths and for the selection.
      std::string path_parameter, select_parameter;

      /// Turns a geopotential into a height. In m/s^2.
      double gravity;

      /// Tells the user what was taken, and what is in doubt.
      std::function<void(const std::string &)> report;

      MemoryBudget *budget; ///< may be null
    };

    GriddedFiles(const std::vector<std::filesystem::path> &paths, Context context);

    /// A source for each request. One message lists all that is still to be settled.
    std::vector<DataSource> find(const std::vector<Request> &requests);

    /// The source of a variable that no parameter names.
    DataSource source_of(const FileVariable &variable, const std::string &label);

    /// The values, in m or m/s. Gaps are refused, but undeclared markers up to `floor` only get a
    /// warning, since the caller raises them to it.
    LatLonData read(const DataSource &source,
                    double floor = -std::numeric_limits<double>::infinity()) const;

    /// Says what was taken, and warns of values that no wind or height has.
    void report(const DataSource &source, const LatLonData &data) const;

    /// The data on the mesh's scale. It counts the memory.
    LatLonFunction function_of(const LatLonData &data, LatLonFunction::Kind kind, double resolution,
                               std::optional<double> floor = std::nullopt) const;

    /// Checks that the selection names no dimension in vain.
    void finish() const;

    /// The fields of all files.
    std::vector<FileVariable> variables;

  private:
    /// Throws a Complaint, which follows the value of the request's variable.
    FileVariable choose(const Request &request) const;

    Slice slice_of(const FileVariable &variable);
    std::optional<double> factor_of(const std::string &units, const Quantity &quantity) const;
    [[noreturn]] void reject_grid(const FileVariable &variable, const std::string &cause) const;
    std::string contents() const;

    Context context;
    Parameters &parameters;
    std::vector<std::unique_ptr<NetcdfFile>> files;
    Selection selection;
  };
} // namespace rkdleg::internal
