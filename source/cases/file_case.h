#pragma once

#include "cases/topography.h"
#include "data/gridded_file.h"

namespace rkdleg::internal
{
  /// An initial state from NetCDF files.
  class FileCase : public Case, public HasRelief
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit FileCase(const CaseContext &context);

    Flow flow(const Position &position, double time) const override;
    double bottom(const Position &position) const override;
    bool needs_balancing() const override { return !heights; }

    double averaged_bottom(const Position &position, const double width) const override
    {
      return topography ? topography->averaged(position, width) : bottom(position);
    }

  private:
    /// Takes the bottom from an output of this program, and warns of one that is passed over.
    std::optional<LatLonData> read_bottom(GriddedFiles &files, const CaseContext &context);

    /// That of the run which wrote a source's file, if the file has it.
    static std::optional<LatLonData> bottom_beside(const DataSource &source, GriddedFiles &files);

    /// `own_bottom` tells where the land is dry, if there is one.
    void read_heights(const GriddedFiles &files, const DataSource &source,
                      const std::optional<LatLonData> &own_bottom, const CaseContext &context);

    std::optional<LatLonFunction> heights, eastward, northward, ground;

    /// What `heights` count from: a level in m, and the bottom if they are depths.
    double datum = 0;
    bool are_depths = false;

    /// Takes the place of `ground`, if Topography/File is set.
    std::optional<Topography> topography;
  };
} // namespace rkdleg::internal
