#include "loop/faces.h"

#include "loop/face_flux.h"
#include "loop/mortars.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  FaceBatches::FaceBatches(const CubedSphere &mesh, const Problem &problem,
                           const Schedule &schedule, const TraceLayout &layout)
      : problem(problem), first_point(problem.all_vertex_states ? 1 : 0),
        n_points(layout.n_points - 2 * first_point)
  {
    const auto is_left_out = [&](const HalfEdge &edge)
    {
      return Mortars::solve_own_fluxes(problem.space) &&
             (edge.part != HalfEdge::whole || edge.opposite().part != HalfEdge::whole);
    };

    // The schedule has the faces between owned cells. Those to ghosts follow them.
    std::vector<HalfEdge> border;
    for (unsigned int batch = schedule.n_inner_batches(); batch < schedule.cell_batches().size();
         ++batch)
      for (const unsigned int cell : Schedule::distinct(schedule.cell_batches()[batch]))
        for (const HalfEdge &edge : half_edges_of(mesh.cell(cell)))
          if (edge.opposite().cell->is_ghost() && !is_left_out(edge))
            border.push_back(edge);

    // MatrixFree sorts faces by their numbers in the cells, which leaves many lanes empty. Here
    // they are packed closely, so some run a little before their turn.
    std::vector<HalfEdge> inner;
    own_index.push_back(0);
    for (unsigned int batch = 0; batch < schedule.order.n_face_batches(); ++batch)
    {
      const auto faces = schedule.order.faces_of(batch);
      std::remove_copy_if(faces.begin(), faces.end(), std::back_inserter(inner), is_left_out);
      own_index.push_back((inner.size() + pack_lanes - 1) / pack_lanes);
    }
    batches.reserve(own_index.back() + border.size() / pack_lanes + 1);
    weightings.reserve(batches.capacity() * n_points);
    for (const std::vector<HalfEdge> *const faces : {&inner, &border})
      for (std::size_t first = 0; first < faces->size(); first += pack_lanes)
        add_batch(mesh, layout, &(*faces)[first],
                  std::min<std::size_t>(pack_lanes, faces->size() - first));
  }

  void FaceBatches::add_batch(const CubedSphere &mesh, const TraceLayout &layout,
                              const HalfEdge *faces, const std::size_t n_faces)
  {
    AssertIndexRange(n_faces - 1, pack_lanes);
    Batch &batch = batches.emplace_back();
    weightings.resize(weightings.size() + n_points);
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
    {
      // Spare lanes repeat the first face. The inner side does not depend on the ranks.
      HalfEdge inner = faces[lane < n_faces ? lane : 0], outer = inner.opposite();
      if (precedes(mesh.address(outer.cell), mesh.address(inner.cell)))
        std::swap(inner, outer);
      batch.inner[lane] = layout.offset(inner, first_point);
      batch.outer[lane] = layout.offset(outer, first_point);

      const CellAddress address = mesh.address(inner.cell);
      const bool on_seam = address.panel != mesh.address(outer.cell).panel;
      for (unsigned int p = 0; p < n_points; ++p)
      {
        const EdgePoint point(address, inner.side,
                              inner.point(problem.space.basis.nodes[first_point + p]));
        set_weighting(weightings[weightings.size() - n_points + p], lane, point, on_seam);
      }
    }
  }

  template <typename FaceFlux>
  void FaceBatches::run_with(Real *traces, const unsigned int begin, const unsigned int end) const
  {

    FaceFlux flux(problem);
    const std::size_t n = n_points, group = FaceFlux::capacity / n;
    AssertIndexRange(end, batches.size() + 1);

    for (std::size_t first = begin; first < end; first += group)
    {
      const std::size_t count = std::min(group, end - first);
      for (std::size_t b = 0; b < count; ++b)
      {
        const Batch batch = batches[first + b];
        for (std::size_t p = 0; p < n; ++p)
        {
          // The outer side runs the other way.
          auto inner = read_trace(traces + p * numbers_per_point, batch.inner);
          auto outer = read_trace(traces + (n - 1 - p) * numbers_per_point, batch.outer);
          prefetch_part<sizeof(Weighting<Pack>), 1>(
              weightings.data() + (first + b) * n + p + FaceFlux::capacity, 0);
          flux.set(b * n + p, inner, outer);
        }
      }

      flux.solve(count * n, &weightings[first * n]);

      for (std::size_t b = 0; b < count; ++b)
      {
        const Batch batch = batches[first + b];
        for (std::size_t p = 0; p < n; ++p)
        {
          Flux<Pack> inner = flux.out_of_inner(b * n + p), outer = flux.out_of_outer(b * n + p);
          write_flux(traces + p * numbers_per_point, batch.inner, inner);
          write_flux(traces + (n - 1 - p) * numbers_per_point, batch.outer, outer);
        }
      }
    }
  }

  void FaceBatches::run_own(Real *traces, const unsigned int begin, const unsigned int end) const
  {
    if (problem.space.has_subcells())
      run_with<HigherBottomFlux>(traces, begin, end);
    else
      run_with<MeanBottomFlux>(traces, begin, end);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
