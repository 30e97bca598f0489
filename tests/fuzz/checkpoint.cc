// Any bytes are either refused as a checkpoint, or give a state and a mesh that a run can use.
// Sources: io/checkpoint_reader.cc io/file.cc
#include "io/checkpoint_format.h"
#include "io/checkpoint_reader.h"
#include "require.h"

#include <rkdleg/base/errors.h>

#include <cstring>
#include <set>

#include <fcntl.h>
#include <sys/mman.h>

namespace rkdleg::fuzz::checkpoint
{
  using namespace internal;

  std::size_t count_after(const std::string &key, const std::string &header)
  {
    const std::size_t at = header.find('"' + key + "\":");
    return at == std::string::npos ? 0 : std::strtoull(&header[at + key.size() + 3], nullptr, 10);
  }

  /// With the lengths and checksums that let the reader go on. The header ends at the first zero,
  /// which is the first cell's panel.
  std::string mended(std::string bytes)
  {
    bytes.resize(std::max(bytes.size(), sizeof(Preamble)));
    const std::string header = bytes.c_str() + sizeof(Preamble);
    Preamble preamble = {};
    std::memcpy(&preamble, bytes.data(), sizeof(preamble));
    preamble.header_bytes = header.size();
    preamble.checksum = checksum_of(preamble, header.data(), header.size());
    std::memcpy(bytes.data(), &preamble, sizeof(preamble));

    // These wrap around, so that counts which overflow get a file of the size that they seem to
    // ask.
    const std::size_t cells = count_after("cells", header),
                      each = count_after("numbers_per_cell", header) * sizeof(double),
                      table = sizeof(Preamble) + header.size(),
                      modes = table + cells * sizeof(Entry), size = modes + cells * each;
    if (size < table || size > 1 << 18)
      return bytes;
    bytes.resize(size);
    for (std::size_t k = 0; k < cells && cells < size && each < size; ++k)
    {
      Entry entry = {};
      std::memcpy(&entry, &bytes[table + k * sizeof(Entry)], sizeof(entry));
      entry.checksum = checksum_of(entry, &bytes[modes + k * each], each);
      std::memcpy(&bytes[table + k * sizeof(Entry)], &entry, sizeof(entry));
    }
    return bytes;
  }

  /// No cell lies in another, and together they have the area of six panels.
  void check_cells(const CheckpointReader &reader)
  {
    std::set<std::array<unsigned int, 4>> cells;
    std::vector<double> numbers(reader.bytes_per_cell / sizeof(double));
    double area = 0, edge = 0;
    reader.each_cell(
        [&](const std::size_t record, const CellAddress &cell)
        {
          require(cell.panel < 6 && cell.level <= 16, "the address is in range");
          require(cells.insert({cell.panel, cell.level, cell.i, cell.j}).second, "a cell is new");
          area += std::pow(0.25, cell.level);
          edge = std::max(edge, 1. + (std::max(cell.i, cell.j) >> cell.level));
          reader.read_cell(record, numbers.data());
          require(std::all_of(numbers.begin(), numbers.end(),
                              [](const double number) { return std::isfinite(number); }),
                  "the modes are finite");
        });
    for (const auto &[panel, level, i, j] : cells)
      for (unsigned int up = 1; up <= level; ++up)
        require(cells.count({panel, level - up, i >> up, j >> up}) == 0, "no cell is in another");
    require(area > 0 && area == 6 * edge * edge, "the cells cover the sphere");
  }

  void check_state(const RunState &state)
  {
    const std::vector<double> &times = state.output_times;
    require(!times.empty() && times.front() >= 0 && std::is_sorted(times.begin(), times.end()) &&
                times.back() <= state.time && std::isfinite(state.time),
            "the outputs lead up to the time");
    require(state.output_interval >= 0, "the next output lies ahead");
    require(state.added.empty() || state.added.size() == 1 + state.initial_tracers.size(),
            "the fluid and each tracer have an added mass");
    for (const InitialTracer &tracer : state.initial_tracers)
      require(tracer.scale >= 0 && std::isfinite(tracer.mass), "a tracer's drift is a number");
  }

  void check(const std::string &bytes)
  {
    static const std::string path =
        "/proc/self/fd/" + std::to_string(::memfd_create("checkpoint", 0));
    File(path, O_WRONLY | O_TRUNC).append(bytes);
    std::optional<CheckpointReader> reader;
    try
    {
      reader.emplace(path);
      reader->verify_cells(0, reader->n_cells / 2);
      reader->verify_cells(reader->n_cells / 2, reader->n_cells);
      reader->verify_mesh();
    }
    catch (const RunError &)
    {
      return;
    }
    catch (const InputError &)
    {
      return;
    }
    check_state(reader->state);
    check_cells(*reader);
  }
} // namespace rkdleg::fuzz::checkpoint

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace rkdleg::fuzz::checkpoint;
  const std::string bytes(data, data + size);
  check(bytes);
  check(mended(bytes));
  return 0;
}
