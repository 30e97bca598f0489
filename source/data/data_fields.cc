#include "data/data_fields.h"
#include "base/text.h"
#include "base/units.h"
#include "data/start_date.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *data_select_name = "Data/Select", *data_period_name = "Data/Period";

    /// For each source.
    std::vector<std::optional<std::string>> stated_units(const Parameters &parameters,
                                                         const std::vector<FieldSource> &sources)
    {
      std::vector<std::string> names(sources.size());
      std::transform(sources.begin(), sources.end(), names.begin(),
                     std::mem_fn(&FieldSource::name));
      std::vector<std::optional<std::string>> units(sources.size());
      for (const NamedItem &item :
           named_items(parameters, DataField::units_name, "p = hPa; rain = mm/h"))
      {
        const auto found = std::find(names.begin(), names.end(), item.name);
        if (found == names.end())
          parameters.reject(DataField::units_name, "but no field is named " + in_quotes(item.name) +
                                                       ". Write one of " + join(names) + ".");
        units[found - names.begin()] = item.value;
      }
      return units;
    }

    bool has_dates(const DataField &field)
    {
      return field.timeline && field.timeline->has_dates();
    }
  } // namespace

  void DataFields::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, FieldSource::parameter, ParameterType::text(),
                  "none, or items name = path:variable, with semicolons between them. Any formula "
                  "may use these NetCDF variables, in SI units and linear in time. An item may end "
                  "in else and a number: its value in gaps and outside a regional grid.",
                  "none");
    declare_added(parameters, DataField::units_name, ParameterType::text(),
                  "none, or items name = unit, which win over the file's.", "none");
    declare_added(parameters, data_select_name, ParameterType::text(),
                  "As Case/File/Select, for the axes other than time. A choice of time makes the "
                  "fields steady.",
                  "");
    declare_added(parameters, data_period_name, ParameterType::duration(),
                  "The time after which the data repeats; 0 is off. It counts for the fields that "
                  "hold one such period.",
                  "0");
  }

  std::shared_ptr<DataFields> DataFields::open(Parameters &parameters, const double spacing,
                                               MemoryBudget &budget)
  {
    auto fields = ParameterStore::of(parameters).data_fields = std::make_shared<DataFields>();
    const std::vector<FieldSource> sources = field_sources(parameters);
    if (sources.empty())
      return fields;

    std::vector<std::filesystem::path> paths;
    for (const FieldSource &source : sources)
      if (std::count(paths.begin(), paths.end(), source.path) == 0)
        paths.emplace_back(source.path);
    GriddedFiles files(paths, {parameters,
                               FieldSource::parameter,
                               data_select_name,
                               0,
                               {},
                               &budget,
                               GridExtent::any,
                               "Give data on such a grid."});
    const auto units = stated_units(parameters, sources);
    const double period =
        is_stated(parameters, data_period_name) ? parameters.duration(data_period_name) : 0;
    for (std::size_t k = 0; k < sources.size(); ++k)
      fields->all.emplace_back(
          sources[k], files, std::find(paths.begin(), paths.end(), sources[k].path) - paths.begin(),
          units[k], period, spacing);
    files.finish();
    fields->require_use_of_period(parameters, period);

    // auto is the first date that all fields have. Those that repeat, or are of any year, have
    // most.
    std::array<std::string, 2> firsts;
    for (const DataField &field : fields->all)
      if (const auto date = has_dates(field) ? field.timeline->first_date() : std::nullopt)
      {
        std::string &own =
            firsts[field.timeline->repeats() || field.timeline->is_climatology() ? 1 : 0];
        own = std::max(own, date_text(*date));
      }
    const std::string &first = firsts[firsts[0].empty() ? 1 : 0];
    if (!first.empty() && parameters.is(start_date_name, "auto"))
      set_auto_value(parameters, start_date_name, first);
    fields->follow_start_date(parameters);
    return fields;
  }

  void DataFields::require_use_of_period(Parameters &parameters, const double period) const
  {
    const DataField *shortest = nullptr;
    for (const DataField &field : all)
      if (field.timeline && (period == 0 || field.timeline->repeats()))
        return;
      else if (field.timeline && (shortest == nullptr || field.timeline->natural_period() <
                                                             shortest->timeline->natural_period()))
        shortest = &field;
    if (shortest == nullptr)
      return set_aside(parameters, data_period_name, "no field has an axis of time");
    parameters.reject(
        data_period_name,
        "but no field holds one such period, from its first slice to its last. Cut the "
        "data to that, or write " +
            exact_duration_text(shortest->timeline->natural_period()) + " for " + shortest->name +
            ".");
  }

  void DataFields::follow_start_date(Parameters &parameters)
  {
    for (DataField &field : all)
      try
      {
        if (has_dates(field))
          field.timeline->count_from(read_start_date(parameters));
      }
      catch (const Complaint &complaint)
      {
        field.reject(complaint.what());
      }
  }

  void DataFields::survey(Parameters &parameters, const double end_time,
                          const DataField::Report &report) const
  {
    require_time(end_time);
    for (const DataField &field : all)
      if (field.use == DataField::Use::none)
        report("warning: no formula uses the field " + field.name + " of " +
               FieldSource::parameter + ".");
      else if (const std::string digest =
                   field.survey(field.use == DataField::Use::throughout ? end_time : 0, report);
               field.is_in_initial_state)
        ParameterStore::of(parameters).digests["field " + field.name] = digest;
    if (std::any_of(all.begin(), all.end(), has_dates))
      report("The run starts at " + date_text(read_start_date(parameters)) + ".");
  }

  void DataFields::require_time(const double time, const std::string &why) const
  {
    for (const DataField &field : all)
      if (field.use == DataField::Use::throughout)
        field.require_time(time, why);
  }

  void DataFields::require_start() const
  {
    for (const DataField &field : all)
      if (field.use != DataField::Use::none)
        field.require_time(0, has_dates(field) ? "Or choose a later Time/Start date." : "");
  }

  double DataFields::next_slice_after(const double time) const
  {
    double next = HUGE_VAL;
    for (const DataField &field : all)
      if (field.timeline && field.use == DataField::Use::throughout)
        next = std::min(next, field.timeline->next_after(time));
    return next;
  }

  double DataFields::end_of_step(const double time, const double until) const
  {
    // A slice that only rounding puts before the end would leave a sliver of a step.
    const double next = next_slice_after(time), end = next < until * (1 - 1e-12) ? next : until;
    require_time(time);
    require_time(end);
    return end;
  }
} // namespace rkdleg::internal
