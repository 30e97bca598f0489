// Sorts the nodes of a formula by how often they must be computed, and gives them their memory.
#include "input/batch_formula.h"
#include "input/batch_formula_graph.h"

#include <set>
#include <utility>

namespace rkdleg::internal
{
  struct BatchFormula::Program
  {
    Program(const std::vector<const Formula *> &formulas, const unsigned int n_fixed,
            const std::size_t n_points)
        : graph(formulas, n_fixed), n_fixed(n_fixed), n_points(n_points), own(formulas.size()),
          operands(graph.nodes.size()), offsets(graph.nodes.size())
    {
      const std::vector<Phase *> phases = find_phases();
      const std::vector<unsigned int> last_readers = find_last_readers(phases);
      for (unsigned int i = 0; i < graph.nodes.size(); ++i)
        if (phases[i] != nullptr && graph.nodes[i].inputs != 0)
        {
          (graph.nodes[i].loop ? phases[i]->operations : phases[i]->variables).push_back(i);
          if (phases[i] == &once && last_readers[i] == kept)
            tables.push_back(i);
        }
      allocate(last_readers);
    }

    /// Nodes, in the order of the work.
    struct Phase
    {
      std::vector<unsigned int> variables, operations;
    };

    /// That of each node, or null if no formula needs it.
    std::vector<Phase *> find_phases()
    {
      std::vector<Phase *> phases(graph.nodes.size());
      const auto need = [&](const unsigned int i, Phase *const by)
      {
        const FormulaNode &node = graph.nodes[i];
        const bool is_shared = !node.loop || (phases[i] != nullptr && phases[i] != by);
        phases[i] = node.is_uniform()        ? &each_time
                    : !node.is_needed_anew() ? &once
                    : is_shared              ? &each_look
                                             : by;
      };
      for (std::size_t k = 0; k < own.size(); ++k)
        need(graph.results[k], &own[k]);
      for (std::size_t i = graph.nodes.size(); i-- > 0;)
        if (phases[i] != nullptr && graph.nodes[i].loop)
          for (const unsigned int argument : graph.nodes[i].arguments)
            need(argument, phases[i]);
      return phases;
    }

    /// For each node, the last that reads it. The results, and what another phase reads, are
    /// `kept`.
    std::vector<unsigned int> find_last_readers(const std::vector<Phase *> &phases) const
    {
      std::vector<unsigned int> readers(graph.nodes.size());
      for (const unsigned int result : graph.results)
        readers[result] = kept;
      for (unsigned int i = 0; i < graph.nodes.size(); ++i)
        if (phases[i] != nullptr && graph.nodes[i].loop)
          for (const unsigned int argument : graph.nodes[i].arguments)
            readers[argument] =
                std::max(readers[argument], phases[argument] != phases[i] ? kept : i);
      return readers;
    }

    /// An array is used again after its last reader, so that few of them pass through the cache.
    void allocate(const std::vector<unsigned int> &last_readers)
    {
      // The first arrays are for results that are uniform.
      std::size_t size = own.size() * n_points;
      std::vector<const Phase *> phases = {&once, &each_look};
      for (const Phase &phase : own)
        phases.push_back(&phase);
      for (const Phase *phase : phases)
      {
        std::set<std::size_t> vacant;
        for (const unsigned int i : phase->operations)
        {
          for (const unsigned int argument : graph.nodes[i].arguments)
            if (const FormulaNode &read = graph.nodes[argument];
                last_readers[argument] == i && read.loop && !read.is_uniform())
              vacant.insert(offsets[argument]);
          offsets[i] = vacant.empty() ? std::exchange(size, size + n_points) : *vacant.begin();
          vacant.erase(offsets[i]);
        }
      }

      memory.resize(size + graph.nodes.size());
      for (unsigned int i = 0; i < graph.nodes.size(); ++i)
        if (graph.nodes[i].is_uniform())
        {
          offsets[i] = size++;
          memory[offsets[i]] = graph.nodes[i].term.number;
          operands[i] = {&memory[offsets[i]], 0};
        }
    }

    void run(const std::vector<unsigned int> &operations, const std::size_t length)
    {
      for (const unsigned int i : operations)
      {
        const FormulaNode &node = graph.nodes[i];
        const auto &[a, b, c] = node.arguments;
        Simd *const values = &memory[offsets[i]];
        node.loop(node.term, operands[a], operands[b], operands[c], values, length);
        operands[i].values = values;
      }
    }

    void set_time(const double new_time)
    {
      time = new_time;
      for (const unsigned int i : each_time.variables)
        memory[offsets[i]] = time;
      run(each_time.operations, 1);
      for (std::size_t k = 0; k < own.size(); ++k)
        if (graph.nodes[graph.results[k]].is_uniform())
          std::fill_n(&memory[k * n_points], n_points, memory[offsets[graph.results[k]]]);
    }

    static constexpr unsigned int kept = std::numeric_limits<unsigned int>::max();

    const FormulaGraph graph;
    const unsigned int n_fixed;
    const std::size_t n_points;

    Phase once, each_time, each_look;

    /// For each formula, what it alone needs anew.
    std::vector<Phase> own;
    std::vector<unsigned int> tables;

    /// For each node: where its values are now, and where in the memory it computes them.
    std::vector<FormulaOperand> operands;
    std::vector<std::size_t> offsets;
    std::vector<Simd> memory;

    /// That of the uniform nodes.
    double time = std::numeric_limits<double>::quiet_NaN();
  };

  BatchFormula::BatchFormula(const std::vector<const Formula *> &formulas,
                             const unsigned int n_fixed, const std::size_t n_points)
      : program(std::make_unique<Program>(formulas, n_fixed, n_points))
  {
  }

  BatchFormula::BatchFormula(BatchFormula &&) noexcept = default;
  BatchFormula::~BatchFormula() = default;

  unsigned int BatchFormula::n_tables() const
  {
    return program->tables.size();
  }

  void BatchFormula::tabulate(const Simd *const *const fixed, Simd *tables) const
  {
    Program &p = *program;
    for (const unsigned int i : p.once.variables)
      p.operands[i].values = fixed[p.graph.nodes[i].term.variable];
    p.run(p.once.operations, p.n_points);
    for (const unsigned int i : p.tables)
      tables = std::copy_n(p.operands[i].values, p.n_points, tables);
  }

  void BatchFormula::look_at(const Simd *const tables, const double time,
                             const Simd *const *const state) const
  {
    Program &p = *program;
    if (time != p.time)
      p.set_time(time);
    for (std::size_t table = 0; table < p.tables.size(); ++table)
      p.operands[p.tables[table]].values = tables + table * p.n_points;
    for (const unsigned int i : p.each_look.variables)
    {
      p.operands[i].values = state[p.graph.nodes[i].term.variable - p.n_fixed - 1];
      Assert(p.operands[i].values, dealii::ExcMessage("A variable of the formula is missing."));
    }
    p.run(p.each_look.operations, p.n_points);
  }

  const Simd *BatchFormula::values(const std::size_t k) const
  {
    Program &p = *program;
    p.run(p.own[k].operations, p.n_points);
    const FormulaOperand &result = p.operands[p.graph.results[k]];
    return result.stride == 0 ? &p.memory[k * p.n_points] : result.values;
  }
} // namespace rkdleg::internal
