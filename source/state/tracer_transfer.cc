#include "state/tracer_transfer.h"
#include "state/tracer_bounds.h"

namespace rkdleg::internal
{
  namespace
  {
    template <typename Number>
    Number *tracer_in(const Problem &problem, Number *modes, const unsigned int tracer)
    {
      return modes + std::size_t{first_tracer + tracer} * problem.basis.n_modes;
    }

    /// It is 0 in a dry cell.
    double mean_ratio(const Problem &problem, const double *modes, const unsigned int tracer)
    {
      const double mass = problem.basis.mean(modes);
      return mass > 0 ? problem.basis.mean(tracer_in(problem, modes, tracer)) / mass : 0;
    }

    /// Adds to the mixing ratio everywhere.
    void shift_ratio(const Problem &problem, const double shift, const double *mass, double *tracer)
    {
      for (unsigned int m = 0; m < problem.basis.n_modes; ++m)
        tracer[m] += shift * mass[m];
    }
  } // namespace

  void follow_mass(const Problem &problem, const double *before, double *modes)
  {
    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
    {
      const double ratio = mean_ratio(problem, modes, k);
      for (unsigned int m = 0; m < problem.basis.n_modes; ++m)
        tracer_in(problem, modes, k)[m] += ratio * (modes[m] - before[m]);
    }
  }

  void split_tracers(const Problem &problem, const double *parent,
                     const std::array<double *, 4> &children)
  {
    for (unsigned int k = 0; k < problem.tracers.size(); ++k)
    {
      const double ratio = mean_ratio(problem, parent, k);
      std::array<double, max_modes> departure;
      std::copy_n(tracer_in(problem, parent, k), problem.basis.n_modes, departure.begin());
      shift_ratio(problem, -ratio, parent, departure.data());
      for (unsigned int child = 0; child < 4; ++child)
      {
        double *const own = tracer_in(problem, children[child], k);
        problem.basis.to_child(departure.data(), child, own);
        shift_ratio(problem, ratio, children[child], own);
      }
    }
  }

  void settle_tracers(const Problem &problem, const double *parent,
                      const std::array<double *, 4> &children)
  {
    const Basis &basis = problem.basis;
    const Tracers &tracers = problem.tracers;
    if (tracers.size() == 0 || !(basis.mean(parent) > 0))
      return;
    for (unsigned int k = 0; k < tracers.size(); ++k)
    {
      double defect = 0;
      for (double *const child : children)
        defect +=
            (basis.mean(tracer_in(problem, parent, k)) - basis.mean(tracer_in(problem, child, k))) /
            4;
      for (double *const child : children)
        shift_ratio(problem, defect / basis.mean(parent), child, tracer_in(problem, child, k));
    }

    for (const std::vector<unsigned int> &group : tracers.groups)
    {
      double kept = 1;
      for (const unsigned int k : group)
        for (double *const child : children)
          if (const double own = mean_ratio(problem, child, k); basis.mean(child) > 0)
            kept = std::min(kept,
                            share_within(tracers.all[k], mean_ratio(problem, parent, k), own, own));
      if (kept == 1)
        continue;
      for (const unsigned int k : group)
        for (double *const child : children)
        {
          double *const own = tracer_in(problem, child, k);
          std::transform(own, own + basis.n_modes, own,
                         [&](const double mode) { return kept * mode; });
          shift_ratio(problem, (1 - kept) * mean_ratio(problem, parent, k), child, own);
        }
    }
  }
} // namespace rkdleg::internal
