// What a user's indicator can ask for, and what it can see.
#include "support.h"

#include <rkdleg/adaptation/indicator.h>

namespace rkdleg::tests::indicator_test
{
  /// Gives the wishes that the test at hand has set.
  struct Scripted : Indicator
  {
    static inline std::function<std::vector<Wish>(const Snapshot &)> script;

    Motion motion() const override { return Motion::gravity_waves; }
    std::vector<Wish> wishes(const Snapshot &snapshot, double) const override
    {
      return script(snapshot);
    }
  };

  /// A sea at rest, whose waves would run at 100 m/s.
  Model scripted_model(const Values &values)
  {
    static const bool is_registered = (indicators().add<Scripted>("scripted"), true);
    EXPECT_TRUE(is_registered);
    return model_with(Values{{"Case/Name", "expression"},
                             {"Case/Expression/Surface", "1e4 / g"},
                             {"Mesh/Cells per edge", "4"},
                             {"Discretization/Degree", "1"},
                             {"Adaptation/Indicator", "scripted"}} +
                      values);
  }

  unsigned int level_at(const Model &model, const Position &place)
  {
    const auto found = model.snapshot().locate(place);
    return mpi::max(found ? model.snapshot().address(found->cell).level : 0, MPI_COMM_WORLD);
  }

  TEST(Indicator, AFeatureGivesItsOwnLevelToItsBuffer)
  {
    Scripted::script = [](const Snapshot &snapshot)
    {
      std::vector<Indicator::Wish> wishes(snapshot.n_cells());
      if (const auto found = snapshot.locate(Position(0.01, 0.01)))
        wishes[found->cell] = {0, true, 2};
      if (const auto found = snapshot.locate(Position(pi - 0.01, 0.01)))
        wishes[found->cell] = {0, true};
      return wishes;
    };

    // In this time a wave runs 0.16 radians.
    const Model model =
        scripted_model({{"Adaptation/Levels", "3"}, {"Adaptation/Interval", "1e4 s"}});
    for (const double distance : {-0.14, 0.01, 0.16})
    {
      EXPECT_EQ(level_at(model, Position(distance, 0.01)), 2U);
      EXPECT_EQ(level_at(model, Position(pi - distance, 0.01)), 3U);
    }
    EXPECT_EQ(level_at(model, Position(pi / 2, 0.01)), 0U);
  }

  TEST(Snapshot, NeighboursTouchTheCellAndBringTheirValues)
  {
    const Model model = model_with(fixed_patch + Values{{"Case/Name", "lauter"}});
    const Snapshot &snapshot = model.snapshot();
    const auto centre = [](const CellAddress &cell) { return cell.position(0.5, 0.5).unit; };
    const auto label = [&](const CellAddress &cell) {
      return centre(cell) * Vector3({1., 3., 7.});
    };
    std::vector<double> labels(snapshot.n_cells());
    for (unsigned int cell = 0; cell < labels.size(); ++cell)
      labels[cell] = label(snapshot.address(cell));

    const auto neighbours = snapshot.neighbours(labels);
    for (unsigned int cell = 0; cell < labels.size(); ++cell)
    {
      const CellAddress own = snapshot.address(cell);
      double perimeter = 0;
      for (const Snapshot::Neighbour &other : neighbours.at(cell))
      {
        perimeter += std::min(other.address.width() / own.width(), 1.);
        EXPECT_LT((centre(other.address) - centre(own)).norm(),
                  0.65 * (other.address.width() + own.width()));
        EXPECT_EQ(other.value, label(other.address));
        EXPECT_EQ(other.cell ? labels[*other.cell] : other.value, other.value);
      }
      EXPECT_EQ(perimeter, 4);
    }
    EXPECT_TRUE(has(message_of<InputError>([&] { snapshot.neighbours(std::vector<double>(999)); }),
                    "999 values"));
  }

  TEST(Indicator, CanMeasureOnASphereViewInEachPassOfARound)
  {
    Scripted::script = [](const Snapshot &snapshot)
    { return std::vector<Indicator::Wish>(snapshot.n_cells()); };
    Model model = scripted_model({{"Adaptation/Levels", "3"}, {"Adaptation/Interval", "1 s"}});
    const SphereView view(model);
    Scripted::script = [&](const Snapshot &snapshot)
    {
      EXPECT_NEAR(view.field(Field::surface).linfty_norm(), 1e4 / snapshot.planet().gravity, 1e-6);
      std::vector<double> heights(view.triangulation().n_active_cells());
      for (const auto &cell : view.triangulation().active_cell_iterators())
        heights[cell->active_cell_index()] = view.address(cell).position(0.5, 0.5).unit[2];
      heights = view.on_model_cells(heights);

      std::vector<Indicator::Wish> wishes(snapshot.n_cells());
      for (unsigned int cell = 0; cell < wishes.size(); ++cell)
      {
        const CellAddress address = snapshot.address(cell);
        EXPECT_EQ(heights[cell], address.position(0.5, 0.5).unit[2]);
        if (const auto own = view.cell(address); own->is_active() && own->is_locally_owned())
        {
          EXPECT_EQ(view.address(own).position(0.3, 0.6).unit, address.position(0.3, 0.6).unit);
        }
        wishes[cell].level = heights[cell] > 0.95 ? 3 : 0;
      }
      return wishes;
    };
    model.advance_to(1.5);
    EXPECT_EQ(level_at(model, Position(0.3, 1.55)), 3U);
    Scripted::script = nullptr;
  }

  TEST(SphereView, AdaptsWithinTheBoxes)
  {
    Model model = model_with({{"Adaptation/Indicator", "none"},
                              {"Adaptation/Boxes", "0, 2, 0, 5, 0, 5; 1, 1, 100, 105, 0, 5"}});
    SphereView view(model);
    for (const bool refines : {true, true, true, false, false, false})
    {
      for (const auto &cell : view.triangulation().active_cell_iterators())
        refines ? cell->set_refine_flag() : cell->level() > 0 ? cell->set_coarsen_flag() : void();
      view.adapt();
      EXPECT_LE(level_at(model, Position(0.04, 0.04)), 2U);
      EXPECT_EQ(level_at(model, Position(102 * degree, 0.04)), 1U);
      EXPECT_EQ(level_at(model, Position(-1.5, 0.)), 0U);
    }
    EXPECT_EQ(level_at(model, Position(0.04, 0.04)), 0U);
  }
} // namespace rkdleg::tests::indicator_test
