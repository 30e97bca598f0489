// A step sees a formula only at its stages' times. This finds what it must not step over.
#pragma once

#include "input/batch_formula_graph.h"

namespace rkdleg::internal
{
  /// The parts of some formulas that do not depend on the state, at one fixed place. A *switch* is
  /// a time at which such a part jumps, as t > 3600 does, or changes its sign, as the t - 3600
  /// within a pulse does.
  class FormulaClock
  {
  public:
    /// The variables are as BatchFormula orders them, and `place` has the values of the fixed ones.
    /// The state's variable number `of_bottom` never changes, and has the value `bottom` there.
    void add(const Formula &formula, const std::vector<double> &place, unsigned int of_bottom,
             double bottom);

    /// Whether a formula's switch or pulse comes at a time that depends on the state, as in
    /// t > 100 * h. Those cannot be foreseen.
    bool is_blind() const { return has_blind_part; }

    bool empty() const { return nodes.empty(); }

    /// Whether the two times lie on different sides of a switch.
    bool has_switched(double from, double to) const;

    /// The same for a switch whose time differs from place to place.
    bool has_switched_here(double from, double to) const;

    /// The time just after the first switch between these two. It can miss a pair of switches that
    /// undo each other within a sixtieth of the span.
    std::optional<double> first_switch(double from, double to) const;

    /// About the first time between these two at which a part stops rising or falling, as one does
    /// at the peak of a pulse.
    std::optional<double> first_turn(double from, double to) const;

    /// Whether a part changes mostly in the last tenth of the span, where a stage may not look.
    bool ends_steeply(double from, double to) const;

  private:
    static constexpr std::size_t n_samples = 64;
    using Samples = std::array<Simd, n_samples / n_lanes>;

    /// Sets `values` to each node's, from the first time to the last. The times are uneven, so that
    /// no period hides between them.
    void sample(double from, double to) const;
    static double time_of(std::size_t sample, double from, double to);
    double value(std::size_t node, std::size_t sample) const;

    /// The greatest size of a node's samples.
    double largest_of(std::size_t node) const;

    /// A bound on what rounding does to a node's samples. A difference of nearly equal parts can be
    /// nothing but that, and would then seem to switch and turn all the time. The bounds are those
    /// at the sample for which one is first asked.
    double rounding_of(std::size_t node, std::size_t sample) const;

    /// Whether a node has a switch between the first sample and this one.
    bool differs_from_first(std::size_t node, std::size_t sample) const;

    /// Whether a part has an extreme at this sample, beyond its rounding.
    bool turns_at(std::size_t sample) const;

    /// Their arguments count within this list.
    std::vector<FormulaNode> nodes;

    /// For each node, whether its values are whole numbers.
    std::vector<bool> is_discrete;

    bool has_blind_part = false;

    mutable std::vector<Samples> values;
    mutable std::vector<double> roundings;
  };
} // namespace rkdleg::internal
