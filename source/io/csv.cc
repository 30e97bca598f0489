#include "io/csv.h"
#include "base/text.h"
#include "io/file.h"

#include <cmath>

#include <fcntl.h>

namespace rkdleg::internal
{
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
