// A Model that is driven by fields from a file. They are in Debian's package ferret-datasets.
#include "support.h"

#include <rkdleg/base/errors.h>

namespace rkdleg::tests::forcing_test
{
  /// The monthly winds end at 03:30 on 17 December 1992.
  Model model_in_winds(Values settings)
  {
    const std::string file = "/usr/share/ferret-vis/data/monthly_navy_winds.cdf";
    settings.insert({{"Case/Name", "expression"},
                     {"Mesh/Cells per edge", "2"},
                     {"Discretization/Degree", "2"},
                     {"Time/Start date", "1992-12-17 01:30"},
                     {"Time/End time", "1 h"},
                     {"Data/Fields", "east = " + file + ":UWND; north = " + file + ":VWND"},
                     {"Formulas/Define", "drag = 0.002 * sqrt(east^2 + north^2)"}});
    return model_with(settings);
  }

  TEST(Forcing, AStepBeyondTheDataIsRefusedAndLeavesTheModelWhole)
  {
    Model model = model_in_winds({{"Sources/Eastward stress", "drag * east"},
                                  {"Sources/Northward stress", "drag * (north - v)"}});
    EXPECT_TRUE(has(message_of<InputError>([&] { model.advance_to(10800); }), "1 h too soon"));
    EXPECT_EQ(model.time(), 0);
    model.advance_to(7200);
    EXPECT_TRUE(has(message_of<InputError>([&] { model.step(); }), "03:30, which is too soon"));
    EXPECT_EQ(model.time(), 7200);
    model.reinitialise();
    model.advance_to(600);
    EXPECT_EQ(model.time(), 600);
  }

  TEST(Forcing, APressureOfZeroFromAFieldChangesNothing)
  {
    for (const std::string space : {"P", "nodal", "gauss"})
      for (const std::string precision : {"double", "single"})
      {
        Values settings = fixed_patch;
        settings.insert({{"Discretization/Space", space},
                         {"Discretization/Precision", precision},
                         {"Case/Expression/Surface", "5000 + 100 * x * y"},
                         {"Time/Longest step", "5 min"}});
        Model plain = model_in_winds(settings);
        settings.insert({{"Sources/Pressure", "0 * drag"}, {"Sources/Potential", "0 * h"}});
        Model loaded = model_in_winds(settings);
        plain.advance_to(600);
        loaded.advance_to(600);
        EXPECT_LT(distance(loaded.state(), plain.state()), precision == "double" ? 1e-12 : 1e-5)
            << space << ", " << precision;
      }
  }
} // namespace rkdleg::tests::forcing_test
