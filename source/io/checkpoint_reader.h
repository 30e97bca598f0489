#pragma once

#include "io/file.h"
#include "io/identity.h"
#include "io/run_state.h"

namespace rkdleg::internal
{
  /// Reads a checkpoint's bytes on one rank, with no mesh. Damage gives a RunError with the cause.
  class CheckpointReader
  {
  public:
    /// Reads the header and checks the file's size. Throws an InputError if a later release wrote
    /// it.
    explicit CheckpointReader(const std::filesystem::path &path);

    /// Checks the records from `begin` up to `end`.
    void verify_cells(std::size_t begin, std::size_t end) const;

    /// Checks that the cells cover the sphere once. It reads the whole table.
    void verify_mesh() const;

    /// Calls visit(record, address) for each cell in the file, without holding them all.
    void each_cell(const std::function<void(std::size_t, const CellAddress &)> &visit) const;

    /// Fills `bytes_per_cell` bytes.
    void read_cell(std::size_t record, double *numbers) const;

    /// The numbers of a cell's HighestSurface, if the file has those. It checks them.
    std::vector<double> read_highest(std::size_t record) const;

    RunState state;
    Identity identity;
    std::size_t n_cells = 0, bytes_per_cell = 0;

    /// Of all cells together. It is empty if the run has not tracked the highest surface.
    std::optional<std::size_t> n_highest_numbers;

  private:
    File file;
    std::size_t table_start = 0, modes_start = 0, extents_start = 0, highest_start = 0;
  };
} // namespace rkdleg::internal
