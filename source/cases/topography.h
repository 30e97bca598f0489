// The parameters in Topography, which give any case the bottom of a file.
#pragma once

#include "cases/relief.h"
#include "data/latlon_data.h"
#include "data/variable_search.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  class AveragedRelief;

  /// The bottom that the parameters describe, in m.
  class Topography
  {
  public:
    /// Reads the files. `bears_depths` prepares under_depths() too.
    explicit Topography(const CaseContext &context, bool bears_depths = false);

    /// At the scale of the finest cells.
    double operator()(const Position &position) const { return averaged(position, finest_width); }

    /// Averaged with positive weights, whose standard deviation is about `width` radians. Below 0.3
    /// of the local file's spacing it is the interpolant. It depends on its arguments alone.
    ///
    /// One global file on a uniform mesh has the finest cells' width in the place of any greater. A
    /// huge file is read as it is needed, so this may throw an InputError or a RunError on one rank
    /// alone.
    double averaged(const Position &position, double width) const;

    /// Averaged as a file's depths are, so that their sum is as smooth as in the files.
    double under_depths(const Position &position) const
    {
      return scale * (*smooth_heights)(position);
    }

  private:
    double scale, finest_width;

    /// Only such a file has `heights`.
    std::optional<LatLonFunction> heights, smooth_heights;
    std::shared_ptr<const AveragedRelief> relief;
  };

  /// A case that has that bottom.
  class CaseOverTopography : public Case, public HasRelief
  {
  public:
    explicit CaseOverTopography(const CaseContext &context) : ground(context) {}

    double bottom(const Position &position) const override { return ground(position); }

    double averaged_bottom(const Position &position, const double width) const override
    {
      return ground.averaged(position, width);
    }

  private:
    Topography ground;
  };

  /// The names that a bottom goes by.
  Quantity relief_quantity();

  void declare_topography(Parameters &parameters);

  bool has_topography(const Parameters &parameters);

  /// Sets aside a parameter of a case's own bottom, if Topography/File replaces that.
  void yield_to_topography(Parameters &parameters, const std::string &name);

  /// The case with that bottom, and its own surface and winds. It has no exact solution. If the
  /// case replaces an `earlier` result, it takes that one's bottom, and no file is read.
  std::unique_ptr<Case> with_topography(std::unique_ptr<Case> flow_case, const CaseContext &context,
                                        const Case *earlier = nullptr);
} // namespace rkdleg::internal
