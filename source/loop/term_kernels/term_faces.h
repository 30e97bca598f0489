#pragma once

#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// The faces of a term. The term writes its flux once, and this class takes it on all sides of a
  /// batch, hanging or not.
  class TermFaces
  {
  public:
    /// The term shows its neighbours `n_fields` values at each point, and gets `n_results` back.
    /// All ranks must call it.
    TermFaces(Sweep &sweep, const Element &element, const unsigned int n_fields,
              const unsigned int n_results)
        : fields(sweep.add_side_values(n_fields)), n_results(n_results),
          frames(element.n_side_points)
    {
      AssertIndexRange(n_results, results.size() + 1);
    }

    /// Sets `results` by flux(own, outer, FacePoint, put), which calls put(result, value) for each.
    /// It gets Packs, and on mortars doubles. is_smooth() is as for
    /// SideValues::each_mortar_point().
    template <std::size_t known_count = 0, typename IsSmooth, typename Flux>
    RKDLEG_INLINE void solve(const Batch &batch, const IsSmooth &is_smooth, const Flux &flux)
    {
      const Pack half_width = batch.tables.geometry[CellGeometry::half_width],
                 over_width = 0.5 / half_width;
      const SideFrame<Pack> *const frame = frames.data();
      batch.element.side_frames(batch.tables, frames.data());
      fields.each_point<known_count>(
          batch.index,
          [&](const std::size_t point, const auto &own, const auto &outer)
          {
            const Pack inverse = 1. / frame[point].lambda();
            over_lambda[point] = inverse;
            flux(own, outer, FacePoint<Pack>{inverse, frame[point].across(), over_width},
                 [&](const unsigned int result, const Pack &value)
                 { results[result][point] = value; });
          });

      const dealii::ArrayView<const MortarSide> hanging = batch.sweep.mortars.sides_in(batch.index);
      water.on_mortars.resize(hanging.size());
      for (const MortarSide &side : hanging)
        for (unsigned int result = 0; result < n_results; ++result)
          side.clear(results[result].data());
      fields.each_mortar_point(
          batch.index, half_width, is_smooth,
          [&](const std::size_t k, const Mortar &mortar, const std::size_t index, const auto &own,
              const auto &outer, const FacePoint<double> &point)
          {
            water.on_mortars[k].mortar = &mortar;
            flux(own, outer, point,
                 [&](const unsigned int result, const double value)
                 {
                   hanging[k].collect(mortar[index], value, results[result].data());
                   if (result == 0)
                     water.on_mortars[k].outward[index] = value;
                 });
          });
    }

    /// For a term whose first result is an outward flux of mass, and whose flux at the nodes is (x,
    /// y): adds the convergence to the rate, and lets the tracers follow.
    void move_water(Batch &batch, const Pack *x, const Pack *y)
    {
      BatchNodes convergence;
      batch.element.convergence(x, y, results[0].data(), convergence.data());
      batch.add_water(convergence.data());
      water.flux = {{x, y}, {}, results[0].data()};
      batch.moved_water.push_back(&water);
    }

    SideValues &fields;

    // Of the batch whose faces were solved last.
    std::array<BatchSides, 6> results;
    BatchSides over_lambda;
    MovedWater water;

  private:
    const unsigned int n_results;
    std::vector<SideFrame<Pack>> frames;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
