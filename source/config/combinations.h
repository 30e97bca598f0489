// Which method and which space goes with which feature. One table gives the refusals, and the page
// doc/reference/combinations.md.
#pragma once

#include "config/options.h"

namespace rkdleg::internal
{
  bool has_feature(Method method, Feature feature);
  bool has_feature(SpaceKind space, Feature feature);
  bool has_space(Method method, SpaceKind space);

  /// What Space = auto stands for without the limiter.
  SpaceKind usual_space(Method method);

  /// All that a run asks for, except the limiter. The problem must have its terms and its flux.
  std::vector<Need> needs_of(const Options &options, const Problem &problem, int n_ranks);

  /// Why a space cannot have a feature, worded to follow a colon.
  std::string why_lacking(SpaceKind space, const Need &need);

  // These throw an InputError that names the first thing lacking, and its cures.
  void require_of_method(const Parameters &parameters, Method method,
                         const std::vector<Need> &needs);
  void require_of_space(const Parameters &parameters, Method method, SpaceKind space,
                        const std::vector<Need> &needs);

  /// The table, in Markdown.
  std::string table_of_combinations();
} // namespace rkdleg::internal
