#include "comparators/reference/carriage.h"
#include "comparators/reference/bounds.h"

namespace rkdleg::internal::reference
{
  std::vector<Vector3> Carriage::in_cell(const unsigned int cell, const unsigned int node,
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

  std::vector<double> Carriage::on_face(const FacePlaces &places, const unsigned int point,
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

  Vector3 Carriage::wind_on(const FacePlace &place, const unsigned int point,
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

  std::vector<double> Carriage::ratios_on(const FacePlace &place, const unsigned int point) const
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
} // namespace rkdleg::internal::reference
