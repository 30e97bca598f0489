#include "session.h"

#include "base/collective.h"
#include "program/mpi_session.h"

#include <rkdleg/base/errors.h>

#include <deal.II/base/multithread_info.h>

#include <atomic>
#include <mutex>
#include <thread>

#include <pthread.h>
#include <unistd.h>

namespace rkdleg::internal::python
{
  namespace
  {
    std::mutex library;
    std::atomic<int> n_waiting = 0;

    /// Once the interpreter exits, the one thread that may still have the GIL.
    std::atomic<std::thread::id> last_thread;

    /// The process that has first used MPI, the size of its world, and whether it must end MPI.
    pid_t first_user = 0;
    int world_size = 1;
    bool ends_mpi = false;

    bool is_forked_rank()
    {
      return world_size > 1 && ::getpid() != first_user;
    }

    /// Each with its value, as in "HOME=/root".
    std::vector<std::string> environment_variables()
    {
      std::vector<std::string> all;
      for (char **entry = environ; *entry != nullptr; ++entry)
        all.emplace_back(*entry);
      return all;
    }

    /// What MPI leaves in the environment would make any program that the interpreter starts take
    /// itself for a part of this job.
    void start_mpi_without_a_trace()
    {
      const std::vector<std::string> before = environment_variables();
      const std::filesystem::path scratch = start_mpi(
          []
          {
            int provided = 0;
            MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
          });
      if (scratch.empty())
        return;

      // A worker of multiprocessing ends without any clean-up, and one rank needs no files.
      std::error_code ignored;
      std::filesystem::remove_all(scratch, ignored);
      for (const std::string &entry : environment_variables())
        if (std::count(before.begin(), before.end(), entry) == 0)
          ::unsetenv(entry.substr(0, entry.find('=')).c_str());
      for (const std::string &entry : before)
        if (const std::size_t sign = entry.find('='); sign != std::string::npos)
          ::setenv(entry.substr(0, sign).c_str(), entry.c_str() + sign + 1, 0);
    }

    void end_mpi()
    {
      const std::lock_guard lock(library);
      if (ends_mpi && ::getpid() == first_user && may_use_mpi())
        MPI_Finalize();
    }
  } // namespace

  Turn::Turn()
  {
    take();
  }

  Turn::~Turn()
  {
    leave();
  }

  void Turn::take()
  {
    thread = PyEval_SaveThread();
    ++n_waiting;
    library.lock();
    --n_waiting;
  }

  void Turn::leave()
  {
    library.unlock();

    // Python would end a daemon thread here by unwinding it, which aborts the process.
    while (last_thread != std::thread::id() && last_thread != std::this_thread::get_id())
      ::pause();
    PyEval_RestoreThread(thread);
  }

  void Turn::pause_for(const std::function<void()> &work)
  {
    leave();
    struct Again
    {
      ~Again() { turn.take(); }
      Turn &turn;
    } const again = {*this};
    work();
    if (n_waiting > 0) // a mutex is not fair
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  bool may_use_mpi()
  {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    return has_ended == 0 && !is_forked_rank();
  }

  void require_mpi()
  {
    if (is_forked_rank())
      throw InputError("This process is a fork of one of several MPI ranks, and cannot have a "
                       "model. Use either multiprocessing or mpirun.");
    if (!may_use_mpi())
      throw InputError("MPI has been finalized, and cannot start again. Leave out MPI.Finalize().");
    if (first_user != 0)
      return;
    int has_started = 0;
    MPI_Initialized(&has_started);
    if (has_started == 0)
    {
      start_mpi_without_a_trace();
      ends_mpi = true;
      Py_AtExit(end_mpi);
    }
    first_user = ::getpid();
    world_size = size_of(MPI_COMM_WORLD);
    dealii::MultithreadInfo::set_thread_limit(1);
  }

  std::shared_ptr<const MPI_Comm> own_communicator(const std::optional<int> handle)
  {
    const MPI_Comm given = handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD;
    if (given == MPI_COMM_NULL)
      throw InputError("comm is MPI.COMM_NULL, or has been freed. Make the model only on the ranks "
                       "that are in the communicator.");
    const auto release = [](MPI_Comm *own)
    {
      if (may_use_mpi())
        MPI_Comm_free(own);
      delete own;
    };
    auto *const own = new MPI_Comm(MPI_COMM_NULL);
    MPI_Comm_dup(given, own);
    return {own, release};
  }

  void prepare_exit(const bool has_failed)
  {
    last_thread = std::this_thread::get_id();
    const Turn turn;
    ends_mpi &= !has_failed || world_size == 1;

    // A thread that is on its way to the GIL gets it now.
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  void watch_forks()
  {
    const auto in_child = []
    {
      n_waiting = 0;
      library.unlock();
    };
    ::pthread_atfork([] { library.lock(); }, [] { library.unlock(); }, in_child);
  }
} // namespace rkdleg::internal::python
