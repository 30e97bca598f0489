#pragma once

#include <rkdleg/base/parameters.h>

#include <map>
#include <set>

namespace rkdleg::internal
{
  /// The parameters that a resumed run must share with its checkpoint, and their values.
  using Identity = std::map<std::string, std::string>;

  /// Of those among them that have been read, with a digest of each field that came from a file.
  Identity identity_of(const Parameters &parameters);

  /// For a resumed run's checkpoints, which keep the data that the run began with.
  Identity continued(Identity now, const Identity &stored);

  /// A warning if the files hold other data than when the run began, or nothing.
  std::string change_of_data(const Parameters &parameters, const Identity &stored);

  /// The fields that had been replaced by arrays, which a checkpoint does not hold.
  std::set<std::string> arrays_in(const Identity &stored);

  /// A warning if the stirring has had another seed, or nothing.
  std::string change_of_stirring(const Parameters &parameters, const Identity &stored);

  /// Lets "auto" stand for the checkpoint's space, limiter, filter, sea level and output fields. A
  /// preset follows its degree too, and LevelBounds the depth of its boxes. A seed that is not
  /// stated is the checkpoint's.
  void follow_choices(Parameters &parameters, const Identity &stored);

  /// Whether the boxes or the indicator have changed, so that a round is due at once.
  bool asks_for_another_mesh(const Parameters &parameters, const Identity &stored);

  /// Lets a start date of auto take the stored one. Then throws an InputError that names the
  /// parameters that differ, if any do, and ends with the cure.
  void require_same_run(Parameters &parameters, const Identity &stored, const std::string &cure);
} // namespace rkdleg::internal
