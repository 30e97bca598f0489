// What the CF conventions ask of both NetCDF formats.
#pragma once

#include "data/netcdf_file.h"

#include <rkdleg/io/output_format.h>

namespace rkdleg::internal
{
  /// The units of the time axis, from Time/Start date. Throws an InputError if that is no date.
  /// They can change when a run resumes, since auto then takes the checkpoint's date.
  std::string read_time_units(Parameters &parameters);

  /// Adds the global attributes, the run's parameters among them, and an unlimited time axis, and
  /// returns its dimension.
  int describe_run(NetcdfFile &file, const std::string &conventions, Parameters &parameters,
                   const OutputSeries &series);

  /// Whether the layer may be an atmosphere: it covers the sphere, and its bottom is on average not
  /// below sea level. All ranks must call it.
  bool may_be_air(const Snapshot &snapshot);

  /// The fields' standard names all speak of an atmosphere, so they need `is_air`. `in_space` is
  /// the cell method of the format, if it has one.
  NetcdfFile::Attributes attributes_of(Field field, bool is_air, const std::string &in_space = "");
  NetcdfFile::Attributes attributes_of_tracer(const std::string &name);

  /// Of longitude (direction 0) or latitude.
  NetcdfFile::Attributes coordinate_attributes(unsigned int direction);
} // namespace rkdleg::internal
