#include "state/class_plan.h"

#include "mesh/cubed_sphere.h"
#include "state/cell_scales.h"
#include "time/cycle.h"

#include <numeric>

namespace rkdleg::internal
{
  namespace
  {
    /// A cell's *need* counts eighths of an octave. The fastest cell has the greatest.
    constexpr int per_octave = 8, greatest_need = per_octave * (max_classes - 1);
    using Needs = std::vector<int>;

    /// Beside the step of a class's own cell: that of a copy, which must be fetched too, and that
    /// of a cell in its halo. A class's step also costs as much as `overhead` cells, in spare
    /// lanes, calls and messages.
    constexpr double cost_of_copy = 1.2, cost_of_halo = 0.7, overhead = 30;

    /// With `auto`, local steps must save a third.
    constexpr double least_gain = 1.5;

    double greatest_of(const std::vector<double> &values, double least, const MPI_Comm communicator)
    {
      for (const double value : values)
        least = std::max(least, value);
      return dealii::Utilities::MPI::max(least, communicator);
    }

    /// A flood may cross this many more layers of cells before the classes are looked at again.
    constexpr unsigned int layers_for_floods = 8;

    /// Of each cell, as the kernels find them: the depth, and the size of each component of the
    /// wind.
    using Speeds = std::array<std::vector<double>, 3>;

    Speeds speeds_of(const Solution &solution)
    {
      const Space &space = solution.problem.space;
      Speeds speeds;
      speeds.fill(std::vector<double>(solution.mesh.n_owned_cells()));
      for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
      {
        const auto take = [&](const auto &value_of)
        {
          const double mass = value_of(lambda_h);
          for (const Component c : {lambda_h, lambda_hu, lambda_hv})
            if (mass > 0)
              speeds[c][cell] =
                  std::max(speeds[c][cell],
                           c == lambda_h ? mass / value_of(lambda) : std::abs(value_of(c)) / mass);
        };
        if (!space.has_subcells())
          take([&](const Component c) { return solution.mean(cell, c); });
        else
          for (unsigned int q = 0; q < space.storage.n_modes; ++q)
            take([&](const Component c) { return solution.modes(cell, c)[q]; });
      }
      return speeds;
    }

    /// Of each cell, in steps a second.
    std::vector<double> frequencies_of(const Solution &solution, const Speeds &speeds,
                                       const double courant_number)
    {
      const Patch &patch = solution.mesh.patch();
      const auto &[depths, along_x, along_y] = speeds;
      std::vector<double> frequencies(patch.n_owned);
      for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
        frequencies[cell] =
            scales_of(solution.problem, patch.cells[cell].address)
                .courant_rate(solution.problem, {along_x[cell], along_y[cell]}, depths[cell]) /
            courant_number;
      return frequencies;
    }

    /// Those that a flood may bring to each cell, before the classes are looked at again.
    Speeds with_floods(const Solution &solution, Speeds speeds)
    {
      const Patch &patch = solution.mesh.patch();
      for (unsigned int layer = 0; layer < layers_for_floods && !solution.problem.has_low_waves;
           ++layer)
        for (std::vector<double> &values : speeds)
          values = patch.greatest_nearby(std::move(values));

      // It may come from anywhere, so no wave counts as slower than an eighth of the fastest.
      const double least_depth = greatest_of(speeds[lambda_h], 0, patch.communicator) / 64;
      for (double &depth : speeds[lambda_h])
        depth = std::max(depth, least_depth);
      return speeds;
    }

    /// How many cells of all ranks have at most each need.
    class Census
    {
    public:
      Census(const Needs &needs, const MPI_Comm communicator)
      {
        for (const int need : needs)
          ++counts[need];
        MPI_Allreduce(MPI_IN_PLACE, counts.data(), greatest_need + 1, MPI_DOUBLE, MPI_SUM,
                      communicator);
        std::partial_sum(counts.begin(), counts.end(), counts.begin());
      }

      double operator()(const int need) const
      {
        return need < 0 ? 0 : counts[std::min(need, greatest_need)];
      }

    private:
      std::array<double, greatest_need + 1> counts = {};
    };

    /// The two cells beside a split side must be of one class, since that side has one account.
    Needs with_even_families(const Patch &patch, Needs needs)
    {
      const auto lies_on_split_side = [&](const unsigned int cell)
      {
        const auto &opposites = patch.cells[cell].opposites;
        return std::any_of(opposites.begin(), opposites.end(),
                           [](const auto &other) { return other.part != HalfEdge::whole; });
      };
      Needs shown(patch.n_owned);
      for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
        shown[cell] = lies_on_split_side(cell) ? needs[cell] : -1;
      patch.add_ghosts(shown);
      for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
      {
        if (shown[cell] < 0)
          continue;
        const CellAddress &own = patch.cells[cell].address;
        for (const unsigned int other : patch.around(cell))
          if (const CellAddress &near = patch.cells[other].address;
              near.level == own.level && near.panel == own.panel && near.i / 2 == own.i / 2 &&
              near.j / 2 == own.j / 2)
            needs[cell] = std::max(needs[cell], shown[other]);
      }
      return needs;
    }

    /// The greatest need of each class, from the slowest, and their work.
    struct Division
    {
      std::vector<int> tops;
      double work = HUGE_VAL;
    };

