// What the sources, the viscosity, the tracers and the kernel tell each other of one batch of
// cells.
#pragma once

#include "base/pack.h"
#include "geometry/side_frame.h"
#include "space/basis.h"
#include "space/components.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// One value for each node of a batch, with x running fastest.
  using BatchNodes = std::array<Pack, std::size_t{max_nodes} * max_nodes>;

  /// One for each point of its sides, side after side.
  using BatchSides = std::array<Pack, std::size_t{n_sides} * max_nodes>;

  /// The flux of mass, as the tracers ride on it.
  struct MassFlux
  {
    /// At the nodes, along x and y, as VolumeFlux::mass.
    std::array<BatchNodes, 2> transport;

    /// Likewise from each node's subcell into the next one. It counts only if `has_subcells`.
    std::array<BatchNodes, 2> subcells;
    bool has_subcells = false;

    /// Outwards at the points of the sides, times SideFrame::length().
    BatchSides sides;
  };

  struct NodeWork
  {
    /// To a rate at the nodes, which has one component after the other.
    RKDLEG_INLINE void add_gain_to(Pack *rate, const std::size_t n_points) const
    {
      for (std::size_t c = 0; c < n_flow_components && has_gain; ++c)
        for (std::size_t q = 0; q < n_points; ++q)
          rate[c * n_points + q] += gain[c][q];
    }

    /// The unknowns at the nodes, one after the other.
    const Pack *unknowns = nullptr;

    /// The depth in m, and 1 / (Lambda h), which is 0 where there is no
    /// water.
    BatchNodes depth, over_mass;

    /// The tracers' mixing ratios, one after the other.
    std::vector<Pack> ratios;

    /// What the kernel is to add to the rate of the flow, in its units, if `has_gain`.
    std::array<BatchNodes, n_flow_components> gain;
    bool has_gain = false;

    /// The part of the mass's gain that no flux has brought, if Workshop::keeps_water.
    BatchNodes water;

    /// Dq/Dt in 1/s, in the order of `ratios`. It is empty if no source acts on a tracer.
    std::vector<Pack> tracer_sources;

    /// The kernel sets it, if there are tracers.
    MassFlux flux;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
