#include "io/checkpoint.h"
#include "base/collective.h"
#include "io/file.h"
#include "mesh/cubed_sphere.h"

#include <rkdleg/base/errors.h>

#include <nlohmann/json.hpp>
#include <zlib.h>

#include <unordered_map>

#include <fcntl.h>

namespace rkdleg::internal
{
  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

  // These names are part of the format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Seconds, setup, stepping, adaptation, output)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Invariants, mass, energy, enstrophy)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunState, time, steps, evaluations, cell_evaluations, seconds,
                                     next_adaptation, output_interval, output_times, initial)

  namespace
  {
    constexpr std::uint32_t format_version = 1;
    constexpr std::array<char, 8> signature = {'R', 'K', 'D', 'L', 'E', 'G', 'C', 'P'};

    /// Cells that are read at a time.
    constexpr std::size_t chunk = 4096;

    struct Preamble
    {
      std::array<char, 8> signature;
      std::uint32_t version, header_bytes, checksum;
    };

    struct Entry
    {
      std::uint16_t panel, level;
      std::uint32_t i, j, checksum;
    };
    static_assert(sizeof(Preamble) == 20 && sizeof(Entry) == 16);

    /// The CRC-32 of a structure up to its checksum, followed by the data that it describes.
    template <typename Structure>
    std::uint32_t checksum_of(const Structure &structure, const void *data, const std::size_t bytes)
    {
      const uLong start =
          crc32_z(0, reinterpret_cast<const Bytef *>(&structure), offsetof(Structure, checksum));
      return crc32_z(start, static_cast<const Bytef *>(data), bytes);
    }

    /// Of the cell's ancestor on a level.
    std::uint64_t key_of(const CellAddress &address, const unsigned int level)
    {
      const unsigned int shift = address.level - level;
      return std::uint64_t{address.panel} << 60 | std::uint64_t{level} << 56 |
             std::uint64_t{address.j >> shift} << 28 | address.i >> shift;
    }

    std::unordered_map<std::uint64_t, unsigned int> owned_by_key(const CubedSphere &mesh)
    {
      std::unordered_map<std::uint64_t, unsigned int> cells;
      for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
        cells[key_of(mesh.address(cell), mesh.address(cell).level)] = cell;
      return cells;
    }
  } // namespace

  void write_checkpoint(const std::filesystem::path &path, const Solution &solution,
                        const RunState &state, const Identity &identity)
  {
    const CubedSphere &mesh = solution.mesh;
    const MPI_Comm communicator = mesh.communicator();
    const std::size_t bytes_per_cell = solution.numbers_per_cell() * sizeof(double);

    std::uint64_t table_start = 0;
    on_first_rank(communicator,
                  [&]
                  {
                    const std::string header =
                        nlohmann::json({{"program", RKDLEG_VERSION},
                                        {"cells", mesh.n_global_cells()},
                                        {"numbers_per_cell", solution.numbers_per_cell()},
                                        {"parameters", identity},
                                        {"state", state}})
                            .dump();
                    Preamble preamble = {signature, format_version,
                                         static_cast<std::uint32_t>(header.size()), 0};
                    preamble.checksum = checksum_of(preamble, header.data(), header.size());
                    File file(path, O_WRONLY | O_CREAT | O_TRUNC);
                    file.write_at(0, &preamble, sizeof(preamble));
                    file.append(header);
                    table_start = file.size();
                    file.close();
                  });
    MPI_Bcast(&table_start, 1, MPI_UINT64_T, 0, communicator);

    const std::uint64_t count = mesh.n_owned_cells();
    std::uint64_t end = 0;
    MPI_Scan(&count, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
    std::vector<Entry> table(count);
    for (unsigned int cell = 0; cell < count; ++cell)
    {
      const CellAddress address = mesh.address(cell);
      table[cell] = {static_cast<std::uint16_t>(address.panel),
                     static_cast<std::uint16_t>(address.level), address.i, address.j, 0};
      table[cell].checksum = checksum_of(table[cell], solution.modes(cell), bytes_per_cell);
    }
    on_every_rank(communicator,
                  [&]
                  {
                    File file(path, O_WRONLY);
                    file.write_at(table_start + (end - count) * sizeof(Entry), table.data(),
                                  count * sizeof(Entry));
                    file.write_at(table_start + mesh.n_global_cells() * sizeof(Entry) +
                                      (end - count) * bytes_per_cell,
                                  solution.numbers.data(), count * bytes_per_cell);
                    file.sync();
                    file.close();
                  });
  }

  Checkpoint::Checkpoint(const std::filesystem::path &path, const MPI_Comm communicator)
      : path(path)
  {
    const std::size_t rank = rank_in(communicator), size = size_of(communicator);
    on_every_rank(communicator,
                  [&]
                  {
                    read_header();
                    verify_cells(n_cells * rank / size, n_cells * (rank + 1) / size);
                  });
  }

  void Checkpoint::read_header()
  {
    const File file(path, O_RDONLY);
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

  void Checkpoint::verify_cells(const std::size_t begin, const std::size_t end) const
  {
    const File file(path, O_RDONLY);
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

  void
  Checkpoint::each_cell(const std::function<void(std::size_t, const CellAddress &)> &visit) const
  {
    const File file(path, O_RDONLY);
    std::vector<Entry> table(chunk);
    for (std::size_t first = 0; first < n_cells; first += chunk)
    {
      const std::size_t count = std::min(chunk, n_cells - first);
      file.read_at(table_start + first * sizeof(Entry), table.data(), count * sizeof(Entry));
      for (std::size_t k = 0; k < count; ++k)
        visit(first + k, {table[k].panel, table[k].level, 0, table[k].i, table[k].j});
    }
  }

  void Checkpoint::load(CubedSphere &mesh, Solution &solution) const
  {
    for (unsigned int level = 0; level < solution.problem.finest_level; ++level)
    {
      const auto owned = owned_by_key(mesh);
      const auto flag_ancestor = [&](std::size_t, const CellAddress &address)
      {
        if (address.level > level)
          if (const auto ancestor = owned.find(key_of(address, level)); ancestor != owned.end())
            mesh.cell(ancestor->second)->set_refine_flag();
      };
      on_every_rank(mesh.communicator(), [&] { each_cell(flag_ancestor); });
      mesh.refine_and_coarsen();
    }

    solution.resize();
    auto missing = owned_by_key(mesh);
    on_every_rank(mesh.communicator(),
                  [&]
                  {
                    const File file(path, O_RDONLY);
                    if (bytes_per_cell == solution.numbers_per_cell() * sizeof(double))
                      each_cell(
                          [&](const std::size_t record, const CellAddress &address)
                          {
                            if (const auto cell = missing.extract(key_of(address, address.level)))
                              file.read_at(modes_start + record * bytes_per_cell,
                                           solution.modes(cell.mapped()), bytes_per_cell);
                          });
                    if (!missing.empty() || mesh.n_global_cells() != n_cells)
                      throw InputError(
                          "The cells in " + path.string() +
                          " do not form this run's mesh. Start afresh with --overwrite.");
                  });
  }
} // namespace rkdleg::internal
