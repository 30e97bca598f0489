#include "base/route.h"

namespace rkdleg::internal
{
  namespace
  {
    /// Below those of deal.II. No two of our exchanges overlap.
    constexpr int route_tag = 77;

    /// Messages are counted in words, so that one may have 8 GB.
    int words_in(const std::size_t bytes)
    {
      return static_cast<int>(bytes / sizeof(std::uint32_t));
    }

    void wait_for(std::vector<MPI_Request> &requests)
    {
      if (!requests.empty())
        MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
      requests.clear();
    }
  } // namespace

  std::vector<std::size_t> routing::deliver(const std::vector<const void *> &starts,
                                            const std::vector<std::size_t> &bytes,
                                            const std::function<void *(std::size_t)> &room,
                                            const MPI_Comm communicator)
  {
    static_assert(sizeof(std::size_t) == sizeof(std::uint64_t));
    std::vector<std::size_t> coming(bytes.size());
    MPI_Alltoall(bytes.data(), 1, MPI_UINT64_T, coming.data(), 1, MPI_UINT64_T, communicator);
    std::size_t total = 0;
    for (const std::size_t count : coming)
      total += count;

    char *next = static_cast<char *>(room(total));
    std::vector<MPI_Request> requests;
    for (int rank = 0; rank < static_cast<int>(bytes.size()); next += coming[rank++])
    {
      if (coming[rank] > 0)
        MPI_Irecv(next, words_in(coming[rank]), MPI_UINT32_T, rank, route_tag, communicator,
                  &requests.emplace_back());
      if (bytes[rank] > 0)
        MPI_Isend(starts[rank], words_in(bytes[rank]), MPI_UINT32_T, rank, route_tag, communicator,
                  &requests.emplace_back());
    }
    wait_for(requests);
    return coming;
  }

  Route::Route(const MPI_Comm communicator, const std::vector<Wish> &wishes,
               const std::function<unsigned int(std::uint64_t)> &index_of)
      : communicator(communicator)
  {
    std::vector<std::vector<unsigned int>> numbers(size_of(communicator)), indices(numbers);
    std::vector<std::vector<std::uint64_t>> ids(numbers.size());
    for (unsigned int k = 0; k < wishes.size(); ++k)
    {
      numbers[wishes[k].rank].push_back(k);
      ids[wishes[k].rank].push_back(wishes[k].id);
    }
    asker = end_of(numbers);

    std::vector<std::size_t> counts;
    const std::vector<std::uint64_t> asked = deliver(std::move(ids), communicator, &counts);
    auto next = asked.begin();
    for (std::size_t rank = 0; rank < counts.size(); ++rank)
      for (std::size_t k = 0; k < counts[rank]; ++k)
        indices[rank].push_back(index_of(*next++));
    holder = end_of(indices);
  }

  Route::End Route::end_of(const std::vector<std::vector<unsigned int>> &by_rank) const
  {
    End end;
    const int own = rank_in(communicator);
    for (int rank = 0; rank < static_cast<int>(by_rank.size()); ++rank)
      if (rank != own && !by_rank[rank].empty())
      {
        end.others.emplace_back(rank, by_rank[rank].size());
        end.items.insert(end.items.end(), by_rank[rank].begin(), by_rank[rank].end());
      }
    end.n_remote = end.items.size();
    end.items.insert(end.items.end(), by_rank[own].begin(), by_rank[own].end());
    return end;
  }

  void Route::start(const End &from, const End &to, const std::size_t row_bytes) const
  {
    char *next = reinterpret_cast<char *>(incoming.data());
    for (const auto &[rank, count] : to.others)
      MPI_Irecv(std::exchange(next, next + count * row_bytes), words_in(count * row_bytes),
                MPI_UINT32_T, rank, route_tag, communicator, &requests.emplace_back());
    next = reinterpret_cast<char *>(outgoing.data());
    for (const auto &[rank, count] : from.others)
      MPI_Isend(std::exchange(next, next + count * row_bytes), words_in(count * row_bytes),
                MPI_UINT32_T, rank, route_tag, communicator, &requests.emplace_back());
  }

  void Route::finish() const
  {
    wait_for(requests);
  }
} // namespace rkdleg::internal
