#include "base/collective.h"

#include <rkdleg/base/errors.h>

#include <array>
#include <string>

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

  void on_every_rank(const MPI_Comm communicator, const std::function<void()> &work)
  {
    const int nobody = size_of(communicator);
    int culprit = nobody;
    bool is_input = false;
    std::string message;
    try
    {
      work();
    }
    catch (const std::exception &error)
    {
      culprit = rank_in(communicator);
      is_input = dynamic_cast<const InputError *>(&error) != nullptr;
      message = error.what();
    }

    MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, communicator);
    if (culprit == nobody)
      return;

    std::array<int, 2> header = {is_input, static_cast<int>(message.size())};
    MPI_Bcast(header.data(), 2, MPI_INT, culprit, communicator);
    message.resize(header[1]);
    MPI_Bcast(message.data(), header[1], MPI_CHAR, culprit, communicator);
    if (header[0] != 0)
      throw InputError(message);
    throw RunError(message);
  }

  void on_first_rank(const MPI_Comm communicator, const std::function<void()> &work)
  {
    on_every_rank(
        communicator, rank_in(communicator) == 0 ? work : [] {});
  }
} // namespace rkdleg::internal
