#pragma once

#include "cases/fault.h"
#include "cases/topography.h"

namespace rkdleg::internal
{
  /// A sea at rest at the level 0 over Topography/File, lifted by the slip of one fault.
  class Earthquake : public CaseOverTopography
  {
  public:
    static void declare_parameters(Parameters &parameters);

    explicit Earthquake(const CaseContext &context);

    Flow flow(const Position &position, double time) const override;
    double usual_duration() const override { return day; }

  private:
    void report_uplift(const CaseContext &context) const;

    /// Above the middle of the fault's top edge, and the directions there.
    Position origin;
    Vector3 east, north;

    double radius;
    Fault fault;
  };
} // namespace rkdleg::internal
