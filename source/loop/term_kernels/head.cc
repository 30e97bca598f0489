#include "loop/term_kernels/head.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    std::vector<TermFormulas::Given> parts_of(const Head &term, const bool of_state)
    {
      std::vector<TermFormulas::Given> given;
      for (const Head::Part &part : term.parts)
        if (part.formula.depends_on_state() == of_state)
          given.push_back({&part.formula, false});
      return given;
    }

    /// The part of a batch's geometry that holds the ground, beside its copy without the head.
    struct GroundTables
    {
      /// Sets the table that starts at `first` to its copy plus by(q), if the space has it.
      template <typename By>
      void shift(const unsigned int first, const std::size_t count, const By &by) const
      {
        if (first == CellGeometry::absent)
          return;
        const Pack *const plain = copy + (first - first_of_copy);
        for (std::size_t q = 0; q < count; ++q)
          geometry[first + q] = plain[q] + by(q);
      }

      Pack *geometry;
      const Pack *copy;
      std::size_t first_of_copy;
    };
  } // namespace

  HeadKernel::Sum::Sum(const Head &term, const bool of_state, const Basis &basis,
                       const Batch &batch)
      : n_points(square(basis.n_nodes)),
        formulas(parts_of(term, of_state), false, batch.sweep, {basis, false})
  {
    for (const Head::Part &part : term.parts)
      if (part.formula.depends_on_state() == of_state)
        factors.push_back(part.factor);
  }

  void HeadKernel::Sum::add_to(Batch &batch, Pack *head)
  {
    formulas.take_state(batch);
    formulas.take_time(batch.stage->next_time);
    for (std::size_t k = 0; k < factors.size(); ++k)
    {
      const Pack *const values = formulas.values(k, batch), factor = factors[k];
      for (std::size_t q = 0, n = n_points; q < n; ++q)
        head[q] += factor * values[q];
    }
  }

  HeadKernel::HeadKernel(const Head &term, Batch &batch)
      : depends_on_time(std::any_of(term.parts.begin(), term.parts.end(),
                                    [](const Head::Part &part)
                                    { return part.formula.depends_on_time(); })),
        of_place(term, false, batch.problem.space.storage, batch),
        of_state(term, true, batch.element.basis, batch),
        first_of_ground(batch.element.at.over_lambda + batch.element.n_points),
        ground(batch.sweep.cells.size(), batch.element.at.size - first_of_ground),
        is_raised(depends_on_time || !of_state.factors.empty() ? 0 : batch.sweep.cells.size()),
        rises(depends_on_time ? batch.sweep.cells.size() : 0, {0., 0.})
  {
    const CellBatches &cells = batch.sweep.cells;
    for (unsigned int index = 0; index < cells.size(); ++index)
    {
      const CellBatch tables = cells(index, nullptr);
      std::copy(tables.geometry + first_of_ground, tables.geometry + batch.element.at.size,
                ground[index]);
      if (tables.bottom != nullptr)
        bottoms.insert(bottoms.end(), tables.bottom, tables.bottom + batch.element.n_points);
    }
    if (!of_place.factors.empty() && !batch.problem.space.has_subcells() &&
        batch.problem.form == Form::balanced)
      tabulate_weights(batch);
  }

  void HeadKernel::tabulate_weights(const Batch &batch)
  {
    const Space &space = batch.problem.space;
    const Basis &storage = space.storage;
    const Schedule &schedule = batch.sweep.schedule;
    const std::size_t n = storage.n_nodes;
    weights = NodeTable(batch.sweep.cells.size(), n * n + batch.element.n_points);
    for (unsigned int index = 0; index < batch.sweep.cells.size(); ++index)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      {
        const auto [X, Y] =
            GnomonicGrid(schedule.patch.cells[schedule.cell_batches()[index][lane]].address,
                         storage.nodes, storage.nodes);
        NodalValues area, modes;
        for (std::size_t q = 0; q < n * n; ++q)
          weights[index][q][lane] = area[q] = area_element(X[q % n], Y[q / n]);
        storage.project(area.data(), modes.data());
        area = space.at_nodes(modes.data());
        for (std::size_t q = 0; q < batch.element.n_points; ++q)
          weights[index][n * n + q][lane] = 1 / area[q];
      }
  }

  void HeadKernel::find_head(Batch &batch, Pack *head)
  {
    const Element &element = batch.element;
    std::fill_n(head, of_place.n_points, Pack(0.));
    of_place.add_to(batch, head);
    if (!weights.empty())
    {
      weights.prefetch_after(batch.index);
      const Pack *const area = weights[batch.index];
      BatchNodes modes, room;
      std::transform(area, area + of_place.n_points, head, head, std::multiplies<>());
      element.project_output(head, modes.data());
      const Pack *const projected = element.to_nodes(modes.data(), 1, room.data());
      std::transform(projected, projected + element.n_points, area + of_place.n_points, head,
                     std::multiplies<>());
    }
    of_state.add_to(batch, head);
  }

  void HeadKernel::raise_bottom(Batch &batch)
  {
    if (!is_raised.empty() && is_raised[batch.index])
      return;
    ground.prefetch_after(batch.index);
    BatchNodes head;
    find_head(batch, head.data());
    if (batch.element.has_mean_mode())
      raise_modal(batch, head.data());
    else
      raise_collocated(batch, head.data());

    const std::size_t n = batch.element.n, middle = n / 2;
    if (!is_raised.empty())
      is_raised[batch.index] = true;
    if (depends_on_time)
      rises[batch.index] = {head[middle * n + n - 1] - head[middle * n],
                            head[(n - 1) * n + middle] - head[middle]};
  }

  void HeadKernel::raise_collocated(const Batch &batch, const Pack *head)
  {
    const Element &element = batch.element;
    const CellGeometry &at = element.at;
    Pack *const table = batch.sweep.cells.own_geometry(batch.index);
    const GroundTables tables = {table, ground[batch.index], first_of_ground};

    // Where the lake's mass has two parts, the lesser takes the change, which the other would
    // round.
    const Pack *const over_lambda = table + at.over_lambda;
    tables.shift(at.heights, element.n_points, [&](const std::size_t q) { return head[q]; });
    tables.shift(at.still_residues != CellGeometry::absent ? at.still_residues : at.still_mass,
                 element.n_points, [&](const std::size_t q) { return -head[q] / over_lambda[q]; });
    if (at.side_heights == CellGeometry::absent)
      return;
    BatchSides sides;
    element.to_sides(head, sides.data(), 1);
    tables.shift(at.side_heights, element.n_side_points,
                 [&](const std::size_t p) { return sides[p]; });
  }

  void HeadKernel::raise_modal(const Batch &batch, const Pack *head)
  {
    const Element &element = batch.element;
    const CellGeometry &at = element.at;
    Pack *const table = batch.sweep.cells.own_geometry(batch.index);
    BatchNodes by_x, by_y;
    element.differentiate(head, by_x.data(), by_y.data());

    // The published form has the slope alone.
    const Pack over_width = 1. / table[CellGeometry::half_width],
               of_height = batch.problem.form == Form::balanced ? 1. : 0.;
    const Bottom<Pack> *const plain = &bottoms[batch.index * element.n_points];
    Bottom<Pack> *const raised = batch.sweep.cells.own_bottom(batch.index);
    for (std::size_t q = 0; q < element.n_points; ++q)
      raised[q] = {
          plain[q].height + of_height * head[q],
          {plain[q].slope.x + over_width * by_x[q], plain[q].slope.y + over_width * by_y[q]}};
    if (at.still_mass == CellGeometry::absent || batch.problem.form != Form::balanced)
      return;

    BatchNodes &mass = by_x, &modes = by_y;
    std::transform(head, head + element.n_points, table + at.over_lambda, mass.begin(),
                   std::divides<>());
    element.project(mass.data(), modes.data());
    const Pack *const projected = element.to_nodes(modes.data(), 1, mass.data());
    const GroundTables tables = {table, ground[batch.index], first_of_ground};
    tables.shift(at.still_modes, element.n_modes, [&](const std::size_t m) { return -modes[m]; });
    tables.shift(at.still_mass, element.n_points,
                 [&](const std::size_t q) { return -projected[q]; });
  }

  void HeadKernel::watch(Batch &batch) const
  {
    if (!depends_on_time)
      return;
    const Pack per_rise = -0.5 * batch.problem.planet.gravity / batch.scale;
    batch.watch(lambda_hu, per_rise * rises[batch.index][0]);
    batch.watch(lambda_hv, per_rise * rises[batch.index][1]);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
