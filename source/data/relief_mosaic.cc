#include "data/relief_mosaic.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Where files meet, a step between hats is cut into at least and at most so many samples.
    constexpr double least_samples = 4, most_samples = 64;

    /// Boxes of half the step that fill the same range, as far as it lies between the poles.
    KernelRow half_boxes(const KernelRow &row, const bool is_latitude)
    {
      KernelRow boxes = {row.start, row.step / 2,
                         2 * (row.shape == KernelRow::Shape::hat ? row.count + 1 : row.count)};
      while (is_latitude && boxes.start + boxes.step / 2 < -pi / 2)
        boxes.start += boxes.step, --boxes.count;
      while (is_latitude && boxes.range().high - boxes.step / 2 > pi / 2)
        --boxes.count;
      return boxes;
    }

    std::vector<double> edges_of(const KernelRow &boxes)
    {
      std::vector<double> edges(boxes.count + 1);
      for (std::size_t k = 0; k < edges.size(); ++k)
        edges[k] = boxes.start + boxes.step * static_cast<double>(k);
      return edges;
    }

    /// Sums the cells of a file wherever it shows alone and is fine enough. Elsewhere it divides
    /// the patch until that holds, or until the interpolant can be sampled without loss.
    class MosaicQuadrature
    {
    public:
      using Grids = std::vector<const ReliefGrid *>;

      MosaicQuadrature(const KernelPatch &hats, const ReliefInterpolation &interpolation)
          : hats(hats), interpolation(interpolation)
      {
      }

      std::vector<double> means(const KernelPatch &patch, const Grids &candidates) const
      {
        const Grids grids = showing(patch, candidates);
        const bool is_mixed = grids.size() > 1;
        // Coarser cells would show as steps.
        if (!is_mixed && grids[0]->dx() <= 1.5 * hats.x.step && grids[0]->dy() <= 1.5 * hats.y.step)
          return grids[0]->means(patch);

        double dx = is_mixed ? hats.x.step / least_samples : HUGE_VAL,
               dy = is_mixed ? hats.y.step / least_samples : HUGE_VAL;
        for (const ReliefGrid *const grid : grids)
        {
          dx = std::min(dx, grid->dx());
          dy = std::min(dy, grid->dy());
        }
        const bool are_hats = patch.x.shape == KernelRow::Shape::hat,
                   halves_x =
                       are_hats || patch.x.step > 1.01 * std::max(dx, hats.x.step / most_samples),
                   halves_y =
                       are_hats || patch.y.step > 1.01 * std::max(dy, hats.y.step / most_samples);
        if (!halves_x && !halves_y)
          return samples(patch, grids);
        if (is_mixed && !are_hats && std::max(patch.x.count, patch.y.count) > 8)
          return in_two_parts(patch, grids);

        const KernelPatch fine = {halves_x ? half_boxes(patch.x, false) : patch.x,
                                  halves_y ? half_boxes(patch.y, true) : patch.y};
        const std::vector<double> values = means(fine, grids);
        return cell_means(patch, edges_of(fine.x), edges_of(fine.y),
                          [&](const long row, const double weight, double *const sums)
                          {
                            for (long i = 0; i < fine.x.count; ++i)
                              sums[i] += weight * values[row * fine.x.count + i];
                          });
      }

    private:
      /// The last of them has values all over the patch, as the last of the candidates has.
      static Grids showing(const KernelPatch &patch, const Grids &candidates)
      {
        Grids grids;
        for (const ReliefGrid *const grid : candidates)
        {
          const auto coverage =
              grid == candidates.back() ? ReliefGrid::Coverage::all : grid->coverage_of(patch);
          if (coverage != ReliefGrid::Coverage::none)
            grids.push_back(grid);
          if (coverage == ReliefGrid::Coverage::all)
            break;
        }
        return grids;
      }

      std::vector<double> samples(const KernelPatch &boxes, const Grids &grids) const
      {
        const auto middle = [](const KernelRow &row, const long k)
        { return row.start + row.step * (static_cast<double>(k) + 0.5); };
        std::vector<double> values(boxes.x.count * boxes.y.count, NAN);
        for (const ReliefGrid *const grid : grids)
          for (long j = 0, k = 0; j < boxes.y.count; ++j)
            for (long i = 0; i < boxes.x.count; ++i, ++k)
              if (std::isnan(values[k]))
                values[k] = grid->at(middle(boxes.x, i), middle(boxes.y, j), interpolation);
        return values;
      }

      std::vector<double> in_two_parts(const KernelPatch &boxes, const Grids &grids) const
      {
        const bool side_by_side = boxes.x.count > boxes.y.count;
        KernelPatch first = boxes, second = boxes;
        KernelRow &low = side_by_side ? first.x : first.y,
                  &high = side_by_side ? second.x : second.y;
        low.count /= 2;
        high = {low.range().high, low.step, high.count - low.count};

        const std::vector<double> a = means(first, grids), b = means(second, grids);
        const long n_pieces = side_by_side ? boxes.y.count : 1;
        std::vector<double> values;
        values.reserve(a.size() + b.size());
        for (long k = 0; k < n_pieces; ++k)
          for (const std::vector<double> *const part : {&a, &b})
          {
            const long length = static_cast<long>(part->size()) / n_pieces;
            values.insert(values.end(), part->begin() + k * length,
                          part->begin() + (k + 1) * length);
          }
        return values;
      }

      KernelPatch hats;
      ReliefInterpolation interpolation;
    };
  } // namespace

  double ReliefMosaic::at(const double longitude, const double latitude) const
  {
    double value = NAN;
    for (auto layer = layers.begin(); layer != layers.end() && std::isnan(value); ++layer)
      value = layer->finest().at(longitude, latitude, interpolation);
    return value;
  }

  std::vector<double> ReliefMosaic::means(const KernelPatch &hats, const double width) const
  {
    MosaicQuadrature::Grids grids;
    for (const ReliefLayer &layer : layers)
      grids.push_back(&layer.grid_for(width));
    return MosaicQuadrature(hats, interpolation).means(hats, grids);
  }
} // namespace rkdleg::internal
