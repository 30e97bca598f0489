#include "io/identity.h"
#include "adaptation/focus.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/random_band.h"
#include "data/data_fields.h"
#include "data/start_date.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"

#include <algorithm>
#include <set>

namespace rkdleg::internal
{
  namespace
  {
    /// The parameters that a resumed run must keep, by how their names start. Those of the output
    /// shape files to which it appends.
    const std::vector<std::string> fixed = {"Case/",
                                            "Topography/",
                                            "Planet/",
                                            "Mesh/",
                                            "Adaptation/Levels",
                                            "Adaptation/Sea level",
                                            "Discretization/Limiter",
                                            "Discretization/Method",
                                            "Discretization/Degree",
                                            "Discretization/Space",
                                            "Discretization/Form",
                                            start_date_name,
                                            "Output/Fields",
                                            "Output/Grid spacing"};

    /// These too, if they are the library's. A checkpoint that lacks them has no tracers.
    const std::string names_of_tracers = "Tracers/Names", initial_tracers = "Tracers/Initial";

    /// These may change, and are kept only so that a resumed run knows what they were.
    const std::string name_of_limiter = "Discretization/Limiter",
                      name_of_filter = "Discretization/Filter", name_of_boxes = "Adaptation/Boxes",
                      name_of_indicator = "Adaptation/Indicator",
                      name_of_local_steps = "Time/Local steps",
                      name_of_stirring = RandomBand::of_stirring + std::string("Seed");
    const std::set<std::string> merely_noted = {name_of_limiter,     name_of_filter,
                                                name_of_boxes,       name_of_indicator,
                                                name_of_local_steps, name_of_stirring};

    /// It only stands for Mesh/Cells per edge, unless it is a user's own.
    const std::string mesh_spacing = "Mesh/Spacing";

    /// No section has these names. The second marks the end and the probes that a focus has served.
    const std::string data_mark = "(data) ", focus_mark = "(focus) ";
    const std::string name_of_end = "Time/End time", name_of_probes = "Output/Probes";

    /// Of a list of absolute paths.
    std::string file_names_in(const std::string &paths)
    {
      const std::size_t end = paths.find(", /");
      const std::string first = std::filesystem::path(paths.substr(0, end)).filename();
      return end == std::string::npos ? first : first + "," + file_names_in(paths.substr(end + 2));
    }

    /// So that "6.37122e6" equals "6371220", and a data file may move with its project.
    std::string canonical(const std::string &value)
    {
      try
      {
        return exact_text(parse_number(value));
      }
      catch (const Complaint &)
      {
        if (const auto written = parse_date(value))
          return exact_text(seconds_of(written->date, Calendar::gregorian) - written->zone);
        std::string text = value.rfind('/', 0) == 0 ? file_names_in(value) : folded(value);
        text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
        return text;
      }
    }

    /// The same for the value of any parameter. Formulas tell tracers' names by their letter case.
    std::string canonical(const std::string &name, const std::string &value)
    {
      if (name != names_of_tracers && name != initial_tracers)
        return canonical(value);
      if (folded(value) == "none" || folded(value) == "auto")
        return "";
      std::string text;
      for (const std::string &item : split(value, name == names_of_tracers ? ',' : ';'))
        if (!item.empty())
          text += (name == names_of_tracers ? item : canonical(item)) + ';';
      return text;
    }

    /// The waves that a focus has dropped are lost, even if the run goes on without it.
    void require_same_focus(const Parameters &parameters, const Identity &stored)
    {
      const auto end = stored.find(focus_mark + name_of_end),
                 probes = stored.find(focus_mark + name_of_probes);
      if (end == stored.end() || probes == stored.end())
        return;
      const auto refuse = [&](const std::string &name, const std::string &served)
      {
        parameters.reject(name, "but " + std::string(Focus::name) +
                                    " has kept only the waves that reach " + served +
                                    ". Keep to that, or start afresh with --overwrite.");
      };
      if (const double last = std::strtod(end->second.c_str(), nullptr);
          parameters.duration(name_of_end) > last)
        refuse(name_of_end, "the probes within " + duration_text(last));
      std::set<std::string> known;
      for (const std::string &probe : split(probes->second, ';'))
        known.insert(canonical(probe));
      for (const std::string &probe : split(parameters.text(name_of_probes), ';'))
        if (!probe.empty() && known.count(canonical(probe)) == 0)
          refuse(name_of_probes, in_quotes(probes->second));
    }
  } // namespace

  Identity identity_of(const Parameters &parameters)
  {
    Identity values;
    for (const std::string &name : parameters.names_in_use())
      for (const std::string &start : fixed)
        if (name.rfind(start, 0) == 0)
        {
          // JSON cannot hold a directory's name that is not UTF-8.
          std::vector<std::string> parts = split(parameters.text(name), '/');
          std::transform(parts.begin(), parts.end(), parts.begin(), as_utf8);
          values[name] = is_utf8(parameters.text(name)) ? parameters.text(name) : join(parts, "/");
        }
    if (is_the_librarys(parameters, mesh_spacing))
      values.erase(mesh_spacing);
    values[name_of_indicator] = parameters.text(name_of_indicator);
    for (const std::string &name :
         {names_of_tracers, initial_tracers, name_of_filter, name_of_boxes, name_of_local_steps})
      if (is_the_librarys(parameters, name))
        values[name] = parameters.text(name);
    if (RandomBand::is_used(parameters, RandomBand::of_stirring))
      values[name_of_stirring] = parameters.text(name_of_stirring);
    // Arrivals before and after a change of this would mean different things.
    if (const std::string name = arrival_height_parameter;
        is_the_librarys(parameters, name) && ParameterStore::of(parameters).at(name).was_read)
      values[name] = parameters.text(name);
    if (Focus::is_on(parameters))
    {
      values[focus_mark + name_of_end] = exact_text(parameters.duration(name_of_end));
      values[focus_mark + name_of_probes] = parameters.text(name_of_probes);
    }
    for (const auto &[label, digest] : ParameterStore::of(parameters).digests)
      values[data_mark + label] = digest;
    return values;
  }

