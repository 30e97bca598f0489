// Any text is either refused as a file of subfaults, or gives subfaults that Okada's formulas can
// take, and the same ones come back from a clean table of them.
// Sources: base/text.cc base/units.cc input/text_file.cc data/subfault_*.cc cases/fault.cc
#include "base/text.h"
#include "base/units.h"
#include "cases/fault.h"
#include "data/subfault_file.h"
#include "require.h"

namespace rkdleg::fuzz::subfaults
{
  using namespace internal;

  std::string table_of(const SlipModel &model)
  {
    std::string table = "lon (rad),lat (rad),depth (m),length (m),width (m),strike (rad),dip (rad),"
                        "rake (rad),slip (m)\n";
    for (const Subfault &s : model.subfaults)
    {
      require(std::isfinite(Fault(s.depth, s.length, s.width, s.slip, s.strike, s.dip, s.rake)
                                .uplift(1234, -567)),
              "a subfault has an uplift");
      std::vector<std::string> cells;
      for (const double value :
           {s.longitude, s.latitude, s.depth, s.length, s.width, s.strike, s.dip, s.rake, s.slip})
        cells.push_back(exact_text(value));
      table += join(cells, ",") + '\n';
    }
    return table;
  }

  void check(const std::string &bytes)
  {
    const bool is_known = holds_subfaults(bytes);
    SlipModel model;
    try
    {
      model = read_slip_model(bytes, true);
    }
    catch (const Complaint &complaint)
    {
      require(is_utf8(complaint.what()), "the message can be printed");
      return;
    }
    require(is_known && !model.subfaults.empty(), "what is read is known, and has subfaults");
    require(!model.moment || (*model.moment > 0 && std::isfinite(*model.moment)),
            "a moment is one");
    const std::string table = table_of(model);
    require(table_of(read_slip_model(table, true)) == table, "the subfaults come back");
  }
} // namespace rkdleg::fuzz::subfaults

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  rkdleg::fuzz::subfaults::check({data, data + size});
  return 0;
}
