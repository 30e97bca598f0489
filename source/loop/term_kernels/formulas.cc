#include "loop/term_kernels/formulas.h"

#include "physics/shore.h"

#include <numeric>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  /// One formula, with its tables. It is always computed in double precision.
  class TermFormulas::OnMesh
  {
  public:
    OnMesh(const Given &given, const Sweep &sweep, const std::size_t n_points)
        : given(*given.formula),
          formula(given.formula->formula, SphereFormula::n_position_variables, n_parts * n_points),
          tables(sweep.cells.size(), formula.n_tables() * n_parts * n_points),
          on_water(given.skips_land && sweep.problem.allows_dry_land() ? n_points : 0)
    {
      if (!given.formula->varies() && on_water.empty())
        is_checked.resize(sweep.cells.size());
      if (!is_single<Pack>)
        return;
      rounded.resize(n_points);
      for (const std::string &name : sweep.problem.tracers.state_names())
        wide_starts.push_back(
            wide_state.emplace_back(given.formula->formula.uses(name) ? n_parts * n_points : 0)
                .data());
    }

    /// From one array for each variable of position, in which a node's parts follow each other.
    void tabulate(const unsigned int batch, const Simd *const *position)
    {
      formula.tabulate(position, tables[batch]);
    }

    const Pack *values(Batch &batch, const Pack *const *state)
    {
      tables.prefetch_after(batch.index);
      const Pack *result = evaluate(batch.index, batch.stage->time, state);
      if (!is_checked.empty() && is_checked[batch.index])
        return result;
      if (!on_water.empty())
      {
        const Pack *const depths = batch.depths(), dry_depth = batch.problem.dry_depth();
        for (std::size_t q = 0; q < on_water.size(); ++q)
          on_water[q] = if_less(dry_depth, depths[q], result[q], Pack(0.));
        result = on_water.data();
      }

      const Pack *const end = result + batch.element.n_points;
      const auto lesser = [](const Pack &a, const Pack &b) { return std::min(a, b); };
      if (!all_positive(1. + 0. * std::accumulate(result, end, Pack(0.))) ||
          (!given.may_be_negative && any_positive(-std::accumulate(result, end, Pack(0.), lesser))))
        complain(batch, state, result);
      else if (!is_checked.empty())
        is_checked[batch.index] = true;
      return result;
    }

    /// Without any check.
    const Pack *evaluate(const unsigned int batch, const double time, const Pack *const *state)
    {
#ifdef RKDLEG_SINGLE
      for (std::size_t k = 0; k < wide_state.size(); ++k)
        for (std::size_t q = 0; q < wide_state[k].size() / n_parts; ++q)
          for (unsigned int part = 0; part < n_parts; ++part)
            wide_state[k][q * n_parts + part] = part_of(state[k][q], part);
      const Simd *const result = formula.evaluate(tables[batch], time, wide_starts.data());
      for (std::size_t q = 0; q < rounded.size(); ++q)
        for (unsigned int part = 0; part < n_parts; ++part)
          set_part(rounded[q], part, result[q * n_parts + part]);
      return rounded.data();
#else
      return formula.evaluate(tables[batch], time, state);
#endif
    }

  private:
    void complain(const Batch &batch, const Pack *const *state, const Pack *result) const
    {
      const std::vector<std::string> names = batch.problem.tracers.state_names();
      const auto check =
          [&](const unsigned int lane, const unsigned int q, const Position &position)
      {
        if (std::isfinite(result[q][lane]) && (given.may_be_negative || result[q][lane] >= 0))
          return;
        std::vector<double> values(names.size());
        for (std::size_t k = 0; k < values.size(); ++k)
          if (given.formula.uses(names[k]))
            values[k] = state[k][q][lane];

        // A run that has blown up by itself has its own message.
        if (std::isfinite(std::accumulate(values.begin(), values.end(), 0.)) && values[0] >= 0)
          given.finite_value(position, batch.stage->time, values);
      };
      batch.sweep.cells.each_position(batch.index, check);
    }

    const SphereFormula &given;
    const BatchFormula formula;
    BatchTable<Simd> tables;

    /// In single precision: the state, each of whose arrays is empty unless the formula uses it,
    /// and the result.
    std::vector<std::vector<Simd>> wide_state;
    std::vector<const Simd *> wide_starts;
    std::vector<Pack> rounded;

    /// Empty unless there is land to skip.
    std::vector<Pack> on_water;

    /// For a formula of the position alone: the batches that have been found finite.
    std::vector<bool> is_checked;
  };

  TermFormulas::TermFormulas(const std::vector<Given> &given, const bool wants_directions,
                             const Sweep &sweep, const Element &element)
  {
    const Tracers &tracers = sweep.problem.tracers;
    state.resize(tracers.state_names().size());
    bool has_formula = false;
    for (const Given &one : given)
    {
      formulas.push_back(one.formula != nullptr
                             ? std::make_unique<OnMesh>(one, sweep, element.n_points)
                             : nullptr);
      if (one.formula == nullptr)
        continue;
      const Formula &formula = one.formula->formula;
      has_formula = true;
      uses_depth |= formula.uses("h");
      uses_bottom |= formula.uses("b");
      uses_wind |= formula.uses("u") || formula.uses("v");
      for (const Tracer &tracer : tracers.all)
        uses_tracers |= formula.uses(tracer.name);
    }
    if (wants_directions || uses_wind)
      direction_table = NodeTable(sweep.cells.size(), 4 * element.n_points);
    if (has_formula || !direction_table.empty())
      tabulate(sweep.cells, element);
  }

  TermFormulas::~TermFormulas() = default;

  void TermFormulas::tabulate(const CellBatches &cells, const Element &element)
  {
    // A node's parts follow each other.
    constexpr std::size_t most = n_parts * std::tuple_size_v<BatchNodes>;
    std::array<std::array<Simd, most>, SphereFormula::n_position_variables> variables;
    std::array<const Simd *, variables.size()> starts = {};
    for (unsigned int k = 0; k < starts.size(); ++k)
      starts[k] = variables[k].data();
    std::array<std::array<Case::Batch, 2>, most> axes;

    for (unsigned int batch = 0; batch < cells.size(); ++batch)
    {
      cells.each_position(
          batch,
          [&](const unsigned int member, const unsigned int node, const Position &place)
          {
            const unsigned int lane = member % n_lanes, q = node * n_parts + member / n_lanes;
            variables[0][q][lane] = place.longitude;
            variables[1][q][lane] = place.latitude;
            const Vector3 east = place.east(), north = place.north();
            for (unsigned int d = 0; d < 3; ++d)
            {
              variables[2 + d][q][lane] = place.unit[d];
              axes[q][0][d][lane] = east[d];
              axes[q][1][d][lane] = north[d];
            }
          });
      for (const std::unique_ptr<OnMesh> &formula : formulas)
        if (formula)
          formula->tabulate(batch, starts.data());
      if (!direction_table.empty())
        cells.panels(batch).each_node(
            cells(batch, nullptr).geometry, element.n,
            [&](const unsigned int q, const unsigned int part, const auto &, const auto &to_chart)
            {
              for (std::size_t axis = 0; axis < 2; ++axis)
              {
                const auto [x, y] = to_chart(axes[q * n_parts + part][axis]);
                set_part(direction_table[batch][2 * axis * element.n_points + q], part, x);
                set_part(direction_table[batch][(2 * axis + 1) * element.n_points + q], part, y);
              }
            });
    }
  }

  void TermFormulas::take_state(Batch &batch, const bool all)
  {
    direction_table.prefetch_after(batch.index);
    if (all || uses_depth)
      state[0] = batch.depths();
    if (all || uses_bottom)
      state[1] = batch.bottom();
    if (all || uses_wind)
      find_winds(batch);
    for (std::size_t k = 4; k < state.size() && (all || uses_tracers); ++k)
      state[k] = batch.ratios() + (k - 4) * batch.element.n_points;
  }

  void TermFormulas::find_winds(Batch &batch)
  {
    const std::size_t n = batch.element.n_points;
    const Pack *const frame = directions(batch.index), *const U = batch.unknowns(),
                      *const over_mass = batch.over_mass();
    state[2] = eastward_wind.data();
    state[3] = northward_wind.data();
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack east_x = frame[q], east_y = frame[n + q], north_x = frame[2 * n + q],
                 north_y = frame[3 * n + q], x = U[lambda_hu * n + q], y = U[lambda_hv * n + q];
      const Pack factor = over_mass[q] / (east_x * north_y - east_y * north_x);
      eastward_wind[q] = factor * (north_y * x - north_x * y);
      northward_wind[q] = factor * (east_x * y - east_y * x);
    }
  }

  void TermFormulas::find_slopes(const std::size_t k, const std::size_t variable, const double size,
                                 const Batch &batch, Pack *slopes)
  {
    const std::size_t n = batch.element.n_points;
    const auto evaluate = [&]
    { return formulas[k]->evaluate(batch.index, batch.stage->time, state.data()); };
    BatchNodes own, steps, shifted;
    std::copy_n(evaluate(), n, own.begin());

    const Pack *const values = std::exchange(state[variable], shifted.data());
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack measure = std::max(std::abs(values[q]), Pack(size));
      steps[q] = probing_share * if_less(Pack(least_mass), measure, measure, Pack(1.));
      shifted[q] = values[q] + steps[q];
    }
    const Pack *const above = evaluate();
    for (std::size_t q = 0; q < n; ++q)
    {
      slopes[q] = std::abs(above[q] - own[q]);
      shifted[q] = values[q] - steps[q];
    }
    const Pack *const below = evaluate(), infinity = std::numeric_limits<double>::infinity();
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack other = std::abs(below[q] - own[q]);
      slopes[q] =
          if_less(slopes[q] + other, infinity, std::min(slopes[q], other) / steps[q], Pack(0.));
    }
    state[variable] = values;
  }

  const Pack *TermFormulas::values(const std::size_t k, Batch &batch)
  {
    return formulas[k] ? formulas[k]->values(batch, state.data()) : nullptr;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
