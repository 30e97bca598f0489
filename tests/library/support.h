// These tests use the public headers alone, and run on any number of ranks. A failed ASSERT would
// leave the other ranks waiting, so they use EXPECT.
#pragma once

#include "../message_of.h"
#include "../parameters_with.h"

#include <rkdleg/simulation/sphere_view.h>

#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

namespace rkdleg::tests
{
  namespace mpi = dealii::Utilities::MPI;

  inline Model model_with(const Values &settings, const MPI_Comm communicator = MPI_COMM_WORLD)
  {
    return {parameters_with(settings), communicator};
  }

  /// Fine cells over a seam and a cube corner.
  inline const Values fixed_patch = {{"Adaptation/Levels", "1"},
                                     {"Adaptation/Indicator", "region"},
                                     {"Adaptation/Region", "x + y + z > 1.5"}};

  inline const Values moving_patch = {
      {"Adaptation/Levels", "2"},
      {"Adaptation/Indicator", "region"},
      {"Adaptation/Interval", "20 min"},
      {"Adaptation/Region", "2 * (x * cos(t / 2000) + y * sin(t / 2000) > 0.97)"}};

  /// The largest difference, over the largest entry. NaN stays NaN.
  inline double distance(Model::Vector a, const Model::Vector &b)
  {
    a -= b;
    return a.linfty_norm() / b.linfty_norm() + 0 * a.l1_norm();
  }

  inline testing::AssertionResult has(const std::string &text, const std::string &part)
  {
    return testing::AssertionResult(text.find(part) != std::string::npos) << text;
  }

  /// The largest of a function of the samples at the quadrature points.
  template <typename Function>
  double largest(const Snapshot &snapshot, const Function &function)
  {
    double result = -HUGE_VAL;
    for (unsigned int cell = 0; cell < snapshot.n_cells(); ++cell)
      for (const Sample &sample : snapshot.sample(cell, snapshot.nodes(), snapshot.nodes()))
        result = std::max(result, std::isnan(function(sample)) ? HUGE_VAL : function(sample));
    return mpi::max(result, snapshot.communicator());
  }
} // namespace rkdleg::tests
