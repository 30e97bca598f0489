#pragma once

#include "loop/term_kernels/term_kernel.h"
#include "terms/stirring.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// A batch takes a knot to its nodes when it first needs it, and keeps those of a step.
  class StirringKernel final : public TermKernel
  {
  public:
    using Owner = Stirring;

    StirringKernel(const Stirring &term, Sweep &sweep, const Element &element)
        : term(term), n(element.n_points), nodes(sweep.cells.size()), held(sweep.cells.size())
    {
      for (NodeTable &table : knots)
        table = NodeTable(sweep.cells.size(), 2 * n);
    }

    void add_to_rate(Batch &batch) override
    {
      // The background of Hold is not stirred, or one draw would act for ever.
      if (batch.stage->is_of_background)
        return;
      if (std::exchange(time, batch.stage->time) != batch.stage->time)
        place_in_time = term.place_of(time);
      const auto [knot, share] = place_in_time;
      const Pack *const before = at_nodes(knot, batch), *const after = at_nodes(knot + 1, batch),
                        *const mass = batch.unknowns(),
                        of_before = term.size * (1 - share) * batch.scale,
                        of_after = term.size * share * batch.scale;
      Pack *const rate = batch.rate_of(lambda_hu);
      for (std::size_t q = 0, count = n; q < count; ++q)
        for (const std::size_t k : {q, count + q})
          rate[k] += mass[q] * (of_before * before[k] + of_after * after[k]);
    }

  private:
    static constexpr unsigned int n_slots = Stirring::knots_of_a_step;

    /// The members of each lane's Place in the grid, and the contravariant components of east and
    /// of north.
    struct Node
    {
      std::array<std::uint32_t, pack_lanes> firsts;
      Pack x, y;
      std::array<std::array<Pack, 2>, 2> directions;
    };

    void find_nodes(const Batch &batch)
    {
      nodes[batch.index].resize(n);
      held[batch.index].fill(std::numeric_limits<long>::min());
      const auto visit = [&](const unsigned int q, const unsigned int part,
                             const Case::Batch &points, const auto &components_of)
      {
        Node &node = nodes[batch.index][q];
        std::array<Case::Batch, 2> axes;
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          const Position point(Vector3({points[0][lane], points[1][lane], points[2][lane]}));
          const Stirring::Grid::Place place = term.grid->place_of(point);
          const unsigned int own = part * n_lanes + lane;
          node.firsts[own] = place.first;
          node.x[own] = place.x;
          node.y[own] = place.y;
          const Vector3 east = point.east(), north = point.north();
          for (unsigned int d = 0; d < 3; ++d)
            std::tie(axes[0][d][lane], axes[1][d][lane]) = std::pair(east[d], north[d]);
        }
        for (std::size_t k = 0; k < 2; ++k)
        {
          const auto [x, y] = components_of(axes[k]);
          set_part(node.directions[k][0], part, x);
          set_part(node.directions[k][1], part, y);
        }
      };
      batch.sweep.cells.panels(batch.index)
          .each_node(batch.tables.geometry, batch.element.n, visit);
    }

    /// The contravariant components, one after the other.
    const Pack *at_nodes(const long knot, const Batch &batch)
    {
      if (nodes[batch.index].empty())
        find_nodes(batch);
      const std::size_t slot = static_cast<unsigned long>(knot) % n_slots;
      Pack *const result = knots[slot][batch.index];
      if (std::exchange(held[batch.index][slot], knot) != knot)
        take(term.knot(knot), batch.index, result);
      return result;
    }

    void take(const Stirring::Knot &values, const unsigned int batch, Pack *result) const
    {
      constexpr unsigned int width = Stirring::Grid::n_around;
      const Stirring::Grid grid = *term.grid;
      std::array<unsigned int, pack_lanes> starts = {};
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        starts[lane] = lane * width;
      for (std::size_t q = 0; q < n; ++q)
      {
        const Node &node = nodes[batch][q];
        const auto along_x = Stirring::Grid::weights_at(node.x),
                   along_y = Stirring::Grid::weights_at(node.y);
        std::array<std::array<Real, width * pack_lanes>, 2> sums;
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
          for (std::size_t k = 0; k < 2; ++k)
            grid.sum_columns(
                values[k], node.firsts[lane],
                [&](const unsigned int j) { return along_y[j][lane]; }, &sums[k][lane * width]);

        std::array<Pack, 2> wind = {0., 0.};
        for (std::size_t k = 0; k < 2; ++k)
        {
          std::array<Pack, width> columns = {}; // deal.II reads the first with AVX-512
          dealii::vectorized_load_and_transpose(width, sums[k].data(), starts.data(),
                                                columns.data());
          for (unsigned int i = 0; i < width; ++i)
            wind[k] += along_x[i] * columns[i];
        }
        result[q] = node.directions[0][0] * wind[0] + node.directions[1][0] * wind[1];
        result[n + q] = node.directions[0][1] * wind[0] + node.directions[1][1] * wind[1];
      }
    }

    const Stirring &term;
    const std::size_t n;

    /// Of the last stage.
    double time = 0;
    std::pair<long, double> place_in_time = term.place_of(time);

    /// For each batch: its nodes, and which knots the slots hold.
    std::vector<std::vector<Node>> nodes;
    std::vector<std::array<long, n_slots>> held;

    std::array<NodeTable, n_slots> knots;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
