#include "schemes/reference/bounds.h"

namespace rkdleg::internal::reference
{
  double allowed_factor(const Tracer &tracer, const double centre, const double q)
  {
    const double bound = std::clamp(q, tracer.low, tracer.high);
    if (std::abs(q - bound) <= 1e-14 * std::abs(q))
      return 1;
    const bool is_centre_inside = q > bound ? centre < bound : centre > bound;
    return is_centre_inside ? (bound - centre) / (q - centre) : 0;
  }

  dealii::Vector<double> keep_bounds(const NodeGrid &grid, Fields &fields)
  {
    const Tracers &tracers = grid.problem.tracers;
    const dealii::Vector<double> &mass = fields.block(lambda_h);
    dealii::Vector<double> gained(fields.n_blocks());
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      for (const std::vector<unsigned int> &group : tracers.groups)
      {
        const auto &indices = grid.cells[cell].indices;
        const std::vector<double> masses = grid.values(mass, cell);
        double factor = 1;
        for (const unsigned int k : group)
        {
          dealii::Vector<double> &amount = fields.block(first_tracer + k);
          if (double &mean = amount[indices[0]]; tracers.all[k].has_source && mean < 0)
          {
            gained[first_tracer + k] -= mean * square(grid.cells[cell].width);
            mean = 0;
          }
          const std::vector<double> amounts = grid.values(amount, cell);
          for (unsigned int node = 0; node < masses.size(); ++node)
            factor = std::min(factor,
                              allowed_factor(tracers.all[k], amount[indices[0]] / mass[indices[0]],
                                             amounts[node] / masses[node]));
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
