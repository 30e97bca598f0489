#pragma once

#include "base/memory_budget.h"
#include "state/problem.h"

#include <rkdleg/simulation/model.h>
#include <rkdleg/time/integrator.h>

namespace rkdleg::internal
{
  /// The checked parameters of the equations, the mesh and the time steps.
  struct Settings
  {
    using Report = std::function<void(const std::string &)>;

    /// Throws an InputError for the first that is wrong. It does not communicate. `report` gets
    /// the case's notes for the user.
    Settings(
        Parameters &parameters, int n_ranks, double available_memory,
        const Report &report = [](const std::string &) {});

    /// The bytes that all ranks together need if the mesh is uniform and of this size.
    double memory_for(unsigned int size, int n_ranks) const;

    MemoryBudget input_memory;
    bool has_elliptic_solve = false;

    unsigned int cells_per_edge;
    Problem problem;
    std::unique_ptr<Integrator> integrator;
    double courant_number;
    double longest_step; ///< s, and infinite if there is no bound
    double end_time;     ///< s
  };
} // namespace rkdleg::internal
