#include "loop/faces.h"

#include "flux/courant_limits.h"
#include "loop/face_flux.h"
#include "loop/mortars.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  FaceBatches::FaceBatches(const Problem &problem, const Schedule &schedule,
                           const TraceLayout &layout)
      : problem(problem), first_point(problem.all_vertex_states ? 1 : 0),
        n_points(layout.n_points - 2 * first_point), has_weightings(heeds_weighting(*problem.flux)),
        weightings(has_weightings ? 0 : MeanBottomFlux::capacity)
  {
    const auto is_left_out = [&](const HalfEdge &edge)
    {
      return Mortars::solve_own_fluxes(problem.space) &&
             (edge.part != HalfEdge::whole || edge.opposite().part != HalfEdge::whole);
    };

    // The schedule has the faces between owned cells. Those to ghosts follow them.
    std::vector<HalfEdge> border;
    for (unsigned int batch = schedule.n_inner_batches(); batch < schedule.n_evaluated_batches();
         ++batch)
      for (const unsigned int cell : Schedule::distinct(schedule.cell_batches()[batch]))
        for (const HalfEdge &edge : schedule.patch.half_edges_of(cell))
          if (edge.opposite().is_ghost() && !is_left_out(edge))
            border.push_back(edge);

    // MatrixFree sorts faces by their numbers in the cells, which leaves many lanes empty. Here
    // they are packed closely, so some run a little before their turn.
    std::vector<HalfEdge> inner;
    own_index.push_back(0);
    for (std::size_t group = 0; group + 1 < schedule.face_groups.size(); ++group)
    {
      std::remove_copy_if(schedule.faces.begin() + schedule.face_groups[group],
                          schedule.faces.begin() + schedule.face_groups[group + 1],
                          std::back_inserter(inner), is_left_out);
      own_index.push_back((inner.size() + pack_lanes - 1) / pack_lanes);
    }
    batches.reserve(own_index.back() + border.size() / pack_lanes + 1);
    weightings.reserve(has_weightings ? batches.capacity() * n_points : 0);
    for (const std::vector<HalfEdge> *const faces : {&inner, &border})
      for (std::size_t first = 0; first < faces->size(); first += pack_lanes)
        add_batch(layout, &(*faces)[first],
                  std::min<std::size_t>(pack_lanes, faces->size() - first));
  }

  void FaceBatches::add_batch(const TraceLayout &layout, const HalfEdge *faces,
                              const std::size_t n_faces)
  {
    AssertIndexRange(n_faces - 1, pack_lanes);
    Batch &batch = batches.emplace_back();
    const unsigned int n_weightings = has_weightings ? n_points : 0;
    weightings.resize(weightings.size() + n_weightings);
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
    {
      // Spare lanes repeat the first face. The inner side does not depend on the ranks.
      HalfEdge inner = faces[lane < n_faces ? lane : 0], outer = inner.opposite();
      if (precedes(outer.address(), inner.address()))
        std::swap(inner, outer);
      batch.inner[lane] = layout.offset(inner, first_point);
      batch.outer[lane] = layout.offset(outer, first_point);

      const CellAddress address = inner.address();
      const bool on_seam = address.panel != outer.address().panel;
      for (unsigned int p = 0; p < n_weightings; ++p)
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
    const std::size_t n = n_points, group = FaceFlux::capacity / n, stride = has_weightings ? n : 0;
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
              weightings.data() + (first + b) * stride + p + FaceFlux::capacity, 0);
          flux.set(b * n + p, inner, outer);
        }
      }

      flux.solve(count * n, &weightings[first * stride]);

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

  VertexBatches::VertexBatches(const Problem &problem, const Schedule &schedule,
                               const TraceLayout &layout)
      : problem(problem), needed(schedule.cell_batches().size() + 1)
  {
    if (!problem.all_vertex_states)
      return;

    // A vertex joins a batch at the turn of its first cell, and so runs before any of its cells.
    batches.reserve(schedule.cell_batches().size() * 9 / 8);
    std::vector<bool> done(layout.n_slots());
    std::array<std::optional<std::size_t>, 2> open; // the batches being filled, of 3 and 4 sectors
    for (unsigned int turn = 0; turn < schedule.n_evaluated_batches(); ++turn)
    {
      if (turn == schedule.n_inner_batches())
        open = {}; // these run before the ghosts' traces have come

      for (const unsigned int cell : schedule.cell_batches()[turn])
        for (const HalfEdge &edge : schedule.patch.half_edges_of(cell))
        {
          if (done[layout.slot(edge)])
            continue;
          const auto fan = fan_of(edge);
          for (const HalfEdge &other : fan)
            if (!other.is_ghost())
              done[layout.slot(other)] = true;

          Assert(fan.size() == 3 || fan.size() == 4, dealii::ExcInternalError());
          std::optional<std::size_t> &index = open[fan.size() - 3];
          if (!index || batches[*index].n_vertices == pack_lanes)
          {
            index = batches.size();
            batches.emplace_back();
          }
          add_vertex(batches[*index], fan, layout);
        }
      needed[turn + 1] = batches.size();
    }
  }

  void VertexBatches::add_vertex(Batch &batch, boost::container::static_vector<HalfEdge, 4> fan,
                                 const TraceLayout &layout)
  {
    // The first sector does not depend on the ranks.
    AssertIndexRange(batch.n_vertices, pack_lanes);
    const auto by_cell = [&](const HalfEdge &a, const HalfEdge &b)
    { return precedes(a.address(), b.address()); };
    std::rotate(fan.begin(), std::min_element(fan.begin(), fan.end(), by_cell), fan.end());

    bool on_seam = false;
    boost::container::static_vector<EdgePoint, 4> points;
    for (const HalfEdge &edge : fan)
    {
      points.emplace_back(edge.address(), edge.side, edge.point(0));
      on_seam |= edge.address().panel != fan[0].address().panel;
    }
    const Weighting<double> weighting =
        weighting_of(points[0].weighting_chart(points[0].normal, on_seam));
    const Vector3 longer =
        weighting.axis.x * points[0].normal + weighting.axis.y * points[0].tangent;
    const Vector3 shorter = dealii::cross_product_3d(points[0].position, longer);

    // The first vertex also fills the spare lanes.
    batch.n_sectors = fan.size();
    const unsigned int begin = batch.n_vertices++, end = begin == 0 ? pack_lanes : begin + 1;
    for (unsigned int k = 0; k < fan.size(); ++k)
    {
      // Nobody reads a ghost's flux, and its second point may be missing here.
      const unsigned int first = layout.offset(fan[k]);
      const unsigned int second =
          fan[k].is_ghost() ? first : layout.offset(fan[k].previous(), layout.n_points - 1);
      for (unsigned int lane = begin; lane < end; ++lane)
      {
        batch.ratio[lane] = weighting.ratio;
        batch.normals[k].x[lane] = points[k].normal * longer;
        batch.normals[k].y[lane] = points[k].normal * shorter;
        batch.first[k][lane] = first;
        batch.second[k][lane] = second;
      }
    }
  }

  template <unsigned int n>
  void VertexBatches::run(Real *traces, const Batch &batch) const
  {
    prefetch_part<sizeof(Batch), 1>(&batch + 2, 0);
    Vertex<Pack> vertex;
    vertex.n_sectors = n;
    vertex.ratio = batch.ratio;
    std::array<TracePoint<Pack>, n> points;
    for (unsigned int k = 0; k < n; ++k)
      points[k] = read_trace(traces, batch.first[k]);

    // From the frames of the sides to the principal axes.
    std::array<Pack, n> depths = depths_at_vertex(points);
    for (unsigned int k = 0; k < n; ++k)
    {
      vertex.rays[k] = {-batch.normals[k].y, batch.normals[k].x};
      vertex.states[k] =
          from_frame(batch.normals[k], {depths[k], points[k].state.u, points[k].state.v});
    }

    const State<Pack> evolved = flux_of(problem).at_vertex(vertex);

    // Face k lies between sector k and the sector before it.
    const double gravity = problem.planet.gravity;
    for (unsigned int k = 0; k < n; ++k)
    {
      const unsigned int before = (k + n - 1) % n;
      Flux<Pack> flux = physical_flux(to_frame(batch.normals[k], evolved), gravity);
      write_flux(traces, batch.first[k], without_pressure(flux, vertex.states[k].h, gravity));
      write_flux(traces, batch.second[before],
                 without_pressure(from_other_side(flux), vertex.states[before].h, gravity));
    }
  }

  void VertexBatches::run_for_cells(Real *traces, const unsigned int begin,
                                    const unsigned int end) const
  {
    for (unsigned int index = needed[begin]; index < needed[end]; ++index)
      if (batches[index].n_sectors == 4)
        run<4>(traces, batches[index]);
      else
        run<3>(traces, batches[index]);
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
