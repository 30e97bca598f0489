#include "io/checkpoint_reader.h"
#include "io/checkpoint_format.h"

#include <rkdleg/base/errors.h>

#include <fcntl.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Cells that are read at a time.
    constexpr std::size_t chunk = 4096;
  } // namespace

  CheckpointReader::CheckpointReader(const std::filesystem::path &path) : file(path, O_RDONLY)
  {
    Preamble preamble = {};
    if (file.size() >= sizeof(preamble))
      file.read_at(0, &preamble, sizeof(preamble));
    table_start = sizeof(preamble) + preamble.header_bytes;
    if (file.size() < table_start)
      throw RunError("it ends within its header");

    std::string header(preamble.header_bytes, '\0');
    file.read_at(sizeof(preamble), header.data(), header.size());
    if (preamble.signature != signature ||
        preamble.checksum != checksum_of(preamble, header.data(), header.size()))
      throw RunError("its header does not match its checksum");
    if (preamble.version > format_version)
      throw InputError(path.string() + " has format version " + std::to_string(preamble.version) +
                       ", and this release reads up to " + std::to_string(format_version) +
                       ". Resume it with the release that wrote it, or a later one.");

    const auto json = nlohmann::json::parse(header);
    json.at("state").get_to(state);
    json.at("parameters").get_to(identity);
    json.at("cells").get_to(n_cells);
    bytes_per_cell = json.at("numbers_per_cell").get<std::size_t>() * sizeof(double);
    modes_start = table_start + n_cells * sizeof(Entry);
    if (const std::size_t expected = modes_start + n_cells * bytes_per_cell;
        file.size() != expected)
      throw RunError("it has " + std::to_string(file.size()) + " bytes instead of " +
                     std::to_string(expected));
  }

  void CheckpointReader::verify_cells(const std::size_t begin, const std::size_t end) const
  {
    std::vector<Entry> table(chunk);
    std::vector<char> modes(chunk * bytes_per_cell);
    for (std::size_t first = begin; first < end; first += chunk)
    {
      const std::size_t count = std::min(chunk, end - first);
      file.read_at(table_start + first * sizeof(Entry), table.data(), count * sizeof(Entry));
      file.read_at(modes_start + first * bytes_per_cell, modes.data(), count * bytes_per_cell);
      for (std::size_t k = 0; k < count; ++k)
        if (table[k].checksum != checksum_of(table[k], &modes[k * bytes_per_cell], bytes_per_cell))
          throw RunError("cell " + std::to_string(first + k) + " does not match its checksum");
    }
  }

  void CheckpointReader::each_cell(
      const std::function<void(std::size_t, const CellAddress &)> &visit) const
  {
    std::vector<Entry> table(chunk);
    for (std::size_t first = 0; first < n_cells; first += chunk)
    {
      const std::size_t count = std::min(chunk, n_cells - first);
      file.read_at(table_start + first * sizeof(Entry), table.data(), count * sizeof(Entry));
      for (std::size_t k = 0; k < count; ++k)
        visit(first + k, {table[k].panel, table[k].level, 0, table[k].i, table[k].j});
    }
  }

  void CheckpointReader::read_cell(const std::size_t record, double *const numbers) const
  {
    file.read_at(modes_start + record * bytes_per_cell, numbers, bytes_per_cell);
  }
} // namespace rkdleg::internal
