#pragma once

#include "data/netcdf_file.h"

#include <memory>

namespace rkdleg::internal
{
  /// What is looked for in files.
  struct Quantity
  {
    std::string label;

    /// A wind, or else a height or a geopotential.
    bool is_wind;

    /// What "auto" looks for, in this order. All but the standard names are in lower case. The
    /// last list has further names, standard names and long names alike.
    std::vector<std::string> standard_names, usual_names, further_names;

    /// Whether "auto" takes the only variable, whatever its name.
    bool takes_only_variable = false;
  };

  struct FileVariable
  {
    const NetcdfFile *file;
    int index;

    std::string name() const { return file->name(index); }
    std::string text(const std::string &attribute) const { return file->text(index, attribute); }
  };

  /// Whether rkdleg wrote it, even if another program has copied it since.
  bool is_own_output(const FileVariable &variable);

  /// Those of the first list of names that any of `variables` is in.
  std::vector<FileVariable> variables_for(const Quantity &quantity,
                                          const std::vector<FileVariable> &variables);

  /// Those with this name or, failing that, with this name in another letter case.
  std::vector<FileVariable> variables_named(const std::string &name,
                                            const std::vector<FileVariable> &variables);
} // namespace rkdleg::internal
