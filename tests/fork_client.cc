// Stands in for a run that fork_server.cc makes, and ends as that run does.
//
//     fork_client SOCKET PROGRAM [ARGUMENTS]
#include <csignal>
#include <cstdio>
#include <cstring>

#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

int main(int argc, char **argv)
{
  sockaddr_un address = {AF_UNIX, {}};
  std::strncpy(address.sun_path, argc > 2 ? argv[1] : "", sizeof address.sun_path - 1);
  const int server = ::socket(AF_UNIX, SOCK_STREAM, 0);
  int status = 0;
  if (::connect(server, reinterpret_cast<const sockaddr *>(&address), sizeof address) != 0 ||
      ::recv(server, &status, sizeof status, MSG_WAITALL) != sizeof status)
  {
    std::fputs("fork_client: the server does not answer.\n", stderr);
    return 125;
  }
  if (WIFEXITED(status))
    return WEXITSTATUS(status);
  std::raise(WTERMSIG(status));
  return 128 + WTERMSIG(status);
}
