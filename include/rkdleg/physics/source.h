#pragma once

#include <rkdleg/base/registry.h>
#include <rkdleg/base/vector_math.h>
#include <rkdleg/physics/planet.h>

#include <deal.II/base/tensor.h>

namespace rkdleg
{
  /// What a source is constructed from.
  struct SourceContext
  {
    Parameters &parameters; ///< of the run
    Planet planet;          ///< of the run

    /// The index of a tracer that the source reads. It throws an InputError if there is none.
    std::function<unsigned int(const std::string &name)> read_tracer;

    /// The same for one that it changes, which Tracers/Limiter then lets leave its initial range.
    std::function<unsigned int(const std::string &name)> change_tracer;
  };

  /// The state at a batch of points, one in each lane. On dry land the depth may be 0.
  struct SourcePoint
  {
    dealii::Tensor<1, 3, Simd> position; ///< on the unit sphere, in the components of Vector3
    double time;                         ///< s
    Simd depth;                          ///< m
    Simd bottom;                         ///< m
    Simd eastward_wind;                  ///< m/s
    Simd northward_wind;                 ///< m/s
    const Simd *tracers;                 ///< the mixing ratios, by their indices
  };

  /// What the sources change in a second, at those points.
  struct Tendency
  {
    Simd depth;          ///< m/s. The water takes the local wind and tracers.
    Simd eastward_wind;  ///< m/s^2
    Simd northward_wind; ///< m/s^2
    Simd *tracers;       ///< Dq/Dt, by their indices
  };

  /// A forcing or a drag that a program brings along.
  class Source
  {
  public:
    virtual ~Source() = default;

    /// Adds its share to the tendency, which may hold that of other sources.
    virtual void add(const SourcePoint &point, Tendency &tendency) const = 0;

    /// Whether it depends on the position and the bottom alone. It is then asked once for each
    /// mesh.
    virtual bool is_fixed() const { return false; }

    /// The shortest time in which it damps anything by the factor e, in s. The automatic step
    /// allows for it.
    virtual double time_scale() const { return std::numeric_limits<double>::infinity(); }
  };

  /// The values of Sources/Names. Add one with `sources().add<Mine>("mine")`.
  Registry<Source, SourceContext> &sources();
} // namespace rkdleg
