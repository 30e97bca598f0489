// How the tracers and the terms with faces see their neighbours.
//
// They need no loop over the faces. Each cell writes its values on its sides after its update, and
// they are kept in two copies. So a cell can read its neighbours' old values at its own turn, and
// both cells of a face compute its flux alike.
#pragma once

#include "loop/mortars.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Which side of which cell lies across each side of a batch.
  ///
  /// Each side of each batch has a row, with a slot for each lane. The rows of this rank come
  /// first, and then those of other ranks that face them. A slot's number is its row times the
  /// lanes, plus its lane.
  struct Neighbours
  {
    /// All ranks must call it.
    explicit Neighbours(const Schedule &schedule);

    /// For each row of this rank, the slots across it. Across a split side, it is one of the two.
    /// One more batch of zeros follows, for the prefetch.
    std::vector<Offsets> outer_slots;

    /// For each batch and each of its MortarSide, the slots of the fine and of the coarse side.
    std::vector<std::vector<std::array<unsigned int, 2>>> mortar_slots;

    /// Among the rows of all ranks: their number, this rank's first and last, and its ghosts.
    std::uint64_t total = 0, begin = 0, end = 0;
    std::vector<std::uint64_t> ghosts;
    MPI_Comm communicator;
  };

  /// A point of a face, on the unit sphere.
  template <typename Number>
  struct FacePoint
  {
    /// 1 / Lambda, and SideFrame::across().
    Number over_lambda, across;

    /// 1 over the width of the finer cell in the chart.
    Number over_width;
  };

  /// Some fields at the points of all cells' sides. The fields of a point follow each other, and
  /// the points are in the order of the traces.
  class SideValues
  {
  public:
    /// All ranks must call it. Exchanges that overlap need different channels.
    SideValues(const Neighbours &neighbours, const Mortars &mortars, unsigned int n_points,
               unsigned int n_fields, unsigned int channel);

    /// Where a batch writes for the next stage, and what it wrote for this one. A term should
    /// prefetch the next batch's place to write, from within its longest loop.
    Pack *to_write(const unsigned int batch) { return next + n_sides * row_size * batch; }
    const Pack *own(const unsigned int batch) const { return current + n_sides * row_size * batch; }

    /// Calls visit(point, own, outer) for the points of a batch's sides. own(field) and
    /// outer(field) give the values that each cell has written, in its own directions. On a hanging
    /// side the outer ones mean nothing.
    /// The loops are quicker if n_fields is given as `known_count`.
    template <std::size_t known_count = 0, typename Visit>
    RKDLEG_INLINE void each_point(const unsigned int batch, const Visit &visit) const
    {
      const std::size_t n = n_points, count = known_count > 0 ? known_count : n_fields,
                        size = n * count;
      AssertDimension(count, n_fields);
      const Pack *const all = current, *values = own(batch);
      const Offsets *const slots = &neighbours.outer_slots[n_sides * batch];
      prefetch_part<n_sides * sizeof(Offsets), 1>(slots + 3 * n_sides, 0);
      for (std::size_t side = 0, point = 0; side < n_sides; ++side)
      {
        std::array<const Real *, pack_lanes> rows;
        for (unsigned int lane = 0; lane < pack_lanes; ++lane)
          rows[lane] = &all[slots[side][lane] / pack_lanes * size][slots[side][lane] % pack_lanes];

        // The next batch's first and last lanes lie apart, so between them they face most of the
        // rows that it will read.
        const Offsets &ahead = slots[n_sides + side];
        const Pack *const first = all + ahead.front() / pack_lanes * size;
        const Pack *const last = all + ahead.back() / pack_lanes * size;

        // The outer side runs the other way.
        for (std::size_t p = 0; p < n; ++p, ++point, values += count)
        {
          for (const Pack *const row : {first, last})
            prefetch_bytes(row + p * count, count * sizeof(Pack));

          visit(
              point, [&](const std::size_t field) { return values[field]; },
              [&](const std::size_t field)
              {
                return from_lanes(rows, ((n - 1 - p) * count + field) * pack_lanes,
                                  std::make_index_sequence<pack_lanes>());
              });
        }
      }
    }

    /// Sets the values of the fine and of the coarse side of a batch's k-th MortarSide.
    void read_mortar(unsigned int batch, std::size_t k, double *fine, double *coarse) const;

    /// Calls visit(k, mortar, index of its point, own, outer, FacePoint) for all points of the
    /// batch's k-th MortarSide, for each k. is_smooth(coarse values of a point) chooses the mortar.
    template <typename IsSmooth, typename Visit>
    void each_mortar_point(const unsigned int batch, const Pack &half_width,
                           const IsSmooth &is_smooth, const Visit &visit) const
    {
      const dealii::ArrayView<const MortarSide> sides = mortars.sides_in(batch);
      for (std::size_t k = 0; k < sides.size(); ++k)
      {
        const MortarSide &side = sides[k];
        std::array<double, max_fields * max_nodes> fine, coarse;
        read_mortar(batch, k, fine.data(), coarse.data());
        const Mortar &mortar = is_smooth(coarse.data()) ? mortars.of_nodes : mortars.of_pieces;
        for (std::size_t index = 0; index < mortar.size(); ++index)
        {
          const MortarPoint &point = mortar[index];
          std::array<double, max_fields> interpolated;
          for (std::size_t field = 0; field < n_fields; ++field)
            interpolated[field] = side.from_coarse(point.interpolation, &coarse[field], n_fields);
          const double *own = &fine[side.on_fine(point.fine) * n_fields],
                       *outer = interpolated.data();
          if (side.is_coarse)
            std::swap(own, outer);
          const double over_lambda = side.over_lambda[point.fine];
          visit(
              k, mortar, index, [&](const std::size_t field) { return own[field]; },
              [&](const std::size_t field) { return outer[field]; },
              FacePoint<double>{over_lambda, square(side.length[point.fine]) * over_lambda,
                                (side.is_coarse ? 1 : 0.5) / half_width[side.lane]});
        }
      }
    }

    /// Makes what has been written the current values, and sends them to other ranks.
    void start_exchange();
    void finish_exchange() { copies[0].finish_exchange(); }

    static constexpr std::size_t max_fields = max_tracers;
    const std::size_t n_points, n_fields;

  private:
    /// Plain loads are faster than the processors' own gather.
    template <std::size_t... lane>
    RKDLEG_INLINE static Pack from_lanes(const std::array<const Real *, pack_lanes> &starts,
                                         const std::size_t index, std::index_sequence<lane...>)
    {
      Pack result;
      result.data = decltype(result.data){starts[lane][index]...};
      return result;
    }

    const Neighbours &neighbours;
    const Mortars &mortars;
    const std::size_t row_size;
    std::vector<TraceVector> copies;
    Pack *current = nullptr, *next = nullptr;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
