#include "loop/local_scheme.h"

#include "loop/accounts.h"

#include <numeric>
#include <set>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// One class, with the ways on which it gets its copies and gives its records.
  class LocalClass final : public StepClass
  {
  public:
    /// All ranks must call it.
    LocalClass(OwnCells &cells, Accounts &accounts, std::deque<LocalClass> &all)
        : cells(cells), accounts(accounts), all(all), number(all.size()),
          registers(cells.registers[number]), size(registers.stages.batch.size)
    {
      registers.stages.fringe->slower_steps.resize(number);

      // The records that it gives are wanted by the halos of all faster classes.
      std::vector<Route::Wish> of_copies, of_replayed;
      for (std::size_t k = number; k < cells.registers.size(); ++k)
      {
        const ClassCells &own = cells.shared.classes[k];
        for (unsigned int cell = 0; cell < own.patch.n_owned; ++cell)
          if (const std::size_t from = own.members[cell].own_class;
              k == number ? from > number : from == number)
          {
            (k == number ? of_copies : of_replayed).push_back(cells.home_of(k, cell));
            (k == number ? copies : replayed).push_back(cells.seat_of(k, cell));
          }
      }
      to_originals = cells.route_to(of_copies);
      to_recorded = cells.route_to(of_replayed);
      for (const unsigned int seat : to_recorded.held())
        registers.stages.fringe->records.add(cells.seats[seat].place.batch);
    }

    void advance(const Step &step) override
    {
      fetch_copies();
      last_step = {step.time, step.length};
      registers.advance(step);
    }

    void take_back_step() override { registers.take_back_step(); }
    double courant_rate() const override { return registers.stages.courant_rate(); }
    StepFindings findings() const override { return registers.found; }

    void keep_step() override
    {
      has_copies = false;
      accounts.book(number);
      give_records([](const Seat &seat, const std::size_t count, Real *row)
                   { seat.read(seat.fringe().records[seat.place.batch], count, row); });
    }

    void settle() override
    {
      accounts.settle(number);
      if (number > 0)
        return;

      // So the next cycle depends on the state alone, as that of a resumed run does.
      for (LocalClass &one : all)
      {
        one.registers.prepare();
        one.registers.now = registers.now;
      }
      for (LocalClass &one : all)
      {
        one.fetch_copies();
        one.registers.prepare();
      }
    }

    /// After all classes have been given their own cells, which then stand still for the halos.
    void take_up_state()
    {
      has_copies = false;
      fetch_copies();
      last_step = {0, 0};
      give_records(
          [&](const Seat &seat, const std::size_t count, Real *row)
          {
            seat.read(seat.state(), size, row);
            std::fill(row + size, row + count, 0);
          });
    }

    ClassSize count_cells() const
    {
      const ClassCells &own = cells.shared.classes[number];
      std::array<std::uint64_t, 2> sums = {};
      std::set<int> partners;
      for (unsigned int cell = 0; cell < own.patch.cells.size(); ++cell)
        if (cell >= own.patch.n_owned)
          partners.insert(own.patch.cells[cell].rank);
        else
        {
          sums[0] += own.members[cell].role == ClassCells::Role::own ? 1 : 0;
          sums[1] += own.members[cell].role != ClassCells::Role::halo ? 1 : 0;
        }
      std::array<std::uint64_t, 2> most = {sums[1], partners.size()};
      MPI_Allreduce(MPI_IN_PLACE, sums.data(), 2, MPI_UINT64_T, MPI_SUM, own.patch.communicator);
      MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_UINT64_T, MPI_MAX, own.patch.communicator);
      return {sums[0], sums[1], most[0], most[1]};
    }

  private:
    /// All faster classes stand at the start of this one's step.
    void fetch_copies()
    {
      if (std::exchange(has_copies, true))
        return;
      const Schedule &schedule = registers.stages.sweep.schedule;
      to_originals.fetch<Real>(
          size,
          [&](const unsigned int index, Real *row)
          { cells.seats[index].read(cells.seats[index].state(), size, row); },
          [&](const std::size_t wish, const Real *row)
          {
            const Seat &seat = copies[wish];
            const unsigned int batch = seat.place.batch;
            const bool is_halo = batch >= schedule.n_evaluated_batches();
            seat.write(row, size, is_halo ? seat.fringe().records[batch] : seat.state());
            if (!is_halo)
              registers.touch(batch);
          });
    }

    template <typename Give>
    void give_records(const Give &give)
    {
      const std::size_t count = registers.stages.fringe->records.per_batch;
      to_recorded.fetch<Real>(
          count, [&](const unsigned int index, Real *row) { give(cells.seats[index], count, row); },
          [&](const std::size_t wish, const Real *row)
          {
            const Seat &seat = replayed[wish];
            seat.write(row, count, seat.fringe().records[seat.place.batch]);
          });
      for (std::size_t k = number + 1; k < all.size(); ++k)
        cells.registers[k].stages.fringe->slower_steps[number] = last_step;
    }

    OwnCells &cells;
    Accounts &accounts;
    std::deque<LocalClass> &all;
    const std::size_t number;
    Registers &registers;
    const std::size_t size; ///< of a cell's unknowns

    /// Its own copies of faster cells, and the copies of its cells in faster classes on this rank.
    std::vector<Seat> copies, replayed;
    Route to_originals, to_recorded;

    /// Whether the first are those of the present time.
    bool has_copies = false;

    /// Its start and length, in s.
    std::array<double, 2> last_step = {};
  };

  class LocalScheme final : public Scheme
  {
  public:
    explicit LocalScheme(const Solution &solution)
        : solution(solution), problem(solution.problem), cells(solution), accounts(cells),
          observations(problem), n_unknowns(problem.unknowns_per_cell())
    {
      while (all.size() < cells.registers.size())
        all.push_back(LocalClass(cells, accounts, all));
      for (LocalClass &one : all)
        listed.emplace_back(&one, one.count_cells());
      every_cell.resize(solution.mesh.n_owned_cells());
      std::iota(every_cell.begin(), every_cell.end(), 0);
      to_every_cell = route_to(every_cell);
    }

    std::vector<std::pair<StepClass *, ClassSize>> classes() override { return listed; }

    void load(const Solution &given, const double time) override
    {
      put(given);
      for (Registers &registers : cells.registers)
        registers.start(time);
      if (observations.departures)
        to_every_cell.send<double>(
            ArrivalsSoFar::size(square(problem.space.storage.n_nodes)),
            [&](const unsigned int cell, double *row) { ArrivalsSoFar::write(given, cell, row); },
            [&](const unsigned int index, const double *row)
            {
              const Seat &seat = cells.seats[index];
              seat.registers->stages.memories->arrivals->go_on_from(seat.place, {row});
            });
    }

    bool amends_what_it_loads() const override { return cells.registers[0].stages.amends_state(); }

    void store(Solution &target) const override { store(target, every_cell, to_every_cell); }

    void store_cells(Solution &target, const std::vector<unsigned int> &some) const override
    {
      store(target, some, route_to(some));
    }

    bool stores_together() const override { return size_of(solution.mesh.communicator()) > 1; }

    void evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                  const dealii::ArrayView<double> &rate) override
    {
      // Only a user's own steps need this, and they take all cells together.
      if (!whole)
      {
        whole = make_dg_scheme(solution, {});
        whole->load(solution, time);
        if (held)
          whole->hold(*held);
      }
      whole->evaluate(time, unknowns, rate);
    }

    void hold(const Solution &background) override
    {
      held.emplace(background);
      put(background);
      for (Registers &registers : cells.registers)
      {
        registers.stage_state = registers.state;
        registers.stages.hold(registers.prepare_other(0));
      }
      load(solution, cells.registers[0].now);
      for (Registers &registers : cells.registers)
        registers.stages.sweep.failure.throw_if_any();
    }

    void advance(const Step &step) override { all[0].advance(step); }
    void take_back_step() override { all[0].take_back_step(); }
    double courant_rate() const override { return all[0].courant_rate(); }
    StepFindings findings() const override { return all[0].findings(); }
    void keep_step() override { all[0].keep_step(); }
    void settle() override { all[0].settle(); }

  private:
    /// From these cells of the mesh to their homes.
    Route route_to(const std::vector<unsigned int> &some) const
    {
      std::vector<Route::Wish> homes;
      homes.reserve(some.size());
      for (const unsigned int cell : some)
        homes.push_back({cells.shared.homes[cell], solution.mesh.patch().cells[cell].id});
      return cells.route_to(homes);
    }

    // A cell's row has its unknowns and its accounts, and on the way back its observations.

    void put(const Solution &given)
    {
      to_every_cell.send<double>(
          n_unknowns + given.n_accounts(),
          [&](const unsigned int cell, double *row)
          {
            given.get_unknowns(cell, row);
            std::copy_n(given.accounts_of(cell), given.n_accounts(), row + n_unknowns);
          },
          [&](const unsigned int index, const double *row)
          {
            const Seat &seat = cells.seats[index];
            seat.registers->put(row, unknowns_alone, seat.place, seat.registers->state);
            std::copy_n(row + n_unknowns, given.n_accounts(), accounts.of(index));
          });
      for (LocalClass &one : all)
        one.take_up_state();
    }

    void store(Solution &target, const std::vector<unsigned int> &some, const Route &route) const
    {
      const std::size_t observed = n_unknowns + target.n_accounts();
      route.fetch<double>(
          observed + observations.size,
          [&](const unsigned int index, double *row)
          {
            const Seat &seat = cells.seats[index];
            seat.registers->get(seat.registers->state, seat.place, unknowns_alone, row);
            std::copy_n(accounts.of(index), target.n_accounts(), row + n_unknowns);
            seat.registers->observe(seat.place.batch);
            if (const std::optional<Memories> &memories = seat.registers->stages.memories)
              memories->write(seat.place, row + observed);
          },
          [&](const std::size_t wish, const double *row)
          {
            target.set_unknowns(some[wish], row);
            std::copy_n(row + n_unknowns, target.n_accounts(), target.accounts_of(some[wish]));
            observations.hand_over(row + observed, target, some[wish]);
          });
    }

    const Solution &solution;
    const Problem &problem;
    OwnCells cells;
    mutable Accounts accounts;
    const Observations observations;
    const std::size_t n_unknowns;
    const Registers::Layout unknowns_alone = {problem.unknown_modes(), false};

    std::deque<LocalClass> all;
    std::vector<std::pair<StepClass *, ClassSize>> listed;

    std::vector<unsigned int> every_cell;
    Route to_every_cell;

    /// For evaluate().
    std::unique_ptr<Scheme> whole;
    std::optional<Solution> held;
  };

  std::unique_ptr<Scheme> make_local_scheme(const Solution &solution)
  {
    return std::make_unique<LocalScheme>(solution);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
