#include "space/space.h"

#include <algorithm>

namespace rkdleg::internal
{
  Space::Space(const SpaceKind kind, const unsigned int degree)
      : kind(kind), degree(degree), basis(degree, kind),
        storage(degree, kind == SpaceKind::gauss ? SpaceKind::Q : kind),
        child_overlaps{overlaps(basis, 0), overlaps(basis, 1)},
        legendre(storage.values_at(basis.nodes))
  {
    for (unsigned int k = 0; k <= degree && storage.kind != kind; ++k)
      for (unsigned int q = 0; q <= degree; ++q)
        moments.push_back((2 * k + 1) * basis.weights[q] * legendre[q * (degree + 1) + k]);
  }

  std::string Space::label() const
  {
    return name() + (basis.is_collocated() ? " " : "") + std::to_string(degree);
  }

  const double *Space::from_storage(const double *stored, double *room) const
  {
    if (storage.kind == kind)
      return stored;
    storage.evaluate(stored, legendre, legendre, room);
    return room;
  }

  void Space::to_storage(double *modes) const
  {
    if (storage.kind == kind)
      return;
    std::array<double, max_modes> values;
    std::copy_n(modes, basis.n_modes, values.begin());
    basis.evaluate(values.data(), moments, moments, modes);
  }

  NodalValues Space::at_nodes(const double *stored) const
  {
    NodalValues values;
    if (storage.is_collocated())
      std::copy_n(stored, storage.n_modes, values.begin());
    else
      storage.evaluate(stored, legendre, legendre, values.data());
    return values;
  }

  double Space::penalty() const
  {
    return (degree + 1.) * (degree + (kind == SpaceKind::nodal ? 0 : 1));
  }

  double Space::diffusion_stiffness() const
  {
    // The factor a + b / K is a tenth or more above the greatest decay on meshes of 5 cells an edge
    // or more. That of gauss also covers the largest cells, of one panel each.
    constexpr std::array<std::array<double, 2>, 4> fits = {
        {{0.95, 0.95}, {1.7, 0.85}, {1.3, 0.55}, {1.95, 1.0}}};
    const auto [a, b] = fits[static_cast<unsigned int>(kind)];
    return (a + b / degree) * penalty() * penalty();
  }

  double Space::outflow_limit() const
  {
    // What leaves through a side must not outweigh any node's share of the mean.
    if (basis.is_collocated())
    {
      const Basis::Table at_end = basis.values_at({0.});
      double limit = 1;
      for (unsigned int k = 0; k < basis.n_nodes; ++k)
        if (at_end[k] > 0)
          limit = std::min(limit, basis.weights[k] / at_end[k]);
      return limit;
    }

    // The end weight of the smallest Gauss-Lobatto rule that integrates the degree (Zhang and Shu
    // 2010).
    const unsigned int gaps = degree / 2 + 1;
    return 1. / (gaps * (gaps + 1));
  }
} // namespace rkdleg::internal
