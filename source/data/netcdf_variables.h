// Which of a file's variables are coordinates, and which are fields.
#pragma once

#include "data/netcdf_file.h"

namespace rkdleg::internal
{
  enum class Role
  {
    none,
    longitude,
    latitude,
    rotated,  ///< a longitude or latitude about another pole
    projected ///< x or y on a map, in units of length
  };

  /// By the variable's attributes, or else by its name.
  Role role_of(const NetcdfFile &file, int variable);

  /// Whether it is the z of GMT's old layout: one long row, with the grid in further variables.
  bool is_flat_grid(const NetcdfFile &file, int variable);

  /// The variables that are neither coordinates nor their bounds, and have two dimensions or more,
  /// or lie on points whose coordinates are known.
  std::vector<int> data_variables(const NetcdfFile &file);

  /// The variable's units. GMT's old layout may have them on z_range.
  std::string units_of(const NetcdfFile &file, int variable);

  /// Such as "u(time, lat, lon) in m/s", for each of the data variables.
  std::vector<std::string> field_descriptions(const NetcdfFile &file);
} // namespace rkdleg::internal
