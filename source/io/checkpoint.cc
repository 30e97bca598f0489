#include "io/checkpoint.h"
#include "base/collective.h"
#include "base/text.h"
#include "input/parameter_file.h"
#include "io/checkpoint_format.h"
#include "io/checkpoint_reader.h"
#include "io/file.h"
#include "mesh/cubed_sphere.h"
#include "state/class_plan.h"

#include <rkdleg/base/errors.h>

#include <unordered_map>

#include <fcntl.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Of the cell's ancestor on a level.
    std::uint64_t key_of(const CellAddress &address, const unsigned int level)
    {
      const unsigned int shift = address.level - level;
      return std::uint64_t{address.panel} << 61 | std::uint64_t{level} << 56 |
             std::uint64_t{address.j >> shift} << 28 | address.i >> shift;
    }

    /// The sorted keys of all the cells that have been split to give those of the file.
    std::vector<std::uint64_t> split_cells_of(const CheckpointReader &reader)
    {
      // Each is counted once, by the cell in its first corner.
      std::vector<std::uint64_t> keys;
      reader.each_cell(
          [&](std::size_t, const CellAddress &address)
          {
            for (unsigned int up = 1;
                 up <= address.level && (address.i | address.j) % (1U << up) == 0; ++up)
              keys.push_back(key_of(address, address.level - up));
          });
      std::sort(keys.begin(), keys.end());
      return keys;
    }

    /// Refines a base mesh as deep as the cells of the file go.
    void refine_as_stored(CubedSphere &mesh, const CheckpointReader &reader)
    {
      std::vector<std::uint64_t> split;
      if (mesh.n_global_cells() != reader.n_cells)
        on_every_rank(mesh.communicator(), [&] { split = split_cells_of(reader); });
      while (true)
      {
        bool has_flags = false;
        for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
          if (const CellAddress address = mesh.address(cell);
              std::binary_search(split.begin(), split.end(), key_of(address, address.level)))
          {
            mesh.cell(cell)->set_refine_flag();
            has_flags = true;
          }
        if (!dealii::Utilities::MPI::logical_or(has_flags, mesh.communicator()))
          return;
        mesh.refine_and_coarsen();
      }
    }

    std::unordered_map<std::uint64_t, unsigned int> owned_by_key(const CubedSphere &mesh)
    {
      std::unordered_map<std::uint64_t, unsigned int> cells;
      for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
        cells[key_of(mesh.address(cell), mesh.address(cell).level)] = cell;
      return cells;
    }

    /// This rank's share of a field with a memory.
    struct MemorySection
    {
      MemorySection(const std::vector<Maxima> &memory, const MPI_Comm communicator)
      {
        for (const Maxima &cell : memory)
          numbers.insert(numbers.end(), cell.numbers.begin(), cell.numbers.end());
        total = dealii::Utilities::MPI::sum<std::uint64_t>(numbers.size(), communicator);
        std::uint64_t next = first = count_before(numbers.size(), communicator);
        for (const Maxima &cell : memory)
        {
          Extent &extent = extents.emplace_back();
          extent = {next, static_cast<std::uint32_t>(cell.numbers.size()), 0};
          extent.checksum = checksum_of(extent, cell.numbers.data(), extent.count * sizeof(double));
          next += extent.count;
        }
      }

      std::vector<Extent> extents;
      std::vector<double> numbers;

      /// Of the numbers on all ranks: where this rank's start, and their count.
      std::uint64_t first, total;
    };

    /// The cells' rows of class_section, if any rank has a class or an account to keep.
    std::optional<std::vector<Maxima>> rows_of_classes(const Solution &solution)
    {
      const bool owes = std::any_of(solution.accounts.begin(), solution.accounts.end(),
                                    [](const double amount) { return amount != 0; });
      if (!dealii::Utilities::MPI::logical_or(owes || solution.n_classes > 1,
                                              solution.mesh.communicator()))
        return std::nullopt;
      std::vector<Maxima> rows(solution.classes.size());
      for (unsigned int cell = 0; cell < rows.size(); ++cell)
      {
        rows[cell].numbers = {static_cast<double>(solution.classes[cell])};
        std::copy_n(solution.accounts_of(cell), solution.n_accounts(),
                    std::back_inserter(rows[cell].numbers));
      }
      return rows;
    }
  } // namespace

  Parameters with_choices_of(const std::vector<std::filesystem::path> &paths, Parameters parameters)
  {
    for (const std::filesystem::path &path : paths)
      try
      {
        follow_choices(parameters, CheckpointReader(path).identity);
        break;
      }
      catch (const std::exception &)
      {
        continue; // the fault is reported when the checkpoint is opened
      }
    return parameters;
  }

  void read_parameters_of(const std::filesystem::path &checkpoint, Parameters &parameters)
  {
    std::string text;
    try
    {
      text = CheckpointReader(checkpoint).parameter_file;
    }
    catch (const RunError &)
    {
      return; // the fault is reported when the checkpoint is opened
    }
    const std::filesystem::path beside = checkpoint.parent_path() / "parameters.prm";
    if (!text.empty())
      read_parameters_from([&](const auto &, const auto &) { return text; },
                           checkpoint.string() + " (parameters)", parameters);
    else if (std::filesystem::exists(beside))
      read_parameter_file(beside, parameters);
  }

  void write_checkpoint(const std::filesystem::path &path, const Solution &solution,
                        const RunState &state, const Identity &identity,
                        const std::string &parameter_file)
  {
    const CubedSphere &mesh = solution.mesh;
    const MPI_Comm communicator = mesh.communicator();
    const std::size_t bytes_per_cell = solution.numbers_per_cell() * sizeof(double);

    std::map<Field, MemorySection> sections;
    for (const auto &[field, memory] : solution.memories)
      sections.try_emplace(field, memory, communicator);
    if (const auto rows = rows_of_classes(solution))
      sections.try_emplace(class_section, *rows, communicator);
    std::uint64_t table_start = 0;
    on_first_rank(
        communicator,
        [&]
        {
          nlohmann::json json = {{"program", RKDLEG_VERSION},
                                 {"cells", mesh.n_global_cells()},
                                 {"numbers_per_cell", solution.numbers_per_cell()},
                                 {"parameters", identity},
                                 {"state", state}};
          json["state"]["tracers"] = state.initial_tracers;
          json["state"]["added"] = state.added;
          json["state"]["most_added"] = state.most_added;
          json["state"]["step_memory"] = state.step_memory;
          if (solution.problem.local_steps)
            json["state"]["class_memory"] = state.class_memory;
          if (!state.tracer_ranges.empty())
            json["state"]["tracer_ranges"] = state.tracer_ranges;
          if (state.output_times.empty())
            json["state"].update({{"has_output", false}, {"output_times", {state.time}}});
          if (!parameter_file.empty())
            json["parameter_file"] = as_utf8(parameter_file);
          std::uint32_t version = plain_format_version;
          for (const auto &[field, section] : sections)
          {
            json[memory_of(field)->key] = section.total;
            version = std::max(version, memory_of(field)->format_version);
          }
          const std::string header = json.dump();
          Preamble preamble = {signature, version, static_cast<std::uint32_t>(header.size()), 0};
          preamble.checksum = checksum_of(preamble, header.data(), header.size());
          File file(path, O_WRONLY | O_CREAT | O_TRUNC);
          file.write_at(0, &preamble, sizeof(preamble));
          file.append(header);
          table_start = file.size();
          file.close();
        });
    MPI_Bcast(&table_start, 1, MPI_UINT64_T, 0, communicator);

    const std::uint64_t count = mesh.n_owned_cells(), first = count_before(count, communicator),
                        modes_start = table_start + mesh.n_global_cells() * sizeof(Entry);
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
                    const auto write = [&](const std::uint64_t start, const auto &items)
                    { file.write_at(start, items.data(), items.size() * sizeof(items[0])); };
                    write(table_start + first * sizeof(Entry), table);
                    write(modes_start + first * bytes_per_cell, solution.numbers);
                    std::uint64_t start = modes_start + mesh.n_global_cells() * bytes_per_cell;
                    for (const auto &[field, section] : sections)
                    {
                      write(start + first * sizeof(Extent), section.extents);
                      start += mesh.n_global_cells() * sizeof(Extent);
                      write(start + section.first * sizeof(double), section.numbers);
                      start += section.total * sizeof(double);
                    }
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
                    reader = std::make_shared<const CheckpointReader>(path);
                    reader->verify_cells(reader->n_cells * rank / size,
                                         reader->n_cells * (rank + 1) / size);
                  });
    on_first_rank(communicator, [&] { reader->verify_mesh(); });
    state = reader->state;
    identity = reader->identity;
  }

  bool Checkpoint::has_memory_of(const Field field) const
  {
    return reader->memories.count(field) > 0;
  }

  void Checkpoint::load_cell(const std::size_t record, const unsigned int cell,
                             Solution &solution) const
  {
    reader->read_cell(record, solution.modes(cell));
    for (auto &[field, memory] : solution.memories)
    {
      if (!has_memory_of(field))
        continue;
      memory[cell] = {reader->read_maxima(field, record)};
      if (!memory[cell].is_whole(solution.problem.space.storage))
        throw InputError("The " + std::string(memory_of(field)->key) + " in " + path.string() +
                         " do not fit this run's cells. Start afresh with --overwrite.");
      memory[cell].sort(solution.problem.space.storage);
    }
    if (!has_memory_of(class_section))
      return;
    const std::vector<double> row = reader->read_maxima(class_section, record);
    if (row.size() != 1 + solution.n_accounts() || row[0] < 0 || row[0] >= max_classes)
      throw InputError("The classes of local steps in " + path.string() +
                       " do not fit this run's cells. Start afresh with --overwrite.");
    solution.classes[cell] = solution.problem.local_steps ? static_cast<std::uint8_t>(row[0]) : 0;
    solution.n_classes = std::max(solution.n_classes, solution.classes[cell] + 1U);
    std::copy(row.begin() + 1, row.end(), solution.accounts_of(cell));
  }

  void Checkpoint::load(CubedSphere &mesh, Solution &solution) const
  {
    // The parameters have been compared, but a case in C++ may have changed its own tracers.
    if (const std::size_t stored = state.initial_tracers.size(),
        now = solution.problem.tracers.size();
        stored != now)
      throw InputError("The number of tracers is " + std::to_string(now) + ", but " +
                       path.string() + " has " + std::to_string(stored) +
                       ". Resume with the checkpoint's tracers, or start afresh with --overwrite.");
    refine_as_stored(mesh, *reader);
    solution.resize();
    auto missing = owned_by_key(mesh);
    on_every_rank(mesh.communicator(),
                  [&]
                  {
                    if (reader->bytes_per_cell == solution.numbers_per_cell() * sizeof(double))
                      reader->each_cell(
                          [&](const std::size_t record, const CellAddress &address)
                          {
                            if (const auto cell = missing.extract(key_of(address, address.level)))
                              load_cell(record, cell.mapped(), solution);
                          });
                    if (!missing.empty() || mesh.n_global_cells() != reader->n_cells)
                      throw InputError(
                          "The cells in " + path.string() +
                          " do not form this run's mesh. Start afresh with --overwrite.");
                  });
    solution.n_classes = dealii::Utilities::MPI::max(solution.n_classes, mesh.communicator());
  }
} // namespace rkdleg::internal
