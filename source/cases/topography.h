// The parameters in Topography, which give any case the bottom of a file.
#pragma once

#include "data/latlon_data.h"
#include "data/variable_search.h"

#include <rkdleg/cases/case.h>

namespace rkdleg::internal
{
  /// The bottom that the parameters describe, in m.
  class Topography
  {
  public:
    /// Reads the file, and averages it as data of this kind.
    Topography(const CaseContext &context, LatLonFunction::Kind kind);

    double operator()(const Position &position) const;

  private:
    double floor, scale;
    std::optional<LatLonFunction> heights;
  };

  /// A case that has that bottom.
  class CaseOverTopography : public Case
  {
  public:
    explicit CaseOverTopography(const CaseContext &context)
        : ground(context, LatLonFunction::Kind::orography)
    {
    }

    double bottom(const Position &position) const final { return ground(position); }

  private:
    Topography ground;
  };

  /// The names that a bottom goes by.
  Quantity relief_quantity();

  void declare_topography(Parameters &parameters);

  bool has_topography(const Parameters &parameters);

  /// The case with that bottom, and its own surface and winds. It has no exact solution.
  std::unique_ptr<Case> with_topography(std::unique_ptr<Case> flow_case,
                                        const CaseContext &context);
} // namespace rkdleg::internal
