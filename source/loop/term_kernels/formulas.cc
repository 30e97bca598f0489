#include "loop/term_kernels/formulas.h"

#include "physics/shore.h"

#include <numeric>

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    /// For each field of one kind, that field if any of the formulas uses it, and else null.
    std::vector<const DataField *> fields_in(const std::vector<const SphereFormula *> &formulas,
                                             std::vector<DataField *> SphereFormula::*const kind)
    {
      std::vector<const DataField *> fields((formulas[0]->*kind).size());
      for (const SphereFormula *const formula : formulas)
        for (std::size_t k = 0; k < fields.size(); ++k)
          fields[k] = fields[k] != nullptr ? fields[k] : (formula->*kind)[k];
      return fields;
    }

    std::vector<const Formula *> plain_formulas(const std::vector<const SphereFormula *> &formulas)
    {
      std::vector<const Formula *> plain(formulas.size());
      std::transform(formulas.begin(), formulas.end(), plain.begin(),
                     [](const SphereFormula *own) { return &own->formula; });
      return plain;
    }
  } // namespace

  /// The formulas with their tables and their data. They are always computed in double precision.
  /// In an array of Simd, a node's parts follow each other.
  class TermFormulas::OnMesh
  {
  public:
    OnMesh(const std::vector<const SphereFormula *> &given, const Sweep &sweep,
           const FormulaNodes &nodes)
        : n_points(square(nodes.basis.n_nodes)),
          n_state(sweep.problem.tracers.state_names().size()),
          formula(plain_formulas(given), given[0]->n_fixed(), n_parts * n_points),
          tables(sweep.cells.size(), formula.n_tables() * n_parts * n_points),
          steady_fields(fields_in(given, &SphereFormula::steady_fields)),
          fields(fields_in(given, &SphereFormula::moving_fields), sweep, nodes),
          variables(n_state + given[0]->moving_fields.size())
    {
      if (!is_single<Pack>)
        return;
      rounded.resize(given.size() * n_points);
      for (const std::string &name : sweep.problem.tracers.state_names())
      {
        const bool is_used =
            std::any_of(given.begin(), given.end(),
                        [&](const SphereFormula *own) { return own->formula.uses(name); });
        wide_state.emplace_back(is_used ? n_parts * n_points : 0);
      }
    }

    /// From one array for each variable of position.
    void tabulate(const unsigned int batch, std::vector<const Simd *> fixed)
    {
      fields.set_places(batch, fixed[0], fixed[1]);
      std::vector<Simd> room(steady_fields.size() * n_parts * n_points);
      for (std::size_t k = 0; k < steady_fields.size(); ++k)
      {
        Simd *const values = &room[k * n_parts * n_points];
        if (steady_fields[k] != nullptr)
          fields.sample(*steady_fields[k], 0, batch, fixed[0], fixed[1], values);
        fixed.push_back(values);
      }
      formula.tabulate(fixed.data(), tables[batch]);
    }

    void look_at(const unsigned int batch, const double time, const Pack *const *state)
    {
      tables.prefetch_after(batch);
#ifdef RKDLEG_SINGLE
      for (std::size_t k = 0; k < n_state; ++k)
      {
        variables[k] = wide_state[k].data();
        for (std::size_t q = 0; q < wide_state[k].size() / n_parts; ++q)
          for (unsigned int part = 0; part < n_parts; ++part)
            wide_state[k][q * n_parts + part] = part_of(state[k][q], part);
      }
#else
      std::copy_n(state, n_state, variables.begin());
#endif
      fields.evaluate(batch, time, variables.data() + n_state);
      formula.look_at(tables[batch], time, variables.data());
    }

    const Pack *values(const std::size_t k)
    {
#ifdef RKDLEG_SINGLE
      const Simd *const result = formula.values(k);
      Pack *const own = &rounded[k * n_points];
      for (std::size_t q = 0; q < n_points; ++q)
        for (unsigned int part = 0; part < n_parts; ++part)
          set_part(own[q], part, result[q * n_parts + part]);
      return own;
#else
      return formula.values(k);
#endif
    }

  private:
    const std::size_t n_points, n_state;
    const BatchFormula formula;
    BatchTable<Simd> tables;
    const std::vector<const DataField *> steady_fields;
    FieldsOnNodes fields;

    /// Those after the time.
    std::vector<const Simd *> variables;

    /// In single precision: the state, each of whose arrays is empty unless a formula uses it, and
    /// the results.
    std::vector<std::vector<Simd>> wide_state;
    std::vector<Pack> rounded;
  };

  TermFormulas::TermFormulas(const std::vector<Given> &given, const bool wants_directions,
                             const Sweep &sweep, const FormulaNodes &nodes)
      : basis(nodes.basis), n_points(square(basis.n_nodes))
  {
    const Tracers &tracers = sweep.problem.tracers;
    state.resize(tracers.state_names().size());
    std::vector<const SphereFormula *> present;
    for (const Given &one : given)
    {
      Result &result = results.emplace_back(Result{one.formula, present.size()});
      if (one.formula == nullptr)
        continue;
      present.push_back(one.formula);
      if (one.skips_land && sweep.problem.allows_dry_land())
        result.on_water.resize(n_points);
      else if (!one.formula->varies())
        result.is_checked.resize(sweep.cells.size());

      const Formula &formula = one.formula->formula;
      uses_depth |= formula.uses("h");
      uses_bottom |= formula.uses("b");
      uses_wind |= formula.uses("u") || formula.uses("v");
      for (const Tracer &tracer : tracers.all)
        uses_tracers |= formula.uses(tracer.name);
    }
    if (!present.empty())
      formulas = std::make_unique<OnMesh>(present, sweep, nodes);
    if (wants_directions || uses_wind)
      direction_table = NodeTable(sweep.cells.size(), 4 * n_points);
    if (formulas || !direction_table.empty())
      tabulate(sweep.cells);
  }

  TermFormulas::~TermFormulas() = default;

  void TermFormulas::tabulate(const CellBatches &cells)
  {
    // A node's parts follow each other.
    constexpr std::size_t most = n_parts * std::tuple_size_v<BatchNodes>;
    std::array<std::array<Simd, most>, SphereFormula::n_position_variables> variables;
    std::vector<const Simd *> starts(variables.size());
    for (unsigned int k = 0; k < starts.size(); ++k)
      starts[k] = variables[k].data();
    std::array<std::array<Case::Batch, 2>, most> axes;

    for (unsigned int batch = 0; batch < cells.size(); ++batch)
    {
      cells.each_position(
          batch, basis,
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
      if (formulas)
        formulas->tabulate(batch, starts);
      if (!direction_table.empty())
        cells.panels(batch).each_node(
            cells(batch, nullptr).geometry, basis.n_nodes,
            [&](const unsigned int q, const unsigned int part, const auto &, const auto &to_chart)
            {
              for (std::size_t axis = 0; axis < 2; ++axis)
              {
                const auto [x, y] = to_chart(axes[q * n_parts + part][axis]);
                set_part(direction_table[batch][2 * axis * n_points + q], part, x);
                set_part(direction_table[batch][(2 * axis + 1) * n_points + q], part, y);
              }
            });
    }
  }

  void TermFormulas::take_state(Batch &batch, const bool all)
  {
    is_current = false;
    time = batch.stage->time;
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
    const Pack *const frame = direction_table[batch.index], *const U = batch.unknowns(),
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
    const auto anew = [&]
    {
      is_current = false;
      return evaluate(k, batch);
    };
    BatchNodes own, steps, shifted;
    std::copy_n(evaluate(k, batch), n, own.begin());

    const Pack *const values = std::exchange(state[variable], shifted.data());
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack measure = std::max(std::abs(values[q]), Pack(size));
      steps[q] = probing_share * if_less(Pack(least_mass), measure, measure, Pack(1.));
      shifted[q] = values[q] + steps[q];
    }
    const Pack *const above = anew();
    for (std::size_t q = 0; q < n; ++q)
    {
      slopes[q] = std::abs(above[q] - own[q]);
      shifted[q] = values[q] - steps[q];
    }
    const Pack *const below = anew(), infinity = std::numeric_limits<double>::infinity();
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack other = std::abs(below[q] - own[q]);
      slopes[q] =
          if_less(slopes[q] + other, infinity, std::min(slopes[q], other) / steps[q], Pack(0.));
    }
    state[variable] = values;
    is_current = false;
  }

  const Pack *TermFormulas::evaluate(const std::size_t k, const Batch &batch)
  {
    if (!is_current)
      formulas->look_at(batch.index, time, state.data());
    is_current = true;
    return formulas->values(results[k].number);
  }

  const Pack *TermFormulas::values(const std::size_t k, Batch &batch)
  {
    Result &own = results[k];
    if (own.formula == nullptr)
      return nullptr;
    const Pack *result = evaluate(k, batch);
    if (!own.is_checked.empty() && own.is_checked[batch.index])
      return result;
    if (!own.on_water.empty())
    {
      const Pack *const depths = batch.depths(), dry_depth = batch.problem.dry_depth();
      Pack *const on_water = own.on_water.data();
      for (std::size_t q = 0, n = n_points; q < n; ++q)
        on_water[q] = if_less(dry_depth, depths[q], result[q], Pack(0.));
      result = on_water;
    }

    const Pack *const end = result + n_points;
    const auto lesser = [](const Pack &a, const Pack &b) { return std::min(a, b); };
    if (!all_positive(1. + 0. * std::accumulate(result, end, Pack(0.))) ||
        (!own.formula->may_be_negative &&
         any_positive(-std::accumulate(result, end, Pack(0.), lesser))))
      complain(*own.formula, batch, result);
    else if (!own.is_checked.empty())
      own.is_checked[batch.index] = true;
    return result;
  }

  void TermFormulas::complain(const SphereFormula &formula, const Batch &batch,
                              const Pack *result) const
  {
    const std::vector<std::string> names = batch.problem.tracers.state_names();
    const auto check = [&](const unsigned int lane, const unsigned int q, const Position &position)
    {
      std::vector<double> values(names.size());
      for (std::size_t k = 0; k < values.size(); ++k)
        if (formula.formula.uses(names[k]))
          values[k] = state[k][q][lane];

      // A run that has blown up by itself has its own message.
      if (std::isfinite(std::accumulate(values.begin(), values.end(), 0.)) && values[0] >= 0)
        formula.check_value(result[q][lane], position, time, values);
    };
    batch.sweep.cells.each_position(batch.index, basis, check);
  }

  void TermFormulas::accelerate(Batch &batch, const Component wind, const Pack *acceleration) const
  {
    const std::size_t n = n_points;
    const Pack *const mass = batch.unknowns(), scale = batch.scale,
                      *const direction = direction_table[batch.index] + 2 * n * (wind - lambda_hu);
    Pack *const rate = batch.rate_of(lambda_hu);
    for (std::size_t q = 0; q < n; ++q)
    {
      const Pack force = scale * mass[q] * acceleration[q];
      rate[q] += force * direction[q];
      rate[n + q] += force * direction[n + q];
    }
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
