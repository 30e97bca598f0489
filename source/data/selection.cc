#include "data/selection.h"
#include "base/text.h"
#include "base/units.h"

#include <algorithm>

namespace rkdleg::internal
{
  namespace
  {
    void add_once(std::vector<std::string> &list, const std::string &item)
    {
      if (std::count(list.begin(), list.end(), item) == 0)
        list.push_back(item);
    }
  } // namespace

  Selection::Selection(const std::string &text)
  {
    for (const std::string &item : split(text, ','))
    {
      const std::vector<std::string> sides = split(item, '=');
      const std::string word = sides.empty() ? "" : folded(sides[0]);
      const auto is_same = [&](const Choice &choice) { return choice.dimension == word; };
      if (sides.size() == 1 && (word == "first" || word == "last") && fallback.empty())
        fallback = word;
      else if (sides.size() == 2 && !word.empty() && !sides[1].empty() &&
               std::none_of(choices.begin(), choices.end(), is_same))
        choices.push_back({word, sides[1]});
      else if (!sides.empty())
        throw Complaint(
            "in which " + in_quotes(item) +
            " is not understood. Name each dimension once, with a decimal point in numbers, as in "
            R"("level=500 hPa, time=2023-01-15T12:00", "time=[2]" or "time=last".)");
    }
  }

  std::size_t Selection::pick(const SliceAxis &axis)
  {
    add_once(offers, axis.offer());
    Choice *chosen = nullptr;
    for (const std::string &name : axis.names)
      for (Choice &choice : choices)
        if (chosen == nullptr && choice.dimension == folded(name))
          chosen = &choice;

    if (chosen != nullptr)
      chosen->is_used = true;
    else if (axis.length > 1 && fallback.empty())
    {
      add_once(open_offers, axis.offer());
      add_once(open_choices, axis.names[0] + "=[0]");
      return 0;
    }

    const std::string value = chosen != nullptr  ? chosen->value
                              : fallback.empty() ? "first"
                                                 : fallback;
    try
    {
      return axis.index_of(value);
    }
    catch (const Complaint &complaint)
    {
      add_once(failures, in_quotes(value) + " " + complaint.what() + ": " + axis.offer() +
                             (axis.length == 0 ? ". Give a file with data."
                                               : ". Write one of them, first or last."));
      return 0;
    }
  }

  bool Selection::names(const std::string &dimension) const
  {
    return std::any_of(choices.begin(), choices.end(),
                       [&](const Choice &choice) { return choice.dimension == folded(dimension); });
  }

  std::string Selection::problem() const
  {
    std::vector<std::string> sentences = failures;
    if (!open_offers.empty())
      sentences.push_back("there is more to select: " + join(open_offers, "; ") + ". Add " +
                          in_quotes(join(open_choices)) + ", say.");
    for (const Choice &choice : choices)
      if (!choice.is_used && !open_offers.empty())
        sentences.back() += " None of them is named " + in_quotes(choice.dimension) + ".";
    return sentences.empty() ? "" : "but " + join(sentences, " Also, ");
  }

  void Selection::require_all_used() const
  {
    std::vector<std::string> unused;
    for (const Choice &choice : choices)
      if (!choice.is_used)
        unused.push_back(in_quotes(choice.dimension));
    if (!unused.empty())
      throw Complaint("but the variables have no further dimension " + join(unused, " or ") +
                      ". Leave it out" + (offers.empty() ? "." : ": " + join(offers, "; ") + "."));
  }
} // namespace rkdleg::internal
