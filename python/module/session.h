// What lets an interpreter call the library safely: from any thread, after a fork, and until its
// exit.
#pragma once

#include <pybind11/pybind11.h>

#include <mpi.h>

#include <memory>
#include <optional>

namespace rkdleg::internal::python
{
  /// A thread's turn in the library, which is not thread-safe. It lets go of the GIL first, so that
  /// nobody waits for one of the two while holding the other.
  class Turn
  {
  public:
    Turn();
    Turn(const Turn &) = delete;
    Turn &operator=(const Turn &) = delete;
    ~Turn();

    /// Gives it up while `work` runs with the GIL.
    void pause_for(const std::function<void()> &work);

  private:
    void take();
    void leave();

    PyThreadState *thread = nullptr;
  };

  /// Starts MPI if nobody has. Throws an InputError if this process cannot use it. It needs a Turn.
  void require_mpi();

  /// Whether what holds a communicator may still be destroyed.
  bool may_use_mpi();

  /// A duplicate of the communicator with this Fortran handle, or else of MPI_COMM_WORLD.
  std::shared_ptr<const MPI_Comm> own_communicator(std::optional<int> handle);

  /// When the interpreter begins to exit. Its other threads then stay where they are. A rank that
  /// `has_failed` leaves MPI running, so that the launcher ends the others and none is left
  /// waiting.
  void prepare_exit(bool has_failed);

  /// Once, when the module is loaded.
  void watch_forks();
} // namespace rkdleg::internal::python
