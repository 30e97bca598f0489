// The classes of local steps on one rank, and where each has its own cells.
#pragma once

#include "loop/registers.h"

#include <deque>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// A cell of a class's patch.
  struct Seat
  {
    Pack *state() const { return registers->state_of(place.batch); }
    Fringe &fringe() const { return *registers->stages.fringe; }

    /// Copies its lane of some packs to a row, or sets that lane and the spare ones from a row.
    void read(const Pack *packs, const std::size_t count, Real *row) const
    {
      for (std::size_t m = 0; m < count; ++m)
        row[m] = packs[m][place.lane];
    }
    void write(const Real *row, const std::size_t count, Pack *packs) const
    {
      registers->stages.sweep.schedule.each_lane_of(place,
                                                    [&](const unsigned int lane)
                                                    {
                                                      for (std::size_t m = 0; m < count; ++m)
                                                        packs[m][lane] = row[m];
                                                    });
    }

    Registers *registers;
    Schedule::Place place;
    const Patch::Cell *cell;
  };

  class OwnCells
  {
  public:
    /// All ranks must call it.
    explicit OwnCells(const Solution &solution) : shared(solution)
    {
      for (const ClassCells &cells : shared.classes)
      {
        registers.emplace_back(cells.modes, Schedule(cells), &cells);
        const std::size_t before = seats.size();
        for (unsigned int cell = 0; cell < cells.patch.n_owned; ++cell)
          if (cells.members[cell].role == ClassCells::Role::own)
            seats.push_back(seat_of(registers.size() - 1, cell));
        std::inplace_merge(seats.begin(), seats.begin() + before, seats.end(),
                           [](const Seat &a, const Seat &b) { return a.cell->id < b.cell->id; });
      }
    }

    Seat seat_of(const std::size_t k, const unsigned int cell)
    {
      return {&registers[k], registers[k].stages.sweep.schedule.place_of(cell),
              &shared.classes[k].patch.cells[cell]};
    }

    /// The home of a cell of a class's patch.
    Route::Wish home_of(const std::size_t k, const unsigned int cell) const
    {
      return {shared.classes[k].members[cell].home, shared.classes[k].patch.cells[cell].id};
    }

    /// To the homes of some cells, which know them by their indices in `seats`. All ranks must call
    /// it.
    Route route_to(const std::vector<Route::Wish> &homes) const
    {
      // Wishes mostly follow the curve.
      std::size_t last = 0;
      const auto index_of = [&](const std::uint64_t id)
      {
        if (++last >= seats.size() || seats[last].cell->id != id)
          last = std::partition_point(seats.begin(), seats.end(),
                                      [&](const Seat &seat) { return seat.cell->id < id; }) -
                 seats.begin();
        return static_cast<unsigned int>(last);
      };
      return {shared.classes[0].patch.communicator, homes, index_of};
    }

    const SharedClasses shared;

    /// Of each class.
    std::deque<Registers> registers;

    /// Those of all classes' own cells on this rank, along the curve.
    std::vector<Seat> seats;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
