#include "comparators/finite_volumes/reconstruction.h"
#include "comparators/finite_volumes/stencil_means.h"
#include "comparators/finite_volumes/weno.h"
#include "loop/dg_scheme.h"
#include "loop/kernels/cell_batch.h"

namespace rkdleg::internal::in_double
{
  /// Reconstructs from the means of a square of cells.
  class StencilReconstruction final : public Reconstruction
  {
  public:
    /// All ranks must call it.
    StencilReconstruction(const Solution &solution, const Schedule &schedule);

    void exchange_means(const Simd *modes) override;
    void reconstruct(unsigned int batch, Simd *modes) const override;

  private:
    template <unsigned int degree>
    void reconstruct_batch(unsigned int batch, Simd *modes) const;

    const Basis &basis;
    const std::vector<Schedule::Cells> &batches;

    /// Of Lambda (h + b), Lambda hu, Lambda hv and Lambda, in the places of their components.
    StencilMeans means;

    /// For each batch, the modes of Lambda and of Lambda b.
    std::vector<Simd> background;
  };

  static_assert(StencilMeans::per_cell == numbers_per_point, "read_numbers() gathers the means");

  StencilReconstruction::StencilReconstruction(const Solution &solution, const Schedule &schedule)
      : basis(solution.problem.space.storage), batches(schedule.cell_batches()),
        means(solution.mesh, (basis.degree + 1) / 2), background(batches.size() * 2 * basis.n_modes)
  {
    const std::size_t n = std::size_t{2} * basis.n_modes;
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (std::size_t m = 0; m < n; ++m)
          background[batch * n + m][lane] = solution.modes(batches[batch][lane], lambda)[m];
  }

  void StencilReconstruction::exchange_means(const Simd *modes)
  {
    const std::size_t n = basis.n_modes;
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
    {
      const Simd *const U = modes + batch * n_flow_components * n, *const fixed =
                                                                       &background[batch * 2 * n];
      const std::array<Simd, StencilMeans::per_cell> own = {
          U[lambda_h * n] + fixed[n], U[lambda_hu * n], U[lambda_hv * n], fixed[0]};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (unsigned int k = 0; k < own.size(); ++k)
          means.owned(batches[batch][lane])[k] = own[k][lane];
    }
    means.update();
  }

  void StencilReconstruction::reconstruct(const unsigned int batch, Simd *modes) const
  {
    if (basis.degree == 1)
      reconstruct_batch<1>(batch, modes);
    else
      reconstruct_batch<4>(batch, modes);
  }

  template <unsigned int degree>
  void StencilReconstruction::reconstruct_batch(const unsigned int batch, Simd *modes) const
  {
    constexpr unsigned int middle = (degree + 1) / 2, width = 2 * middle + 1;
    constexpr std::size_t n = row_start(SpaceKind::P, degree, degree + 1);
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
        const auto along_x = internal::reconstruct(square[c][row]);
        for (unsigned int i = 0; i <= degree; ++i)
          columns[i][row] = along_x[i];
      }
      for (unsigned int i = 0; i <= degree; ++i)
      {
        const auto along_y = internal::reconstruct(columns[i]);
        for (unsigned int j = i == 0 ? 1 : 0; i + j <= degree; ++j)
          modes[c * n + row_start(SpaceKind::P, degree, j) + i] = along_y[j];
      }
    }

    const Simd *const fixed = &background[batch * 2 * n];
    for (std::size_t m = 1; m < n; ++m)
      modes[m] += mean_surface * fixed[m] - fixed[n + m];
  }
} // namespace rkdleg::internal::in_double

namespace rkdleg::internal
{
  std::unique_ptr<Scheme> make_finite_volume_scheme(const Solution &solution)
  {
    using namespace in_double;
    return make_dg_scheme(solution, [&](const Schedule &schedule)
                          { return std::make_unique<StencilReconstruction>(solution, schedule); });
  }
} // namespace rkdleg::internal
