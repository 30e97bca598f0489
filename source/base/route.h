// Rows of numbers on their way between ranks.
#pragma once

#include "base/collective.h"

#include <algorithm>
#include <vector>

namespace rkdleg::internal
{
  namespace routing
  {
    /// Sends `bytes[r]` from `starts[r]` to each rank r. It calls room(count) for where the bytes
    /// from all ranks go, and returns how many have come from each.
    std::vector<std::size_t> deliver(const std::vector<const void *> &starts,
                                     const std::vector<std::size_t> &bytes,
                                     const std::function<void *(std::size_t)> &room,
                                     MPI_Comm communicator);
  } // namespace routing

  /// Gives each rank its own list from all ranks, joined in their order. `counts` becomes the
  /// length of each one's part. All ranks must call it.
  template <typename Item>
  std::vector<Item> deliver(std::vector<std::vector<Item>> lists, const MPI_Comm communicator,
                            std::vector<std::size_t> *counts = nullptr)
  {
    static_assert(std::is_trivially_copyable_v<Item>);
    if (lists.size() == 1)
    {
      if (counts != nullptr)
        *counts = {lists[0].size()};
      return std::move(lists[0]);
    }
    std::vector<const void *> starts;
    std::vector<std::size_t> bytes;
    for (const std::vector<Item> &list : lists)
    {
      starts.push_back(list.data());
      bytes.push_back(list.size() * sizeof(Item));
    }
    std::vector<Item> items;
    const auto room = [&](const std::size_t total)
    {
      items.resize(total / sizeof(Item));
      return items.data();
    };
    bytes = routing::deliver(starts, bytes, room, communicator);
    for (std::size_t &count : bytes)
      count /= sizeof(Item);
    if (counts != nullptr)
      *counts = bytes;
    return items;
  }

  /// A fixed list of things that this rank wants from whichever rank holds them. A row of numbers
  /// for each can then be fetched or sent, again and again. All ranks call its functions together.
  class Route
  {
  public:
    struct Wish
    {
      int rank;
      std::uint64_t id;
    };

    Route() = default;

    /// The holder of an id calls it index_of(id).
    Route(MPI_Comm communicator, const std::vector<Wish> &wishes,
          const std::function<unsigned int(std::uint64_t)> &index_of);

    /// The indices that any rank wants of this one.
    const std::vector<unsigned int> &held() const { return holder.items; }

    /// How many other ranks this one wants anything of.
    std::size_t n_partners() const { return asker.others.size(); }

    /// The holder calls give(index, row), and the asker take(number of its wish, row).
    template <typename Number, typename Give, typename Take>
    void fetch(const std::size_t row_size, const Give &give, const Take &take) const
    {
      move<Number>(holder, asker, row_size, give, take);
    }

    /// The other way: give(number of the wish, row), and take(index, row).
    template <typename Number, typename Give, typename Take>
    void send(const std::size_t row_size, const Give &give, const Take &take) const
    {
      move<Number>(asker, holder, row_size, give, take);
    }

  private:
    struct End
    {
      /// The items of other ranks come first, rank by rank, and then those within this rank.
      std::vector<unsigned int> items;
      std::vector<std::pair<int, std::size_t>> others; ///< each one's rank and count
      std::size_t n_remote = 0;
    };

    End end_of(const std::vector<std::vector<unsigned int>> &by_rank) const;

    /// Starts the messages of both ends, whose rows lie in `outgoing` and `incoming`.
    void start(const End &from, const End &to, std::size_t row_bytes) const;
    void finish() const;

    template <typename Number, typename Give, typename Take>
    void move(const End &from, const End &to, const std::size_t row_size, const Give &give,
              const Take &take) const
    {
      // The row after the last that is sent serves the items within this rank.
      const auto rows_in = [&](std::vector<double> &buffer, const std::size_t count)
      {
        buffer.resize(std::max(buffer.size(), count * row_size * sizeof(Number) / 8 + 1));
        return reinterpret_cast<Number *>(buffer.data());
      };
      Number *const sent = rows_in(outgoing, from.n_remote + 1), *const own = sent + from.n_remote *
                                                                                         row_size;
      const Number *const received = rows_in(incoming, to.n_remote);

      for (std::size_t k = 0; k < from.n_remote; ++k)
        give(from.items[k], sent + k * row_size);
      start(from, to, row_size * sizeof(Number));
      for (std::size_t k = 0; from.n_remote + k < from.items.size(); ++k)
      {
        give(from.items[from.n_remote + k], own);
        take(to.items[to.n_remote + k], static_cast<const Number *>(own));
      }
      finish();
      for (std::size_t k = 0; k < to.n_remote; ++k)
        take(to.items[k], received + k * row_size);
    }

    MPI_Comm communicator = MPI_COMM_NULL;
    End asker, holder;
    mutable std::vector<double> outgoing, incoming;
    mutable std::vector<MPI_Request> requests;
  };
} // namespace rkdleg::internal
