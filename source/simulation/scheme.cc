#include "simulation/scheme.h"

#include "comparators/finite_volumes/reconstruction.h"
#include "comparators/matrix_free/matrix_free_scheme.h"
#include "comparators/reference/reference_scheme.h"
#include "loop/dg_scheme.h"

namespace rkdleg::internal
{
  namespace
  {
    std::unique_ptr<Scheme> scheme_of_method(const Solution &solution)
    {
      switch (solution.problem.method)
      {
      case Method::fv_linear:
      case Method::fv_weno5:
        return make_finite_volume_scheme(solution);
      case Method::dg_reference:
        return make_reference_scheme(solution);
      case Method::dg_matrix_free:
        return make_matrix_free_scheme(solution);
      case Method::dg:
        break;
      }
      return solution.problem.is_single() ? in_single::make_dg_scheme(solution)
                                          : in_double::make_dg_scheme(solution);
    }
  } // namespace

  std::unique_ptr<Scheme> make_scheme(const Solution &solution, const double time)
  {
    std::unique_ptr<Scheme> scheme = scheme_of_method(solution);
    scheme->load(solution, time);
    return scheme;
  }
} // namespace rkdleg::internal
