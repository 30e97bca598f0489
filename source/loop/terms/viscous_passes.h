// The two passes of the viscosity. The gradients that a cell finds by itself go out with its
// traces, so a stage needs no further exchange.
#pragma once

#include "loop/terms/viscous_faces.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Finds the divergence, the vorticity and the slope of `out`, for the next stage.
  class ViscousGradients final : public Pass
  {
  public:
    explicit ViscousGradients(Workshop &shop);

    void run(const StageContext &stage, BatchWork &batch) override;

    const ViscousFields fields;
    SideValues &sides;

    /// At the nodes, by the cell's own coordinates: Lambda times the divergence and the vorticity
    /// if the wind is viscous, and then the two derivatives of the surface if that is.
    NodeTable gradients;

    /// With the limiter, it is 0 in shallow cells. Else it is 1.
    NodeTable is_deep;

  private:
    void take_wind(const BatchWork &batch, Pack *result);
    void take_surface(const BatchWork &batch, Pack *result);
    Pack find_deep(const BatchWork &batch) const;

    /// Sets a field at the points of the sides to value(side, node).
    template <typename Value>
    void set_field(unsigned int field, const Value &value);

    Workshop &shop;

    /// Of the batch whose turn it is.
    Pack *on_sides = nullptr;
  };

  /// Adds the viscous terms to the gain, for Integration to apply.
  class ViscousGain final : public Pass
  {
  public:
    ViscousGain(Workshop &shop, const ViscousGradients &found)
        : Pass(&Profile::cells), shop(shop), found(found), faces(shop, found.fields, found.sides)
    {
    }

    void run(const StageContext &stage, BatchWork &batch) override;

  private:
    void add_wind(const BatchWork &batch, const Pack *gradients);
    void add_surface(const BatchWork &batch, const Pack *gradients);

    /// The same within shallow cells, between pairs of nodes.
    void add_shallow(const BatchWork &batch, const Pack &is_shallow);

    Workshop &shop;
    const ViscousGradients &found;
    ViscousFaces faces;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
