// deal.II's own transfer would copy every cell's memories byte by byte, in each pass. Here only the
// cells that change their rank are packed.
#include "adaptation/transfer.h"
#include "geometry/cell_tree.h"
#include "mesh/cubed_sphere.h"
#include "state/fitting.h"

namespace rkdleg::internal
{
  namespace
  {
    /// For each cell, that of drawdown_in() or else the greatest around it.
    std::vector<double> drawdowns_of(const Solution &solution)
    {
      const Problem &problem = solution.problem;
      std::vector<double> around(solution.mesh.n_owned_cells());
      if (!problem.limiter || !problem.limiter->shore_level)
        return around;

      // A lake is not the sea's trough.
      std::vector<std::optional<double>> own(around.size());
      for (unsigned int cell = 0; cell < own.size(); ++cell)
      {
        own[cell] = drawdown_in(problem, problem.limiter->shore_level, solution.modes(cell));
        if (own[cell] > 1e-6 && lake_level(problem, solution.mesh.address(cell)))
          own[cell] = 0;
        around[cell] = own[cell].value_or(0);
      }
      around = solution.mesh.patch().greatest_nearby(std::move(around));
      for (unsigned int cell = 0; cell < own.size(); ++cell)
        around[cell] = own[cell].value_or(around[cell]);
      return around;
    }

    std::vector<double> tracer_masses(const Solution &solution)
    {
      std::vector<double> masses(solution.problem.tracers.size());
      for (unsigned int k = 0; k < masses.size(); ++k)
        masses[k] = solution.mass(first_tracer + k);
      return masses;
    }

    /// A cell of the mesh before its change.
    struct OldCell
    {
      std::uint64_t id;
      unsigned int level;
      double drawdown;
      const double *modes, *accounts;

      /// In the order of Solution::memories.
      boost::container::static_vector<Maxima, memory_fields.size()> memories;
    };

    /// The old cells that lie within this rank's new ones, along the curve.
    class OldCells
    {
    public:
      /// Takes all from a solution, before the mesh changes.
      explicit OldCells(Solution &solution) : cells(solution.mesh.n_owned_cells())
      {
        const std::vector<double> drawdowns = drawdowns_of(solution);
        for (unsigned int index = 0; index < cells.size(); ++index)
        {
          const Patch::Cell &cell = solution.mesh.patch().cells[index];
          cells[index] = {cell.id,
                          cell.address.level,
                          drawdowns[index],
                          solution.modes(index),
                          solution.accounts_of(index),
                          {}};
          for (auto &[field, memory] : solution.memories)
            cells[index].memories.push_back(std::move(memory[index]));
        }
        numbers.swap(solution.numbers);
        accounts.swap(solution.accounts);
      }

      /// Once it has: hands each to the rank on which it now starts. p4est keeps a family together.
      void move_to_owners(const Solution &solution)
      {
        const Patch &patch = solution.mesh.patch();
        const int own = rank_in(patch.communicator);
        const std::vector<std::uint64_t> starts =
            starts_of_ranks(patch.n_owned > 0 ? std::optional(patch.cells[0].id) : std::nullopt,
                            patch.communicator);
        std::vector<std::vector<double>> leaving(starts.size());
        std::vector<OldCell> staying;
        staying.reserve(cells.size());
        for (OldCell &cell : cells)
          if (const auto rank =
                  std::upper_bound(starts.begin(), starts.end(), cell.id) - starts.begin() - 1;
              rank == own)
            staying.push_back(std::move(cell));
          else
            pack(solution, cell, leaving[rank]);

        std::vector<std::size_t> counts;
        arrived = deliver(std::move(leaving), patch.communicator, &counts);
        cells.clear();
        const double *next = arrived.data();
        for (int rank = 0; rank < static_cast<int>(counts.size()); ++rank)
        {
          if (rank == own)
            std::move(staying.begin(), staying.end(), std::back_inserter(cells));
          for (const double *const end = next + counts[rank]; next != end;)
            cells.push_back(unpack(solution, next));
        }
      }

      std::vector<OldCell> cells;

    private:
      static void pack(const Solution &solution, const OldCell &cell, std::vector<double> &to)
      {
        to.insert(to.end(), {static_cast<double>(cell.level), cell.drawdown});
        to.insert(to.end(), cell.modes, cell.modes + solution.numbers_per_cell());
        to.insert(to.end(), cell.accounts, cell.accounts + solution.n_accounts());
        for (const Maxima &memory : cell.memories)
        {
          to.push_back(static_cast<double>(memory.numbers.size()));
          to.insert(to.end(), memory.numbers.begin(), memory.numbers.end());
        }
      }

