#include "loop/accounts.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Accounts::Accounts(OwnCells &cells)
      : cells(cells), problem(cells.registers[0].problem), n_accounts(1 + problem.tracers.size()),
        ledgers(cells.registers.size()), balances(cells.seats.size() * n_accounts)
  {
    // A face's account is with its coarser cell, or else with the slower. An entry is known there
    // by the holder's half-edge, and by which of the two cells has made it.
    std::vector<std::vector<Route::Wish>> holders(ledgers.size());
    std::vector<unsigned int> entries;
    for (std::size_t k = 0; k < ledgers.size(); ++k)
    {
      const ClassCells &own = cells.shared.classes[k];
      for (unsigned int cell = 0; cell < own.patch.n_owned; ++cell)
        if (own.members[cell].role == ClassCells::Role::own)
          for (const HalfEdge &edge : own.patch.half_edges_of(cell))
          {
            const HalfEdge other = edge.opposite();
            const std::size_t facing = own.members[other.cell].own_class;
            if (facing == k || edge.part == HalfEdge::second_half)
              continue;
            const bool holds = edge.part == other.part ? k < facing : edge.part != HalfEdge::whole;
            const HalfEdge &holder = holds ? edge : other;
            holders[std::min(k, facing)].push_back(cells.home_of(k, holder.cell));
            ledgers[std::min(k, facing)].sides.push_back(sides.size());
            entries.push_back(2 * holder.number() + (holds ? 0 : 1));
            const Seat &seat = sides.emplace_back(Side{cells.seat_of(k, cell), edge.side}).seat;
            seat.fringe().outflows.add(seat.place.batch);
          }
      first_side.push_back(sides.size());
    }
    outflows.resize(sides.size() * n_accounts);

    for (std::size_t k = 0; k < ledgers.size(); ++k)
    {
      Ledger &ledger = ledgers[k];
      ledger.route = cells.route_to(holders[k]);
      std::vector<std::array<unsigned int, 3>> arrivals;
      ledger.route.send<unsigned int>(
          1, [&](const std::size_t wish, unsigned int *row) { *row = entries[ledger.sides[wish]]; },
          [&](const unsigned int seat, const unsigned int *row) {
            arrivals.push_back({seat, *row, static_cast<unsigned int>(arrivals.size())});
          });
      std::sort(arrivals.begin(), arrivals.end());
      for (const auto &[seat, entry, row] : arrivals)
        ledger.order.emplace_back(seat, row);
      ledger.rows.resize(arrivals.size() * n_accounts);
    }
  }

  void Accounts::book(const std::size_t k)
  {
    for (std::size_t index = first_side[k]; index < first_side[k + 1]; ++index)
    {
      const auto &[seat, side] = sides[index];
      const Pack *const sums = seat.fringe().outflows[seat.place.batch] + side * n_accounts;
      const double scale = seat.cell->address.width() / problem.planet.radius;
      for (std::size_t account = 0; account < n_accounts; ++account)
        outflows[index * n_accounts + account] += scale * sums[account][seat.place.lane];
    }
  }

  void Accounts::settle(const std::size_t k)
  {
    Ledger &ledger = ledgers[k];
    double *next = ledger.rows.data();
    ledger.route.send<double>(
        n_accounts,
        [&](const std::size_t wish, double *row)
        {
          for (std::size_t account = 0; account < n_accounts; ++account)
            row[account] = std::exchange(outflows[ledger.sides[wish] * n_accounts + account], 0.);
        },
        [&](std::size_t, const double *row) { next = std::copy_n(row, n_accounts, next); });

    // What has left both sides of a face has vanished, and is given back.
    for (auto entry = ledger.order.begin(); entry != ledger.order.end();)
    {
      const unsigned int seat = entry->first;
      std::array<double, 1 + max_tracers> lost;
      std::fill_n(lost.begin(), n_accounts, 0.);
      for (; entry != ledger.order.end() && entry->first == seat; ++entry)
        for (std::size_t account = 0; account < n_accounts; ++account)
          lost[account] += ledger.rows[entry->second * n_accounts + account];
      for (std::size_t account = 0; account < n_accounts; ++account)
        of(seat)[account] += lost[account] / square(cells.seats[seat].cell->address.width());
      if (k > 0)
        pay(seat);
    }
    for (std::size_t seat = 0; seat < cells.seats.size() && k == 0; ++seat)
      pay(seat);
  }

  void Accounts::pay(const std::size_t index)
  {
    double *const due = of(index);
    if (std::all_of(due, due + n_accounts, [](const double amount) { return amount == 0; }))
      return;
    const Seat &seat = cells.seats[index];
    Registers &registers = *seat.registers;
    const Basis &basis = problem.space.basis;
    const std::size_t n = basis.n_modes;
    std::array<double, max_modes> water, modes;
    registers.get_modes(registers.state, seat.place, lambda_h, n, water.data());

    // No payment changes the water by more than half, so a dry cell waits for its own.
    const double mass = basis.mean(water.data());
    if (!(mass > least_mass))
      return;
    const double share = std::abs(due[0]) > mass / 2 ? mass / 2 / std::abs(due[0]) : 1,
                 gain = share * due[0], growth = gain / mass;
    due[0] -= gain;

    // The water has the cell's own wind and tracers. Each mixing ratio then rises evenly.
    for (std::size_t unknown = 0; unknown < problem.n_unknown_components(); ++unknown)
    {
      registers.get_modes(registers.state, seat.place, unknown, n, modes.data());
      double rise = 0;
      if (unknown >= n_flow_components)
      {
        const Tracer &tracer = problem.tracers.all[unknown - n_flow_components];
        double &owed = due[1 + unknown - n_flow_components];
        const double ratio = basis.mean(modes.data()) / mass;
        rise = std::clamp((share * owed - ratio * gain) / (mass + gain),
                          std::min(tracer.low - ratio, 0.), std::max(tracer.high - ratio, 0.));
        owed -= ratio * gain + rise * (mass + gain);
      }
      for (std::size_t m = 0; m < n; ++m)
        modes[m] += growth * modes[m] + rise * (1 + growth) * water[m];
      registers.put_modes(modes.data(), unknown, n, seat.place, registers.state);
    }
    registers.touch(seat.place.batch);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
