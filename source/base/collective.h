// Errors that all ranks agree on, so that none is left waiting for the others.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  int rank_in(MPI_Comm communicator);
  int size_of(MPI_Comm communicator);

  /// The sum of a count over the ranks before this one.
  std::uint64_t count_before(std::uint64_t count, MPI_Comm communicator);

  /// From where each rank's part of a rising sequence starts, or nothing if it is empty. Such a
  /// rank then starts where the next one does.
  std::vector<std::uint64_t> starts_of_ranks(std::optional<std::uint64_t> own,
                                             MPI_Comm communicator);

  /// Rank 0's text, on all ranks.
  std::string from_first_rank(const std::string &text, MPI_Comm communicator);

  /// What to tell the user: the error's own text, or plain words if the memory ran out.
  std::string message_for(const std::exception &error);

  /// Whether it is an InputError or a RunError, which all ranks throw together.
  bool is_agreed_on(const std::exception &error);

  /// Runs `work` on every rank. If it throws on any, all throw the error of the lowest such rank:
  /// as an InputError if it was one, and as a RunError otherwise. If `work` communicates, it may
  /// throw only on all ranks together, or after its last message.
  void on_every_rank(MPI_Comm communicator, const std::function<void()> &work);

  /// The same, but only rank 0 does the work.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);
} // namespace rkdleg::internal
