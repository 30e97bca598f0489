// The symmetric interior penalty method, in the symbols of doc/method/terms.md.
#include "comparators/reference/viscous_terms.h"

namespace rkdleg::internal::reference
{
  namespace
  {
    /// (A, B, eta), or (delta, zeta, N), in the directions of one cell's side.
    using Triple = dealii::Tensor<1, 3>;

    /// The same in the directions of the cell across the face.
    Triple state_from_across(const Triple &state)
    {
      return Triple({-state[0], -state[1], state[2]});
    }

    Triple slopes_from_across(const Triple &slopes)
    {
      return Triple({slopes[0], slopes[1], -slopes[2]});
    }

    /// The gradient of the coordinate that grows out of a side.
    Vector3 outward_dual(const Metric &metric, const unsigned int side)
    {
      return (side % 2 == 0 ? -1. : 1.) * metric.duals[side / 2];
    }

    class PenaltyMethod
    {
    public:
      PenaltyMethod(const NodeGrid &grid, const AtNodes<NodeState> &states)
          : grid(grid), states(states), slopes(states.size()), sides(states.size())
      {
        for (unsigned int cell = 0; cell < states.size(); ++cell)
        {
          sides[cell].fill(std::vector<SideNode>(grid.n));
          for (unsigned int node = 0; node < states[cell].size(); ++node)
            slopes[cell].push_back(own_slopes(cell, node));
        }
        for (const auto &[inner, outer] : grid.faces)
          for (unsigned int point = 0; point < grid.n; ++point)
            meet(inner, outer, point);
        for (unsigned int cell = 0; cell < states.size(); ++cell)
          add_jumps(cell);
      }

      /// R^2 F / nu and R^2 F_h / kappa at a cell's nodes.
      std::vector<std::pair<Vector3, double>> laplacians(const unsigned int cell) const
      {
        const std::vector<Metric> &metrics = grid.cells[cell].metrics;
        const std::vector<Slopes> &own = slopes[cell];
        std::vector<std::pair<Vector3, double>> result(own.size());
        for (unsigned int node = 0; node < own.size(); ++node)
        {
          const Metric &metric = metrics[node];
          auto &[wind, surface] = result[node];
          wind = gradient(cell, node, [&](const unsigned int i) { return own[i].divergence; }) +
                 cross_product_3d(
                     metric.position,
                     gradient(cell, node, [&](const unsigned int i) { return own[i].vorticity; })) +
                 2 * states[cell][node].velocity;
          surface = divergence(cell, node, [&](const unsigned int i) { return own[i].surface; });
        }

        for (unsigned int side = 0; side < 4; ++side)
          for (unsigned int i = 0; i < grid.n; ++i)
          {
            const unsigned int node = grid.node_on(side, i);
            const Metric &metric = metrics[node];
            const Vector3 out = outward_dual(metric, side);
            const Triple step = (sides[cell][side][i].starred - slopes_on({cell, side}, node)) /
                                (grid.weights[0] * grid.cells[cell].width);
            result[node].first += step[0] * out + step[1] * cross_product_3d(metric.position, out);
            result[node].second += step[2] / metric.lambda;
          }
        return result;
      }

      /// The flux of water, which is `factor` times the surface's gradient.
      DiffusedWater water(const double factor) const
      {
        DiffusedWater result;
        result.in_cells.resize(states.size());
        result.on_sides.resize(states.size());
        for (unsigned int cell = 0; cell < states.size(); ++cell)
        {
          for (const Slopes &at : slopes[cell])
            result.in_cells[cell].push_back(factor * at.surface);
          for (unsigned int side = 0; side < 4; ++side)
            for (unsigned int i = 0; i < grid.n; ++i)
            {
              const Metric &metric = grid.cells[cell].metrics[grid.node_on(side, i)];
              const double length = metric.tangents[1 - side / 2].norm();
              result.on_sides[cell][side].push_back(factor * sides[cell][side][i].starred[2] /
                                                    length);
            }
        }
        return result;
      }

    private:
      struct Slopes
      {
        double divergence, vorticity;
        Vector3 surface;
      };

      struct SideNode
      {
        Triple jump, starred;
      };

      template <typename Function>
      Vector3 gradient(const unsigned int cell, const unsigned int node,
                       const Function &scalar) const
      {
        const Metric &metric = grid.cells[cell].metrics[node];
        return grid.derivative(cell, node, 0, scalar) * metric.duals[0] +
               grid.derivative(cell, node, 1, scalar) * metric.duals[1];
      }

      template <typename Function>
      double divergence(const unsigned int cell, const unsigned int node,
                        const Function &vector) const
      {
        const std::vector<Metric> &metrics = grid.cells[cell].metrics;
        double sum = 0;
        for (const unsigned int axis : {0, 1})
          sum += grid.derivative(cell, node, axis,
                                 [&](const unsigned int i) {
                                   return metrics[i].lambda * (vector(i) * metrics[i].duals[axis]);
                                 });
        return sum / metrics[node].lambda;
      }

