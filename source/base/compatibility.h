// What differs between the releases of deal.II, from 9.4 on. The functions are templates so that
// this header need not include the heavy ones that declare their arguments.
#pragma once

// Since 9.5, the headers of the meshes no longer bring Utilities::MPI.
#include <deal.II/base/mpi.h>

namespace rkdleg::internal::compatibility
{
  /// Empties AffineConstraints, and gives them the unknowns of this rank.
  template <typename Constraints, typename Indices>
  void reinit_constraints(Constraints &constraints, [[maybe_unused]] const Indices &owned,
                          const Indices &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
  }

  /// The normal of FEInterfaceValues at a quadrature point.
  template <typename Values>
  auto interface_normal(const Values &values, const unsigned int q)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return values.normal_vector(q);
#else
    return values.normal(q);
#endif
  }

  /// Sets VtkFlags to the fastest compression. The levels are members of VtkFlags in 9.4, and of
  /// DataOutBase::CompressionLevel later.
  template <typename Flags>
  void compress_for_speed(Flags &flags)
  {
    flags.compression_level = decltype(flags.compression_level)::best_speed;
  }
} // namespace rkdleg::internal::compatibility
