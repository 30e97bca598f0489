#include "base/collective.h"
#include "base/text.h"
#include "diagnostics/elliptic.h"
#include "input/parameter_type.h"
#include "io/output_parameters.h"
#include "mesh/following.h"
#include "simulation/model_arrays.h"
#include "simulation/model_core.h"

#include <rkdleg/simulation/sphere_view.h>

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_q.h>

namespace rkdleg
{
  using namespace internal;

  /// The model's own mesh lies in the plane, so the view keeps a second one with the same cells.
  struct SphereView::Parts final : MeshFollower
  {
    explicit Parts(std::shared_ptr<ModelCore> given)
        : core(std::move(given)), basis(core->settings->problem.space.storage),
          sphere(core->communicator, core->settings->cells_per_edge),
          mapping(std::max(basis.degree + 2, 4U)), dofs(sphere.triangulation())
    {
      auto &signals = sphere.triangulation().signals;
      signals.post_distributed_refinement.connect([this] { is_numbered = false; });
      signals.post_distributed_repartition.connect([this] { is_numbered = false; });
      catch_up();
    }

    void catch_up() override { take_the_models_cells(); }

    /// Returns whether the view had others.
    bool take_the_models_cells()
    {
      sphere.number_cells();
      const bool differed = follow(sphere, core->mesh(), [&] { sphere.refine_and_coarsen(); });
      if (!is_numbered)
        number_unknowns();
      return differed;
    }

    void number_unknowns()
    {
      dofs.distribute_dofs(dealii::FE_DGQ<2, 3>(basis.n_nodes - 1));
      std::vector<dealii::types::global_dof_index> indices(square(basis.n_nodes)), of_ghosts;
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_ghost())
        {
          cell->get_dof_indices(indices);
          of_ghosts.insert(of_ghosts.end(), indices.begin(), indices.end());
        }
      std::sort(of_ghosts.begin(), of_ghosts.end());
      dealii::IndexSet ghosts(dofs.n_dofs());
      ghosts.add_indices(of_ghosts.begin(), of_ghosts.end());
      layout = std::make_shared<dealii::Utilities::MPI::Partitioner>(dofs.locally_owned_dofs(),
                                                                     ghosts, core->communicator);
      is_numbered = true;
    }

    /// The caller may have changed the triangulation itself.
    void require_the_models_cells(const std::string &function)
    {
      if (!is_numbered && take_the_models_cells())
        throw InputError(
            function + ": the triangulation was changed without the model, and has been put back. "
                       "Set flags on it, and call adapt() in the place of "
                       "execute_coarsening_and_refinement() or refine_global().");
    }

    /// `fill` gives the values at the nodes of one of the model's cells, with x running fastest.
    /// That is the order of the element's nodes too.
    Model::Vector vector_of(const std::function<void(unsigned int, double *)> &fill)
    {
      const std::vector<double> values = fetch(sphere, core->mesh(), square(basis.n_nodes), fill);
      Model::Vector result(layout);
      std::vector<dealii::types::global_dof_index> indices(square(basis.n_nodes));
      const double *value = values.data();
      for (unsigned int index = 0; index < sphere.n_owned_cells(); ++index)
      {
        const auto cell = sphere.cell(index);
        dealii::DoFHandler<2, 3>::active_cell_iterator(&sphere.triangulation(), cell->level(),
                                                       cell->index(), &dofs)
            ->get_dof_indices(indices);
        for (const dealii::types::global_dof_index unknown : indices)
          result(unknown) = *value++;
      }
      result.update_ghost_values();
      return result;
    }

    std::shared_ptr<ModelCore> core;
    const Basis &basis;
    Forest<3> sphere;
    dealii::MappingQ<2, 3> mapping;
    dealii::DoFHandler<2, 3> dofs;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> layout;

