#include "io/vtu_format.h"

namespace rkdleg
{
  Registry<OutputFormat, OutputContext> &output_formats()
  {
    using namespace internal;
    static auto registry = Registry<OutputFormat, OutputContext>().add<VtuFormat>("vtu");
    return registry;
  }
} // namespace rkdleg
