#pragma once

#include "base/collective.h"
#include "base/text.h"
#include "cases/sphere_formula.h"

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::internal
{
  /// Takes the level from a formula: the highest that it has in the cell, until the next round.
  class RegionIndicator : public Indicator
  {
  public:
    static void declare_parameters(Parameters &parameters)
    {
      parameters.declare(
          name, "0", ParameterType::text(),
          "For the indicator region: the wanted level, as a formula in lon, lat, x, y, z and t. "
          "It is rounded to the nearest level.");
    }

    explicit RegionIndicator(const IndicatorContext &context)
        : parameters(context.parameters), formula(context.parameters, name, context.planet),
          moves(formula.depends_on_time()), finest_level(context.finest_level)
    {
    }

    Motion motion() const override { return moves ? Motion::wind : Motion::none; }

    std::vector<Wish> wishes(const Snapshot &snapshot, const double until) const override
    {
      std::vector<double> times = {snapshot.time()};
      if (moves)
        times.insert(times.end(), {(snapshot.time() + until) / 2, until});

      std::vector<Wish> result(snapshot.n_cells());
      on_every_rank(snapshot.communicator(),
                    [&]
                    {
                      for (unsigned int cell = 0; cell < result.size(); ++cell)
                        result[cell].level = level_of(snapshot.address(cell), times);
                    });
      return result;
    }

  private:
    /// A cell's points are among its children's, so that they never undo its wish.
    unsigned int level_of(const CellAddress &address, const std::vector<double> &times) const
    {
      double level = 0;
      for (const double eta : {0., 0.25, 0.5, 0.75, 1.})
        for (const double xi : {0., 0.25, 0.5, 0.75, 1.})
        {
          const Position position = address.position(xi, eta);
          for (const double time : times)
          {
            const double value = formula(position, time);
            if (std::isnan(value))
              parameters.reject(name, "which is not a number at " +
                                          place_text(position.longitude, position.latitude) +
                                          ". Make it one everywhere.");
            level = std::max(level, value);
          }
        }
      return std::lround(std::min<double>(level, finest_level));
    }

    static constexpr const char *name = "Adaptation/Region";
    const Parameters &parameters;
    SphereFormula formula;
    bool moves;
    unsigned int finest_level;
  };
} // namespace rkdleg::internal
