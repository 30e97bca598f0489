#pragma once

#include "io/grid_file.h"

namespace rkdleg::internal
{
  /// NAME.nc: the fields on an even grid over a part of the sphere, for an item of Output/Windows.
  class Window : public GridFile
  {
  public:
    static void declare_parameters(Parameters &parameters);

    /// Whether Output/Windows has any item.
    static bool are_asked_for(const Parameters &parameters);

    /// Adds the run's windows to its formats. Throws an InputError for one that cannot be written.
    static void add_all(const OutputContext &context,
                        std::vector<std::unique_ptr<OutputFormat>> &formats);

    /// From the six parts of an item. Throws a Complaint if they give no grid.
    Window(const OutputContext &context, const std::vector<std::string> &parts);

    /// Shows the water over the finest ground that the run remembers.
    void write(const Snapshot &snapshot, OutputSeries &series) override;

  private:
    [[noreturn]] void reject_grid(const std::filesystem::path &path,
                                  const std::vector<double> &its_longitudes,
                                  const std::vector<double> &its_latitudes) const override;
  };
} // namespace rkdleg::internal