      Slopes own_slopes(const unsigned int cell, const unsigned int node) const
      {
        const std::vector<NodeState> &at = states[cell];
        const std::vector<Metric> &metrics = grid.cells[cell].metrics;

        // The vorticity is the divergence of the wind turned to the right.
        return {
            divergence(cell, node, [&](const unsigned int i) { return at[i].velocity; }),
            divergence(cell, node,
                       [&](const unsigned int i)
                       { return cross_product_3d(at[i].velocity, metrics[i].position); }),
            gradient(cell, node, [&](const unsigned int i) { return at[i].depth + at[i].bottom; })};
      }

      Triple state_on(const FacePlace &place, const unsigned int node) const
      {
        const Metric &metric = grid.cells[place.cell].metrics[node];
        const NodeState &state = states[place.cell][node];
        const Vector3 out = metric.lambda * outward_dual(metric, place.side);
        return Triple({state.velocity * out,
                       state.velocity * cross_product_3d(metric.position, out),
                       state.depth + state.bottom});
      }

      Triple slopes_on(const FacePlace &place, const unsigned int node) const
      {
        const Metric &metric = grid.cells[place.cell].metrics[node];
        const Slopes &at = slopes[place.cell][node];
        return Triple({at.divergence, at.vorticity,
                       metric.lambda * (at.surface * outward_dual(metric, place.side))});
      }

      /// Finds the jumps and the starred values at one point of a face, and gives them to both
      /// cells.
      void meet(const FacePlace &inner, const FacePlace &outer, const unsigned int point)
      {
        const unsigned int node = grid.node_on(inner.side, point);
        const Triple outer_state =
            grid.on_face(outer, point, [&](const unsigned int i) { return state_on(outer, i); });
        const Triple outer_slopes =
            grid.on_face(outer, point, [&](const unsigned int i) { return slopes_on(outer, i); });
        const Triple jump = state_from_across(outer_state) - state_on(inner, node);

        const Metric &metric = grid.cells[inner.cell].metrics[node];
        const double penalty =
                         square(grid.problem.space.degree + 1.) / grid.cells[inner.cell].width,
                     G_nn = metric.lambda * outward_dual(metric, inner.side).norm_square();
        const Triple starred =
            (slopes_on(inner, node) + slopes_from_across(outer_slopes)) / 2 +
            penalty * Triple({jump[0] / metric.lambda, jump[1] / metric.lambda, G_nn * jump[2]});

        sides[inner.cell][inner.side][point] = {jump, starred};
        for (unsigned int i = 0; i < grid.n; ++i)
        {
          const double share = outer.is_half() ? grid.to_half[outer.half](point, i) *
                                                     grid.weights[point] / (2 * grid.weights[i])
                               : i == point ? 1
                                            : 0;
          SideNode &other = sides[outer.cell][outer.side][i];
          other.jump -= share * state_from_across(jump);
          other.starred += share * slopes_from_across(starred);
        }
      }

      /// The symmetric term.
      void add_jumps(const unsigned int cell)
      {
        for (unsigned int side = 0; side < 4; ++side)
          for (unsigned int i = 0; i < grid.n; ++i)
          {
            const unsigned int node = grid.node_on(side, i);
            const Metric &metric = grid.cells[cell].metrics[node];
            const Triple lift =
                sides[cell][side][i].jump / (2 * grid.weights[0] * grid.cells[cell].width);
            Slopes &at = slopes[cell][node];
            at.divergence += lift[0] / metric.lambda;
            at.vorticity += lift[1] / metric.lambda;
            at.surface += lift[2] * outward_dual(metric, side);
          }
      }

      const NodeGrid &grid;
      const AtNodes<NodeState> &states;
      AtNodes<Slopes> slopes;

      /// By the cell, its side, and the node along that.
      std::vector<std::array<std::vector<SideNode>, 4>> sides;
    };
  } // namespace

  DiffusedWater add_viscous_terms(const NodeGrid &grid, const AtNodes<NodeState> &states,
                                  Fields &rate)
  {
    const Viscosity &viscosity = *grid.problem.terms.find<Viscosity>();
    const double radius = grid.problem.planet.radius;
    const PenaltyMethod method(grid, states);
    for (unsigned int cell = 0; cell < states.size(); ++cell)
    {
      unsigned int node = 0;
      for (const auto &[wind, surface] : method.laplacians(cell))
      {
        const NodeState &state = states[cell][node];
        const double scale = grid.cells[cell].metrics[node].lambda / square(radius),
                     water = scale * viscosity.surface * surface;
        grid.add_projection(rate.block(lambda_h), cell, node, water);
        grid.add_momentum(rate, cell, node,
                          scale * viscosity.wind * state.depth * wind + water * state.velocity);
        ++node;
      }
    }
    return method.water(-viscosity.surface / radius);
  }
} // namespace rkdleg::internal::reference