    /// The best with two classes or more, for stops that are `span` apart. load_of(below, top) is
    /// that of the class of the needs above the first and up to the second.
    template <typename LoadOf>
    Division best_division(const Census &cells, const double span, const LoadOf &load_of)
    {
      const auto work_of = [&](const int below, const int top)
      {
        const ClassLoad load = load_of(below, top);
        return load.work * std::ceil(span / load.longest_step * (1 - 1e-9)) / span;
      };

      // The tops are whole octaves apart. Each of `known` is the best that ends with its own.
      Division best;
      for (int offset = 0; offset < per_octave; ++offset)
      {
        std::vector<Division> known;
        Division own;
        for (int top = offset; own.tops.empty() || cells(own.tops.back()) < cells(greatest_need);
             top += per_octave)
        {
          own = {{}, cells(top) == cells(greatest_need) ? HUGE_VAL : work_of(-1, top)};
          for (const Division &slower : known)
            if (const double work = slower.work + work_of(slower.tops.back(), top);
                work < own.work && cells(top) > cells(slower.tops.back()))
              own = {slower.tops, work};
          own.tops.push_back(top);
          if (cells(top) > 0)
            known.push_back(own);
        }
        if (own.tops.size() < 2)
          continue;

        // In truth each class must also divide the step of the one before it.
        std::vector<ClassLoad> loads;
        for (std::size_t k = 0; k < own.tops.size(); ++k)
          loads.push_back(load_of(k > 0 ? own.tops[k - 1] : -1, own.tops[k]));
        own.work = best_cycle(loads, span).work;
        if (own.work < best.work)
          best = own;
      }
      return best;
    }
  } // namespace

  ClassPlan plan_classes(const Solution &solution, const double courant_number,
                         double longest_cycle, double span)
  {
    span = std::min(span, 1e15); // which can be divided by any step
    longest_cycle = std::min(longest_cycle, span);
    const Patch &patch = solution.mesh.patch();
    const MPI_Comm communicator = patch.communicator;
    const LocalSteps &rules = solution.problem.local_steps.value();
    const Speeds speeds = speeds_of(solution);
    std::vector<double> frequencies = frequencies_of(solution, speeds, courant_number);
    double ideal_work = 0;
    for (const double frequency : frequencies)
      ideal_work += std::max(frequency, 1 / longest_cycle);
    const double n_cells = static_cast<double>(solution.mesh.n_global_cells()),
                 of_global_steps = greatest_of(frequencies, 1 / longest_cycle, communicator);
    ClassPlan plan = {std::vector<std::uint8_t>(patch.n_owned), 1,
                      n_cells * std::ceil(span * of_global_steps * (1 - 1e-9)) / span,
                      dealii::Utilities::MPI::sum(ideal_work, communicator)};
    if (solution.problem.limiter)
      frequencies = frequencies_of(solution, with_floods(solution, speeds), courant_number);
    const double fastest = greatest_of(frequencies, of_global_steps, communicator);
    if (!std::isnormal(fastest))
      return plan;

    const auto need_of = [&](const double frequency)
    {
      const double below = per_octave * std::log2(fastest / frequency);
      return below < greatest_need ? greatest_need - static_cast<int>(below) : 0;
    };
    std::array<double, greatest_need + 1> frequency_of;
    for (int need = 0; need <= greatest_need; ++need)
      frequency_of[need] =
          std::clamp(fastest * std::exp2(static_cast<double>(need - greatest_need) / per_octave),
                     0.98 / longest_cycle, of_global_steps);
    Needs needs(patch.n_owned);
    std::transform(frequencies.begin(), frequencies.end(), needs.begin(), need_of);
    const Census alone(needs, communicator);
    double least_work = 0;
    for (int need = 0; need <= greatest_need; ++need)
      least_work += (alone(need) - alone(need - 1)) * frequency_of[need];
    if (!rules.is_forced && plan.work < least_gain * least_work)
      return plan;

    // Longer cycles than this would gain under 2%, and keep a signal or a checkpoint waiting.
    const int least_need = need_of(std::max(1 / longest_cycle, 0.02 * least_work / n_cells));
    for (int &need : needs)
      need = std::max(need, least_need);
    for (unsigned int layer = 0; layer < rules.layers; ++layer)
      needs = patch.greatest_nearby(std::move(needs));
    needs = with_even_families(patch, std::move(needs));

    // A class copies the faster cells that come near it, and has a halo on both sides.
    Needs slowest_near = needs;
    for (unsigned int layer = 0; layer < rules.layers + (rules.has_rim ? 1 : 0); ++layer)
      slowest_near = patch.least_nearby(std::move(slowest_near));
    const Census cells(needs, communicator), with_copies(slowest_near, communicator),
        with_halo(patch.least_nearby(slowest_near), communicator),
        away_from_faster(patch.greatest_nearby(needs), communicator);
    const auto load_of = [&](const int below, const int top)
    {
      const double halo =
          with_halo(top) - with_copies(top) + cells(below) - away_from_faster(below);
      return ClassLoad{0.99 / frequency_of[std::min(top, greatest_need)],
                       cells(top) - cells(below) + cost_of_copy * (with_copies(top) - cells(top)) +
                           cost_of_halo * halo + overhead};
    };
    const Division best = best_division(cells, span, load_of);

    // Even `on` makes no classes whose steps would hardly differ.
    if (best.tops.empty() || (rules.is_forced ? cells(greatest_need - 3 * per_octave / 4) == 0
                                              : plan.work < least_gain * best.work))
      return plan;
    for (unsigned int cell = 0; cell < patch.n_owned; ++cell)
      plan.classes[cell] =
          std::lower_bound(best.tops.begin(), best.tops.end(), needs[cell]) - best.tops.begin();
    plan.n_classes = best.tops.size();
    plan.work = best.work;
    return plan;
  }
} // namespace rkdleg::internal
