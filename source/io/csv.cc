#include "io/csv.h"
#include "base/text.h"
#include "io/file.h"

#include <algorithm>
#include <cmath>

#include <fcntl.h>

namespace rkdleg::internal
{
  namespace
  {
    /// It is empty if the file is, or if there is none.
    std::vector<std::string> csv_header_of(const std::filesystem::path &path)
    {
      if (!std::filesystem::exists(path))
        return {};
      const File file(path, O_RDONLY);
      std::string text;
      while (text.size() < file.size() && text.find('\n') == std::string::npos)
      {
        text.resize(std::min(2 * text.size() + 1024, file.size()));
        file.read_at(0, text.data(), text.size());
      }
      return split(text.substr(0, text.find('\n')), ',');
    }

    /// Gives the file this header, which has `count` more columns at its end.
    void widen_csv(const std::filesystem::path &path, const std::vector<std::string> &header,
                   const std::size_t count)
    {
      const std::vector<std::string> lines = split(read_file(path), '\n');
      std::string text = join(header, ",") + '\n';
      for (std::size_t k = 1; k < lines.size(); ++k)
        if (!lines[k].empty())
          text += lines[k] + std::string(count, ',') + '\n';
      replace_file(path, text);
    }
  } // namespace

  void append_csv(const std::filesystem::path &path, const std::vector<std::string> &header,
                  const std::vector<std::vector<double>> &rows)
  {
    File file(path, O_WRONLY | O_CREAT);
    std::string text = file.size() == 0 ? join(header, ",") + '\n' : "";
    for (const std::vector<double> &row : rows)
      for (std::size_t i = 0; i < row.size(); ++i)
        text += (std::isnan(row[i]) ? "" : exact_text(row[i])) + (i + 1 < row.size() ? ',' : '\n');
    file.append(text);
    file.close();
  }

  void append_named_row(const std::filesystem::path &path, const NamedRow &row)
  {
    std::vector<std::string> header = csv_header_of(path);
    const std::size_t n_old = header.size();
    std::vector<double> values(n_old, std::nan(""));
    for (const auto &[name, value] : row)
      if (const auto column = std::find(header.begin(), header.end(), name); column != header.end())
        values[column - header.begin()] = value;
      else
      {
        header.push_back(name);
        values.push_back(value);
      }
    if (n_old > 0 && header.size() > n_old)
      widen_csv(path, header, header.size() - n_old);
    append_csv(path, header, {values});
  }

  void each_csv_row(const std::filesystem::path &path, const std::size_t count,
                    const std::function<void(const std::vector<double> &)> &visit)
  {
    if (!std::filesystem::exists(path))
      return;
    const std::string text = read_file(path);
    std::vector<double> row;
    for (std::size_t end = text.find('\n'); end != std::string::npos;
         end = text.find('\n', end + 1))
    {
      row.clear();
      for (const char *next = &text[end];
           row.size() < count && *next == (row.empty() ? '\n' : ',');)
      {
        char *rest = nullptr;
        row.push_back(std::strtod(next + 1, &rest));
        next = rest;
      }
      if (row.size() == count)
        visit(row);
    }
  }

  void rewind_csv(const std::filesystem::path &path, const double time)
  {
    if (!std::filesystem::exists(path))
      return;
    const std::string text = read_file(path);
    std::size_t kept = 0;
    for (std::size_t end = text.find('\n'); end != std::string::npos; end = text.find('\n', kept))
    {
      if (kept > 0 && std::strtod(&text[kept], nullptr) > time)
        break;
      kept = end + 1;
    }
    File file(path, O_WRONLY);
    file.truncate(kept);
    file.close();
  }
} // namespace rkdleg::internal
