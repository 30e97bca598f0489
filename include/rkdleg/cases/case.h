#pragma once

#include <rkdleg/base/registry.h>
#include <rkdleg/geometry/position.h>
#include <rkdleg/physics/planet.h>

namespace rkdleg
{
  namespace internal
  {
    struct MemoryBudget;
  }

  /// The flow at one point.
  struct Flow
  {
    double surface;        ///< depth plus bottom, m
    double eastward_wind;  ///< m/s
    double northward_wind; ///< m/s
  };

  /// What a case is constructed from.
  struct CaseContext
  {
    Parameters &parameters; ///< of the run
    Planet planet;          ///< of the run

    /// The distance between the points of the finest cells, in radians. Finer data is averaged.
    double resolution;

    /// Tells the user something, such as which data was taken.
    std::function<void(const std::string &)> report = [](const std::string &) {};

    /// The library's own count of the memory that gridded input takes.
    internal::MemoryBudget *budget = nullptr;

    /// Whether all cells have that resolution, as they do without refinement.
    bool is_uniform = true;
  };

  /// An initial state, a bottom and, if it is known, the exact solution.
  class Case
  {
  public:
    /// One vector for each lane, in the components of Vector3.
    using Batch = dealii::Tensor<1, 3, Simd>;

    virtual ~Case() = default;

    /// The initial state at time 0 and, if is_exact(), the solution at any time in seconds.
    virtual Flow flow(const Position &position, double time) const = 0;

    /// The height of the bottom, in m.
    virtual double bottom(const Position &) const { return 0; }

    /// Whether flow() holds at every time, so that errors are reported.
    virtual bool is_exact() const { return false; }

    /// Whether flow() gives a level surface, to which the relief that balances its wind is added.
    virtual bool needs_balancing() const { return false; }

    /// What Time/End time = auto stands for, in seconds.
    virtual double usual_duration() const { return 5 * day; }

    /// The Coriolis parameter is 2 Omega times the position's component along this unit vector.
    virtual Vector3 rotation_axis() const { return Vector3({0., 0., 1.}); }

    /// Whether forcing() is to be called.
    virtual bool is_forced() const { return false; }

    /// An acceleration in m/s^2, at a batch of points of the unit sphere.
    virtual Batch forcing(const Batch & /*position*/, double /*time*/) const { return {}; }

    /// Whether water_source() is to be called.
    virtual bool has_water_source() const { return false; }

    /// What the depth gains, in m/s. The water takes the local wind and tracers.
    virtual Simd water_source(const Batch & /*position*/, double /*time*/) const { return 0.; }

    /// What Sources/Hold = background keeps steady.
    virtual Flow background_flow(const Position &position) const { return flow(position, 0); }

    /// Whether the wind is that of prescribed_wind() at all times, and is not computed.
    virtual bool prescribes_wind() const { return false; }

    /// In m/s, at a batch of points. Unless it is overridden, it asks flow() for each lane.
    virtual Batch prescribed_wind(const Batch &position, double time) const;

    /// The case's own tracers. They come before those of Tracers/Names.
    virtual std::vector<std::string> tracer_names() const { return {}; }

    /// The mixing ratio of one of them: at time 0, and at any time at which is_tracer_exact().
    virtual double tracer_value(unsigned int /*tracer*/, const Position &, double /*time*/) const
    {
      return 0;
    }

    /// Whether tracer_value() holds at this time, so that its errors are reported.
    virtual bool is_tracer_exact(unsigned int /*tracer*/, double /*time*/) const { return false; }
  };

  /// The values of Case/Name. Add one with `cases().add<Mine>("mine")`.
  Registry<Case, CaseContext> &cases();
} // namespace rkdleg
