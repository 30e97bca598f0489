#include "state/scheme.h"
#include "comparators/reference/reference_scheme.h"

namespace rkdleg::internal
{
  std::unique_ptr<Scheme> make_scheme(const Solution &solution, const double time)
  {
    if (solution.problem.method != Method::dg_reference)
      return (solution.problem.is_single() ? in_single::make_dg_scheme
                                           : in_double::make_dg_scheme)(solution, time);
    std::unique_ptr<Scheme> scheme = make_reference_scheme(solution);
    scheme->set_time(time);
    scheme->load(solution);
    return scheme;
  }
} // namespace rkdleg::internal
