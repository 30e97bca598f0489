// Files of subfaults: SRCMOD's and the USGS's .fsp, the USGS's .param with UCSB's like format, and
// tables such as CSV.
#pragma once

#include "data/subfault.h"

namespace rkdleg::internal
{
  /// Whether the first bytes of a file are those of one of these formats.
  bool holds_subfaults(const std::string &start);

  /// From all bytes of a file, whose content tells the format. A .param's subfaults are moved to
  /// their centres, unless the user has `stated` another point. Throws a Complaint, which follows
  /// the file's name.
  SlipModel read_slip_model(const std::string &bytes, std::optional<FaultPoint> stated);
} // namespace rkdleg::internal
