// Sorts the nodes of a formula by how often they must be computed, and gives them their memory.
#include "input/batch_formula.h"
#include "input/batch_formula_graph.h"

#include <set>
#include <utility>

namespace rkdleg::internal
{
  struct BatchFormula::Program
  {
    Program(const Formula &formula, const unsigned int n_fixed, const std::size_t n_points)
        : graph(formula, n_fixed), n_fixed(n_fixed), n_points(n_points),
          operands(graph.nodes.size()), offsets(graph.nodes.size())
    {
      const std::vector<unsigned int> last_readers = find_last_readers();
      sort_nodes(last_readers);
      allocate(last_readers);
    }

    /// For each node, the last that reads it. The result and the tables are `kept`.
    std::vector<unsigned int> find_last_readers() const
    {
      std::vector<unsigned int> readers(graph.nodes.size(), unread);
      readers[graph.result] = kept;
      for (unsigned int i = graph.result; i > 0; --i)
        if (const FormulaNode &node = graph.nodes[i]; readers[i] != unread && node.loop)
          for (const unsigned int argument : node.arguments)
          {
            const bool is_table =
                node.is_needed_anew() && graph.nodes[argument].inputs == FormulaNode::place;
            readers[argument] = std::max(readers[argument], is_table ? kept : i);
          }
      return readers;
    }

    void sort_nodes(const std::vector<unsigned int> &last_readers)
    {
      for (unsigned int i = 0; i < graph.nodes.size(); ++i)
        if (const FormulaNode &node = graph.nodes[i]; last_readers[i] != unread && node.inputs != 0)
        {
          Phase &phase = node.is_uniform() ? each_time : node.is_needed_anew() ? each_call : once;
          (node.loop ? phase.operations : phase.variables).push_back(i);
          if (&phase == &once && last_readers[i] == kept)
            tables.push_back(i);
        }
    }

    /// An array is used again after its last reader, so that few of them pass through the cache.
    void allocate(const std::vector<unsigned int> &last_readers)
    {
      // The first array is for a result that is uniform.
      std::size_t size = n_points;
      for (const Phase *phase : {&once, &each_call})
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
      if (graph.nodes[graph.result].is_uniform())
        std::fill_n(memory.begin(), n_points, memory[offsets[graph.result]]);
    }

    /// The first node reads no other, so its index is free to mean that.
    static constexpr unsigned int unread = 0, kept = std::numeric_limits<unsigned int>::max();

    const FormulaGraph graph;
    const unsigned int n_fixed;
    const std::size_t n_points;

    /// Nodes, in the order of the work.
    struct Phase
    {
      std::vector<unsigned int> variables, operations;
    };
    Phase once, each_time, each_call;
    std::vector<unsigned int> tables;

    /// For each node: where its values are now, and where in the memory it computes them.
    std::vector<FormulaOperand> operands;
    std::vector<std::size_t> offsets;
    std::vector<Simd> memory;

    /// That of the uniform nodes.
    double time = std::numeric_limits<double>::quiet_NaN();
  };

  BatchFormula::BatchFormula(const Formula &formula, const unsigned int n_fixed,
                             const std::size_t n_points)
      : program(std::make_unique<Program>(formula, n_fixed, n_points))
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

  const Simd *BatchFormula::evaluate(const Simd *const tables, const double time,
                                     const Simd *const *const state) const
  {
    Program &p = *program;
    if (time != p.time)
      p.set_time(time);
    for (std::size_t table = 0; table < p.tables.size(); ++table)
      p.operands[p.tables[table]].values = tables + table * p.n_points;
    for (const unsigned int i : p.each_call.variables)
    {
      p.operands[i].values = state[p.graph.nodes[i].term.variable - p.n_fixed - 1];
      Assert(p.operands[i].values, dealii::ExcMessage("A variable of the formula is missing."));
    }
    p.run(p.each_call.operations, p.n_points);

    const FormulaOperand &result = p.operands[p.graph.result];
    return result.stride == 0 ? p.memory.data() : result.values;
  }
} // namespace rkdleg::internal