      static OldCell unpack(const Solution &solution, const double *&next)
      {
        const auto take = [&](const std::size_t count)
        { return std::exchange(next, next + count); };
        OldCell cell = {0,
                        static_cast<unsigned int>(*take(1)),
                        *take(1),
                        take(solution.numbers_per_cell()),
                        take(solution.n_accounts()),
                        {}};
        while (cell.memories.size() < solution.memories.size())
        {
          const auto count = static_cast<std::size_t>(*take(1));
          const double *const first = take(count);
          cell.memories.push_back({{first, first + count}});
        }
        return cell;
      }

      /// What the cells point to.
      std::vector<double> numbers, accounts, arrived;
    };

    /// Gives a new cell its share of an old one's accounts, and its memories there.
    void inherit(const OldCell &old, const double share, Solution &solution,
                 const unsigned int cell)
    {
      for (std::size_t k = 0; k < solution.n_accounts(); ++k)
        solution.accounts_of(cell)[k] += share * old.accounts[k];
      const Maxima *next = old.memories.data();
      for (auto &[field, memory] : solution.memories)
        memory[cell].take_from(*next++, solution.problem.space.storage,
                               solution.mesh.address(cell));
    }

    void keep(OldCell &old, Solution &solution, const unsigned int cell)
    {
      std::copy_n(old.modes, solution.numbers_per_cell(), solution.modes(cell));
      std::copy_n(old.accounts, solution.n_accounts(), solution.accounts_of(cell));
      Maxima *next = old.memories.data();
      for (auto &[field, memory] : solution.memories)
        memory[cell] = std::move(*next++);
    }

    void merge(const OldCell *children, Solution &solution, const unsigned int cell)
    {
      merge_children(solution.problem, still_level(solution.problem, solution.mesh.address(cell)),
                     {children[0].modes, children[1].modes, children[2].modes, children[3].modes},
                     solution.modes(cell));
      for (unsigned int child = 0; child < 4; ++child)
        inherit(children[child], 0.25, solution, cell);
    }

    /// Into the four cells from `first` on. Returns the water that has been added, in m^3.
    double split_cell(const OldCell &old, CaseProjection &initial, Solution &solution,
                      const unsigned int first)
    {
      const Problem &problem = solution.problem;
      const CellAddress address = ancestor_of(solution.mesh.address(first), old.level);
      std::array<double *, 4> children = {};
      for (unsigned int child = 0; child < 4; ++child)
      {
        initial.project(address.child(child), children[child] = solution.modes(first + child));
        inherit(old, 1, solution, first + child);
      }
      std::vector<double> parent(old.modes, old.modes + solution.numbers_per_cell());
      const StillLevel level = still_level(problem, address);
      double added = fit_family(problem, level, parent.data(), children);
      added += split_parent(problem, level, old.drawdown, parent.data(), children);
      return added * square(address.width() * problem.planet.radius);
    }
  } // namespace

  void refine_and_transfer(CubedSphere &mesh, Solution &solution, CaseProjection &initial)
  {
    const std::vector<double> before = tracer_masses(solution);
    OldCells old(solution);
    mesh.refine_and_coarsen();
    solution.resize();
    old.move_to_owners(solution);

    // New cells ask the case for their bottom, which may throw.
    double added = 0;
    const auto fill_cells = [&]
    {
      OldCell *next = old.cells.data();
      for (unsigned int cell = 0; cell < mesh.n_owned_cells();)
        if (const unsigned int level = mesh.address(cell).level; level == next->level)
          keep(*next++, solution, cell++);
        else if (level < next->level)
          merge(std::exchange(next, next + 4), solution, cell++);
        else
          added += split_cell(*next++, initial, solution, std::exchange(cell, cell + 4));
      Assert(next == old.cells.data() + old.cells.size(), dealii::ExcInternalError());
    };
    on_every_rank(mesh.communicator(), fill_cells);
    initial.trim(mesh.n_owned_cells());

    added = dealii::Utilities::MPI::sum(added, mesh.communicator());
    if (added == 0 || std::abs(added) < 1e-16 * solution.mass())
      return;
    take_from_the_floor(solution, added);
    restore_tracers(solution, before);
  }
} // namespace rkdleg::internal