  Identity continued(Identity now, const Identity &stored)
  {
    for (const auto &[name, value] : stored)
      if (now.count(name) == 0 || name.rfind(data_mark, 0) == 0)
        now[name] = value;
    return now;
  }

  std::string change_of_data(const Parameters &parameters, const Identity &stored)
  {
    std::vector<std::string> changes;
    for (const auto &[label, digest] : ParameterStore::of(parameters).digests)
      if (const auto old = stored.find(data_mark + label);
          old != stored.end() && old->second != digest)
        changes.push_back("the " + label + " was " + old->second);
    return changes.empty()
               ? ""
               : "the data has changed since the run began: " + join(changes, "; ") +
                     ". The run goes on from its checkpoint, and only newly refined cells take "
                     "their bottom from the file. To use the new data, start afresh "
                     "with --overwrite.";
  }

  std::set<std::string> arrays_in(const Identity &stored)
  {
    const std::string mark = data_mark + DataFields::array_label;
    std::set<std::string> names;
    for (const auto &entry : stored)
      if (entry.first.rfind(mark, 0) == 0)
        names.insert(entry.first.substr(mark.size()));
    return names;
  }

  std::string change_of_stirring(const Parameters &parameters, const Identity &stored)
  {
    const auto old = stored.find(name_of_stirring);
    if (old == stored.end() || !RandomBand::is_used(parameters, RandomBand::of_stirring) ||
        canonical(old->second) == canonical(parameters.text(name_of_stirring)))
      return "";
    return complaint_start(parameters, name_of_stirring) + "but the checkpoint has " +
           in_quotes(old->second) + ". From here on the stirring is another.";
  }

  void follow_choices(Parameters &parameters, const Identity &stored)
  {
    const auto is = [&](const std::string &name, const std::string &word)
    { return stored.count(name) > 0 && folded(stored.at(name)) == word; };
    const bool had_limiter = is("Discretization/Space", "nodal") && !is(name_of_limiter, "off");
    set_auto_value(parameters, name_of_limiter, had_limiter ? "on" : "off");
    set_auto_value(parameters, name_of_filter, is(name_of_filter, "on") ? "on" : "off");
    set_auto_value(parameters, name_of_local_steps,
                   is(name_of_local_steps, "on")     ? "on"
                   : is(name_of_local_steps, "auto") ? "auto"
                                                     : "off");
    for (const std::string name : {"Discretization/Degree", "Discretization/Space",
                                   "Adaptation/Sea level", "Adaptation/Boxes", "Output/Fields"})
      if (stored.count(name) > 0)
        set_auto_value(parameters, name, stored.at(name));

    for (const std::string &name : {RandomBand::of_case + std::string("Seed"), name_of_stirring})
      if (stored.count(name) > 0 && ParameterStore::of(parameters).find(name) != nullptr &&
          is_untouched(parameters, name))
        resolve_added(parameters, name, stored.at(name));

    // Data that has been replaced by what follows it must still count from the run's own start.
    if (const auto date = stored.find(start_date_name); date != stored.end())
    {
      set_auto_value(parameters, date->first, date->second);
      resolve_auto(parameters, date->first);
    }
  }

  bool asks_for_another_mesh(const Parameters &parameters, const Identity &stored)
  {
    // Earlier releases had no boxes, and did not note the indicator.
    const Identity now = identity_of(parameters);
    Identity before = stored;
    before.insert({{name_of_boxes, "none"}, *now.find(name_of_indicator)});
    const auto differs = [&](const std::string &name)
    { return now.count(name) > 0 && canonical(now.at(name)) != canonical(before.at(name)); };
    return differs(name_of_boxes) || differs(name_of_indicator);
  }

  void require_same_run(Parameters &parameters, const Identity &stored, const std::string &cure)
  {
    if (const std::string name = start_date_name; stored.count(name) > 0)
    {
      set_auto_value(parameters, name, stored.at(name));
      if (identity_of(parameters).count(name) > 0)
        resolve_auto(parameters, name);
    }

    require_same_focus(parameters, stored);
    Identity before = stored;
    before.insert({{names_of_tracers, "none"}, {initial_tracers, "none"}});
    before.insert({{"Case/Earthquake/File", "none"}, {"Case/Earthquake/Point", "top edge"}});
    const Identity now = identity_of(parameters);
    std::vector<std::string> names, others;
    for (const auto &[name, value] : now)
      if (const auto old = before.find(name);
          old != before.end() && name[0] != '(' && merely_noted.count(name) == 0 &&
          canonical(name, old->second) != canonical(name, value))
        // Other tracers bring other formulas and fields along, so their names come first.
        names.insert(name == names_of_tracers ? names.begin() : names.end(), name);
    for (std::size_t k = 1; k < names.size(); ++k)
      others.push_back(names[k] + " (" + in_quotes(now.at(names[k])) + " against " +
                       in_quotes(before.at(names[k])) + ")");
    if (!names.empty())
      parameters.reject(names[0],
                        "but the checkpoint has " + in_quotes(before.at(names[0])) + "." +
                            (others.empty() ? "" : " These differ too: " + join(others) + ".") +
                            " " + cure);
  }
} // namespace rkdleg::internal
