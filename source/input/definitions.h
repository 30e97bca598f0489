// The named parts that any formula may use.
#pragma once

#include "input/named_items.h"

namespace rkdleg::internal
{
  inline constexpr const char *definitions_name = "Formulas/Define";

  void declare_definitions(Parameters &parameters);

  /// In their order. Throws an InputError if one uses itself or a later one.
  std::vector<NamedItem> read_definitions(const Parameters &parameters);
} // namespace rkdleg::internal
