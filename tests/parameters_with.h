#pragma once

#include <rkdleg/simulation/model.h>

#include <map>

namespace rkdleg::tests
{
  /// Parameters' values by their full names.
  using Values = std::map<std::string, std::string>;

  inline Values operator+(Values first, const Values &second)
  {
    for (const auto &[name, value] : second)
      first[name] = value;
    return first;
  }

  inline Parameters defaults_with(const Values &values)
  {
    Parameters parameters = default_parameters();
    for (const auto &[name, value] : values)
      parameters.set(name, value);
    return parameters;
  }

  /// A small mesh at degree 2, unless the values say otherwise.
  inline Parameters parameters_with(const Values &values)
  {
    return defaults_with(Values{{"Mesh/Cells per edge", "3"}, {"Discretization/Degree", "2"}} +
                         values);
  }
} // namespace rkdleg::tests
