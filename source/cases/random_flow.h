#pragma once

#include "data/fine_grid.h"

#include <rkdleg/cases/case.h>

#include <optional>

namespace rkdleg::internal
{
  /// A random wind without divergence, under the surface that balances it. Both are sums of
  /// harmonics, so they need no mesh.
  class RandomFlow : public Case
  {
  public:
    static constexpr const char *mean_depth_name = "Case/Random/Mean depth";

    static void declare_parameters(Parameters &parameters);

    explicit RandomFlow(const CaseContext &context);

    Flow flow(const Position &position, double time) const override;
    double usual_duration() const override { return 10 * day; }

  private:
    using Grid = FineGrid<double, 12>;
    std::optional<Grid> grid;

    /// In the order of Flow.
    std::array<Grid::Values, 3> fields;
  };
} // namespace rkdleg::internal
