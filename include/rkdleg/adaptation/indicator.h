#pragma once

#include <rkdleg/base/registry.h>
#include <rkdleg/diagnostics/snapshot.h>

namespace rkdleg
{
  /// What an indicator is constructed from.
  struct IndicatorContext
  {
    Parameters &parameters;    ///< of the run
    Planet planet;             ///< of the run
    unsigned int finest_level; ///< the greatest of Adaptation/Levels and Adaptation/Boxes

    /// The names of the run's tracers.
    std::vector<std::string> tracers = {};
  };

  /// Says where the mesh should be fine.
  class Indicator
  {
  public:
    /// What carries its features along. This sets the time between rounds, and the buffer.
    enum class Motion
    {
      none, ///< the mesh is adapted only at the start, and when a box begins or ends
      wind,
      gravity_waves
    };

    /// What an indicator wants for one cell. Adaptation/Levels and Adaptation/Boxes bound it.
    struct Wish
    {
      unsigned int level = 0; ///< halvings beyond the base mesh

      /// Whether the cell holds a feature. All that the feature can reach before the next round
      /// is then given the feature's level.
      bool has_feature = false;

      /// Unless it is set, that is the finest level that each cell may have.
      unsigned int feature_level = std::numeric_limits<unsigned int>::max();
    };

    virtual ~Indicator() = default;

    /// How the features that it follows move.
    virtual Motion motion() const = 0;

    /// One for each cell, to hold until the time `until`. All ranks call it together.
    virtual std::vector<Wish> wishes(const Snapshot &snapshot, double until) const = 0;
  };

  /// An indicator that measures each cell. Above Adaptation/Refine above the cell has a feature,
  /// below Adaptation/Coarsen below it may be coarsened, and in between it stays as it is.
  class ThresholdIndicator : public Indicator
  {
  public:
    /// Reads the two thresholds.
    explicit ThresholdIndicator(const IndicatorContext &context);

    std::vector<Wish> wishes(const Snapshot &snapshot, double until) const final;

  protected:
    /// One number for each cell, not negative. All ranks call it together.
    virtual std::vector<double> measure(const Snapshot &snapshot) const = 0;

    /// What "auto" stands for in Refine above, given the largest measure on the sphere.
    virtual double automatic_threshold(const Snapshot &snapshot, double largest) const = 0;

    /// What "auto" stands for in Coarsen below, as a share of Refine above.
    virtual double coarsening_share(const Snapshot &) const { return 0.5; }

    /// For each cell, the largest `size(sample)` at its quadrature points.
    static std::vector<double> largest_in_cells(const Snapshot &snapshot,
                                                const std::function<double(const Sample &)> &size);

  private:
    std::optional<double> refine_above, coarsen_below;
  };

  /// The values of Adaptation/Indicator. Add one with `indicators().add<Mine>("mine")`.
  Registry<Indicator, IndicatorContext> &indicators();
} // namespace rkdleg
