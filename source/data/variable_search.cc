#include "data/variable_search.h"
#include "base/text.h"

#include <algorithm>
#include <functional>

namespace rkdleg::internal
{
  namespace
  {
    /// Unless there are matches already, takes the variables whose word is among the words.
    template <typename WordOf>
    void look_for(const std::vector<std::string> &words, const WordOf &word_of,
                  const std::vector<FileVariable> &variables, std::vector<FileVariable> &matches)
    {
      if (matches.empty())
        std::copy_if(variables.begin(), variables.end(), std::back_inserter(matches),
                     [&](const FileVariable &variable)
                     { return std::count(words.begin(), words.end(), word_of(variable)) > 0; });
    }

    std::string folded_name(const FileVariable &variable)
    {
      return folded(variable.name());
    }
  } // namespace

  bool is_own_output(const FileVariable &variable)
  {
    // Tools keep a variable's attributes even where they drop the file's.
    return !variable.file->text(NetcdfFile::global, "rkdleg_parameters").empty() ||
           variable.file->text(NetcdfFile::global, "source").rfind("rkdleg", 0) == 0 ||
           (variable.name() == "bottom" && variable.text("long_name") == "height of the bottom");
  }

  std::vector<FileVariable> variables_for(const Quantity &quantity,
                                          const std::vector<FileVariable> &variables)
  {
    if (variables.size() == 1 && quantity.takes_only_variable)
      return {variables[0]};
    const auto standard_name = [](const FileVariable &variable)
    { return variable.text("standard_name"); };
    const auto long_name = [](const FileVariable &variable)
    { return folded(variable.text("long_name")); };
    std::vector<FileVariable> matches;
    look_for(quantity.standard_names, standard_name, variables, matches);
    look_for(quantity.usual_names, folded_name, variables, matches);
    look_for(quantity.further_names, standard_name, variables, matches);
    look_for(quantity.further_names, folded_name, variables, matches);
    look_for(quantity.further_names, long_name, variables, matches);
    return matches;
  }

  std::vector<FileVariable> variables_named(const std::string &name,
                                            const std::vector<FileVariable> &variables)
  {
    std::vector<FileVariable> matches;
    look_for({name}, std::mem_fn(&FileVariable::name), variables, matches);
    look_for({folded(name)}, folded_name, variables, matches);
    return matches;
  }
} // namespace rkdleg::internal
