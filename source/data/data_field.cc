#include "data/data_field.h"
#include "base/units.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  DataField::DataField(std::string name, const double spacing, const std::optional<double> fallback,
                       std::string subject)
      : name(std::move(name)), spacing(spacing), fallback(fallback), subject(std::move(subject))
  {
  }

  void DataField::reject(const std::string &complaint) const
  {
    throw InputError(subject + " " + complaint);
  }

  std::string DataField::words_for(const long number) const
  {
    return timeline ? " at " + timeline->words_for(number) : "";
  }

  const FieldSlice &DataField::slice(const long number) const
  {
    const std::size_t index = timeline ? timeline->index_of(number) : 0;
    const auto known = std::find_if(kept.begin(), kept.end(),
                                    [&](const auto &entry) { return entry.first == index; });
    if (known != kept.end())
    {
      kept.splice(kept.begin(), kept, known);
      return known->second;
    }

    if (kept.size() == slices_kept)
      kept.pop_back();
    LatLonData data = load(number);
    const double other = fallback.value_or(0);
    if (fallback)
      data.values.transform([&](const double value) { return std::isnan(value) ? other : value; });
    return kept
        .emplace_front(std::piecewise_construct, std::tuple(index),
                       std::forward_as_tuple(std::move(data), is_global, other))
        .second;
  }

  double DataField::operator()(const Position &position, const double time) const
  {
    const auto [number, share] = timeline ? timeline->place_of(time) : Timeline::Place{0, 0};
    const auto value_in = [&](const long which)
    { return slice(which)(position.longitude, position.latitude, spacing); };
    const double before = value_in(number);
    return share == 0 ? before : before + share * (value_in(number + 1) - before);
  }

  void DataField::require_time(const double time, const std::string &why) const
  {
    if (!timeline || !(timeline->starts_after(time) || timeline->ends_before(time)))
      return;
    const long last = timeline->size() - 1;
    const double end = timeline->time_of(last);
    const std::string more = " " + cures().more + ", or let it repeat by setting Data/Period to " +
                             exact_duration_text(timeline->natural_period()) + ".";
    if (timeline->starts_after(time))
      reject("starts" + words_for(0) + ", which is " + duration_text(timeline->time_of(0) - time) +
             " too late. Give" + more + (why.empty() ? "" : " " + why));
    reject("ends" + words_for(last) + ", which is " +
           (std::isfinite(time) ? duration_text(time - end) + " " : "") + "too soon. " +
           (end > 0 ? cures().stop + " " + exact_duration_text(end)
                    : "Choose an earlier Time/Start date") +
           ". Or give" + more);
  }
} // namespace rkdleg::internal
