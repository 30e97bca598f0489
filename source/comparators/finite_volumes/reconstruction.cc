#include "comparators/finite_volumes/reconstruction.h"
#include "comparators/finite_volumes/weno.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  static_assert(StencilMeans::per_cell == numbers_per_point, "read_numbers() gathers the means");

  Reconstruction::Reconstruction(const Solution &solution, const Schedule &schedule)
      : Pass(&Profile::update), basis(solution.problem.basis), batches(schedule.cell_batches()),
        means(solution.mesh, (basis.degree + 1) / 2), background(batches.size() * 2 * basis.n_modes)
  {
    const std::size_t n = std::size_t{2} * basis.n_modes;
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (std::size_t m = 0; m < n; ++m)
          background[batch * n + m][lane] = solution.modes(batches[batch][lane], lambda)[m];
  }

  void Reconstruction::exchange(const StageContext &stage)
  {
    const std::size_t n = basis.n_modes;
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
    {
      const Simd *const U = stage.out + batch * n_flow_components * n,
                        *const fixed = &background[batch * 2 * n];
      const std::array<Simd, StencilMeans::per_cell> own = {
          U[lambda_h * n] + fixed[n], U[lambda_hu * n], U[lambda_hv * n], fixed[0]};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (unsigned int k = 0; k < own.size(); ++k)
          means.owned(batches[batch][lane])[k] = own[k][lane];
    }
    means.update();
  }

  void Reconstruction::run(const StageContext &stage, BatchWork &batch)
  {
    if (basis.degree == 1)
      reconstruct_batch<1>(batch.index, stage.out + batch.first);
    else
      reconstruct_batch<4>(batch.index, stage.out + batch.first);
  }

  template <unsigned int degree>
  void Reconstruction::reconstruct_batch(const unsigned int batch, Simd *modes) const
  {
    constexpr unsigned int middle = (degree + 1) / 2, width = 2 * middle + 1;
    constexpr std::size_t n = row_start(Space::P, degree, degree + 1);
    AssertDimension(basis.n_modes, n);
    using Line = std::array<Simd, width>;

    std::array<std::array<Line, width>, StencilMeans::per_cell> square;
    for (unsigned int k = 0; k < width * width; ++k)
    {
      Offsets offsets;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        offsets[lane] = means.offset(batches[batch][lane], k);
      const auto numbers = read_numbers(means.numbers(), offsets);
      for (unsigned int c = 0; c < numbers.size(); ++c)
        square[c][k / width][k % width] = numbers[c];
    }

    // The surface's departure from this cell's mean is zero in a lake at rest.
    const Simd mean_surface = square[lambda_h][middle][middle] / square[lambda][middle][middle];
    for (unsigned int k = 0; k < width * width; ++k)
      square[lambda_h][k / width][k % width] -= mean_surface * square[lambda][k / width][k % width];

    // Along the rows, and then each of their modes along the column.
    for (unsigned int c = 0; c < n_flow_components; ++c)
    {
      std::array<Line, degree + 1> columns;
      for (unsigned int row = 0; row < width; ++row)
      {
        const auto along_x = reconstruct(square[c][row]);
        for (unsigned int i = 0; i <= degree; ++i)
          columns[i][row] = along_x[i];
      }
      for (unsigned int i = 0; i <= degree; ++i)
      {
        const auto along_y = reconstruct(columns[i]);
        for (unsigned int j = i == 0 ? 1 : 0; i + j <= degree; ++j)
          modes[c * n + row_start(Space::P, degree, j) + i] = along_y[j];
      }
    }

    const Simd *const fixed = &background[batch * 2 * n];
    for (std::size_t m = 1; m < n; ++m)
      modes[m] += mean_surface * fixed[m] - fixed[n + m];
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
