#include "input/definitions.h"
#include "input/formula_tokens.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  void declare_definitions(Parameters &parameters)
  {
    declare_added(parameters, definitions_name, ParameterType::text(),
                  "none, or items name = formula, with semicolons between them. Any formula may "
                  "use them, and each may use those before it.",
                  "none");
  }

  std::vector<NamedItem> read_definitions(const Parameters &parameters)
  {
    if (ParameterStore::of(parameters).find(definitions_name) == nullptr)
      return {};
    std::vector<NamedItem> all =
        named_items(parameters, definitions_name, "r = acos(z); hill = exp(-r^2)");
    for (auto own = all.begin(); own != all.end(); ++own)
    {
      const std::set<std::string> names = names_in_formula(own->value);
      for (auto other = own; other != all.end(); ++other)
        if (names.count(other->name) > 0)
          parameters.reject(definitions_name,
                            "where the definition of " + own->name + " uses " +
                                (other == own ? "itself. Give it another name"
                                              : other->name + ", which comes after it. Put " +
                                                    other->name + " first") +
                                ": a definition may use only those before it.");
    }
    return all;
  }
} // namespace rkdleg::internal
