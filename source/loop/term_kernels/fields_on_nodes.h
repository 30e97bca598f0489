// The fields of Data/Fields at the nodes of the batches.
#pragma once

#include "loop/sweep.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// Where formulas are evaluated.
  struct FormulaNodes
  {
    const Basis &basis;

    /// Whether fine data is averaged to suit each cell. Otherwise it suits the finest cells, as it
    /// does for the initial state.
    bool averages_by_cell;
  };

  /// A batch takes a slice when it first needs it, and keeps two of each field. The arrays are as
  /// BatchFormula takes them: a node's parts follow each other.
  class FieldsOnNodes
  {
  public:
    /// Those of `moving` that are null are left out.
    FieldsOnNodes(const std::vector<const DataField *> &moving, const Sweep &sweep,
                  const FormulaNodes &nodes);

    /// Keeps the angles of a batch's nodes, if any field moves.
    void set_places(unsigned int batch, const Simd *longitudes, const Simd *latitudes);

    /// Of one of a field's slices.
    void sample(const DataField &field, long slice, unsigned int batch, const Simd *longitudes,
                const Simd *latitudes, Simd *values) const;

    /// Points `values` at those of each moving field. Throws an InputError if one lacks the time.
    void evaluate(unsigned int batch, double time, const Simd **values);

  private:
    struct Moving
    {
      const DataField &field;

      /// Its place among the moving fields.
      std::size_t place;

      /// Those of the last time: the slice before it, and the share of the next.
      long slice = 0;
      double share = 0;

      /// The even and the odd slice, and for each batch which they are.
      NodeTable slices;
      std::vector<std::array<long, 2>> held;

      std::vector<Simd> now;
    };

    const Pack *slice_of(Moving &own, long slice, unsigned int batch) const;

    const Sweep &sweep;
    const std::size_t n_points;
    const bool averages_by_cell;
    std::vector<Moving> fields;
    BatchTable<Simd> places;
    double last_time = std::numeric_limits<double>::quiet_NaN();
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
