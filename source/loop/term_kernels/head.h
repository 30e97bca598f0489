// The arithmetic of Head. It adds nothing to the rate, but raises the bottom in the tables that the
// flow's kernel reads, and so reaches the faces, the mortars and the subcells with the surface.
#pragma once

#include "loop/term_kernels/formulas.h"
#include "terms/head.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  class HeadKernel
  {
  public:
    HeadKernel(const Head &term, Batch &batch);

    /// Gives the batch the head of its new state and of the stage's next time.
    void raise_bottom(Batch &batch);

    /// After the limiter has seen that state, which it may have changed.
    void follow_limiter(Batch &batch, const Pack *modes)
    {
      const Blending &found = *batch.tables.blending;
      if (of_state.factors.empty() || !any_positive(found.was_scaled))
        return;
      batch.look_at(modes);
      raise_bottom(batch);
    }

    /// Has the step's error estimated, if the head depends on the time.
    void watch(Batch &batch) const;

    const bool depends_on_time;

  private:
    /// Some of the term's parts, at the nodes of one basis.
    struct Sum
    {
      Sum(const Head &term, bool of_state, const Basis &basis, const Batch &batch);

      /// Adds their metres to `head`.
      void add_to(Batch &batch, Pack *head);

      std::vector<double> factors;
      std::size_t n_points;
      TermFormulas formulas;
    };

    void tabulate_weights(const Batch &batch);

    /// At the element's nodes, in m.
    void find_head(Batch &batch, Pack *head);

    void raise_collocated(const Batch &batch, const Pack *head);
    void raise_modal(const Batch &batch, const Pack *head);

    /// The parts that do not depend on the state are projected as the initial surface is, so that
    /// the two can cancel. The others are taken at the element's nodes.
    Sum of_place, of_state;

    /// For that projection: Lambda at the nodes of Space::storage, and 1 over its projection at the
    /// element's. It is empty if the projection changes nothing.
    NodeTable weights;

    /// The tables without the head: the geometry from `first_of_ground` on, and any Bottom.
    const std::size_t first_of_ground;
    NodeTable ground;
    Stream<Bottom<Pack>> bottoms;

    /// For a head that never changes, the batches that have it.
    std::vector<bool> is_raised;

    /// For each batch, how much the head rises across it along x and y, in m.
    std::vector<std::array<Pack, 2>> rises;
  };
} // namespace rkdleg::internal::RKDLEG_PRECISION
