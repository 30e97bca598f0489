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
        : term(term), n(element.n_points), directions(sweep.cells.size(), 4 * n),
          places(sweep.cells.size()), held(sweep.cells.size())
    {
      for (NodeTable &table : knots)
        table = NodeTable(sweep.cells.size(), 2 * n);
    }

    void add_to_rate(Batch &batch) override
    {
      // The background of Hold is not stirred, or one draw would act for ever.
      if (batch.stage->is_of_background)
        return;
      const auto [knot, share] = term.place_of(batch.stage->time);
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

    void find_nodes(const Batch &batch)
    {
      std::vector<Stirring::Grid::Place> &own = places[batch.index];
      own.resize(n * pack_lanes);
      held[batch.index].fill(std::numeric_limits<long>::min());
      const auto visit = [&](const unsigned int q, const unsigned int part,
                             const Case::Batch &points, const auto &components_of)
      {
        std::array<Case::Batch, 2> axes;
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          const Position point(Vector3({points[0][lane], points[1][lane], points[2][lane]}));
          own[q * pack_lanes + part * n_lanes + lane] = term.grid->place_of(point);
          const Vector3 east = point.east(), north = point.north();
          for (unsigned int d = 0; d < 3; ++d)
            std::tie(axes[0][d][lane], axes[1][d][lane]) = std::pair(east[d], north[d]);
        }
        for (std::size_t k = 0; k < 2; ++k)
        {
          const auto [x, y] = components_of(axes[k]);
          set_part(directions[batch.index][4 * q + k], part, x);
          set_part(directions[batch.index][4 * q + 2 + k], part, y);
        }
      };
      batch.sweep.cells.panels(batch.index)
          .each_node(batch.tables.geometry, batch.element.n, visit);
    }

    /// The contravariant components, one after the other.
    const Pack *at_nodes(const long knot, const Batch &batch)
    {
      if (places[batch.index].empty())
        find_nodes(batch);
      const std::size_t slot = static_cast<unsigned long>(knot) % n_slots;
      Pack *const result = knots[slot][batch.index];
      knots[slot].prefetch_after(batch.index);
      if (std::exchange(held[batch.index][slot], knot) != knot)
        take(term.knot(knot), batch.index, result);
      return result;
    }

    void take(const Stirring::Knot &values, const unsigned int batch, Pack *result) const
    {
      const Stirring::Grid grid = *term.grid;
      const Stirring::Grid::Place *place = places[batch].data();
      const Pack *to_chart = directions[batch];
      for (std::size_t q = 0; q < n; ++q, to_chart += 4)
      {
        Pack eastward = 0., northward = 0.;
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        {
          const auto [u, v] = grid.at(values, *place++);
          eastward[lane] = u;
          northward[lane] = v;
        }
        result[q] = to_chart[0] * eastward + to_chart[1] * northward;
        result[n + q] = to_chart[2] * eastward + to_chart[3] * northward;
      }
    }

    const Stirring &term;
    const std::size_t n;

    /// At each node, the x components of east and north, and then the y components.
    NodeTable directions;

    /// For each batch: those of each node's lanes in turn, and which knots the slots hold.
    std::vector<std::vector<Stirring::Grid::Place>> places;
    std::vector<std::array<long, n_slots>> held;

    std::array<NodeTable, n_slots> knots;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
