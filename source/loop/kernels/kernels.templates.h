// Which element and which kernel each space has.
#pragma once

#include "loop/kernels/elements.h"
#include "loop/kernels/gauss_kernel.h"
#include "loop/kernels/limiter.h"
#include "loop/kernels/modal_kernel.h"
#include "loop/kernels/nodal_kernel.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  template <unsigned int K, SpaceKind kind>
  Kernels make_modal_kernels(const Basis &basis, const KernelSettings &settings)
  {
    return {std::make_unique<ModalElement<K, kind>>(basis),
            std::make_unique<ModalKernel<K, kind>>(basis, settings.gravity, settings.is_balanced,
                                                   settings.datum),
            nullptr};
  }

  template <unsigned int K>
  Kernels make_kernels_of_degree(const Space &space, const KernelSettings &settings)
  {
    const Basis &basis = space.basis;
    switch (space.kind)
    {
    case SpaceKind::P:
      return make_modal_kernels<K, SpaceKind::P>(basis, settings);
    case SpaceKind::Q:
      return make_modal_kernels<K, SpaceKind::Q>(basis, settings);
    case SpaceKind::gauss:
      return {std::make_unique<GaussElement<K + 1>>(space),
              std::make_unique<GaussKernel<K>>(basis, settings.gravity), nullptr};
    case SpaceKind::nodal:
      break;
    }
    return {std::make_unique<NodalElement<K + 1>>(basis),
            std::make_unique<NodalKernel<K>>(basis, settings.gravity,
                                             settings.dry_depth.value_or(0), settings.has_friction),
            settings.dry_depth ? std::make_unique<CellLimiterOf<K>>(basis, *settings.dry_depth)
                               : nullptr};
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
