#include "schemes/reference/reference_scheme.h"
#include "mesh/cubed_sphere.h"
#include "schemes/reference/weak_form.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>

namespace rkdleg::internal::reference
{
  namespace
  {
    class ReferenceScheme final : public Scheme
    {
    public:
      explicit ReferenceScheme(const Solution &solution) : problem(solution.problem), dofs(sphere)
      {
        for (unsigned int cell = 0; cell < solution.mesh.n_owned_cells(); ++cell)
          addresses.push_back(solution.mesh.address(cell));
        const auto cells = create_sphere(sphere, solution.mesh.cells_per_edge(), addresses);

        const Basis &basis = problem.basis;
        if (basis.space == Space::P)
          dofs.distribute_dofs(dealii::FE_DGP<2, 3>(basis.degree));
        else
          dofs.distribute_dofs(dealii::FE_DGQLegendre<2, 3>(basis.degree));
        for (const Sphere::cell_iterator &cell : cells)
          Dofs::active_cell_iterator(&sphere, cell->level(), cell->index(), &dofs)
              ->get_dof_indices(indices.emplace_back(basis.n_modes));

        // Both elements order their modes as Basis does, but normalise them.
        for (unsigned int j = 0; j <= basis.degree; ++j)
          for (unsigned int i = 0; i < row_length(basis.space, basis.degree, j); ++i)
            norms.push_back(std::sqrt((2 * i + 1) * (2 * j + 1)));

        fields.reinit(first_tracer, dofs.n_dofs());
        inverse_mass.reinit(fields);
        each_unknown(
            [&](const unsigned int cell, const unsigned int c, const unsigned int m)
            {
              fields.block(c)[indices[cell][m]] = solution.modes(cell, c)[m] / norms[m];
              inverse_mass.block(c)[indices[cell][m]] =
                  1 / (problem.planet.radius * square(addresses[cell].width()));
            },
            first_tracer);
      }

      void load(const Solution &solution) override
      {
        each_unknown([&](const unsigned int cell, const unsigned int c, const unsigned int m)
                     { fields.block(c)[indices[cell][m]] = solution.modes(cell, c)[m] / norms[m]; },
                     n_flow_components);
      }

      void evaluate(const double time, const dealii::ArrayView<const double> &unknowns,
                    const dealii::ArrayView<double> &rate) override
      {
        Fields given = fields;
        std::size_t next = 0;
        each_unknown([&](const unsigned int cell, const unsigned int c, const unsigned int m)
                     { given.block(c)[indices[cell][m]] = unknowns[next++] / norms[m]; },
                     n_flow_components);
        Fields result = weak_form(problem, dofs, given, time);
        result.scale(inverse_mass);
        next = 0;
        each_unknown([&](const unsigned int cell, const unsigned int c, const unsigned int m)
                     { rate[next++] = result.block(c)[indices[cell][m]] * norms[m]; },
                     n_flow_components);
      }

      void advance(const Integrator &integrator, const double time, const double step) override
      {
        const Fields start = fields;
        Fields increment;
        increment.reinit(fields);
        for (const Stage &stage : integrator.stages)
        {
          Fields rate = weak_form(problem, dofs, fields, time + stage.time * step);
          rate.scale(inverse_mass);
          fields = start;
          fields.add(stage.state_from_increment, increment, stage.state_from_rate * step, rate);
          increment.sadd(stage.increment_kept, stage.increment_from_rate * step, rate);
        }
      }

      double courant_rate() const override
      {
        double largest = 0;
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
        {
          const CellAddress &address = addresses[cell];
          const auto mean = [&](const Component c) { return fields.block(c)[indices[cell][0]]; };
          const Metric centre(address.panel, dealii::Point<3>(address.position(0.5, 0.5).unit));
          const double length = problem.planet.radius * address.width();
          const double c =
              wave_speed(mean(lambda_h) / mean(lambda), problem.planet.gravity) / length;
          const double rate = problem.step_rule.rate(
              mean(lambda_hu) / mean(lambda_h) / length, mean(lambda_hv) / mean(lambda_h) / length,
              c * centre.duals[0].norm(), c * centre.duals[1].norm());
          if (!std::isfinite(rate))
            return std::numeric_limits<double>::infinity();
          largest = std::max(largest, rate);
        }
        return largest;
      }

      void store(Solution &solution) const override
      {
        each_unknown([&](const unsigned int cell, const unsigned int c, const unsigned int m)
                     { solution.modes(cell, c)[m] = fields.block(c)[indices[cell][m]] * norms[m]; },
                     n_flow_components);
      }

    private:
      template <typename Visit>
      void each_unknown(const Visit &visit, const unsigned int components) const
      {
        for (unsigned int cell = 0; cell < addresses.size(); ++cell)
          for (unsigned int c = 0; c < components; ++c)
            for (unsigned int m = 0; m < norms.size(); ++m)
              visit(cell, c, m);
      }

      const Problem &problem;
      Sphere sphere;
      Dofs dofs;
      Fields fields, inverse_mass;

      /// By the cells of the Solution.
      std::vector<CellAddress> addresses;
      std::vector<std::vector<dealii::types::global_dof_index>> indices;

      std::vector<double> norms;
    };
  } // namespace
} // namespace rkdleg::internal::reference

namespace rkdleg::internal
{
  std::unique_ptr<Scheme> make_reference_scheme(const Solution &solution)
  {
    return std::make_unique<reference::ReferenceScheme>(solution);
  }
} // namespace rkdleg::internal
