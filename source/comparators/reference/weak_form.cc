#include "comparators/reference/weak_form.h"
#include "base/compatibility.h"
#include "comparators/reference/worker_data.h"
#include "state/solution.h"

#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/meshworker/mesh_loop.h>

namespace rkdleg::internal::reference
{
  namespace
  {
    using namespace dealii;

    class Assembler
    {
    public:
      Assembler(const Fields &fields, const double time, const Advection &advection)
          : problem(advection.grid.problem), fields(fields), advection(advection), time(time),
            gravity(problem.planet.gravity), balanced(problem.form == Form::balanced),
            prescribed(problem.flow_case->prescribes_wind())
      {
      }

      void on_cell(const Cell &cell, Scratch &scratch, Findings &findings) const
      {
        scratch.cell.reinit(cell);
        std::vector<Trace> traces = traces_of(scratch.cell);
        for (unsigned int q = 0; q < traces.size() && prescribed; ++q)
          traces[q].velocity = advection.states[cell->active_cell_index()][q].velocity;
        const std::vector<Vector3> slopes = bottom_slopes(cell, scratch, traces);
        double mean_surface = 0;
        for (unsigned int q = 0; q < traces.size() && balanced; ++q)
          mean_surface +=
              scratch.cell.get_quadrature().weight(q) * (traces[q].depth + traces[q].bottom);
        const auto height = [&](const Trace &at) { return at.depth + at.bottom - mean_surface; };
        const auto own_pressure = [&](const Trace &at)
        { return gravity * height(at) * (at.depth - height(at) / 2); };

        Residual residual(cell, problem.n_unknown_components(), findings);
        for (unsigned int q = 0; q < traces.size(); ++q)
        {
          const Trace &at = traces[q];
          const Vector3 mass = at.depth * at.velocity;
          const auto momentum = [&](const Vector3 &dual)
          { return (at.velocity * dual) * mass + own_pressure(at) * dual; };
          residual.add(scratch.cell, q,
                       {mass, momentum(at.metric.duals[0]), momentum(at.metric.duals[1])});
          residual.add(scratch.cell, q, at.metric, 0,
                       at.depth * acceleration(at) - gravity * height(at) * slopes[q]);
          residual.add_tracers(scratch.cell, q,
                               advection.in_cell(cell->active_cell_index(), q, mass));
        }

        for (const unsigned int side : cell->face_indices())
        {
          scratch.side.reinit(cell, side);
          unsigned int q = 0;
          for (const Trace &at : traces_of(scratch.side))
          {
            residual.add(scratch.side, q, at.metric, 0,
                         -own_pressure(at) * scratch.side.normal_vector(q));
            ++q;
          }
        }
      }

      /// The first cell is the finer, so the face's ends are its vertices.
      void on_face(const std::array<Cell, 2> &cells, const FacePlaces &places,
                   const std::array<unsigned int, 2> &ends, const FEInterfaceValues<2, 3> &face,
                   Findings &findings) const
      {
        std::array traces = {traces_of(face.get_fe_face_values(0)),
                             traces_of(face.get_fe_face_values(1))};
        const unsigned int n_equations = problem.n_unknown_components();
        std::array residuals = {Residual(cells[0], n_equations, findings),
                                Residual(cells[1], n_equations, findings)};
        for (unsigned int q = 0, last = face.n_quadrature_points - 1; q <= last; ++q)
        {
          for (unsigned int side = 0; side < 2 && prescribed; ++side)
            traces[side][q].velocity = advection.wind_on(places[side], q, traces[side][q].metric);
          const Vector3 normal = compatibility::interface_normal(face, q);
          const Crossing crossing =
              prescribed ? upwind_flux(traces[0][q], traces[1][q], normal)
              : problem.all_vertex_states && (q == 0 || q == last)
                  ? flux_across(vertex_states.at(ends[q / last]), normal, gravity)
                  : two_state_flux(*problem.flux, traces[0][q], traces[1][q], normal);
          const std::vector<double> advected = advection.on_face(places, q, crossing.mass);
          for (const unsigned int side : {0, 1})
          {
            const Trace &at = traces[side][q];
            const double given = pressure(at.depth + at.bottom - crossing.bottom, gravity),
                         sign = side == 0 ? -1 : 1;
            residuals[side].add(face.get_fe_face_values(side), q, at.metric, sign * crossing.mass,
                                sign * (crossing.momentum - given * normal));
            residuals[side].add_tracers(face.get_fe_face_values(side), q, sign, advected);
          }
        }
      }

      void find_spokes(const std::array<unsigned int, 2> &ends, const FEInterfaceValues<2, 3> &face,
                       Findings &findings) const
      {
        const std::array traces = {traces_of(face.get_fe_face_values(0)),
                                   traces_of(face.get_fe_face_values(1))};
        const unsigned int last = face.n_quadrature_points - 1;
        for (const unsigned int q : {0U, last})
        {
          // The inner cell lies to the left of this tangent.
          const Vector3 here = traces[0][q].metric.position,
                        tangent = cross_product_3d(here, compatibility::interface_normal(face, q));
          const bool leaves = tangent * traces[0][last - q].metric.position > 0;
          findings.spokes.push_back(
              {ends[q / last], {leaves ? tangent : -tangent, traces[leaves ? 0 : 1][q]}});
        }
      }

      std::map<unsigned int, Trace> vertex_states;

