#include "loop/term_kernels/term_kernel.h"

#include "loop/term_kernels/case_forcing.h"
#include "loop/term_kernels/friction.h"
#include "loop/term_kernels/relaxation.h"
#include "loop/term_kernels/sources.h"
#include "loop/term_kernels/stirring.h"
#include "loop/term_kernels/stress.h"
#include "loop/term_kernels/viscosity.h"
#include "terms/head.h"
#include "terms/hold.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    template <typename Kernel, typename... Others>
    std::unique_ptr<TermKernel> first_kernel_of(const Term &term, Sweep &sweep,
                                                const Element &element)
    {
      if (const auto *const owner = dynamic_cast<const typename Kernel::Owner *>(&term))
        return std::make_unique<Kernel>(*owner, sweep, element);
      if constexpr (sizeof...(Others) > 0)
        return first_kernel_of<Others...>(term, sweep, element);
      else
        throw std::logic_error("The " + term.need().what +
                               " has no kernel in make_term_kernels().");
    }
  } // namespace

  std::vector<std::unique_ptr<TermKernel>> make_term_kernels(Sweep &sweep, const Element &element)
  {
    const Terms &terms = sweep.problem.terms;
    std::vector<std::unique_ptr<TermKernel>> kernels;
    for (const std::shared_ptr<const Term> &term : terms.all)
      if (term.get() != terms.find<Head>() && term.get() != terms.find<Hold>() &&
          term.get() != terms.find<PrescribedWind>())
        kernels.push_back(
            first_kernel_of<UserSourcesKernel, StressKernel, RelaxationKernel, FrictionKernel,
                            ViscosityKernel, StirringKernel, CaseForcingKernel>(*term, sweep,
                                                                                element));
    return kernels;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
