#include "io/checkpoint_reader.h"
#include "io/checkpoint_format.h"
#include "state/step.h"

#include <rkdleg/base/errors.h>

#include <algorithm>
#include <cmath>

#include <fcntl.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Cells that are read at a time.
    constexpr std::size_t chunk = 4096;

    /// No run has deeper cells. Their i and j fit the 28 bits in the keys of Checkpoint::load().
    constexpr unsigned int deepest_stored_level = 16, stored_index_limit = 1 << 28;

    /// nlohmann would cast a negative, fractional or huge number without a word.
    void require_counts(const nlohmann::json &object, const std::vector<std::string> &names)
    {
      for (const std::string &name : names)
        if (!object.at(name).is_number_unsigned())
          throw RunError("its header has no count for " + name);
    }

    /// JSON has no infinity or NaN, so the order is all that can be wrong.
    void require_ordered_times(const RunState &state)
    {
      const std::vector<double> &times = state.output_times;
      if (times.empty() || times.front() < 0 || !std::is_sorted(times.begin(), times.end()) ||
          times.back() > state.time || state.output_interval < 0)
        throw RunError("its output times do not lead up to its time");
    }

    void require_whole_budgets(const RunState &state)
    {
      if (!state.added.empty() && state.added.size() != 1 + state.initial_tracers.size())
        throw RunError("its added masses do not match its tracers");
      for (const InitialTracer &tracer : state.initial_tracers)
        if (tracer.scale < 0)
          throw RunError("the scale of a tracer's mass is negative");
      for (const auto &[name, range] : state.tracer_ranges)
        if (range[0] > range[1])
          throw RunError("the range of a tracer is reversed");
    }

    void require_sound_memory(const RunState &state)
    {
      const StepMemory &memory = state.step_memory;
      const std::size_t count = memory.sizes.size();
      if (memory.bound <= 0 || memory.formula_rate < 0 || memory.friction_rate < 0 ||
          memory.changes.size() != count ||
          (count > 0 && count != first_tracer_quantity + state.initial_tracers.size()))
        throw RunError("its memory of the steps is not sound");

      const ClassMemory &classes = state.class_memory;
      bool is_sound =
          classes.bounds.size() == classes.formula_rates.size() &&
          (classes.changes_by_area.empty() || classes.changes_by_area.size() == count) &&
          classes.momentum >= 0 && classes.longest_span >= 0;
      for (std::size_t k = 0; is_sound && k < classes.bounds.size(); ++k)
        is_sound = classes.bounds[k] > 0 && classes.formula_rates[k] >= 0;
      if (!is_sound)
        throw RunError("its memory of the local steps is not sound");
    }

    template <typename Structure>
    void require_intact(const Structure &structure, const double *numbers, const std::size_t count,
                        const std::size_t record)
    {
      if (structure.checksum != checksum_of(structure, numbers, count * sizeof(double)))
        throw RunError("cell " + std::to_string(record) + " does not match its checksum");
      if (!std::all_of(numbers, numbers + count, [](const double x) { return std::isfinite(x); }))
        throw RunError("cell " + std::to_string(record) + " has a number that is not finite");
    }

    /// A hash in which every bit depends on all of `x`: the last step of SplitMix64.
    std::uint64_t scrambled(std::uint64_t x)
    {
      x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
      x = (x ^ x >> 27) * 0x94d049bb133111eb;
      return x ^ x >> 31;
    }

    /// The area of the square with this corner and side, after its coordinates are scrambled. Like
    /// the true area it adds up over any tiling, but two different squares hardly ever share it.
    std::uint64_t scrambled_area(const std::uint64_t panel, const std::uint64_t x,
                                 const std::uint64_t y, const std::uint64_t side)
    {
      const auto length = [&](const std::uint64_t axis, const std::uint64_t start)
      {
        const std::uint64_t salt = (2 * panel + axis + 1) << 56;
        return scrambled(salt + start + side) - scrambled(salt + start);
      };
      return length(0, x) * length(1, y);
    }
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
    if (preamble.version == 0)
      throw RunError("it has format version 0, which no release writes");

    std::size_t numbers_per_cell = 0;
    bool has_output = true;
    try
    {
      const auto json = nlohmann::json::parse(header);
      require_counts(json, {"cells", "numbers_per_cell"});
      require_counts(json.at("state"), {"steps", "evaluations", "cell_evaluations"});
      json.at("state").get_to(state);
      if (preamble.version >= first_version_with_tracers)
      {
        json.at("state").at("tracers").get_to(state.initial_tracers);
        json.at("state").at("added").get_to(state.added);
      }
      state.most_added = json.at("state").value("most_added", state.most_added);
      state.step_memory = json.at("state").value("step_memory", state.step_memory);
      state.class_memory = json.at("state").value("class_memory", state.class_memory);
      state.tracer_ranges = json.at("state").value("tracer_ranges", state.tracer_ranges);
      has_output = json.at("state").value("has_output", true);
      parameter_file = json.value("parameter_file", "");
      json.at("parameters").get_to(identity);
      json.at("cells").get_to(n_cells);
      json.at("numbers_per_cell").get_to(numbers_per_cell);
      for (const MemoryField &memory : memory_fields)
        if (json.contains(memory.key))
        {
          require_counts(json, {memory.key});
          memories[memory.field].n_numbers = json[memory.key].get<std::size_t>();
        }
    }
    catch (const nlohmann::json::exception &)
    {
      throw RunError("its header lacks an entry, or is not the JSON of a checkpoint");
    }
    require_ordered_times(state);
    if (!has_output)
      state.output_times.clear();
    require_whole_budgets(state);
    require_sound_memory(state);
    if (n_cells == 0 || numbers_per_cell == 0)
      throw RunError("it holds no cells");

    // Fewer numbers than bytes keep the sizes below from overflowing.
    if (numbers_per_cell > file.size() / n_cells ||
        std::any_of(memories.begin(), memories.end(),
                    [&](const auto &memory) { return memory.second.n_numbers > file.size(); }))
      throw RunError("it has " + std::to_string(file.size()) + " bytes, far too few for its cells");
    bytes_per_cell = numbers_per_cell * sizeof(double);
    modes_start = table_start + n_cells * sizeof(Entry);
    std::size_t expected = modes_start + n_cells * bytes_per_cell;
    for (auto &[field, section] : memories)
    {
      section.start = expected;
      expected += n_cells * sizeof(Extent) + section.n_numbers * sizeof(double);
    }
    if (file.size() != expected)
      throw RunError("it has " + std::to_string(file.size()) + " bytes instead of " +
                     std::to_string(expected));
  }

  void CheckpointReader::verify_cells(const std::size_t begin, const std::size_t end) const
  {
    std::vector<Entry> table(chunk);
    const std::size_t numbers = bytes_per_cell / sizeof(double);
    std::vector<double> modes(std::min(chunk, end - begin) * numbers);
    for (std::size_t first = begin; first < end; first += chunk)
    {
      const std::size_t count = std::min(chunk, end - first);
      file.read_at(table_start + first * sizeof(Entry), table.data(), count * sizeof(Entry));
      file.read_at(modes_start + first * bytes_per_cell, modes.data(), count * bytes_per_cell);
      for (std::size_t k = 0; k < count; ++k)
      {
        const double *const cell = modes.data() + k * numbers;
        require_intact(table[k], cell, numbers, first + k);
        for (const auto &[field, section] : memories)
          read_maxima(field, first + k);
      }
    }
  }

  void CheckpointReader::verify_mesh() const
  {
    // A sum finds overlaps and gaps without holding the cells. Lengths are in the deepest cells.
    std::uint64_t area = 0, cells_per_edge = 0;
    each_cell(
        [&](const std::size_t record, const CellAddress &cell)
        {
          const unsigned int index = std::max(cell.i, cell.j);
          if (cell.panel >= 6 || cell.level > deepest_stored_level || index >= stored_index_limit)
            throw RunError("cell " + std::to_string(record) + " has no place on the sphere");
          const std::uint64_t side = std::uint64_t{1} << (deepest_stored_level - cell.level);
          area += scrambled_area(cell.panel, cell.i * side, cell.j * side, side);
          cells_per_edge = std::max<std::uint64_t>(cells_per_edge, (index >> cell.level) + 1);
        });
    for (unsigned int panel = 0; panel < 6; ++panel)
      area -= scrambled_area(panel, 0, 0, cells_per_edge << deepest_stored_level);
    if (area != 0)
      throw RunError("its cells overlap or leave gaps");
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

  std::vector<double> CheckpointReader::read_maxima(const Field field,
                                                    const std::size_t record) const
  {
    const auto [start, total] = memories.at(field);
    Extent extent = {};
    file.read_at(start + record * sizeof(Extent), &extent, sizeof(extent));
    if (extent.start > total || extent.count > total - extent.start)
      throw RunError("the memory of cell " + std::to_string(record) + " lies past its end");
    std::vector<double> numbers(extent.count);
    file.read_at(start + n_cells * sizeof(Extent) + extent.start * sizeof(double), numbers.data(),
                 numbers.size() * sizeof(double));
    require_intact(extent, numbers.data(), numbers.size(), record);
    return numbers;
  }

  void CheckpointReader::read_cell(const std::size_t record, double *const numbers) const
  {
    file.read_at(modes_start + record * bytes_per_cell, numbers, bytes_per_cell);
  }
} // namespace rkdleg::internal
