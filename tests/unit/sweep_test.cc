// The sweep and the flow's kernels, on a mesh with hanging faces over seams and a cube corner.
#include "../message_of.h"
#include "../parameters_with.h"
#include "config/settings.h"
#include "geometry/edge_point.h"
#include "loop/sweep.h"
#include "loop_support.h"
#include "state/projection.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal::in_double::sweep_test
{
  /// A case's initial state, with its sweep and its kernels.
  struct Bench
  {
    static Parameters parameters_for(const Space &space, const std::string &name)
    {
      return tests::defaults_with({{"Case/Name", name},
                                   {"Discretization/Space", space.name()},
                                   {"Discretization/Degree", std::to_string(space.degree)},
                                   {"Discretization/Limiter", "off"},
                                   {"Adaptation/Levels", "1"}});
    }

    Bench(const Space &space, const std::string &name, const unsigned int size)
        : parameters(parameters_for(space, name)), settings(parameters, 1, 1e12),
          problem(settings.problem), mesh(MPI_COMM_SELF, size), solution(mesh, problem),
          kernels(make_kernels(problem.space, {gravity, true, 0, {}})), n(space.basis.n_nodes)
    {
      for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
        if (mesh.address(cell).position(0.5, 0.5).unit * Vector3({1., 0.8, 1.1}) > 1.1)
          mesh.cell(cell)->set_refine_flag();
      mesh.refine_and_coarsen();
      CaseProjection(problem).project(solution);
      sweep.emplace(solution);
      for (unsigned int batch = 0; batch < sweep->cells.size(); ++batch)
      {
        const CellBatch tables = sweep->tables_of(batch);
        kernels.flow->write_traces(tables, modes_of(batch).data());
        sweep->mortars.split_traces(tables.traces, batch);
      }
    }

    std::vector<Pack> modes_of(const unsigned int batch) const
    {
      const std::size_t n_modes = problem.space.basis.n_modes;
      std::vector<Pack> modes(n_flow_components * n_modes);
      std::array<double, max_modes> room;
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        for (unsigned int c = 0; c < n_flow_components; ++c)
        {
          const double *const own =
              problem.space.from_storage(solution.modes(cell_in(batch, lane), c), room.data());
          for (std::size_t m = 0; m < n_modes; ++m)
            modes[c * n_modes + m][lane] = own[m];
        }
      return modes;
    }

    unsigned int cell_in(const unsigned int batch, const unsigned int lane) const
    {
      return sweep->schedule.cell_batches()[batch][lane];
    }

    /// Calls visit(lane, point, its EdgePoint) for the sides of a batch's distinct cells.
    template <typename Visit>
    void each_side_point(const unsigned int batch, const Visit &visit) const
    {
      for (unsigned int lane = 0;
           lane < Schedule::distinct(sweep->schedule.cell_batches()[batch]).size(); ++lane)
        for (unsigned int point = 0; point < n_sides * n; ++point)
          visit(lane, point,
                EdgePoint(mesh.address(cell_in(batch, lane)), point / n,
                          point_on_side(point / n, problem.space.basis.nodes[point % n])));
    }

    Real *numbers_at(const unsigned int batch, const unsigned int lane, const std::size_t point)
    {
      const CellBatch tables = sweep->tables_of(batch);
      return tables.traces + (*tables.offsets)[lane] + point * numbers_per_point;
    }

    /// Calls visit(batch) at each batch's turn, once its coarse sides have their fluxes.
    template <typename Visit>
    void run(const Visit &visit)
    {
      sweep->run(
          [&](const unsigned int begin, const unsigned int end)
          {
            for (unsigned int batch = begin; batch < end; ++batch)
            {
              sweep->mortars.collect_fluxes(sweep->tables_of(batch).traces, batch);
              visit(batch);
            }
          });
    }

    /// The root of the mean square of the rate of the momentum, in m^2/s^2.
    double rate_of_momentum()
    {
      const Element &element = *kernels.element;
      double sum = 0;
      run(
          [&](const unsigned int batch)
          {
            const CellBatch tables = sweep->tables_of(batch);
            const std::vector<Pack> modes = modes_of(batch);
            std::vector<Pack> rate(modes.size());
            FlowAtNodes flow;
            kernels.flow->start_rate(tables, modes.data(), rate.data(), flow);
            kernels.flow->finish_rate(tables, rate.data());
            for (const Component c : {lambda_hu, lambda_hv})
              for (unsigned int lane = 0; lane < pack_lanes; ++lane)
                sum += sweep->cells.area(batch)[lane] *
                       square(element.mean_of_modes(&rate[c * element.n_modes])[lane] /
                              tables.geometry[CellGeometry::half_width][lane]);
          });
      return std::sqrt(sum / (6 * square(pi / 2))) / square(problem.planet.radius);
    }

    Parameters parameters;
    const Settings settings;
    const Problem &problem;
    CubedSphere mesh;
    Solution solution;
    Kernels kernels;
    const unsigned int n;
    std::optional<Sweep> sweep;
  };

  /// Calls test(space) for the four spaces at degree 2.
  template <typename Test>
  void at_degree_two(const Test &test)
  {
    for_each_space(2,
                   [&](const Space &space)
                   {
                     if (space.degree == 2)
                       test(space);
                   });
  }

  TEST(FlowKernel, WritesTheStateOfTheCaseInTheFramesOfTheSides)
  {
    at_degree_two(
        [](const Space &space)
        {
          Bench bench(space, "williamson2", 6);
          for (unsigned int batch = 0; batch < bench.sweep->cells.size(); ++batch)
            bench.each_side_point(
                batch,
                [&](const unsigned int lane, const unsigned int point, const EdgePoint &at)
                {
                  // The wind reaches 39 m/s, and the depth varies by 1900 m.
                  const Position position(at.position);
                  const Flow flow = bench.problem.flow_case->flow(position, 0);
                  const Vector3 wind =
                      flow.eastward_wind * position.east() + flow.northward_wind * position.north();
                  const State<double> state =
                      read_trace(bench.numbers_at(batch, lane, point)).state;
                  ASSERT_NEAR(state.h, flow.surface, 20);
                  ASSERT_NEAR(state.u, wind * at.normal, 0.4);
                  ASSERT_NEAR(state.v, wind * at.tangent, 0.4);
                });
        });
  }

  TEST(FlowKernel, KeepsALakeAtRestAndABalancedFlowSteady)
  {
    at_degree_two(
        [](const Space &space)
        {
          // In the balanced flow, the Coriolis force and the pressure are about 5 m^2/s^2 each.
          EXPECT_LT(Bench(space, "lake_at_rest", 3).rate_of_momentum(), 1e-12);
          const double coarse = Bench(space, "williamson2", 3).rate_of_momentum(),
                       fine = Bench(space, "williamson2", 6).rate_of_momentum();
          EXPECT_LT(fine, 0.05);
          EXPECT_LT(fine, coarse / 3);
        });
  }

  TEST(Sweep, GivesEachBatchOneTurnAfterAllThatReadItsTraces)
  {
    at_degree_two(
        [](const Space &space)
        {
          // Each turn spoils its traces. A lake has no flux, where a trace has its depth.
          Bench bench(space, "lake_at_rest", 10);
          std::vector<unsigned int> turns(bench.sweep->cells.size());
          bench.run(
              [&](const unsigned int batch)
              {
                ++turns[batch];
                bench.each_side_point(
                    batch,
                    [&](const unsigned int lane, const unsigned int point, const EdgePoint &)
                    {
                      Real *const numbers = bench.numbers_at(batch, lane, point);
                      ASSERT_NEAR(read_flux(numbers).mass, 0, 1e-7);
                      std::fill_n(numbers, numbers_per_point, NAN);
                    });
                bench.sweep->mortars.split_traces(bench.sweep->tables_of(batch).traces, batch);
              });
          EXPECT_EQ(turns, std::vector(turns.size(), 1U));
        });
  }

  TEST(Sweep, LosesNoMassOnAnyFaceOrMortar)
  {
    at_degree_two(
        [](const Space &space)
        {
          Bench bench(space, "williamson5", 3);
          double net = 0, gross = 0;
          bench.run(
              [&](const unsigned int batch)
              {
                bench.each_side_point(
                    batch,
                    [&](const unsigned int lane, const unsigned int point, const EdgePoint &at)
                    {
                      const double length = space.basis.weights[point % bench.n] *
                                            bench.mesh.address(bench.cell_in(batch, lane)).width() *
                                            at.tangents[point / bench.n % 2].norm(),
                                   flux = length *
                                          read_flux(bench.numbers_at(batch, lane, point)).mass;
                      net += flux;
                      gross += std::abs(flux);
                    });
              });
          EXPECT_GT(gross, 1e6);
          EXPECT_LT(std::abs(net), 1e-14 * gross);
        });
  }

  TEST(Sweep, TakesTheSameBottomOnMortarsAsOnOtherFaces)
  {
    // A level stream of 10 m/s leaves the fine cells, which are 1000 m deep, over a step of 100 m.
    for (const auto &[kind, depth] : {std::pair(SpaceKind::gauss, 950), {SpaceKind::nodal, 900}})
    {
      Bench bench(Space(kind, 2), "lake_at_rest", 3);
      const Mortars &mortars = bench.sweep->mortars;
      const auto each_point = [&](const unsigned int batch, const auto &visit)
      {
        for (const MortarSide &side : mortars.sides_in(batch))
          for (unsigned int p = 0; p < bench.n; ++p)
            visit(side.is_coarse, bench.numbers_at(batch, side.lane, side.side * bench.n + p));
      };
      for (unsigned int batch = 0; batch < bench.sweep->cells.size(); ++batch)
      {
        each_point(
            batch,
            [has_surface = bench.problem.space.has_subcells()](const bool is_coarse, Real *numbers)
            {
              TracePoint<double> point = is_coarse ? TracePoint<double>{{900, -10, 0}, 100}
                                                   : TracePoint<double>{{1000, 10, 0}, 0};
              point.height += has_surface ? point.state.h : 0;
              write_trace(numbers, point);
            });
        mortars.split_traces(bench.sweep->tables_of(batch).traces, batch);
      }

      std::vector<double> fluxes;
      bench.run(
          [&](const unsigned int batch)
          {
            each_point(batch,
                       [&](const bool is_coarse, const Real *numbers)
                       {
                         if (!is_coarse)
                           fluxes.push_back(read_flux(numbers).mass);
                       });
          });
      EXPECT_GT(fluxes.size(), 20U);
      for (const double flux : fluxes)
        EXPECT_NEAR(flux, 10. * depth, 1e-8);
    }
  }

  TEST(Sweep, ShowsEachSideTheValuesOfTheSamePlaceAcrossIt)
  {
    at_degree_two(
        [](const Space &space)
        {
          Bench bench(space, "williamson2", 5);
          SideValues &sides = bench.sweep->add_side_values(3);
          for (unsigned int batch = 0; batch < bench.sweep->cells.size(); ++batch)
            bench.each_side_point(
                batch,
                [&](const unsigned int lane, const unsigned int point, const EdgePoint &at)
                {
                  for (unsigned int d = 0; d < 3; ++d)
                    sides.to_write(batch)[3 * point + d][lane] = at.position[d];
                });

          std::size_t n_mortar_points = 0;
          bench.run(
              [&](const unsigned int batch)
              {
                BatchSides gaps;
                sides.each_point(batch,
                                 [&](const std::size_t point, const auto &own, const auto &outer)
                                 {
                                   gaps[point] = std::abs(own(0) - outer(0)) +
                                                 std::abs(own(1) - outer(1)) +
                                                 std::abs(own(2) - outer(2));
                                 });
                const auto hanging = bench.sweep->mortars.sides_in(batch);
                for (const MortarSide &side : hanging)
                  side.clear(gaps.data());
                bench.each_side_point(
                    batch, [&](const unsigned int lane, const unsigned int point, const EdgePoint &)
                    { ASSERT_LT(gaps[point][lane], 1e-14); });

                // Neighbouring points are over 0.03 apart, and the coarse side is interpolated.
                sides.each_mortar_point(
                    batch, Pack(1.), [](const double *) { return true; },
                    [&](std::size_t, const Mortar &, std::size_t, const auto &own,
                        const auto &outer, const FacePoint<double> &)
                    {
                      ++n_mortar_points;
                      for (unsigned int d = 0; d < 3; ++d)
                        ASSERT_NEAR(own(d), outer(d), 1e-3);
                    });
              });
          EXPECT_GT(n_mortar_points, 100U);
        });
  }

  TEST(Sweep, KeepsTheFirstFailureUntilItIsAskedFor)
  {
    Bench bench(Space(SpaceKind::P, 1), "williamson2", 2);
    unsigned int turns = 0;
    bench.run(
        [&](unsigned int) {
          bench.sweep->failure.guard([&] { throw std::runtime_error(std::to_string(++turns)); });
        });
    EXPECT_EQ(turns, bench.sweep->cells.size());
    EXPECT_EQ(tests::message_of<std::runtime_error>([&] { bench.sweep->failure.throw_if_any(); }),
              "1");
    EXPECT_NO_THROW(bench.sweep->failure.throw_if_any());
  }
} // namespace rkdleg::internal::in_double::sweep_test
