// Refinement from the user's own loop. deal.II's KellyErrorEstimator and GridRefinement choose the
// cells, and DataOut writes a picture a day, for ParaView, into the present directory.
//
//     kelly_refinement run.prm [compare]
//
// With that word, it then measures its error and that of a uniform mesh with as many cells, against
// the uniform mesh of the finest cells.
#include <rkdleg/simulation/sphere_view.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>

#include <iostream>

using namespace dealii;
using rkdleg::Field;
using rkdleg::Model;
using rkdleg::SphereView;

/// In s. The jet crosses about one of the finest cells in this time.
constexpr double time_between_rounds = 3600;

/// One round. Kelly's estimator measures the jumps of a field's gradient between cells.
void adapt(SphereView &view)
{
  const DoFHandler<2, 3> &dofs = view.dof_handler();
  Vector<float> errors(view.triangulation().n_active_cells());
  KellyErrorEstimator<2, 3>::estimate(view.mapping(), dofs, QGauss<1>(dofs.get_fe().degree + 1), {},
                                      view.field(Field::vorticity), errors);

  // Refine the cells that make up 99% of the error, and coarsen those that make up 0.3% of it.
  parallel::distributed::GridRefinement::refine_and_coarsen_fixed_fraction(view.triangulation(),
                                                                           errors, 0.99, 0.003);
  view.adapt();
}

void write_picture(const SphereView &view, const unsigned int day)
{
  const Model::Vector surface = view.field(Field::surface), vorticity = view.field("vorticity");
  DataOut<2, 3> out;
  out.attach_dof_handler(view.dof_handler());
  out.add_data_vector(surface, "surface");
  out.add_data_vector(vorticity, "vorticity");
  out.build_patches(view.mapping(), view.dof_handler().get_fe().degree,
                    DataOut<2, 3>::curved_inner_cells);
  out.write_vtu_with_pvtu_record("./", "jet", day, MPI_COMM_WORLD, 1);
}

/// The vorticity at points that cover the sphere evenly, whatever the mesh.
Vector<double> vorticity_on_a_spiral(const Model &model)
{
  const rkdleg::Snapshot &snapshot = model.snapshot();
  const double golden_angle = rkdleg::pi * (3 - std::sqrt(5.));
  Vector<double> values(100000);
  for (unsigned int k = 0; k < values.size(); ++k)
    if (const auto at =
            snapshot.locate({k * golden_angle, std::asin((2. * k + 1) / values.size() - 1)}))
      values[k] = snapshot.sample(at->cell, {at->xi}, {at->eta})[0][Field::vorticity];
  MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return values;
}

Vector<double> vorticity_on_a_uniform_mesh(const char *file, const unsigned int cells_per_edge)
{
  rkdleg::Parameters parameters = rkdleg::default_parameters();
  rkdleg::read_parameter_file(file, parameters);
  parameters.set("Mesh/Cells per edge", std::to_string(cells_per_edge));
  parameters.set("Adaptation/Levels", "0");
  Model model(std::move(parameters), MPI_COMM_WORLD);
  model.advance_to(model.end_time());
  return vorticity_on_a_spiral(model);
}

void run(const char *file, const bool compare)
{
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
  rkdleg::Parameters parameters = rkdleg::default_parameters();
  rkdleg::read_parameter_file(file, parameters);
  const int levels = parameters.integer("Adaptation/Levels");
  const int base = parameters.integer("Mesh/Cells per edge");
  Model model(std::move(parameters), MPI_COMM_WORLD);
  SphereView view(model);

  // Refining cannot bring back what the coarse mesh has lost, so the case is projected anew.
  for (int round = 0; round < 2 * levels; ++round)
  {
    adapt(view);
    model.reinitialise();
  }
  write_picture(view, 0);

  const double initial_mass = model.mass();
  double mean_cells = 0;
  while (model.time() < model.end_time())
  {
    const double start = model.time();
    model.advance_to(std::min(start + time_between_rounds, model.end_time()));
    mean_cells += model.n_cells() * (model.time() - start) / model.end_time();
    if (std::fmod(model.time(), rkdleg::day) == 0)
    {
      write_picture(view, std::lround(model.time() / rkdleg::day));
      out << "day " << model.time() / rkdleg::day << ": " << model.n_cells() << " cells\n";
    }
    if (model.time() < model.end_time())
      adapt(view);
  }
  const double drift = model.mass() / initial_mass - 1;
  out << "mass drift: " << drift << "\nmean cells: " << mean_cells << std::endl;
  if (!compare)
    return;

  const Vector<double> reference = vorticity_on_a_uniform_mesh(file, base << levels);
  const auto error_of = [&](Vector<double> values)
  { return (values -= reference).l2_norm() / reference.l2_norm(); };
  const auto n = static_cast<unsigned int>(std::ceil(std::sqrt(mean_cells / 6)));
  const double adaptive = error_of(vorticity_on_a_spiral(model));
  const double uniform = error_of(vorticity_on_a_uniform_mesh(file, n));
  out << "adaptive error: " << adaptive << "\nuniform cells: " << 6 * n * n
      << "\nuniform error: " << uniform << std::endl;
}

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    const bool compare = argc == 3 && argv[2] == std::string("compare");
    if (argc != 2 && !compare)
      throw rkdleg::InputError("Usage: kelly_refinement FILE.prm [compare]");
    run(argv[1], compare);
    return 0;
  }
  catch (const std::exception &error) // a model's errors reach all ranks
  {
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cerr << error.what() << std::endl;
    return 1;
  }
}
