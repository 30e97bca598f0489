#include "loop/memories.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    constexpr Real never_observed = std::numeric_limits<Real>::lowest();

    /// A batch of cells, as a memory observes it.
    struct Observation
    {
      const Element &element;
      const Pack *geometry, *modes;

      /// At the nodes of the output, in m.
      const Pack *depths;
    };

    /// The quantity of a field with a memory, at the nodes of the output. It may be put in `room`.
    const Pack *quantity_of(const Field field, const Observation &batch, BatchNodes & /*room*/)
    {
      if (field == Field::highest_surface)
        return batch.depths;
      throw std::logic_error("The time loop cannot observe " + std::string(describe(field).name) +
                             ".");
    }
  } // namespace

  Memories::Memories(const Sweep &sweep, const Element &element)
      : sweep(sweep), element(element), problem(sweep.solution.problem),
        n_points(square(problem.space.storage.n_nodes)),
        greatest(sweep.cells.size(), problem.remembered.size() * n_points)
  {
    forget();
    if (n_points == element.n_points)
      return;
    const Basis &storage = problem.space.storage;
    over_lambda = NodeTable(sweep.cells.size(), n_points);
    for (unsigned int index = 0; index < sweep.cells.size(); ++index)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        NodalValues area;
        storage.evaluate(sweep.solution.modes(sweep.schedule.cell_batches()[index][lane], lambda),
                         storage.values, storage.values, area.data());
        for (std::size_t q = 0; q < n_points; ++q)
          over_lambda[index][q][lane] = 1 / area[q];
      }
  }

  void Memories::forget()
  {
    std::fill(greatest[0], greatest[sweep.cells.size()], Pack(never_observed));
  }

  void Memories::observe(const unsigned int batch, const Pack *modes)
  {
    BatchNodes depths, room;
    const Pack *const geometry = sweep.cells(batch, nullptr).geometry;
    const Pack *const mass = element.to_output_nodes(modes, depths.data());
    std::transform(mass, mass + n_points,
                   over_lambda.empty() ? geometry + element.at.over_lambda : over_lambda[batch],
                   depths.begin(), std::multiplies<>());

    const Pack dry_depth = problem.dry_depth();
    Pack *own = greatest[batch];
    for (const Field field : problem.remembered)
    {
      const Pack *const values =
          quantity_of(field, {element, geometry, modes, depths.data()}, room);
      for (std::size_t q = 0, n = n_points; q < n; ++q, ++own)
        *own = if_less(dry_depth, depths[q], std::max(*own, values[q]), *own);
    }
  }

  void Memories::hand_over(Solution &solution) const
  {
    const Basis &storage = problem.space.storage;
    for (unsigned int index = 0; index < sweep.cells.size(); ++index)
    {
      unsigned int lane = 0;
      for (const unsigned int cell : Schedule::distinct(sweep.schedule.cell_batches()[index]))
      {
        const Pack *own = greatest[index];
        for (const Field field : problem.remembered)
        {
          NodalValues values = memory_of(field)->stands_on_bottom
                                   ? solution.bottom_at_nodes(cell, storage)
                                   : NodalValues{};
          for (std::size_t q = 0; q < n_points; ++q, ++own)
            values[q] =
                (*own)[lane] > never_observed ? values[q] + (*own)[lane] : Maxima::never_wet;
          solution.memories[field][cell].raise(storage, solution.mesh.address(cell), values.data());
        }
        ++lane;
      }
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
