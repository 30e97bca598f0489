#include "input/sharing.h"
#include "base/collective.h"
#include "base/units.h"
#include "input/parameter_store.h"

namespace rkdleg::internal
{
  void share_from_first_rank(Parameters &parameters, const MPI_Comm communicator)
  {
    ParameterStore &store = ParameterStore::of(parameters);
    for (ParameterStore::Entry &entry : store.entries)
    {
      entry.typed = entry.value = from_first_rank(entry.value, communicator);
      entry.place = from_first_rank(entry.place, communicator);
      entry.directory = from_first_rank(entry.directory, communicator);
      if (entry.type.is_path() && rank_in(communicator) == 0)
        for (const std::string &text : {entry.value, std::string("~")})
          try
          {
            expanded_path(text, entry.directory, store.environment);
          }
          catch (const Complaint &)
          {
            // Whoever reads the parameter says what is wrong with it.
          }
    }

    const Environment known = store.environment;
    auto variable = known.begin();
    for (;;)
    {
      const bool is_left = variable != known.end();
      const std::string name = from_first_rank(is_left ? variable->first : "", communicator);
      if (name.empty())
        break;
      store.environment[name] = from_first_rank(is_left ? (variable++)->second : "", communicator);
    }
  }
} // namespace rkdleg::internal