    /// Whether `dofs` and `layout` fit the triangulation.
    bool is_numbered = false;
  };

  SphereView::SphereView(Model &model) : parts(std::make_shared<Parts>(model.core))
  {
    model.core->add_follower(parts);
  }

  SphereView::SphereView(SphereView &&) noexcept = default;
  SphereView::~SphereView() = default;

  SphereView::Triangulation &SphereView::triangulation()
  {
    return parts->sphere.triangulation();
  }

  const SphereView::Triangulation &SphereView::triangulation() const
  {
    return parts->sphere.triangulation();
  }

  const dealii::Mapping<2, 3> &SphereView::mapping() const
  {
    return parts->mapping;
  }

  const dealii::DoFHandler<2, 3> &SphereView::dof_handler() const
  {
    return parts->dofs;
  }

  CellAddress SphereView::address(const dealii::Triangulation<2, 3>::cell_iterator &cell) const
  {
    return parts->sphere.address(cell);
  }

  SphereView::Triangulation::cell_iterator SphereView::cell(const CellAddress &address) const
  {
    return parts->sphere.cell_at(address);
  }

  std::vector<double> SphereView::on_model_cells(const std::vector<double> &by_active_cell) const
  {
    parts->require_the_models_cells("SphereView::on_model_cells");
    const Forest<3> &sphere = parts->sphere;
    on_every_rank(sphere.communicator(),
                  [&]
                  {
                    if (const std::size_t n = sphere.triangulation().n_active_cells();
                        by_active_cell.size() != n)
                      throw InputError("SphereView::on_model_cells: there are " +
                                       std::to_string(by_active_cell.size()) + " values for " +
                                       std::to_string(n) +
                                       " active cells. Give one for each of triangulation().");
                  });
    return fetch(parts->core->mesh(), sphere, 1,
                 [&](const unsigned int index, double *value)
                 { *value = by_active_cell[sphere.cell(index)->active_cell_index()]; });
  }

  Model::Vector SphereView::field(const Field field) const
  {
    parts->require_the_models_cells("SphereView::field");
    ModelCore &core = *parts->core;
    core.require_whole();
    const SolutionSnapshot snapshot =
        core.snapshot_with({*Shown("SphereView::field", core.solution(), field).field});
    const std::vector<double> &nodes = snapshot.nodes();
    return parts->vector_of(
        [&](const unsigned int cell, double *numbers)
        {
          for (const Sample &sample : snapshot.sample(cell, nodes, nodes))
            *numbers++ = sample[field];
        });
  }

  Model::Vector SphereView::field(const std::string &name) const
  {
    ModelCore &core = *parts->core;
    core.require_whole();
    const Shown shown("SphereView::field", core.solution(), name);
    if (shown.field)
      return field(*shown.field);

    const std::string &tracer = core.settings->problem.tracers.all[shown.tracer].name;
    parts->require_the_models_cells("SphereView::field");
    const SolutionSnapshot snapshot(core.solution(), core.state.time);
    return parts->vector_of(
        [&](const unsigned int cell, double *const numbers)
        {
          const std::vector<double> values =
              snapshot.sample_tracers({tracer}, cell, snapshot.nodes(), snapshot.nodes());
          std::copy(values.begin(), values.end(), numbers);
        });
  }

  void SphereView::adapt()
  {
    parts->require_the_models_cells("SphereView::adapt");
    ModelCore &core = *parts->core;
    core.require_whole();
    Forest<3> &sphere = parts->sphere;
    const LevelBounds &bounds = core.settings->problem.levels;

    // Only a cell's owner has a say.
    bool wishes_to_refine = false;
    for (const auto &cell : sphere.triangulation().active_cell_iterators())
    {
      const bool is_owned = cell->is_locally_owned();
      wishes_to_refine |= is_owned && cell->refine_flag_set();
      const CellAddress address = sphere.address(cell);
      const LevelRange range = is_owned ? bounds.range(address, core.state.time) : LevelRange{};
      if (!is_owned || address.level >= range.most)
        cell->clear_refine_flag();
      if (!is_owned || address.level <= range.least)
        cell->clear_coarsen_flag();
    }
    if (bounds.finest_level() == 0 &&
        dealii::Utilities::MPI::logical_or(wishes_to_refine, core.communicator))
      core.report("warning: SphereView::adapt refines no cell, since Adaptation/Levels is 0. Set "
                  "it to the number of halvings that you allow.");

    // The view changes exactly once, so the caller's own SolutionTransfer works across this call.
    sphere.refine_and_coarsen();
    parts->number_unknowns();
    core.take_cells_of(sphere);
  }
} // namespace rkdleg
