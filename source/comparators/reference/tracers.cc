#include "comparators/reference/tracers.h"

namespace rkdleg::internal::reference
{
  std::vector<Vector3> Advection::in_cell(const unsigned int cell, const unsigned int node,
                                          Vector3 mass) const
  {
    if (!diffused.in_cells.empty())
      mass += diffused.in_cells[cell][node];
    std::vector<Vector3> fluxes;
    fluxes.reserve(grid.problem.tracers.size());
    for (const double q : states[cell][node].tracers)
      fluxes.push_back(q * mass);
    return fluxes;
  }

  std::vector<double> Advection::on_face(const FacePlaces &places, const unsigned int point,
                                         const double mass) const
  {
    const double diffusion =
        diffused.on_sides.empty() ? 0 : diffused.on_sides[places[0].cell][places[0].side][point];
    std::vector<double> fluxes(grid.problem.tracers.size());
    for (const double water :
         places[1].is_half() ? std::vector{mass, diffusion} : std::vector{mass + diffusion})
    {
      const std::vector<double> upwind = ratios_on(places[water > 0 ? 0 : 1], point);
      for (unsigned int k = 0; k < fluxes.size(); ++k)
        fluxes[k] += water * upwind[k];
    }
    return fluxes;
  }

  Vector3 Advection::wind_on(const FacePlace &place, const unsigned int point,
                             const Metric &metric) const
  {
    // The unknowns Lambda (h, hu, hv) are interpolated.
    const dealii::Tensor<1, 3> U = grid.on_face(
        place, point,
        [&](const unsigned int node)
        {
          const NodeState &state = states[place.cell][node];
          const auto &duals = grid.cells[place.cell].metrics[node].duals;
          return state.area * state.depth *
                 dealii::Tensor<1, 3>({1., state.velocity * duals[0], state.velocity * duals[1]});
        });
    return (U[1] * metric.tangents[0] + U[2] * metric.tangents[1]) / U[0];
  }

  std::vector<double> Advection::ratios_on(const FacePlace &place, const unsigned int point) const
  {
    const Tracers &tracers = grid.problem.tracers;
    const auto ratio_of = [&](const unsigned int k)
    { return [&, k](const unsigned int node) { return states[place.cell][node].tracers[k]; }; };
    std::vector<double> ratios(tracers.size());
    for (unsigned int k = 0; k < ratios.size(); ++k)
      ratios[k] = grid.on_face(place, point, ratio_of(k));
    if (!place.is_half())
      return ratios;

    // The polynomial may leave the bounds between the nodes. It is drawn towards their chord.
    for (const std::vector<unsigned int> &group : tracers.groups)
    {
      const auto chord = [&](const unsigned int k)
      { return grid.on_chord(place, point, ratio_of(k)); };
      double factor = 1;
      for (const unsigned int k : group)
        factor = std::min(factor, allowed_factor(tracers.all[k], chord(k), ratios[k]));
      for (const unsigned int k : group)
        ratios[k] = factor * ratios[k] + (1 - factor) * chord(k);
    }
    return ratios;
  }

  double allowed_factor(const Tracer &tracer, const double centre, const double q)
  {
    const double bound = std::clamp(q, tracer.low, tracer.high);
    if (std::abs(q - bound) <= 1e-14 * std::abs(q))
      return 1;
    const bool is_centre_inside = q > bound ? centre < bound : centre > bound;
    return is_centre_inside ? (bound - centre) / (q - centre) : 0;
  }

  namespace
  {
    /// One group of tracers in one cell.
    struct Mixture
    {
      double mean_of(const Fields &of, const unsigned int k) const
      {
        return of.block(first_tracer + k)[indices[0]] / fields.block(lambda_h)[indices[0]];
      }

      /// For each node, the least factor that a member allows.
      std::vector<double> factors() const
      {
        std::vector<double> least(masses.size(), 1.);
        for (const unsigned int k : group)
        {
          const std::vector<double> amounts = grid.values(fields.block(first_tracer + k), cell);
          for (unsigned int node = 0; node < masses.size(); ++node)
            least[node] = std::min(least[node],
                                   allowed_factor(grid.problem.tracers.all[k], mean_of(fields, k),
                                                  amounts[node] / masses[node]));
        }
        return least;
      }

      /// Along the projection of what clipping each node would change. `directions` is 0 in the
      /// cell.
      void move(const std::vector<double> &factor, Fields &directions) const
      {
        double wanted = 0, reached = 0;
        for (const unsigned int k : group)
        {
          dealii::Vector<double> &direction = directions.block(first_tracer + k);
          std::vector<double> change = grid.values(fields.block(first_tracer + k), cell);
          for (unsigned int node = 0; node < masses.size(); ++node)
          {
            change[node] = (1 - factor[node]) * (mean_of(fields, k) - change[node] / masses[node]);
            grid.add_projection(direction, cell, node, masses[node] * change[node]);
          }
          const double shift = mean_of(directions, k);
          for (const auto index : indices)
            direction[index] -= shift * fields.block(lambda_h)[index];

          const Tracer &tracer = grid.problem.tracers.all[k];
          const std::vector<double> along = grid.values(direction, cell);
          for (unsigned int node = 0; node < masses.size(); ++node)
          {
            const double weight = grid.weights[node % grid.n] * grid.weights[node / grid.n] /
                                  (group.size() > 1 ? square(tracer.high - tracer.low) : 1);
            wanted += weight * masses[node] * square(change[node]);
            reached += weight * along[node] * change[node];
          }
        }
        for (const unsigned int k : group)
          for (unsigned int mode = 1; mode < indices.size() && wanted < 1e3 * reached; ++mode)
            fields.block(first_tracer + k)[indices[mode]] +=
                wanted / reached * directions.block(first_tracer + k)[indices[mode]];
      }

      void scale(const double factor) const
      {
        for (const unsigned int k : group)
          for (unsigned int mode = 1; mode < indices.size() && factor < 1; ++mode)
          {
            double &amount = fields.block(first_tracer + k)[indices[mode]];
            amount = factor * amount +
                     (1 - factor) * mean_of(fields, k) * fields.block(lambda_h)[indices[mode]];
          }
      }

      const NodeGrid &grid;
      Fields &fields;
      unsigned int cell;
      const std::vector<unsigned int> &group;
      const std::vector<dealii::types::global_dof_index> &indices = grid.cells[cell].indices;
      std::vector<double> masses = grid.values(fields.block(lambda_h), cell);
    };
  } // namespace

  dealii::Vector<double> keep_bounds(const NodeGrid &grid, Fields &fields)
  {
    const Tracers &tracers = grid.problem.tracers;
    dealii::Vector<double> gained(fields.n_blocks());
    Fields directions;
    directions.reinit(fields);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      for (const std::vector<unsigned int> &group : tracers.groups)
      {
        const Mixture mixture = {grid, fields, cell, group};
        for (const unsigned int k : group)
          if (double &mean = fields.block(first_tracer + k)[mixture.indices[0]];
              tracers.all[k].has_source && mean < 0)
          {
            gained[first_tracer + k] -= mean * square(grid.cells[cell].width);
            mean = 0;
          }
        mixture.move(mixture.factors(), directions);
        const std::vector<double> factors = mixture.factors();
        mixture.scale(*std::min_element(factors.begin(), factors.end()));
      }
    return gained;
  }
} // namespace rkdleg::internal::reference
