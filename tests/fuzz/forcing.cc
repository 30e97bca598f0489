// Any bytes, as definitions, as fields, as a unit or as the times of slices, are either refused
// with a Complaint or an InputError, or give what they should. The first byte says which they are.
// Sources: base/calendar.cc base/collective.cc base/text.cc base/units.cc base/vector_math.cc
// Sources: input/*.cc data/timeline.cc data/unit_factor.cc
#include "base/text.h"
#include "base/units.h"
#include "data/timeline.h"
#include "data/unit_factor.h"
#include "input/batch_formula.h"
#include "input/definitions.h"
#include "require.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::fuzz::forcing
{
  using namespace internal;

  /// The last definition has a value in a batch.
  void check_definitions(const std::string &text)
  {
    Parameters parameters;
    declare_definitions(parameters);
    parameters.set(definitions_name, text);
    const std::vector<NamedItem> all = read_definitions(parameters);
    const auto is_taken = [](const NamedItem &item)
    { return item.name.size() < 2 || Formula::is_built_in(item.name); };
    if (all.empty() || std::any_of(all.begin(), all.end(), is_taken))
      return;
    const Formula formula(parameters, definitions_name, {"x", "t", "h"}, {},
                          ListItem{all.back().name + " * 0 + 1", "it"}, all);
    const BatchFormula batched({&formula, &formula}, 1, 1);
    const Simd x = 0.5, *const variable = &x;
    std::vector<Simd> tables(batched.n_tables());
    batched.tabulate(&variable, tables.data());
    batched.look_at(tables.data(), 3, &variable);
    for (const double value : {formula({0.5, 3, 0.5}), (*batched.values(1))[0]})
      require(value == 1 || std::isnan(value), "a formula gives its own value, not a part's");
  }

  void check_fields(const std::string &text)
  {
    for (const NamedItem &item : named_items(text, FieldSource::example))
    {
      FieldSource source(item);
      if (!is_plain_name(source.variable) || folded(source.variable) == "else")
        continue;
      source.path = "/a b/c:d.nc";
      const FieldSource back(named_items(source.text(), "").at(0));
      require(back.path == source.path && back.variable == source.variable &&
                  back.fallback == source.fallback,
              "an item comes back from " + source.text());
    }
  }

  void check_unit(const std::string &text)
  {
    const std::optional<ToSi> found = conversion_to_si(text);
    require(!found || (std::isfinite(found->factor + found->offset) && found->factor != 0),
            "a unit has a factor");
  }

  /// The numbers are the calendar, the period, a time, and the slices' seconds.
  void check_timeline(const std::string &text)
  {
    std::vector<double> numbers;
    for (const std::string &word : split(text, ','))
      numbers.push_back(parse_number(word));
    if (numbers.size() < 5 || numbers[0] < 0 || numbers[0] > 6 || numbers[1] < 0 ||
        std::abs(numbers[2]) > 1e10)
      return;
    Moments moments = {{numbers.begin() + 3, numbers.end()}, std::nullopt};
    if (numbers[0] < 6)
      moments.calendar = static_cast<Calendar::Kind>(static_cast<int>(numbers[0]));
    Timeline timeline(moments, numbers[1]);
    timeline.count_from(timeline.first_date().value_or(Date()));
    const double time = numbers[2];
    const auto [slice, share] = timeline.place_of(time);
    require(share >= 0 && share < 1 && timeline.index_of(slice) < moments.seconds.size(),
            "a time lies between two slices");
    require(timeline.next_after(time) > time, "a step can go on");
  }
} // namespace rkdleg::fuzz::forcing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace rkdleg::fuzz::forcing;
  const std::array checks = {check_definitions, check_fields, check_unit, check_timeline};
  try
  {
    if (size > 0)
      checks[data[0] % checks.size()]({data + 1, data + size});
  }
  catch (const Complaint &)
  {
    // It is refused, as it may be.
  }
  catch (const rkdleg::InputError &)
  {
    // Likewise.
  }
  return 0;
}
