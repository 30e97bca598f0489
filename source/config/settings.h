#pragma once

#include "config/resolver.h"

#include <mpi.h>

namespace rkdleg::internal
{
  /// The checked and resolved parameters of the equations, the mesh and the time steps.
  class Settings
  {
  public:
    /// Throws an InputError for the first that is wrong. It does not communicate. `report` gets
    /// the notes for the user. The parameters must outlive the settings.
    Settings(
        Parameters &parameters, int n_ranks, double available_memory,
        const Report &report = [](const std::string &) {});

    /// Those of another model, for a copy of its parameters.
    Settings(Parameters &parameters, const Settings &other);

    /// It comes just before there is a mesh, and finds the tracers' bounds. For that a resumed run
    /// tells whether each has had a source. All ranks must call it.
    void bound_tracers(MPI_Comm communicator, const std::vector<bool> &have_had_sources = {});

    /// By one with the same discretisation. Whatever has been built on the old one must be gone.
    void replace_problem(Problem other) { resolver->problem = std::move(other); }

    // As those of Resolver.
    Problem remade(const bool with_case, const Report &report)
    {
      return resolver->remade(with_case, report);
    }
    double resolution() const { return resolver->options.resolution(); }
    double memory_for(const MeshSize &size) const { return resolver->memory_for(size); }
    double most_cells() const { return resolver->most_cells(); }

  private:
    explicit Settings(std::unique_ptr<Resolver> given);

    std::unique_ptr<Resolver> resolver;

  public:
    const Problem &problem;
    const Pace &pace;
    const std::optional<Pace> &short_pace; ///< as Resolver's
    bool has_longest_step;                 ///< from the user
    const unsigned int cells_per_edge;
    const double end_time; ///< s
  };
} // namespace rkdleg::internal
