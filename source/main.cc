#include <rkdleg/simulation/program.h>

int main(int argc, char **argv)
{
  return rkdleg::run_program(argc, argv);
}
