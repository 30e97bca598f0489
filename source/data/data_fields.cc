#include "data/data_fields.h"
#include "base/text.h"
#include "base/units.h"
#include "data/array_field.h"
#include "data/file_field.h"
#include "data/start_date.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::internal
{
  namespace
  {
    constexpr const char *data_select_name = "Data/Select", *data_period_name = "Data/Period";

    /// Those that Data/Units states for one of the fields with these names.
    std::optional<std::string> stated_units(const Parameters &parameters,
                                            const std::vector<std::string> &names,
                                            const std::string &name)
    {
      std::optional<std::string> units;
      for (const NamedItem &item :
           named_items(parameters, DataField::units_name, "p = hPa; rain = mm/h"))
        if (item.name == name)
          units = item.value;
        else if (std::count(names.begin(), names.end(), item.name) == 0)
          parameters.reject(DataField::units_name, "but no field is named " + in_quotes(item.name) +
                                                       ". Write one of " + join(names) + ".");
      return units;
    }

    double read_period(const Parameters &parameters)
    {
      return is_stated(parameters, data_period_name) ? parameters.duration(data_period_name) : 0;
    }

    bool has_dates(const std::shared_ptr<DataField> &field)
    {
      return field->timeline && field->timeline->has_dates();
    }
  } // namespace

  void DataFields::declare_parameters(Parameters &parameters)
  {
    declare_added(parameters, FieldSource::parameter, ParameterType::text(),
                  "none, or items name = path:variable, with semicolons between them. Any formula "
                  "may use these NetCDF variables, in SI units and linear in time. An item may end "
                  "in else and a number: its value in gaps and outside a regional grid. name = "
                  "number declares a field for a Model's set_data().",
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
    std::vector<std::string> names;
    for (const FieldSource &source : sources)
    {
      names.push_back(source.name);
      if (!source.constant && std::count(paths.begin(), paths.end(), source.path) == 0)
        paths.emplace_back(source.path);
    }
    GriddedFiles files(paths, {parameters,
                               FieldSource::parameter,
                               data_select_name,
                               0,
                               {},
                               &budget,
                               GridExtent::any,
                               "Give data on such a grid."});
    const double period = read_period(parameters);
    for (const FieldSource &source : sources)
      if (const auto units = stated_units(parameters, names, source.name); source.constant)
        fields->all.push_back(std::make_shared<ArrayField>(
            source.name, uniform_array(*source.constant, units.value_or("")), source.fallback,
            period, spacing,
            complaint_start(parameters, FieldSource::parameter) + "but " + source.name));
      else
        fields->all.push_back(std::make_shared<FileField>(
            source, files, std::find(paths.begin(), paths.end(), source.path) - paths.begin(),
            units, period, spacing));
    files.finish();
    if (std::none_of(sources.begin(), sources.end(),
                     [](const FieldSource &source) { return source.constant.has_value(); }))
      fields->require_use_of_period(parameters, period);

    // auto is the first date that all fields have. Those that repeat, or are of any year, have
    // most.
    std::array<std::string, 2> firsts;
    for (const std::shared_ptr<DataField> &field : fields->all)
      if (const auto date = has_dates(field) ? field->timeline->first_date() : std::nullopt)
      {
        std::string &own =
            firsts[field->timeline->repeats() || field->timeline->is_climatology() ? 1 : 0];
        own = std::max(own, date_text(*date));
      }
    const std::string &first = firsts[firsts[0].empty() ? 1 : 0];
    if (!first.empty() && parameters.is(start_date_name, "auto"))
      set_auto_value(parameters, start_date_name, first);
    fields->follow_start_date(parameters);
    return fields;
  }

  const DataField &DataFields::replace(Parameters &parameters, const std::string &name,
                                       GriddedArray array) const
  {
    std::vector<std::string> names(all.size());
    std::transform(all.begin(), all.end(), names.begin(), std::mem_fn(&DataField::name));
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      throw InputError(
          "Model::set_data: there is no field " + in_quotes(name) + ". " +
          (all.empty() ? "Declare it" : "Choose from " + join(names) + ", or declare it") +
          " with " + in_quotes(name + " = 0") + " in " + FieldSource::parameter + ".");
    if (array.units.empty())
      array.units = stated_units(parameters, names, name).value_or("");

    const auto fields = std::make_shared<DataFields>(*this);
    std::shared_ptr<DataField> &own = fields->all[found - names.begin()];
    const double period = read_period(parameters);
    own = std::make_shared<ArrayField>(name, array, own->fallback, period, own->spacing,
                                       "The array for " + name);
    if (own->timeline)
      fields->require_use_of_period(parameters, period);
    ParameterStore &store = ParameterStore::of(parameters);
    store.data_fields = fields;
    store.digests[array_label + name] = own->survey(0, [](const std::string &) {});
    return *own;
  }

  bool DataFields::is_in_initial_state(const std::string &name) const
  {
    return std::any_of(all.begin(), all.end(),
                       [&](const std::shared_ptr<DataField> &field)
                       { return field->name == name && field->is_in_initial_state; });
  }

  void DataFields::require_use_of_period(Parameters &parameters, const double period) const
  {
    const DataField *shortest = nullptr;
    for (const std::shared_ptr<DataField> &field : all)
      if (field->timeline && (period == 0 || field->timeline->repeats()))
        return;
      else if (field->timeline && (shortest == nullptr || field->timeline->natural_period() <
                                                              shortest->timeline->natural_period()))
        shortest = field.get();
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
    for (const std::shared_ptr<DataField> &field : all)
      try
      {
        if (has_dates(field))
          field->timeline->count_from(read_start_date(parameters));
      }
      catch (const Complaint &complaint)
      {
        field->reject(complaint.what());
      }
  }

  void DataFields::survey(Parameters &parameters, const double end_time,
                          const DataField::Report &report) const
  {
    require_time(end_time);
    for (const std::shared_ptr<DataField> &field : all)
      if (field->use == DataField::Use::none)
        report("warning: no formula uses the field " + field->name + " of " +
               FieldSource::parameter + ".");
      else if (const std::string digest =
                   field->survey(field->use == DataField::Use::throughout ? end_time : 0, report);
               field->is_in_initial_state)
        ParameterStore::of(parameters).digests["field " + field->name] = digest;
    if (std::any_of(all.begin(), all.end(), has_dates))
      report("The run starts at " + date_text(read_start_date(parameters)) + ".");
  }

  void DataFields::require_time(const double time, const std::string &why) const
  {
    for (const std::shared_ptr<DataField> &field : all)
      if (field->use == DataField::Use::throughout)
        field->require_time(time, why);
  }

  void DataFields::require_start() const
  {
    for (const std::shared_ptr<DataField> &field : all)
      if (field->use != DataField::Use::none)
        field->require_time(0, has_dates(field) ? "Or choose a later Time/Start date." : "");
  }

  double DataFields::next_slice_after(const double time) const
  {
    double next = HUGE_VAL;
    for (const std::shared_ptr<DataField> &field : all)
      if (field->timeline && field->use == DataField::Use::throughout)
        next = std::min(next, field->timeline->next_after(time));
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
