#include "loop/fringe.h"

#include "state/tracer_bounds.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Fringe::Fringe(const Batch &batch, const ClassCells &cells)
      : records(batch.sweep.cells.size(), (batch.problem.local_steps->degree + 1) * batch.size),
        outflows(batch.sweep.cells.size(),
                 std::size_t{n_sides} * (1 + batch.problem.tracers.size())),
        batch(batch), cells(cells), degree(batch.problem.local_steps->degree),
        rims(batch.sweep.cells.size(), 1 + batch.size), straight(batch.size)
  {
    const Schedule &schedule = batch.sweep.schedule;
    for (unsigned int cell = 0; cell < cells.patch.n_owned; ++cell)
    {
      const Schedule::Place place = schedule.place_of(cell);
      if (cells.members[cell].role == ClassCells::Role::halo)
        records.add(place.batch);
      if (cells.members[cell].role != ClassCells::Role::rim)
        continue;
      rims.add(place.batch);
      schedule.each_lane_of(place,
                            [&](const unsigned int lane) { rims[place.batch][0][lane] = 1; });
    }
  }

  void Fringe::take_rate(const TracerKernel *tracers, Pack *rate)
  {
    const bool is_first = batch.stage->starts_step();
    if (Pack *const rim = rims[batch.index]; rim != nullptr && is_first)
      std::copy_n(rate, batch.size, rim + 1);
    else if (rim != nullptr)
      for (std::size_t m = 0; m < batch.size; ++m)
        rate[m] = if_less(Pack(0.), rim[0], rim[1 + m], rate[m]);

    Pack *const sums = outflows[batch.index];
    if (sums == nullptr)
      return;
    if (is_first)
      std::fill_n(sums, outflows.per_batch, Pack(0.));
    const std::size_t n = batch.element.n, n_accounts = outflows.per_batch / n_sides;
    const std::vector<double> &quadrature = batch.element.basis.weights;
    const auto book = [&](const std::size_t account, const Pack *flux)
    {
      for (std::size_t side = 0; side < n_sides; ++side)
      {
        Pack sum = 0.;
        for (std::size_t point = 0; point < n; ++point)
          sum += quadrature[point] * *flux++;
        sums[side * n_accounts + account] += batch.stage->share_of_step * sum;
      }
    };
    book(0, batch.flow.mass_flux.sides);
    for (const MovedWater *const moved : batch.moved_water)
      book(0, moved->flux.sides);
    for (std::size_t k = 1; k < n_accounts; ++k)
      book(k, tracers->outward_of(k - 1));
  }

  void Fringe::record_start()
  {
    if (Pack *const record = records[batch.index])
      std::fill_n(std::copy_n(batch.stage->in + batch.first, batch.size, record),
                  degree * batch.size, Pack(0.));
  }

  void Fringe::record_result()
  {
    Pack *const record = records[batch.index];
    if (record == nullptr)
      return;
    const Pack *const result = batch.stage->out + batch.first;
    const DenseOutput::Coefficients &shares = batch.stage->dense->recorded(batch.stage->number);
    for (std::size_t j = 1, size = batch.size; j <= degree; ++j)
      if (const Pack share = shares[j]; shares[j] != 0)
        for (std::size_t m = 0; m < size; ++m)
          record[j * size + m] += share * (result[m] - record[m]);
  }

  void Fringe::aim_at(const StageContext &stage)
  {
    weights.assign(slower_steps.size(), {});
    for (std::size_t k = 0; k < weights.size() && stage.whole != nullptr; ++k)
      if (const auto [start, length] = slower_steps[k]; length > 0)
      {
        weights[k] = stage.dense->replayed(stage.number, (stage.whole->time - start) / length,
                                           stage.step / length);
        weights[k][0] = std::clamp(weights[k][1], 0., 1.);
      }
  }

  void Fringe::replay(Pack *modes)
  {
    // A faster cell stands still.
    std::array<Pack, DenseOutput::max_degree + 1> of_lanes;
    of_lanes.fill(0.);
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      if (const std::size_t k =
              cells.members[batch.sweep.schedule.cell_batches()[batch.index][lane]].own_class;
          k < weights.size())
        for (unsigned int j = 0; j <= degree; ++j)
          of_lanes[j][lane] = weights[k][j];

    const Pack *const record = records[batch.index];
    for (std::size_t m = 0, size = batch.size; m < size; ++m)
    {
      Pack change = 0., whole = 0.;
      for (std::size_t j = 1; j <= degree; ++j)
      {
        change += of_lanes[j] * record[j * size + m];
        whole += record[j * size + m];
      }
      modes[m] = record[m] + change;
      straight[m] = record[m] + of_lanes[0] * whole;
    }
    if (batch.problem.limiter)
      guard_depths(modes, straight.data());
    if (batch.problem.tracers.keeps_bounds)
      guard_tracers(modes);
  }

  void Fringe::guard_depths(Pack *modes, const Pack *safe) const
  {
    // The bounds are h / 2 for the depth, and h sqrt(g h) / 2 for the momentum.
    const std::size_t n = batch.element.n_points;
    const Pack gravity = batch.problem.planet.gravity;
    Pack excess = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      const auto gap = [&](const std::size_t c) { return modes[c * n + q] - safe[c * n + q]; };
      const Pack half = 0.5 * safe[q];
      excess = std::max(excess, std::max(std::abs(gap(lambda_h)) - half,
                                         square(gap(lambda_hu)) + square(gap(lambda_hv)) -
                                             gravity * safe[q] * square(half)));
    }
    if (any_positive(excess))
      for (std::size_t m = 0; m < batch.size; ++m)
        modes[m] = if_less(Pack(0.), excess, safe[m], modes[m]);
  }

  void Fringe::guard_tracers(Pack *modes) const
  {
    // The tracers' limiter does the rest, once the means are within the bounds.
    const Element &element = batch.element;
    const Pack over_mass = inverse_of_mass(element.mean_of_modes(modes)), zero = 0.;
    Pack *own = modes + n_flow_components * element.n_modes;
    for (const Tracer &tracer : batch.problem.tracers.all)
    {
      const Pack mean = over_mass * element.mean_of_modes(own),
                 shift = std::max(tracer.low - mean, zero) + std::min(tracer.high - mean, zero),
                 needed =
                     if_less(zero, over_mass,
                             if_less(rounding_of(mean, mean), std::abs(shift), shift, zero), zero);
      for (std::size_t m = 0; m < element.n_modes; ++m)
        *own++ += needed * modes[m];
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
