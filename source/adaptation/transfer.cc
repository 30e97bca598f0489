#include "adaptation/transfer.h"
#include "base/collective.h"
#include "base/compatibility.h"
#include "mesh/cubed_sphere.h"
#include "state/fitting.h"

#include <cstring>

namespace rkdleg::internal
{
  namespace
  {
    using Cell = CubedSphere::Cell;
    using Buffer = boost::iterator_range<std::vector<char>::const_iterator>;

    std::vector<char> bytes_of(const double *numbers, const std::size_t count)
    {
      const char *const first = reinterpret_cast<const char *>(numbers);
      return {first, first + count * sizeof(double)};
    }

    std::vector<double> numbers_in(const Buffer &buffer)
    {
      std::vector<double> numbers(buffer.size() / sizeof(double));
      std::copy(buffer.begin(), buffer.end(), reinterpret_cast<char *>(numbers.data()));
      return numbers;
    }

    template <typename Cells>
    auto modes_of_children(Cells &solution, const Cell &parent)
    {
      std::array<decltype(solution.modes(0)), 4> children = {};
      for (unsigned int child = 0; child < 4; ++child)
        children[child] = solution.modes(solution.mesh.index_of(parent->child(child)));
      return children;
    }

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

    /// The modes, the accounts, and then the drawdown.
    std::vector<char> pack_modes(const Solution &solution, const std::vector<double> &drawdowns,
                                 const Cell &cell, const bool is_merged)
    {
      const std::size_t count = solution.numbers_per_cell();
      std::vector<double> numbers(count + solution.n_accounts() + 1);
      const auto add_accounts = [&](const Cell &active, const double share)
      {
        for (std::size_t k = 0; k < solution.n_accounts(); ++k)
          numbers[count + k] += share * solution.accounts_of(solution.mesh.index_of(active))[k];
      };
      if (is_merged)
      {
        for (const Cell &child : cell->child_iterators())
          add_accounts(child, 0.25);
        merge_children(solution.problem, still_level(solution.problem, solution.mesh.address(cell)),
                       modes_of_children(solution, cell), numbers.data());
      }
      else
      {
        add_accounts(cell, 1);
        std::copy_n(solution.modes(solution.mesh.index_of(cell)), count, numbers.begin());
        numbers.back() = drawdowns[solution.mesh.index_of(cell)];
      }
      return bytes_of(numbers.data(), numbers.size());
    }

    /// Returns the water that has been added, in m^3.
    double unpack_modes(Solution &solution, CaseProjection &initial, const Cell &cell,
                        const bool is_split, const Buffer &buffer)
    {
      const std::size_t bytes = solution.numbers_per_cell() * sizeof(double);
      for (unsigned int k = 0; k < (is_split ? 4 : 1); ++k)
        std::memcpy(solution.accounts_of(solution.mesh.index_of(is_split ? cell->child(k) : cell)),
                    &*buffer.begin() + bytes, solution.n_accounts() * sizeof(double));
      if (!is_split)
      {
        std::memcpy(solution.modes(solution.mesh.index_of(cell)), &*buffer.begin(), bytes);
        return 0;
      }
      const Problem &problem = solution.problem;
      const CellAddress address = solution.mesh.address(cell);
      const std::array<double *, 4> children = modes_of_children(solution, cell);
      for (unsigned int child = 0; child < 4; ++child)
        initial.project(address.child(child), children[child]);

      std::vector<double> parent = numbers_in(buffer);
      const StillLevel level = still_level(problem, address);
      double added = fit_family(problem, level, parent.data(), children);
      added += split_parent(problem, level, parent.back(), parent.data(), children);
      return added * square(address.width() * problem.planet.radius);
    }

    std::vector<double> tracer_masses(const Solution &solution)
    {
      std::vector<double> masses(solution.problem.tracers.size());
      for (unsigned int k = 0; k < masses.size(); ++k)
        masses[k] = solution.mass(first_tracer + k);
      return masses;
    }

    std::vector<char> pack_maxima(const Solution &solution, const std::vector<Maxima> &memory,
                                  const Cell &cell, const bool is_merged)
    {
      const auto of = [&](const Cell &active) -> const Maxima &
      { return memory[solution.mesh.index_of(active)]; };
      if (!is_merged)
        return bytes_of(of(cell).numbers.data(), of(cell).numbers.size());
      Maxima merged;
      for (const Cell &child : cell->child_iterators())
        merged.take_from(of(child), solution.problem.space.storage, solution.mesh.address(cell));
      return bytes_of(merged.numbers.data(), merged.numbers.size());
    }

    void unpack_maxima(const Solution &solution, std::vector<Maxima> &memory, const Cell &cell,
                       const bool is_split, const Buffer &buffer)
    {
      const CubedSphere &mesh = solution.mesh;
      Maxima given = {numbers_in(buffer)};
      if (!is_split)
        memory[mesh.index_of(cell)] = std::move(given);
      else
        for (const Cell &child : cell->child_iterators())
          memory[mesh.index_of(child)].take_from(given, solution.problem.space.storage,
                                                 mesh.address(child));
    }
  } // namespace

  void refine_and_transfer(CubedSphere &mesh, Solution &solution, CaseProjection &initial)
  {
    const std::vector<double> before = tracer_masses(solution), drawdowns = drawdowns_of(solution);
    const auto attach = [&](const auto &pack, const bool varies_in_size)
    {
      return mesh.triangulation().register_data_attach(
          [pack](const Cell &cell, const auto status)
          { return pack(cell, compatibility::is_coarsened(status)); },
          varies_in_size);
    };
    const auto detach = [&](const unsigned int handle, const auto &unpack)
    {
      mesh.triangulation().notify_ready_to_unpack(
          handle, [&](const Cell &cell, const auto status, const Buffer &buffer)
          { unpack(cell, compatibility::is_refined(status), buffer); });
    };

    const unsigned int of_modes =
        attach([&](const Cell &cell, const bool is_merged)
               { return pack_modes(solution, drawdowns, cell, is_merged); },
               false);
    std::map<Field, unsigned int> of_memories;
    for (const auto &[field, memory] : solution.memories)
      of_memories[field] =
          attach([&solution, &memory = memory](const Cell &cell, const bool is_merged)
                 { return pack_maxima(solution, memory, cell, is_merged); },
                 true);
    mesh.refine_and_coarsen();
    solution.resize();

    // New cells ask the case for their bottom, which may throw.
    double added = 0;
    on_every_rank(mesh.communicator(),
                  [&]
                  {
                    for (auto &[field, memory] : solution.memories)
                      detach(of_memories[field], [&solution, &memory = memory](const auto &...given)
                             { unpack_maxima(solution, memory, given...); });
                    detach(of_modes, [&](const auto &...given)
                           { added += unpack_modes(solution, initial, given...); });
                  });
    initial.trim(mesh.n_owned_cells());

    added = dealii::Utilities::MPI::sum(added, mesh.communicator());
    if (added == 0 || std::abs(added) < 1e-16 * solution.mass())
      return;
    take_from_the_floor(solution, added);
    restore_tracers(solution, before);
  }
} // namespace rkdleg::internal
