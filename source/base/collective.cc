#include "base/collective.h"

#include <rkdleg/base/errors.h>

#include <deal.II/base/exceptions.h>

namespace rkdleg::internal
{
  int rank_in(const MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return rank;
  }

  int size_of(const MPI_Comm communicator)
  {
    int size = 0;
    MPI_Comm_size(communicator, &size);
    return size;
  }

  std::uint64_t count_before(const std::uint64_t count, const MPI_Comm communicator)
  {
    std::uint64_t end = 0;
    MPI_Scan(&count, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
    return end - count;
  }

  namespace
  {
    void broadcast(std::string &text, const int root, const MPI_Comm communicator)
    {
      int size = static_cast<int>(text.size());
      MPI_Bcast(&size, 1, MPI_INT, root, communicator);
      text.resize(size);
      MPI_Bcast(text.data(), size, MPI_CHAR, root, communicator);
    }
  } // namespace

  std::vector<std::uint64_t> starts_of_ranks(const std::optional<std::uint64_t> own,
                                             const MPI_Comm communicator)
  {
    const std::uint64_t first = own.value_or(~std::uint64_t{0});
    std::vector<std::uint64_t> starts(size_of(communicator));
    MPI_Allgather(&first, 1, MPI_UINT64_T, starts.data(), 1, MPI_UINT64_T, communicator);
    for (std::size_t rank = starts.size() - 1; rank > 0; --rank)
      starts[rank - 1] = std::min(starts[rank - 1], starts[rank]);
    return starts;
  }

  std::string from_first_rank(const std::string &text, const MPI_Comm communicator)
  {
    std::string shared = text;
    broadcast(shared, 0, communicator);
    return shared;
  }

  std::string message_for(const std::exception &error)
  {
    if (dynamic_cast<const std::bad_alloc *>(&error) != nullptr ||
        dynamic_cast<const dealii::ExcOutOfMemory *>(&error) != nullptr)
      return "The memory ran out. Use fewer cells or levels, coarser input data, or more nodes.";
    return error.what();
  }

  bool is_agreed_on(const std::exception &error)
  {
    return dynamic_cast<const RunError *>(&error) != nullptr ||
           dynamic_cast<const InputError *>(&error) != nullptr;
  }

  void on_every_rank(const MPI_Comm communicator, const std::function<void()> &work)
  {
    const int nobody = size_of(communicator);
    int culprit = nobody;
    int is_input = 0;
    std::string message;
    try
    {
      work();
    }
    catch (const std::exception &error)
    {
      culprit = rank_in(communicator);
      is_input = dynamic_cast<const InputError *>(&error) != nullptr;
      message = message_for(error);
    }

    MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, communicator);
    if (culprit == nobody)
      return;

    MPI_Bcast(&is_input, 1, MPI_INT, culprit, communicator);
    broadcast(message, culprit, communicator);
    if (is_input != 0)
      throw InputError(message);
    throw RunError(message);
  }

  void on_first_rank(const MPI_Comm communicator, const std::function<void()> &work)
  {
    on_every_rank(
        communicator, rank_in(communicator) == 0 ? work : [] {});
  }
} // namespace rkdleg::internal
