#include "loop/vertices.h"
#include "loop/face_flux.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  VertexBatches::VertexBatches(const CubedSphere &mesh, const Problem &problem,
                               const Schedule &schedule, const TraceLayout &layout)
      : problem(problem), needed(schedule.cell_batches().size() + 1)
  {
    if (!problem.all_vertex_states)
      return;

    // A vertex joins a batch at the turn of its first cell, and so runs before any of its cells.
    batches.reserve(schedule.cell_batches().size() * 9 / 8);
    std::vector<bool> done(layout.n_slots());
    std::array<std::optional<std::size_t>, 2> open; // the batches being filled, of 3 and 4 sectors
    for (unsigned int turn = 0; turn < schedule.cell_batches().size(); ++turn)
    {
      if (turn == schedule.n_inner_batches())
        open = {}; // these run before the ghosts' traces have come

      for (const unsigned int cell : schedule.cell_batches()[turn])
        for (const HalfEdge &edge : half_edges_of(mesh.cell(cell)))
        {
          if (done[layout.slot(edge)])
            continue;
          const auto fan = fan_of(edge);
          for (const HalfEdge &other : fan)
            if (other.cell->is_locally_owned())
              done[layout.slot(other)] = true;

          Assert(fan.size() == 3 || fan.size() == 4, dealii::ExcInternalError());
          std::optional<std::size_t> &index = open[fan.size() - 3];
          if (!index || batches[*index].n_vertices == pack_lanes)
          {
            index = batches.size();
            batches.emplace_back();
          }
          add_vertex(batches[*index], fan, mesh, layout);
        }
      needed[turn + 1] = batches.size();
    }
  }

  void VertexBatches::add_vertex(Batch &batch, boost::container::static_vector<HalfEdge, 4> fan,
                                 const CubedSphere &mesh, const TraceLayout &layout)
  {
    // The first sector does not depend on the ranks.
    AssertIndexRange(batch.n_vertices, pack_lanes);
    const auto by_cell = [&](const HalfEdge &a, const HalfEdge &b)
    { return precedes(mesh.address(a.cell), mesh.address(b.cell)); };
    std::rotate(fan.begin(), std::min_element(fan.begin(), fan.end(), by_cell), fan.end());

    bool on_seam = false;
    boost::container::static_vector<EdgePoint, 4> points;
    for (const HalfEdge &edge : fan)
    {
      points.emplace_back(mesh.address(edge.cell), edge.side, edge.point(0));
      on_seam |= mesh.address(edge.cell).panel != mesh.address(fan[0].cell).panel;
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
          fan[k].cell->is_ghost() ? first : layout.offset(fan[k].previous(), layout.n_points - 1);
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
