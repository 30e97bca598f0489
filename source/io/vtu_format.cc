#include "io/vtu_format.h"
#include "base/collective.h"
#include "base/compatibility.h"
#include "diagnostics/solution_snapshot.h"
#include "io/file.h"
#include "io/numbered_files.h"
#include "io/output_parameters.h"
#include "io/pvd_index.h"

#include <deal.II/base/data_out_base.h>

namespace rkdleg::internal
{
  namespace
  {
    const std::string prefix = "solution", index_name = "solution.pvd";
    const std::vector<std::string> extensions = {"vtu", "pvtu"};

    class SpherePatches : public dealii::DataOutInterface<2, 3>
    {
    public:
      SpherePatches(const Snapshot &snapshot, const std::vector<Field> &fields,
                    const std::vector<std::string> &tracers, const bool is_curved)
          : scalars(names_of(fields, tracers))
      {
        // A cell of degree 1 would be flat.
        const unsigned int order = std::max(snapshot.degree(), 2U);
        std::vector<double> points;
        for (unsigned int k = 0; k <= order; ++k)
          points.push_back(1. * k / order);

        patches.resize(snapshot.n_cells());
        const int rank = rank_in(snapshot.communicator());
        for (unsigned int cell = 0; cell < patches.size(); ++cell)
        {
          const std::vector<Sample> &samples = snapshot.sample(cell, points, points);
          const std::vector<double> ratios = snapshot.sample_tracers(tracers, cell, points, points);
          const CellAddress address = snapshot.address(cell);
          dealii::DataOutBase::Patch<2, 3> &patch = patches[cell];
          patch.patch_index = cell;
          patch.n_subdivisions = order;
          patch.reference_cell = dealii::ReferenceCells::Quadrilateral;
          patch.points_are_available = true;
          patch.data.reinit(scalars.size() + 9, samples.size());
          for (unsigned int q = 0; q < samples.size(); ++q)
          {
            unsigned int row = 0;
            const auto put = [&](const double value)
            { patch.data(row++, q) = static_cast<float>(value); };
            for (const Field field : fields)
              put(samples[q][field]);
            for (std::size_t k = 0; k < tracers.size(); ++k)
              put(ratios[k * samples.size() + q]);
            for (unsigned int d = 0; d < 3; ++d)
              put(samples[q].velocity[d]);
            put(address.panel);
            put(address.level);
            put(rank);
            for (unsigned int d = 0; d < 3; ++d)
              put(snapshot.planet().radius * samples[q].position.unit[d]);
          }
          for (unsigned int v = 0; v < 4; ++v)
            patch.vertices[v] = dealii::Point<3>(
                snapshot.planet().radius *
                samples[(v / 2 * (order + 1) + v % 2) * std::size_t{order}].position.unit);
        }

        dealii::DataOutBase::VtkFlags flags;
        flags.time = snapshot.time();
        flags.print_date_and_time = false;
        compatibility::compress_for_speed(flags);
        flags.write_higher_order_cells = is_curved;
        set_flags(flags);
      }

    private:
      using Ranges =
          std::vector<std::tuple<unsigned int, unsigned int, std::string,
                                 dealii::DataComponentInterpretation::DataComponentInterpretation>>;

      const std::vector<dealii::DataOutBase::Patch<2, 3>> &get_patches() const override
      {
        return patches;
      }

      std::vector<std::string> get_dataset_names() const override
      {
        std::vector<std::string> names = scalars;
        names.insert(names.end(), {"velocity", "velocity", "velocity", "panel", "level", "rank"});
        return names;
      }

      Ranges get_nonscalar_data_ranges() const override
      {
        return {{scalars.size(), scalars.size() + 2, "velocity",
                 dealii::DataComponentInterpretation::component_is_part_of_vector}};
      }

      std::vector<std::string> scalars;
      std::vector<dealii::DataOutBase::Patch<2, 3>> patches;
    };

    /// An output has a .pvtu file if several ranks wrote it, and none if the format was off then.
    void write_index(const OutputSeries &series)
    {
      std::vector<IndexEntry> entries;
      for (std::size_t k = 0; k < series.times().size(); ++k)
        for (const std::string &extension : extensions)
          if (const std::string name = numbered(prefix, k) + "." + extension;
              std::filesystem::exists(series.directory() / name))
            entries.emplace_back(series.times()[k], name);
      write_pvd(series.directory() / index_name, entries);
    }
  } // namespace

  bool VtuFormat::may_write(const std::string &name) const
  {
    return name == index_name || number_in(name, prefix, extensions);
  }

  void VtuFormat::write(const Snapshot &snapshot, OutputSeries &series)
  {
    const MPI_Comm communicator = snapshot.communicator();
    const bool alone = size_of(communicator) == 1;
    const std::string stem = numbered(prefix, series.times().size() - 1);
    const auto piece_of = [&](const int rank)
    { return stem + (alone ? "" : "." + std::to_string(rank)) + ".vtu"; };

    std::vector<std::string> pieces;
    const auto counts = dealii::Utilities::MPI::all_gather(communicator, snapshot.n_cells());
    for (int rank = 0; rank < size_of(communicator); ++rank)
      if (counts[rank] > 0)
        pieces.push_back(piece_of(rank));
    const std::string whole = alone ? pieces[0] : stem + ".pvtu";
    std::vector<std::string> names = pieces;
    names.insert(names.end(), {index_name, whole});
    series.claim(names);

    // A viewer's polynomial through wet and dry points would show water where there is none.
    const auto *const own = dynamic_cast<const SolutionSnapshot *>(&snapshot);
    const SpherePatches patches(snapshot, fields, tracers,
                                own == nullptr || !own->problem.allows_dry_land());
    on_every_rank(communicator,
                  [&]
                  {
                    if (snapshot.n_cells() == 0)
                      return;
                    std::ostringstream text;
                    text.exceptions(std::ios::badbit); // or it would swallow a std::bad_alloc
                    patches.write_vtu(text);
                    replace_file(series.directory() / piece_of(rank_in(communicator)), text.str());
                  });
    on_first_rank(
        communicator,
        [&]
        {
          if (!alone)
          {
            std::ostringstream text;
            patches.write_pvtu_record(text, pieces);
            replace_file(series.directory() / whole, text.str());
          }
          if (!append_to_pvd(series.directory() / index_name, {series.times().back(), whole}))
            write_index(series);
        });
  }

  void VtuFormat::rewind(OutputSeries &series, const MPI_Comm communicator)
  {
    on_first_rank(communicator,
                  [&]
                  {
                    if (const std::vector<std::string> ours = series.claimed();
                        std::count(ours.begin(), ours.end(), index_name) > 0)
                      write_index(series);
                    remove_later_files(series, prefix, extensions);
                  });
  }
} // namespace rkdleg::internal
