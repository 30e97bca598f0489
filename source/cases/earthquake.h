#pragma once

#include "cases/earthquake_source.h"
#include "cases/topography.h"

namespace rkdleg::internal
{
  /// A sea at rest over Topography/File, lifted together with the ground by an earthquake.
  class Earthquake : public CaseOverTopography
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit Earthquake(const CaseContext &context);

    Flow flow(const Position &position, double time) const override;
    double bottom(const Position &position) const override;
    double averaged_bottom(const Position &position, double width) const override;
    bool has_one_sea() const override { return true; }
    double usual_duration() const override { return day; }

  private:
    /// In m.
    double uplift(const Position &position) const;
    void report_uplift(const CaseContext &context) const;

    EarthquakeSource source;
    double sea_level; ///< m

    /// The flow and the bottom are asked for at the same point in turn.
    mutable Vector3 last_point;
    mutable double last_uplift = 0;
  };
} // namespace rkdleg::internal
