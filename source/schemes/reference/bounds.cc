#include "schemes/reference/bounds.h"

namespace rkdleg::internal::reference
{
  namespace
  {
    /// The largest factor, up to 1, on a tracer's departures from its mean that keeps its bounds.
    double allowed_factor(const Tracer &tracer, const double mean,
                          const std::vector<double> &masses, const std::vector<double> &amounts)
    {
      double factor = 1;
      for (unsigned int node = 0; node < masses.size(); ++node)
      {
        const double q = amounts[node] / masses[node],
                     bound = std::clamp(q, tracer.low, tracer.high);
        if (q != bound)
        {
          const bool is_mean_inside = q > bound ? mean < bound : mean > bound;
          factor = std::min(factor, is_mean_inside ? (bound - mean) / (q - mean) : 0);
        }
      }
      return factor;
    }
  } // namespace

  dealii::Vector<double> keep_bounds(const NodeGrid &grid, Fields &fields)
  {
    const Tracers &tracers = grid.problem.tracers;
    const dealii::Vector<double> &mass = fields.block(lambda_h);
    dealii::Vector<double> gained(fields.n_blocks());
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      for (const std::vector<unsigned int> &group : tracers.groups)
      {
        const auto &indices = grid.cells[cell].indices;
        double factor = 1;
        for (const unsigned int k : group)
        {
          dealii::Vector<double> &amount = fields.block(first_tracer + k);
          if (double &mean = amount[indices[0]]; tracers.all[k].has_source && mean < 0)
          {
            gained[first_tracer + k] -= mean * square(grid.cells[cell].width);
            mean = 0;
          }
          factor =
              std::min(factor, allowed_factor(tracers.all[k], amount[indices[0]] / mass[indices[0]],
                                              grid.values(mass, cell), grid.values(amount, cell)));
        }
        if (factor == 1)
          continue;

        for (const unsigned int k : group)
        {
          dealii::Vector<double> &amount = fields.block(first_tracer + k);
          const double mean = amount[indices[0]] / mass[indices[0]];
          for (unsigned int mode = 1; mode < indices.size(); ++mode)
            amount[indices[mode]] =
                factor * amount[indices[mode]] + (1 - factor) * mean * mass[indices[mode]];
        }
      }
    return gained;
  }
} // namespace rkdleg::internal::reference
