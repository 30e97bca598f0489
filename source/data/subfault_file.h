// Files of subfaults: SRCMOD's and the USGS's .fsp, the USGS's .param with UCSB's like format, and
// tables such as CSV.
#pragma once

#include "data/subfault.h"

namespace rkdleg::internal
{
  /// Whether the first bytes of a file are those of one of these formats.
  bool holds_subfaults(const std::string &start);

  /// From all bytes of a file, whose content tells the format. If it `may_move` them, a .param's
  /// subfaults are moved to their true centres. Throws a Complaint, which follows the file's name.
  SlipModel read_slip_model(const std::string &bytes, bool may_move);
} // namespace rkdleg::internal
