#include "config/memory.h"
#include "base/collective.h"
#include "mesh/cubed_sphere.h"
#include "space/components.h"

#include <filesystem>
#include <fstream>

#include <sys/resource.h>
#include <unistd.h>

namespace rkdleg::internal
{
  namespace
  {
    /// The least limit of this process's control groups and their parents, in versions 1 and 2.
    double control_group_limit()
    {
      double least = std::numeric_limits<double>::infinity();
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        for (std::filesystem::path group = line.substr(line.find(":/") + 1);;
             group = group.parent_path())
        {
          for (const std::string &file :
               {"/sys/fs/cgroup" + group.string() + "/memory.max",
                "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes"})
            if (double limit = 0; std::ifstream(file) >> limit)
              least = std::min(least, limit);
          if (group == group.parent_path())
            break;
        }
      return least;
    }

    double output_bytes_per_cell(const Basis &basis)
    {
      return 300 + 250 * square(std::max(basis.degree, 2U) + 1.);
    }
  } // namespace

  double plain_memory(const MeshSize &size, const Space &space, const int n_ranks)
  {
    const Basis &basis = space.storage;
    const double n_nodes = basis.n_nodes;
    const double modes = 8. * (first_tracer + 3 * n_flow_components) *
                         basis.n_modes; // the solution, and three registers
    const double tables =
        8 * (5 * n_nodes * n_nodes + 24 * n_nodes + 30); // metric, bottom, traces, faces and vertex
    const double mesh = 800, output = output_bytes_per_cell(basis);
    const double for_each_rank =
        idle_memory +
        900 * 6 * square(1. * CubedSphere::coarse_cells_per_edge(size.cells_per_edge));
    return size.n_cells * (modes + tables + mesh + output) + n_ranks * for_each_rank;
  }

  double memory_of_additions(const MeshSize &size, const Problem &problem)
  {
    // A field with a memory has the scheme's table, and a record with its vector. An adaptive run
    // also has records of some coarser cells, and arrival_time and the ground take two more each.
    const auto &fields = problem.remembered;
    const double n_memories =
        static_cast<double>(fields.size()) + (problem.remembers_ground ? 2 : 0) +
        2. * static_cast<double>(std::count(fields.begin(), fields.end(), Field::arrival_time));
    double numbers =
        n_memories *
        ((2 + std::min(problem.finest_level(), 4U)) * square(problem.space.storage.n_nodes) + 8);
    for (const Term *const term : problem.terms_and_tracers())
      numbers += term->numbers_per_cell(problem.space);

    // A field in time has two slices on the mesh, and the nodes' longitudes and latitudes.
    for (const TermFormula &one : problem.formulas())
      for (const DataField *const field : one.formula->moving_fields)
        numbers += field != nullptr ? 4 * square(problem.space.storage.n_nodes) : 0;

    // An adaptive run keeps the case's projection, and moves the solution in each round.
    if (problem.finest_level() > 0)
      numbers += 3 * static_cast<double>(problem.numbers_per_cell());

    // Local steps keep the ground of each class's cells, and have copies of some.
    if (problem.local_steps)
      numbers += 1.5 * static_cast<double>(problem.numbers_per_cell());
    return size.n_cells * sizeof(double) * numbers;
  }

  double elliptic_memory(const MeshSize &size, const Space &space)
  {
    const Basis &basis = space.storage;
    // An unknown is coupled to all of its cells' nodes. The multigrid and the vectors make the
    // rest. All of it is freed before the output needs its room.
    const double unknowns = square(basis.degree + 1.), couplings = square(basis.degree + 3.);
    return size.n_cells * (unknowns * (12 * couplings + 550) - output_bytes_per_cell(basis));
  }

  double available_memory(const MPI_Comm communicator)
  {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    const double physical = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) *
                            static_cast<double>(::sysconf(_SC_PAGESIZE));
    double share = std::min(physical, control_group_limit()) / size_of(node);
    MPI_Comm_free(&node);

    // A limit on the addresses also counts those that libraries have mapped and never touch.
    dealii::Utilities::System::MemoryStats now = {};
    dealii::Utilities::System::get_memory_stats(now);
    if (rlimit limit = {}; ::getrlimit(RLIMIT_AS, &limit) == 0)
      share = std::min(share, static_cast<double>(limit.rlim_cur) -
                                  1024 * static_cast<double>(now.VmSize) +
                                  std::max(idle_memory, 1024 * static_cast<double>(now.VmRSS)));
    return dealii::Utilities::MPI::min(share, communicator) * size_of(communicator);
  }

  double peak_memory(const MPI_Comm communicator)
  {
    dealii::Utilities::System::MemoryStats memory = {};
    dealii::Utilities::System::get_memory_stats(memory);
    return dealii::Utilities::MPI::sum(1024 * static_cast<double>(memory.VmHWM), communicator);
  }
} // namespace rkdleg::internal
