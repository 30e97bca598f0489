// Numbers and durations as people write them.
#pragma once

#include <stdexcept>
#include <string>

namespace rkdleg::internal
{
  /// What is wrong with a value, worded to follow `Name is "value", `.
  struct Complaint : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// A finite number. Fortran's exponent, as in 1d-3, is understood. Throws a Complaint.
  double parse_number(const std::string &text);

  /// A number and a unit of time, in seconds. Throws a Complaint.
  double parse_duration(const std::string &text);

  /// For a parameter file: it reads back as the same number of seconds.
  std::string exact_duration_text(double seconds);

  /// For people: rounded, in the unit that suits it.
  std::string duration_text(double seconds);

  std::string bytes_text(double bytes);
} // namespace rkdleg::internal
