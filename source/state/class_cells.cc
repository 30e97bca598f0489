#include "state/class_cells.h"

#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  namespace
  {
    /// The costs of cells are those with which two ranks wait least on a coast.
    constexpr std::uint8_t work_of_smooth_cell = 10, work_of_halo_cell = 5;

    /// A rank that gets less work than this in a class would spend more on its messages.
    constexpr std::uint64_t least_share = 32 * work_of_smooth_cell;

    std::uint8_t work_of(const Wetness wetness)
    {
      return wetness == Wetness::shore ? 20 : wetness == Wetness::dry ? 6 : work_of_smooth_cell;
    }

    /// For each owned cell of the mesh, a bit for each class that has it in some role.
    struct Memberships
    {
      explicit Memberships(const Solution &solution)
      {
        const Patch &patch = solution.mesh.patch();
        const LocalSteps &rules = solution.problem.local_steps.value();
        for (const std::uint8_t number : solution.classes)
          own.push_back(1U << number);
        const auto unless_faster = [&](std::vector<std::uint32_t> near)
        {
          for (std::size_t cell = 0; cell < near.size(); ++cell)
            near[cell] &= 2 * own[cell] - 1;
          return near;
        };
        std::vector<std::uint32_t> near = own;
        for (unsigned int layer = 0; layer < rules.layers; ++layer)
          near = patch.spread(std::move(near), std::bit_or<>());
        with_apron = unless_faster(near);
        with_rim = rules.has_rim ? unless_faster(patch.spread(near, std::bit_or<>())) : with_apron;

        if (solution.problem.all_vertex_states)
        {
          with_halo = patch.spread(with_rim, std::bit_or<>());
          return;
        }
        near = with_halo = with_rim;
        patch.add_ghosts(near);
        for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
          for (const HalfEdge &edge : patch.half_edges_of(cell))
            with_halo[cell] |= near[edge.opposite().cell];
      }

      /// Calls visit(class, role) for each class that has a cell.
      template <typename Visit>
      void each(const unsigned int cell, const Visit &visit) const
      {
        for (unsigned int k = 0; k < 32 && with_halo[cell] >> k != 0; ++k)
          if (const std::uint32_t bit = 1U << k; (with_halo[cell] & bit) != 0)
            visit(k, (own[cell] & bit) != 0          ? ClassCells::Role::own
                     : (with_apron[cell] & bit) != 0 ? ClassCells::Role::apron
                     : (with_rim[cell] & bit) != 0   ? ClassCells::Role::rim
                                                     : ClassCells::Role::halo);
      }

      /// Each includes those before it.
      std::vector<std::uint32_t> own, with_apron, with_rim, with_halo;
    };

    /// For each cell of the mesh's patch and each class, the rank that takes the cell, or -1.
    std::vector<int> ranks_in_classes(const Solution &solution, const Memberships &memberships)
    {
      const Patch &patch = solution.mesh.patch();
      const std::size_t n = solution.n_classes;
      const std::uint64_t n_ranks = size_of(patch.communicator);
      std::vector<std::uint8_t> weights(patch.n_owned, work_of_smooth_cell);
      for (unsigned int cell = 0; cell < patch.n_owned && n_ranks > 1; ++cell)
        weights[cell] = work_of(wetness_of(solution, cell));
      const auto each_weight = [&](const auto &visit)
      {
        for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
          memberships.each(
              cell,
              [&](const unsigned int k, const ClassCells::Role role) {
                visit(cell, k, role == ClassCells::Role::halo ? work_of_halo_cell : weights[cell]);
              });
      };

      std::vector<std::uint64_t> own(n), before(n), totals(n);
      each_weight([&](unsigned int, const unsigned int k, const int weight) { own[k] += weight; });
      MPI_Scan(own.data(), before.data(), static_cast<int>(n), MPI_UINT64_T, MPI_SUM,
               patch.communicator);
      MPI_Allreduce(own.data(), totals.data(), static_cast<int>(n), MPI_UINT64_T, MPI_SUM,
                    patch.communicator);
      std::transform(before.begin(), before.end(), own.begin(), before.begin(), std::minus<>());

      std::vector<int> ranks(patch.n_owned * n, -1);
      each_weight(
          [&](const unsigned int cell, const unsigned int k, const int weight)
          {
            const std::uint64_t used =
                std::clamp<std::uint64_t>(totals[k] / least_share, 1, n_ranks);
            ranks[cell * n + k] = static_cast<int>(before[k] * used / totals[k]);
            before[k] += weight;
          });
      patch.add_ghosts(ranks, n);
      return ranks;
    }

    /// A cell on its way to a rank that takes it in a class, or has it as a ghost there.
    struct Parcel
    {
      unsigned int to_class;
      Patch::Cell cell;
      ClassCells::Member member;

      /// The ids of Patch::Cell::opposites.
      std::array<std::uint64_t, max_half_edges> opposites;
    };
  } // namespace

  SharedClasses::SharedClasses(const Solution &solution)
  {
    const Patch &mesh = solution.mesh.patch();
    const std::size_t n = solution.n_classes, n_ranks = size_of(mesh.communicator),
                      row = solution.numbers_per_cell();
    const Memberships memberships(solution);
    const std::vector<int> ranks = ranks_in_classes(solution, memberships);

    std::vector<std::vector<Parcel>> parcels(n_ranks);
    std::vector<std::vector<double>> numbers(n_ranks);
    for (std::size_t rank = 0; rank < n_ranks; ++rank)
    {
      parcels[rank].reserve(2 * mesh.n_owned / n_ranks);
      numbers[rank].reserve(parcels[rank].capacity() * row);
    }
    for (unsigned int cell = 0; cell < mesh.n_owned; ++cell)
    {
      const std::uint8_t own_class = solution.classes[cell];
      Parcel parcel = {
          0, mesh.cells[cell], {ClassCells::Role::own, own_class, ranks[cell * n + own_class]}, {}};
      homes.push_back(parcel.member.home);
      for (const HalfEdge &edge : mesh.half_edges_of(cell))
        parcel.opposites[edge.number()] = mesh.cells[edge.opposite().cell].id;
      memberships.each(cell,
                       [&](const unsigned int k, const ClassCells::Role role)
                       {
                         parcel.to_class = k;
                         parcel.member.role = role;
                         const int rank = parcel.cell.rank = ranks[cell * n + k];
                         numbers[rank].insert(numbers[rank].end(), solution.modes(cell),
                                              solution.modes(cell) + row);

                         boost::container::static_vector<int, 2 *max_half_edges> receivers = {rank};
                         for (const unsigned int other : mesh.around(cell))
                           if (const int near = ranks[other * n + k];
                               near >= 0 &&
                               std::count(receivers.begin(), receivers.end(), near) == 0)
                             receivers.push_back(near);
                         for (const int receiver : receivers)
                           parcels[receiver].push_back(parcel);
                       });
    }
    const std::vector<Parcel> received = deliver(std::move(parcels), mesh.communicator);
    const std::vector<double> rows = deliver(std::move(numbers), mesh.communicator);

    // They have come in the order of the curve. The owned cells go first.
    std::vector<std::vector<const Parcel *>> lists(n);
    for (std::size_t k = 0; k < n; ++k)
      classes.push_back({Patch(mesh.communicator, {}, 0), {}, CellModes(solution.problem)});
    const int rank = rank_in(mesh.communicator);
    const double *next = rows.data();
    for (const bool wants_owned : {true, false})
      for (const Parcel &parcel : received)
        if ((parcel.cell.rank == rank) == wants_owned)
        {
          ClassCells &to = classes[parcel.to_class];
          lists[parcel.to_class].push_back(&parcel);
          to.patch.cells.push_back(parcel.cell);
          to.members.push_back(parcel.member);
          if (!wants_owned)
            continue;
          ++to.patch.n_owned;
          to.modes.numbers.insert(to.modes.numbers.end(), next, next + row);
          next += row;
        }
    for (std::size_t k = 0; k < n; ++k)
    {
      Patch &patch = classes[k].patch;
      for (unsigned int cell = 0; cell < patch.cells.size(); ++cell)
        for (const HalfEdge &edge : patch.half_edges_of(cell))
          patch.cells[cell].opposites[edge.number()].cell =
              patch.find(lists[k][cell]->opposites[edge.number()]);
    }
  }
} // namespace rkdleg::internal
