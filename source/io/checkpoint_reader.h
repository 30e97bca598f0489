#pragma once

#include "io/file.h"
#include "io/identity.h"
#include "io/run_state.h"
#include "state/memory_fields.h"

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

    /// The numbers of a cell's Maxima, for one of `memories`. It checks them.
    std::vector<double> read_maxima(Field field, std::size_t record) const;

    RunState state;
    Identity identity;
    std::string parameter_file; ///< only in that of a Model
    std::size_t n_cells = 0, bytes_per_cell = 0;

    /// Where a field's extents start in the file, and how many numbers follow them.
    struct Section
    {
      std::size_t start, n_numbers;
    };
    std::map<Field, Section> memories;

  private:
    File file;
    std::size_t table_start = 0, modes_start = 0;
  };
} // namespace rkdleg::internal
