#include "cases/height_meaning.h"
#include "base/text.h"
#include "input/parameter_type.h"
#include "input/parameter_use.h"

namespace rkdleg::internal
{
  namespace
  {
    bool mentions(const std::string &text, const std::vector<std::string> &words)
    {
      return std::any_of(words.begin(), words.end(),
                         [&](const std::string &word)
                         { return folded(text).find(word) != std::string::npos; });
    }

    /// The words that people have given a variable, as against its standard name.
    std::string free_words(const FileVariable &variable)
    {
      return variable.name() + " " + variable.text("long_name") + " " +
             variable.text("description");
    }

    std::string direction_of(const FileVariable &variable)
    {
      return folded(variable.text("positive"));
    }

    /// Such as: z ("ocean depth").
    std::string with_its_label(const FileVariable &variable)
    {
      std::vector<std::string> labels;
      for (const char *const attribute : {"standard_name", "long_name"})
        if (!variable.text(attribute).empty())
          labels.push_back(in_quotes(variable.text(attribute)));
      if (!direction_of(variable).empty())
        labels.push_back("positive " + direction_of(variable));
      return variable.name() + (labels.empty() ? "" : " (" + join(labels) + ")");
    }

    bool is_marked_as_depth(const FileVariable &variable)
    {
      const std::string direction = direction_of(variable);
      return direction == "down" ||
             (direction != "up" && mentions(variable.text("standard_name"), {"depth"}));
    }

    /// Of a variable that is not marked as a depth.
    bool may_be_either(const FileVariable &variable)
    {
      return direction_of(variable) == "up" ? mentions(variable.text("standard_name"), {"depth"})
                                            : may_count_down(variable);
    }
  } // namespace

  bool may_count_down(const FileVariable &variable)
  {
    const std::string words = free_words(variable) + " " + variable.text("standard_name");
    return direction_of(variable) == "down" || mentions(words, {"depth", "below"}) ||
           (mentions(words, {"bathy"}) &&
            !mentions(words, {"elevation", "height", "topo", "relief", "altitude"}));
  }

  bool counts_down(const FileVariable &variable, const double mean, const CaseContext &context)
  {
    const std::string name = "Topography/Positive";
    const bool is_down = is_marked_as_depth(variable);

    // Depths are mostly positive. Under any name, values that are mostly negative are heights.
    if (!is_down && mean > 0 && may_be_either(variable))
      context.parameters.reject(
          name, "but " + with_its_label(variable) + " could be a depth or a height: its mean is " +
                    rounded_text(mean) + " m. Write down for a depth, or up for a height.");
    if (is_down && mean < 0)
      context.report("warning: " + with_its_label(variable) +
                     " is marked as a depth, but its mean is " + rounded_text(mean) +
                     " m, so most of the sphere is land. If it is a height, set " + name +
                     " to up.");
    return is_down;
  }

  bool region_counts_down(const ReliefFile &file, const double greatest,
                          const std::optional<bool> matches_as_depths, const CaseContext &context)
  {
    const std::string name = "Topography/Positive";
    const bool is_down = file.variable && is_marked_as_depth(*file.variable);

    // Depths that are nowhere positive would have no sea at all.
    if (!is_down && greatest > 0 && file.variable && may_be_either(*file.variable))
    {
      if (!matches_as_depths)
        context.parameters.reject(
            name, "but " + with_its_label(*file.variable) + " of " + file.path.filename().string() +
                      " could be a depth or a height. Write down for a depth, or up for a height, "
                      "in a list with a value for each file.");
      return *matches_as_depths;
    }
    if (matches_as_depths.value_or(is_down) != is_down)
      context.report("warning: " + file.words + " is taken as " + (is_down ? "depths" : "heights") +
                     ", but it matches the global relief with the other sign. Check its item of " +
                     name + ".");
    return is_down;
  }

  SurfaceIs meaning_of_surface(const DataSource &source, const double lowest, const bool has_bottom,
                               Parameters &parameters)
  {
    const std::string name = "Case/File/Surface is";
    const std::vector<std::string> options = {"surface", "depth", "anomaly"};
    if (is_stated(parameters, name))
      return static_cast<SurfaceIs>(
          std::find(options.begin(), options.end(), parameters.choice(name)) - options.begin());

    const FileVariable variable = source.variable();
    const std::string standard = variable.text("standard_name"), words = free_words(variable);
    const auto refuse = [&](const std::string &doubt)
    {
      parameters.reject(name,
                        "but " + with_its_label(variable) + " " + doubt +
                            ". Write surface, depth for the thickness of the layer, or anomaly "
                            "for a departure from Case/File/Mean surface.");
    };

    const std::vector<std::string> depths = {"depth",          "thick",          "water column",
                                             "above topo",     "above the topo", "above orog",
                                             "above the orog", "above bottom",   "above the bottom",
                                             "above bed",      "above the bed"};
    const bool has_mean = is_changed(parameters, "Case/File/Mean surface");
    const bool is_sea_level = standard.rfind("sea_surface_height", 0) == 0 ||
                              find_option(variable.name(), {"eta", "ssh", "zos", "sla"});
    const bool is_departure =
        mentions(standard + " " + words,
                 {"anomal", "perturbation", "deviation", "departure", "displacement"});
    const bool is_depth =
        mentions(standard + " " + words, depths) || direction_of(variable) == "down";
    const bool is_height = mentions(standard, {"geopotential", "height", "altitude"}) ||
                           mentions(words, {"free surface", "free-surface", "surface height",
                                            "elevation", "plus", "+"});

    SurfaceIs meaning = SurfaceIs::surface;
    if (is_departure && is_depth && has_bottom)
      refuse("is a departure of the depth, whose mean is not known");
    else if (has_mean && (is_departure || (is_sea_level && lowest <= 0)))
      meaning = SurfaceIs::anomaly;
    else if (is_departure && !(is_sea_level && has_bottom))
      refuse("seems to be an anomaly, and Mean surface is at its default");
    else if (lowest <= 0 && !has_bottom && !is_depth)
      refuse("falls to " + rounded_text(lowest) + " m, and so lies below the flat bottom at 0");
    else if (is_depth && is_height && has_bottom && !mentions(standard, depths))
      refuse("could be the surface or the depth");
    else if (is_depth)
      meaning = SurfaceIs::depth;
    resolve_added(parameters, name, options[static_cast<std::size_t>(meaning)]);
    return meaning;
  }
} // namespace rkdleg::internal
