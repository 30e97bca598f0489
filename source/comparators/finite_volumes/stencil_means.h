#pragma once

#include "mesh/cubed_sphere.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace rkdleg::internal
{
  /// Cell means on a uniform mesh, for a square of cells around each owned one. Past a seam the
  /// square goes on in its own panel's chart, through ghost cells whose means are interpolated.
  ///
  /// A cell has four numbers, each a density in the chart: a scalar, the two contravariant
  /// components of a vector, and a scalar.
  class StencilMeans
  {
  public:
    static constexpr unsigned int per_cell = 4;

    /// The squares reach `radius` cells to each side, and N must be at least their width. All ranks
    /// must call it.
    StencilMeans(const CubedSphere &mesh, unsigned int radius);

    /// Where to put an owned cell's numbers before update().
    double *owned(const unsigned int cell) { return exchanged.begin() + cell * per_cell; }

    /// All ranks must call it.
    void update();

    /// Where in numbers() a cell of an owned cell's square starts, with x running fastest.
    unsigned int offset(const unsigned int cell, const unsigned int member) const
    {
      return offsets[cell * width * width + member];
    }

    const double *numbers() const { return all.data(); }

    /// What a real cell adds to a ghost.
    struct Share
    {
      double scalar = 0;
      dealii::Tensor<2, 2> vector;
    };

  private:
    struct Term
    {
      unsigned int from, to; ///< offsets
      Share share;
    };

    unsigned int width;
    dealii::LinearAlgebra::distributed::Vector<double> exchanged;

    /// The owned cells, the other ranks', and then the ghosts.
    std::vector<double> all;

    std::vector<unsigned int> offsets;
    std::vector<Term> terms;
  };
} // namespace rkdleg::internal
