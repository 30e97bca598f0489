#pragma once

#include "data/relief_file.h"
#include "data/relief_mosaic.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// The files of Topography/File: which lies over which, and what the parameters say of each.
  class ReliefFiles
  {
  public:
    /// Opens them, and checks all that needs no values. `floor` is in m.
    ReliefFiles(const CaseContext &context, const Quantity &quantity, double floor);

    /// Whether there is one file only, which is read whole.
    bool is_one_whole_grid() const { return entries.size() == 1 && entries[0].file->stride == 1; }

    /// The heights of the file beneath all others, in m and above the floor. Call it first.
    LatLonData read_base();

    /// Reads the other files, and lays them over those heights.
    ReliefMosaic mosaic_over(LatLonData base, bool is_cubic);

    /// Resolves Topography/Positive, and warns if the floor leaves nothing. Call it last.
    void finish() const;

    /// Those of them that are NetCDF.
    const GriddedFiles &gridded() const { return *netcdf; }

  private:
    struct Entry
    {
      std::unique_ptr<ReliefFile> file;

      /// Its item of Topography/Positive: up, down or auto.
      std::string positive;
    };

    void open(const std::vector<std::filesystem::path> &paths, const Quantity &quantity);
    void stack_up();

    /// `beneath` is the grid of the base, unless this is the base.
    LatLonData read(Entry &entry, const ReliefGrid *beneath);

    void report(const ReliefFile &file, const LatLonData &data, bool is_base) const;
    ReliefLayer layer_of(const Entry &entry, LatLonData data) const;

    const CaseContext &context;
    double floor;
    std::optional<GriddedFiles> netcdf;

    /// In the order of the list.
    std::vector<Entry> entries;

    /// Those that can show, from the finest to the base.
    std::vector<Entry *> stack;

    /// Of all heights so far, before the floor.
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
  };
} // namespace rkdleg::internal
