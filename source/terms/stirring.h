#pragma once

#include "cases/random_band.h"
#include "data/fine_grid.h"
#include "terms/term.h"

#include <list>

namespace rkdleg::internal
{
  /// The wind gains a random acceleration without divergence, whose correlation falls as
  /// exp(-lag / T). It is a function of place and time alone: linear between *knots* that are T / 8
  /// apart, whose harmonics are an autoregressive process of first order.
  class Stirring final : public Term
  {
  public:
    /// It keeps the acceleration to 1e-3 of itself.
    using Grid = FineGrid<float, 8>;

    /// The eastward and the northward acceleration, over `size`.
    using Knot = std::array<Grid::Values, 2>;

    /// A step touches no more knots than this.
    static constexpr unsigned int knots_of_a_step = 4;

    static void declare_parameters(Parameters &parameters);
    explicit Stirring(const TermContext &context);

    bool acts() const { return band.has_value(); }
    Need need() const override;
    bool takes_whole_surface() const override { return false; }
    void limit_step(StepRule &rule, const StepContext &context) const override;

    /// The knots of a step, the nodes' places in the grid, and the directions of east and north.
    double numbers_per_cell(const Space &space) const override
    {
      return (2 * knots_of_a_step + 6) * square(space.basis.n_nodes);
    }

    /// The last knot up to a time in s, and the share of the next.
    std::pair<long, double> place_of(double time) const;

    /// It is valid until the next call.
    const Knot &knot(long number) const;

    std::optional<Grid> grid;

    /// The root of a knot's mean square, in m/s^2.
    double size = 0;

  private:
    /// Brings `process` to a knot.
    void draw_up_to(long number) const;

    std::optional<RandomBand> band;
    double correlation_time = 0; ///< T, in s

    /// The harmonics of one knot, and its number.
    mutable std::optional<std::pair<long, Harmonics>> process;

    /// The last one used comes first.
    mutable std::list<std::pair<long, Knot>> kept;
  };
} // namespace rkdleg::internal
