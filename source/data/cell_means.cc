#include "data/cell_means.h"

#include <utility>

namespace rkdleg::internal
{
  namespace
  {
    /// The share of each cell in each kernel. All kernels list the same even number of cells.
    struct CellShares
    {
      CellShares(const KernelRow &kernels, const std::vector<double> &edges, const bool is_latitude)
          : first(kernels.count)
      {
        const bool is_hat = kernels.shape == KernelRow::Shape::hat;
        const long n_cells = static_cast<long>(edges.size()) - 1;
        const auto start_of = [&](const long k)
        { return kernels.start + kernels.step * static_cast<double>(k); };
        std::vector<long> ends(kernels.count);
        for (long k = 0, low = 0, high = 1; k < kernels.count; ++k)
        {
          while (low + 1 < n_cells && edges[low + 1] <= start_of(k))
            ++low;
          while (high < n_cells && edges[high] < start_of(k + (is_hat ? 2 : 1)))
            ++high;
          first[k] = low;
          ends[k] = high;
          length = std::max(length, high - low);
        }

        length += length % 2;

        std::vector<double> density(n_cells, 1.);
        for (long c = 0; c < n_cells && is_latitude; ++c)
          density[c] = std::cos((edges[c] + edges[c + 1]) / 2);
        shares.resize(kernels.count * length);
        const double per_step = 1 / kernels.step;
        for (long k = 0; k < kernels.count; ++k)
        {
          const auto integral_to = [&](const double edge)
          {
            const double t = std::clamp((edge - start_of(k)) * per_step, 0., is_hat ? 2. : 1.);
            return is_hat ? t * t / 2 - square(std::max(t - 1, 0.)) : t;
          };
          double *const own = &shares[k * length], sum = 0, before = integral_to(edges[first[k]]);
          for (long c = first[k]; c < ends[k]; ++c)
          {
            const double after = integral_to(edges[c + 1]);
            sum += own[c - first[k]] = (after - std::exchange(before, after)) * density[c];
          }
          std::for_each(own, own + length, [scale = 1 / sum](double &share) { share *= scale; });
        }
      }

      long length = 0;
      std::vector<long> first;
      std::vector<double> shares;
    };
  } // namespace

  std::vector<double> cell_means(const KernelPatch &patch, const std::vector<double> &x_edges,
                                 const std::vector<double> &y_edges, const RowAdder &add_row)
  {
    const CellShares along(patch.x, x_edges, false), across(patch.y, y_edges, true);
    std::vector<double> means(patch.x.count * patch.y.count), sums(x_edges.size() + along.length);
    for (long j = 0; j < patch.y.count; ++j)
    {
      std::fill(sums.begin(), sums.end(), 0.);
      for (long b = 0; b < across.length; ++b)
        if (const double share = across.shares[j * across.length + b]; share > 0)
          add_row(across.first[j] + b, share, sums.data());
      for (long i = 0; i < patch.x.count; ++i)
      {
        // Two sums hide the latency of each other's additions.
        const double *const shares = &along.shares[i * along.length], *const values =
                                                                          &sums[along.first[i]];
        double even = 0, odd = 0;
        for (long a = 0; a < along.length; a += 2)
        {
          even += shares[a] * values[a];
          odd += shares[a + 1] * values[a + 1];
        }
        means[j * patch.x.count + i] = even + odd;
      }
    }
    return means;
  }
} // namespace rkdleg::internal
