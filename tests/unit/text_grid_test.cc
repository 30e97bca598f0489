#include "../message_of.h"
#include "base/units.h"
#include "data/text_grid.h"

#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

namespace rkdleg::tests::text_grid
{
  using namespace internal;

  /// The first centre, the cell's size, and then the values, with 77 for a gap.
  std::vector<double> numbers_of(const std::string &text)
  {
    std::istringstream stream(text);
    EXPECT_TRUE(is_text_grid(stream)) << text;
    TextGrid grid(stream);
    std::vector<double> numbers = {grid.west, grid.south, grid.dx, grid.dy};
    grid.read(
        [&](std::size_t, const std::vector<double> &row)
        {
          for (const double value : row)
            numbers.push_back(std::isnan(value) ? 77 : value);
        });
    return numbers;
  }

  const std::string header = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner -1\ncellsize 0.5\n",
                    clean = header + "NODATA_value -9999\n1 2.5 -3\n40 -9999 6\n";

  TEST(TextGrid, AllSpellingsGiveTheSameGrid)
  {
    const std::string windows =
                          "\xef\xbb\xbfNCOLS\t3\r\nNROWS\t2\r\nXLLCENTER\t10.25\r\n"
                          "YLLCENTER\t-.75\r\nCELLSIZE\t.5\r\nNODATA_VALUE\t-3.4028235e+38\r\n"
                          "1\t2.5\t-3\r\n40\t-3.40282346638529e+38\t6\r\n",
                      fortran =
                          " 3 mx\n 2 my\n 1.025D+01 xlower\n -7.5d-1 ylower (in 2010)\n"
                          " 0.5 0.5 dx, dy\n 9 nodata_value\n+1.\n0.25D+01\n-3E0\n40\n9.0\n6\n";
    std::string utf16 = "\xff\xfe";
    for (const char letter : clean)
      utf16 += {letter, '\0'};
    for (const std::string &text : std::vector<std::string>{
             clean, utf16, header + "1 2.5 -3 40\nnan\n6",
             header + "1,2.5,-3,\n40, null, 6\n\n \n\x1a", windows,
             "# bay\r\rnrows 2\rncols 3\rxll 10.25\ryll -.75\rdx .5\rdy .5\r1 2.5 -3\r40 NaN 6\r",
             "ncols 3\nnrows 2\nxllcorner 10\nyllcorner -1\ncellsize 0,5\n1 2,5 -3\n40 nan 6\n",
             fortran})
      EXPECT_EQ(numbers_of(text),
                (std::vector<double>{10.25, -0.75, 0.5, 0.5, 1, 2.5, -3, 40, 77, 6}))
          << text;
  }

  TEST(TextGrid, ACellMayHaveTwoSizes)
  {
    for (const std::string size : {"2 4 cellsize", "cellsize 2 4", "dx 2\ndy 4"})
      EXPECT_EQ(numbers_of("2 ncols\n2 nrows\n0 xllcorner\n0 yllcorner\n" + size + "\n1 2 3 4"),
                (std::vector<double>{1, 2, 2, 4, 1, 2, 3, 4}));
  }

  TEST(TextGrid, WhatIsWrongIsNamed)
  {
    for (const auto &[text, words] : std::vector<std::pair<std::string, std::string>>{
             {header + "1 2 3\n4 5",
              "cut short: it has 5 values, and its header promises 3 x 2 = 6"},
             {header + "1 2 3\n4 5 1,234", "too many values: it has 7"},
             {header + "1 2 3\r\n4 **** 6", "\"****\" in line 7"},
             {"ncols 1e9\nnrows 1e9" + clean.substr(15), "cut short: it has 6 values"},
             {"ncols 2.5" + clean.substr(7), "has ncols 2.5"},
             {"ncols" + clean.substr(7), "0 numbers for ncols in line 1"},
             {clean.substr(8), "has no ncols"},
             {"nrows 2\n" + clean, "a second nrows in line 3"},
             {"xlower 2\n" + clean, "both xllcenter and xllcorner"},
             {"dy -1\n" + clean, "has dy -1"}})
    {
      const std::string message = message_of<Complaint>([&grid = text] { numbers_of(grid); });
      EXPECT_NE(message.find(words), std::string::npos) << message;
    }
  }

  TEST(TextGrid, OtherTextIsNoGrid)
  {
    for (const char *const text :
         {"", "\n\n", "lon,lat,z\n0,0,1\n", "1 2 3\nncols 3\n", "CDF\1 ncols 3"})
    {
      std::istringstream stream(text);
      EXPECT_FALSE(is_text_grid(stream)) << text;
    }
  }
} // namespace rkdleg::tests::text_grid
