#include "../message_of.h"
#include "../parameters_with.h"
#include "base/memory_budget.h"
#include "cases/topography.h"

#include <rkdleg/base/errors.h>

#include <gtest/gtest.h>
#include <netcdf.h>

#include <unistd.h>

namespace rkdleg::tests::topography
{
  using namespace internal;

  /// A sparse global file of 72 million zeros, with single points that no overview holds.
  class HugeRelief : public testing::Test
  {
  protected:
    static constexpr std::size_t n_columns = 12000, n_rows = 6001;

    void SetUp() override
    {
      NetcdfFile file(path, NetcdfFile::Mode::create);
      const int rows = file.add_dimension("lat", n_rows),
                columns = file.add_dimension("lon", n_columns),
                lat = file.add_variable("lat", NC_DOUBLE, {rows}, {}),
                lon = file.add_variable("lon", NC_DOUBLE, {columns}, {}),
                z = file.add_variable("z", NC_SHORT, {rows, columns},
                                      {{"units", "dm"}, {"positive", "down"}});
      file.set(z, "missing_value", 12345);
      file.end_definitions();
      std::vector<double> angles(n_columns);
      for (std::size_t k = 0; k < n_columns; ++k)
        angles[k] = 0.03 * k - 180;
      file.write(lon, {0}, {n_columns}, angles.data());
      file.write(lat, {0}, {n_rows}, &angles[3000]);
      for (const auto &[column, value] : {std::pair(0UL, 1600.), {2000, 12345}, {4000, -9999}})
        file.write(z, {3000, column}, {1, 1}, &value);
      file.close();
    }

    void TearDown() override { std::filesystem::remove(path); }

    Topography open(const std::string &others = "")
    {
      parameters = defaults_with({{"Topography/File", path.string() + others},
                                  {"Topography/Floor", "none"},
                                  {"Topography/Scale", "2"}});
      return Topography({parameters, {}, 1e-5, [](const std::string &) {}, &budget, false});
    }

    const std::filesystem::path path =
        testing::TempDir() + "huge_relief_" + std::to_string(getpid()) + ".nc";
    Parameters parameters;
    MemoryBudget budget;
  };

  TEST_F(HugeRelief, ItsDetailIsReadOnDemand)
  {
    const Topography ground = open();
    // Halfway between two points, the cubic gives each the weight 9/16.
    EXPECT_NEAR(ground.averaged({179.985 * degree, 0}, 1e-8), -2 * 160 * 9. / 16, 1e-6);
    EXPECT_EQ(ground.averaged({pi, 0}, 0.1), 0);
    EXPECT_TRUE(budget.kept > 128e6 && budget.kept < 300e6) << budget.kept;

    std::filesystem::resize_file(path, 1000000);
    const std::string message = message_of<RunError>([&] { ground.averaged({1, 1}, 1e-8); });
    EXPECT_NE(message.find(path.string() + " has changed its size"), std::string::npos) << message;
  }

  TEST_F(HugeRelief, AGapInATileIsNeverAHeight)
  {
    const Topography ground = open();
    for (const int east : {240, 300})
      for (const double width : {1e-8, 1e-3})
      {
        const std::string message = message_of<InputError>(
            [&] {
              ground.averaged({east * degree, 0}, width);
            });
        EXPECT_NE(message.find("missing value at " + std::to_string(east) + " E, 0 N"),
                  std::string::npos)
            << message;
      }

    // The cure that the message gives. The Pacific is over 3 km deep there.
    const Topography filled = open(", /usr/share/ferret-vis/data/etopo120.cdf");
    EXPECT_LT(filled.averaged({240 * degree, 0}, 1e-8), -2 * 3000);
    EXPECT_EQ(filled.averaged({240.03 * degree, 0}, 1e-8), 0);
  }
} // namespace rkdleg::tests::topography
