#include "loop/term_kernels/fields_on_nodes.h"

#include "data/data_field.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  FieldsOnNodes::FieldsOnNodes(const std::vector<const DataField *> &moving, const Sweep &sweep,
                               const FormulaNodes &nodes)
      : sweep(sweep), n_points(square(nodes.basis.n_nodes)),
        averages_by_cell(nodes.averages_by_cell)
  {
    constexpr long none = std::numeric_limits<long>::min();
    const std::size_t n_batches = sweep.cells.size();
    for (std::size_t k = 0; k < moving.size(); ++k)
      if (moving[k] != nullptr)
        fields.push_back({*moving[k], k, 0, 0, NodeTable(n_batches, 2 * n_points),
                          std::vector(n_batches, std::array{none, none}),
                          std::vector<Simd>(n_parts * n_points)});
    if (!fields.empty())
      places = BatchTable<Simd>(n_batches, n_points * n_parts * 2);
  }

  void FieldsOnNodes::set_places(const unsigned int batch, const Simd *longitudes,
                                 const Simd *latitudes)
  {
    const std::size_t n = n_parts * n_points;
    if (!places.empty())
      std::copy_n(latitudes, n, std::copy_n(longitudes, n, places[batch]));
  }

  void FieldsOnNodes::sample(const DataField &field, const long slice, const unsigned int batch,
                             const Simd *longitudes, const Simd *latitudes, Simd *values) const
  {
    const FieldSlice &data = field.slice(slice);
    for (unsigned int member = 0; member < pack_lanes; ++member)
    {
      const unsigned int cell = sweep.schedule.cell_batches()[batch][member],
                         lane = member % n_lanes,
                         halvings = sweep.problem.finest_level() -
                                    sweep.schedule.patch.cells[cell].address.level;
      const double spacing = field.spacing * (averages_by_cell ? 1U << halvings : 1);
      for (std::size_t q = member / n_lanes; q < n_parts * n_points; q += n_parts)
        values[q][lane] = data(longitudes[q][lane], latitudes[q][lane], spacing);
    }
  }

  const Pack *FieldsOnNodes::slice_of(Moving &own, const long slice, const unsigned int batch) const
  {
    const std::size_t parity = slice % 2 != 0 ? 1 : 0;
    Pack *const kept = own.slices[batch] + parity * n_points;
    if (own.held[batch][parity] == slice)
      return kept;
    sample(own.field, slice, batch, places[batch], places[batch] + n_parts * n_points,
           own.now.data());
    for (std::size_t q = 0; q < n_points; ++q)
      for (unsigned int part = 0; part < n_parts; ++part)
        set_part(kept[q], part, own.now[q * n_parts + part]);
    own.held[batch][parity] = slice;
    return kept;
  }

  void FieldsOnNodes::evaluate(const unsigned int batch, const double time, const Simd **values)
  {
    for (Moving &own : fields)
    {
      if (time != last_time)
      {
        own.field.require_time(time);
        const Timeline::Place place = own.field.timeline->place_of(time);
        own.slice = place.slice;
        own.share = place.share;
      }
      own.slices.prefetch_after(batch);
      const Pack *const before = slice_of(own, own.slice, batch),
                        *const after = own.share > 0 ? slice_of(own, own.slice + 1, batch) : before,
                        share = own.share;
      Simd *const now = own.now.data();
      for (std::size_t q = 0, n = n_points; q < n; ++q)
      {
        const Pack value = before[q] + share * (after[q] - before[q]);
        for (unsigned int part = 0; part < n_parts; ++part)
          now[q * n_parts + part] = part_of(value, part);
      }
      values[own.place] = now;
    }
    last_time = time;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
