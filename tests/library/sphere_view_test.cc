#include "support.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/fe/fe_values.h>

#include <random>
#include <set>

namespace rkdleg::tests::sphere_view_test
{
  const Values by_hand = {{"Adaptation/Levels", "2"}, {"Adaptation/Indicator", "none"}};

  /// Calls visit(point, value, weight) at the Gauss points of the owned cells, or of the ghosts.
  template <typename Visit>
  void each_point(const SphereView &view, const Field field, const Visit &visit,
                  const bool of_ghosts = false)
  {
    const Model::Vector vector = view.field(field);
    const auto &element = view.dof_handler().get_fe();
    dealii::FEValues<2, 3> values(view.mapping(), element, dealii::QGauss<2>(element.degree + 1),
                                  dealii::update_values | dealii::update_JxW_values |
                                      dealii::update_quadrature_points);
    std::vector<double> numbers(values.n_quadrature_points);
    for (const auto &cell : view.dof_handler().active_cell_iterators())
      if (of_ghosts ? cell->is_ghost() : cell->is_locally_owned())
      {
        values.reinit(cell);
        values.get_function_values(vector, numbers);
        for (const unsigned int q : values.quadrature_point_indices())
          visit(values.quadrature_point(q), numbers[q], values.JxW(q));
      }
  }

  /// Of the area and of the mass, relative to 4 pi and to the model's.
  std::array<double, 2> integral_errors(const SphereView &view, const Model &model)
  {
    double area = 0, volume = 0;
    each_point(view, Field::depth,
               [&](const Vector3 &, const double depth, const double weight)
               {
                 area += weight;
                 volume += depth * weight;
               });
    return {
        std::abs(mpi::sum(area, MPI_COMM_WORLD) / (4 * pi) - 1),
        std::abs(mpi::sum(volume, MPI_COMM_WORLD) * square(Planet().radius) / model.mass() - 1)};
  }

  /// The flags depend on a cell's place and the seed, and not on the ranks.
  void flag_at_random(SphereView &view, const unsigned int seed, const double share)
  {
    for (const auto &cell : view.triangulation().active_cell_iterators())
      if (cell->is_locally_owned())
      {
        const CellAddress at = view.address(cell);
        std::seed_seq seeds = {seed, at.panel, at.level, at.i, at.j};
        std::mt19937 engine(seeds);
        if (std::uniform_real_distribution<>()(engine) < share)
          cell->set_refine_flag();
        else
          cell->set_coarsen_flag();
      }
  }

  void expect_the_same_cells(const SphereView &view, const Model &model)
  {
    const auto everywhere = [](const std::vector<CellAddress> &own)
    {
      std::vector<unsigned int> keys;
      keys.reserve(own.size());
      for (const CellAddress &at : own)
        keys.push_back(at.panel << 28 | at.level << 24 | at.i << 12 | at.j);
      std::multiset<unsigned int> all;
      for (const std::vector<unsigned int> &part : mpi::all_gather(MPI_COMM_WORLD, keys))
        all.insert(part.begin(), part.end());
      return all;
    };
    std::vector<CellAddress> of_view, of_model(model.snapshot().n_cells());
    for (const auto &cell : view.triangulation().active_cell_iterators())
      if (cell->is_locally_owned())
        of_view.push_back(view.address(cell));
    for (unsigned int cell = 0; cell < of_model.size(); ++cell)
      of_model[cell] = model.snapshot().address(cell);
    EXPECT_EQ(everywhere(of_view), everywhere(of_model));
    EXPECT_EQ(view.dof_handler().n_dofs(), model.n_cells() * square(model.snapshot().degree() + 2));
  }

  /// The largest distance of the surface from the case's, on owned cells and on ghosts, in m.
  double surface_error(const SphereView &view, const Model &model)
  {
    double worst = 0;
    for (const bool of_ghosts : {false, true})
      each_point(
          view, Field::surface,
          [&](const Vector3 &point, const double surface, double)
          {
            const Flow exact = model.flow_case().flow(Position(point / point.norm()), model.time());
            worst = std::max(worst, std::abs(surface - exact.surface));
          },
          of_ghosts);
    return mpi::max(worst, MPI_COMM_WORLD);
  }

  TEST(SphereView, GivesTheAreaAndTheMassAlsoAfterAdapting)
  {
    if (RKDLEG_MAX_DEGREE < 3)
      GTEST_SKIP() << "The bound is for degree 3.";
    std::array<double, 2> worst = {};
    for (const std::string name : {"williamson5", "galewsky"})
    {
      Model model = model_with(by_hand + Values{{"Case/Name", name},
                                                {"Mesh/Cells per edge", "8"},
                                                {"Discretization/Degree", "3"}});
      SphereView view(model);
      for (unsigned int round = 0; round < 3; ++round)
      {
        const auto [area, mass] = integral_errors(view, model);
        EXPECT_LT(area, 1e-8);
        EXPECT_LT(mass, 1e-8);
        worst = {std::max(worst[0], area), std::max(worst[1], mass)};
        model.step();
        flag_at_random(view, round, 0.1);
        view.adapt();
        EXPECT_GT(model.n_cells(), 6U * 64);
      }
    }
    RecordProperty("area_and_mass", testing::PrintToString(worst));
  }

