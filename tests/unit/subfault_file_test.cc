#include "base/units.h"
#include "data/subfault_file.h"
#include "support.h"

namespace rkdleg::internal::subfault_file_test
{
  /// The last column has a fixed number of decimals, as in all published files.
  std::string rows(const unsigned int count, const char *const format, Random &random)
  {
    std::string text;
    for (unsigned int k = 0; k < count; ++k)
    {
      std::array<char, 100> line = {};
      std::snprintf(line.data(), line.size(), format, random(-1, 1), random(20, 21), random(1, 9));
      text += line.data();
    }
    return text;
  }

  TEST(SubfaultFile, IsRefusedWhereverItIsCut)
  {
    Random random;
    std::string fsp = "% FINITE-SOURCE RUPTURE MODEL\n% Mech : RAKE = 90\n% Invs : Dx = 10 km Dz = "
                      "5 km Nsg = 2\n",
                param = "#Total number of fault_segments= 2\n";
    for (const std::string number : {"1", "2"})
    {
      fsp += "% SEGMENT # " + number + ": STRIKE = 5 deg DIP = 20 deg\n% Nsbfs = 12 subfaults\n" +
             "% LAT LON X==EW Y==NS Z SLIP\n" + rows(12, "%.4f %.4f 0 0 10 %.3f\n", random);
      param += "#Fault_segment = " + number + " nx= 4 Dx= 10km ny= 3 Dy= 5km\n" +
               "#Lat. Lon. depth slip rake strike dip mo\n" +
               rows(12, "%.4f %.4f 10 300 90 5 20 %.3fe+25\n", random);
    }
    for (const std::string &text : {fsp, param})
    {
      for (const std::size_t size : {text.size(), text.size() - 1})
        EXPECT_EQ(read_slip_model(text.substr(0, size), true).subfaults.size(), 24U);
      for (std::size_t size = 0; size + 1 < text.size(); ++size)
        ASSERT_THROW(read_slip_model(text.substr(0, size), true), Complaint)
            << text.substr(0, size);
    }
  }
} // namespace rkdleg::internal::subfault_file_test
