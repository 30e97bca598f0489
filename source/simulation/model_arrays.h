// A model's fields as arrays: at its nodes, and at any points.
#pragma once

#include "diagnostics/node_fields.h"
#include "diagnostics/point_set.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal
{
  /// What a name of the output stands for.
  struct Shown
  {
    /// Throws an InputError for a name that the model does not have, or has not tracked.
    Shown(const char *function, const Solution &solution, const std::string &name);
    Shown(const char *function, const Solution &solution, Field field);

    /// It is empty for a tracer.
    std::optional<Field> field;
    unsigned int tracer = 0;
  };

  /// Its functions are those of Model. It keeps what it has found out about the mesh, and so lasts
  /// only until that changes.
  class ModelArrays
  {
  public:
    explicit ModelArrays(ModelCore &core) : core(core) {}

    Model::Points points();
    std::vector<double> field(const std::string &name);
    std::vector<double> sample(const std::vector<std::string> &names,
                               const std::vector<double> &longitudes,
                               const std::vector<double> &latitudes);

    /// For the solution as it is now.
    const NodeFields &nodes();

  private:
    /// Of points that all ranks share. `values` has room for each field at all of them in turn.
    void sample_together(const std::vector<Shown> &shown, const std::vector<double> &longitudes,
                         const std::vector<double> &latitudes, double *values);

    ModelCore &core;
    std::optional<NodeFields> node_fields;

    /// The last points, in degrees.
    std::vector<double> last_longitudes, last_latitudes;
    std::optional<PointSet> last_points;
  };
} // namespace rkdleg::internal
