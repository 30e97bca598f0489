// The two cells of a face between classes see different fluxes, since their steps differ. One of
// them is due the difference, for the mass and each tracer.
#pragma once

#include "loop/own_cells.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// All ranks call its functions together.
  class Accounts
  {
  public:
    explicit Accounts(OwnCells &cells);

    /// Those of one of OwnCells::seats, as Solution has them.
    double *of(const std::size_t seat) { return &balances[seat * n_accounts]; }

    /// Books the step that a class has just taken.
    void book(std::size_t k);

    /// Settles the faces between a class and the faster ones, which have caught up with it. After
    /// the slowest class, all that are owed anything are paid as far as is safe.
    void settle(std::size_t k);

  private:
    /// The side of an own cell that faces another class.
    struct Side
    {
      Seat seat;
      unsigned int side;
    };

    /// The faces that have one class on their slower side.
    struct Ledger
    {
      /// For each wish of the route, which is the home of the account, one of `sides`.
      std::vector<unsigned int> sides;
      Route route;

      /// The rows as they arrive, and the order in which they are added up. That does not depend on
      /// the ranks.
      std::vector<double> rows;
      std::vector<std::pair<unsigned int, unsigned int>> order; ///< a seat and a row
    };

    void pay(std::size_t seat);

    OwnCells &cells;
    const Problem &problem;
    const std::size_t n_accounts;

    /// Class after class, with where each one's start.
    std::vector<Side> sides;
    std::vector<std::size_t> first_side = {0};

    /// What has left each side since it was last settled, as a mean times the squared width.
    std::vector<double> outflows;

    std::vector<Ledger> ledgers;
    std::vector<double> balances;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
