#pragma once

#include "base/memory_budget.h"
#include "data/gaps.h"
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

    /// What these two parameters say of one file, if they may be lists with an item for each.
    struct Item
    {
      std::size_t file;
      std::string variable, units;
    };
    std::optional<Item> item = {};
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

  /// Of a quantity whose values `factor` turns into m or m/s.
  Plausible plausible_for(const Quantity &quantity, double factor);

  /// Such as "90 x 46: from 0 to 5, area mean 2 m", of global data whose values have that range.
  std::string digest_of(const LatLonData &data, std::pair<double, double> range,
                        const std::string &unit);

  /// NetCDF files of fields. Whatever is wrong with them is an InputError that names the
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

      GridExtent extent = GridExtent::global;

      /// For a regional grid that is refused. It is empty if no such grid could serve.
      std::string cure_for_a_region = {};
    };

    GriddedFiles(const std::vector<std::filesystem::path> &paths, Context context);

    /// A source for each request. One message lists all that is still to be settled.
    std::vector<DataSource> find(const std::vector<Request> &requests);

    /// A variable of any quantity in one of the files, which follows its axis of time. The name
    /// "auto" stands for the file's only one.
    Slice find_series(std::size_t file, const std::string &name);

    /// The source of a variable that no parameter names.
    DataSource source_of(const FileVariable &variable, const std::string &label);

    /// The values of a global source, in m or m/s. Gaps are refused.
    LatLonData read(const DataSource &source) const;

    /// Slice::read(), if there is the memory for it.
    LatLonData read_unchecked(const DataSource &source, const GridAxes &points) const;

    /// Refuses a grid of which a rank cannot hold `bytes`, and else counts them as passing.
    void require_room(const std::string &name, double bytes, const std::string &cure) const;

    /// Undeclared markers that are in doubt only get a warning, and so do those up to `floor`, to
    /// which the caller raises them. It gives these. `data` is in the file's units.
    std::vector<float> refuse_gaps(const DataSource &source, const LatLonData &data,
                                   double floor) const;

    /// Says what was taken, and warns of values that no wind or height has.
    void report(const DataSource &source, const LatLonData &data) const;

    /// That warning, for values in this range.
    void doubt_units(const DataSource &source, std::pair<double, double> range) const;

    /// What turns values in these units into m or m/s.
    std::optional<double> factor_of(const std::string &units, const Quantity &quantity) const;

    /// Keeps the slice's file open beyond the life of this object.
    std::shared_ptr<const NetcdfFile> file_of(const Slice &slice) const;

    /// The data on the mesh's scale. It counts the memory.
    LatLonFunction function_of(const LatLonData &data, LatLonFunction::Kind kind, double resolution,
                               std::optional<double> floor = std::nullopt) const;

    /// Checks that the selection names no dimension in vain.
    void finish() const;

    const Context context;

    /// The fields of all files.
    std::vector<FileVariable> variables;

  private:
    /// Throws a Complaint, which follows the value of the request's variable.
    FileVariable choose(const Request &request) const;

    Slice slice_of(const FileVariable &variable, bool follows_time = false);
    [[noreturn]] void reject_grid(const FileVariable &variable, const std::string &cause) const;
    std::string contents() const;

    Parameters &parameters;
    std::vector<std::shared_ptr<const NetcdfFile>> files;
    Selection selection;
  };
} // namespace rkdleg::internal