    private:
      std::vector<Trace> traces_of(const Values &values) const
      {
        std::array<std::vector<double>, first_tracer> U;
        for (unsigned int c = 0; c < first_tracer; ++c)
        {
          U[c].resize(values.n_quadrature_points);
          values.get_function_values(fields.block(c), U[c]);
        }
        std::vector<Trace> traces;
        const unsigned int panel = values.get_cell()->material_id();
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const Metric metric(panel, values.quadrature_point(q));
          traces.push_back(
              {metric, panel, U[lambda_h][q] / (balanced ? U[lambda][q] : metric.lambda),
               balanced ? U[lambda_b][q] / U[lambda][q] : 0,
               (U[lambda_hu][q] * metric.tangents[0] + U[lambda_hv][q] * metric.tangents[1]) /
                   U[lambda_h][q]});
        }
        return traces;
      }

      std::vector<Vector3> bottom_slopes(const Cell &cell, Scratch &scratch,
                                         const std::vector<Trace> &traces) const
      {
        std::vector<Vector3> slopes(traces.size());
        if (balanced)
        {
          std::vector<double> area(traces.size());
          std::vector<Vector3> area_slopes(traces.size());
          scratch.cell.get_function_values(fields.block(lambda), area);
          scratch.cell.get_function_gradients(fields.block(lambda), area_slopes);
          scratch.cell.get_function_gradients(fields.block(lambda_b), slopes);
          for (unsigned int q = 0; q < traces.size(); ++q)
            slopes[q] = (slopes[q] - traces[q].bottom * area_slopes[q]) / area[q];
          return slopes;
        }

        scratch.nodal.reinit(Sphere::cell_iterator(cell));
        for (unsigned int node = 0; node < traces.size(); ++node)
        {
          const double height = problem.flow_case->bottom(Position(traces[node].metric.position));
          for (unsigned int q = 0; q < traces.size(); ++q)
            slopes[q] += height * scratch.nodal.shape_grad(node, q);
        }
        return slopes;
      }

      /// R times that of the chart's curvature, the Coriolis force and the case's forcing.
      Vector3 acceleration(const Trace &at) const
      {
        const auto &[X, Y, area, position, tangents, duals] = at.metric;
        const double u = at.velocity * duals[0], v = at.velocity * duals[1],
                     rho2 = 1 + X * X + Y * Y;
        const double G111 = 2 * X * Y * Y / rho2, G112 = -Y * (1 + Y * Y) / rho2;
        const double G222 = 2 * X * X * Y / rho2, G212 = -X * (1 + X * X) / rho2;
        const Vector3 curvature = (G111 * u * u + 2 * G112 * u * v) * tangents[0] +
                                  (G222 * v * v + 2 * G212 * u * v) * tangents[1];

        const Case &flow_case = *problem.flow_case;
        const double f = 2 * problem.planet.rotation_rate * (flow_case.rotation_axis() * position);
        Vector3 force = -f * cross_product_3d(position, at.velocity);
        if (flow_case.is_forced())
        {
          const Case::Batch forcing = flow_case.forcing(Case::Batch(position), time);
          force += Vector3({forcing[0][0], forcing[1][0], forcing[2][0]});
        }
        return problem.planet.radius * force - curvature;
      }

      const Problem &problem;
      const Fields &fields;
      const Advection &advection;
      double time, gravity;
      bool balanced, prescribed;
    };
  } // namespace

  Fields weak_form(const Dofs &dofs, const Fields &fields, const double time,
                   const Advection &advection)
  {
    const Problem &problem = advection.grid.problem;
    const MappingManifold<2, 3> mapping;
    Assembler assembler(fields, time, advection);
    Fields result;
    result.reinit(fields);
    std::map<unsigned int, std::vector<Spoke>> spokes;

    // If vertices take all their states, a first loop over the faces collects them.
    const auto loop = [&](const bool collects)
    {
      const auto cell_worker = [&](const Cell &cell, Scratch &scratch, Findings &findings)
      {
        findings = {};
        if (!collects)
          assembler.on_cell(cell, scratch, findings);
      };
      const auto face_worker = [&](const Cell &cell, const unsigned int f, const unsigned int sf,
                                   const Cell &other, const unsigned int nf, const unsigned int nsf,
                                   Scratch &scratch, Findings &findings)
      {
        scratch.face.reinit(cell, f, sf, other, nf, nsf);
        const std::array ends = {cell->face(f)->vertex_index(0), cell->face(f)->vertex_index(1)};
        if (collects)
          assembler.find_spokes(ends, scratch.face, findings);
        else
          assembler.on_face(
              {cell, other},
              {{{cell->active_cell_index(), f}, {other->active_cell_index(), nf, nsf}}}, ends,
              scratch.face, findings);
      };
      const auto copier = [&](const Findings &findings)
      {
        for (const auto &[vertex, spoke] : findings.spokes)
          spokes[vertex].push_back(spoke);
        for (const auto &[index, terms] : findings.terms)
          for (unsigned int c = 0; c < terms.size(); ++c)
            result.block(component_of_unknown(c))[index] += terms[c];
      };
      MeshWorker::mesh_loop(
          dofs.begin_active(), dofs.end(), cell_worker, copier,
          Scratch(mapping, dofs.get_fe(), collects ? 2 : problem.space.storage.n_nodes), Findings(),
          MeshWorker::assemble_own_cells | MeshWorker::assemble_own_interior_faces_once, nullptr,
          face_worker);
    };

    if (problem.all_vertex_states && !problem.flow_case->prescribes_wind())
      loop(true);
    for (const auto &[vertex, around] : spokes)
      assembler.vertex_states.emplace(vertex, evolve(*problem.flux, around));
    loop(false);
    return result;
  }
} // namespace rkdleg::internal::reference