  TEST(SphereView, RandomRoundsKeepTheMassALevelSurfaceAndTheLevels)
  {
    for (const std::string n : {"1", "2", "3"})
    {
      Model model =
          model_with(by_hand + Values{{"Case/Name", "lake_at_rest"}, {"Mesh/Cells per edge", n}});
      SphereView view(model);
      const SphereView second(model);
      unsigned int changes = 0, shrank = 0;
      const auto connection =
          view.triangulation().signals.post_distributed_refinement.connect([&] { ++changes; });
      const double mass = model.mass();
      constexpr unsigned int n_rounds = 8;
      for (unsigned int round = 0; round < n_rounds; ++round)
      {
        const std::uint64_t before = model.n_cells();
        flag_at_random(view, round, round % 4 < 3 ? 0.25 : 0.01);
        view.adapt();
        shrank += model.n_cells() < before ? 1 : 0;
        expect_the_same_cells(view, model);
        expect_the_same_cells(second, model);
        for (unsigned int cell = 0; cell < model.snapshot().n_cells(); ++cell)
          EXPECT_LE(model.snapshot().address(cell).level, 2U);
      }
      connection.disconnect();
      EXPECT_EQ(changes, n_rounds); // one for each call, as a SolutionTransfer needs it
      EXPECT_GT(shrank, 0U);
      EXPECT_NEAR(model.mass() / mass, 1, 1e-14);
      EXPECT_LT(surface_error(view, model), 1e-8);
    }
  }

  TEST(SphereView, ASolutionTransferCarriesAFieldAcrossAdapt)
  {
    Model model = model_with(by_hand + Values{{"Case/Name", "lauter"}});
    SphereView view(model);
    const Model::Vector mine = view.field(Field::surface);
    flag_at_random(view, 0, 0.3);
    dealii::parallel::distributed::SolutionTransfer<2, Model::Vector, 3> transfer(
        view.dof_handler());
    transfer.prepare_for_coarsening_and_refinement(mine);
    view.adapt();
    Model::Vector carried(view.dof_handler().locally_owned_dofs(), MPI_COMM_WORLD);
    transfer.interpolate(carried);
    EXPECT_GT(carried.size(), mine.size());
    EXPECT_LT(distance(carried, view.field(Field::surface)), 1e-2);
  }

  TEST(SphereView, FollowsTheModelsOwnAdaptationAndSteps)
  {
    Model model =
        model_with(moving_patch + Values{{"Case/Name", "lauter"}, {"Mesh/Cells per edge", "4"}});
    const SphereView view(model);
    {
      const SphereView short_lived(model);
    }
    const auto &triangulation = view.triangulation();
    std::set<std::uint64_t> sizes;
    for (const double time : {0, 1300, 2600, 3900})
    {
      model.advance_to(time);
      sizes.insert(triangulation.n_global_active_cells());
      expect_the_same_cells(view, model);
      // The surface spans 11 km, and moves by 300 m in this time.
      EXPECT_LT(surface_error(view, model), 60);
    }
    EXPECT_GT(sizes.size(), 1U);
  }

  TEST(SphereView, NeedNotShareTheCellsOutAsTheModelDoes)
  {
    Model model = model_with(fixed_patch + Values{{"Case/Name", "lauter"}});
    SphereView view(model);
    const double error = surface_error(view, model);
    view.triangulation().signals.weight.connect([](const auto &cell, auto)
                                                { return cell->material_id() == 0 ? 50U : 1U; });
    view.triangulation().repartition();
    const bool moved =
        view.triangulation().n_locally_owned_active_cells() != model.snapshot().n_cells();
    EXPECT_EQ(mpi::logical_or(moved, MPI_COMM_WORLD), mpi::n_mpi_processes(MPI_COMM_WORLD) > 1);
    EXPECT_NEAR(surface_error(view, model), error, 1e-9);
    flag_at_random(view, 0, 0.3);
    view.adapt();
    expect_the_same_cells(view, model);
  }

  TEST(SphereView, GivesEveryFieldByName)
  {
    Model model = model_with({{"Case/Williamson 2/Tilt", "0"}, {"Case/Williamson 2/Speed", "10"}});
    const SphereView view(model);
    for (const Field field : {Field::depth, Field::potential_vorticity})
      EXPECT_EQ(view.field(describe(field).name).l1_norm(), view.field(field).l1_norm());
    each_point(view, Field::streamfunction,
               [](const Vector3 &point, const double psi, double)
               { EXPECT_NEAR(psi / (10 * Planet().radius), -point[2], 1e-2); });
    EXPECT_TRUE(
        has(message_of<InputError>([&] { view.field("vorticty"); }), "mean \"vorticity\"?"));
  }

  TEST(SphereView, PutsBackATriangulationThatWasChangedBehindIt)
  {
    Model model = model_with(by_hand);
    SphereView view(model);
    view.triangulation().refine_global(1);
    EXPECT_TRUE(has(message_of<InputError>([&] { view.field(Field::depth); }), "call adapt()"));
    expect_the_same_cells(view, model);
  }

  TEST(SphereView, WarnsOfFlagsThatNoLevelAllows)
  {
    Model model = model_with({});
    SphereView view(model);
    for (unsigned int round = 0; round < 2; ++round)
    {
      flag_at_random(view, round, 0.5);
      view.adapt();
    }
    EXPECT_EQ(model.n_cells(), 54U);
    ASSERT_EQ(model.messages().size(), 1U);
    EXPECT_TRUE(has(model.messages()[0], "warning: SphereView::adapt refines no cell"));
  }
} // namespace rkdleg::tests::sphere_view_test
