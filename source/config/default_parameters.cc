#include "adaptation/adaptation.h"
#include "base/text.h"
#include "cases/topography.h"
#include "config/limiter_choice.h"
#include "config/precision_choice.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"
#include "mesh/forest.h"

#include <rkdleg/simulation/model.h>
#include <rkdleg/time/integrator.h>

namespace rkdleg
{
  using namespace internal;

  Parameters default_parameters()
  {
    Parameters parameters;
    parameters.declare("Case/Name", "williamson2", ParameterType::choice(cases().names()),
                       "One of " + join(cases().names()) + ".");
    cases().declare_parameters(parameters);
    declare_topography(parameters);

    const Planet earth;
    parameters.declare("Planet/Radius", exact_text(earth.radius),
                       ParameterType::number(Range::above(0)), "In m.");
    parameters.declare("Planet/Gravity", exact_text(earth.gravity),
                       ParameterType::number(Range::above(0)), "In m/s^2.");
    parameters.declare("Planet/Rotation rate", exact_text(earth.rotation_rate),
                       ParameterType::number(), "In rad/s.");

    parameters.declare("Mesh/Cells per edge", "16", ParameterType::integer(1, max_cells_per_edge),
                       "N, up to " + std::to_string(max_cells_per_edge) +
                           ". The base mesh has 6 N^2 cells.");

    parameters.declare(
        "Discretization/Method", "dg", ParameterType::choice(method_names),
        "dg is discontinuous Galerkin. For comparison, fv_linear and fv_weno5 are finite volumes, "
        "which set their own degree and space, and dg_reference is a plain, slow dg.");
    parameters.declare("Discretization/Degree", "3", ParameterType::integer(1, RKDLEG_MAX_DEGREE),
                       "K, from 1 to " + std::to_string(RKDLEG_MAX_DEGREE) + " in this build.");
    parameters.declare("Discretization/Space", "auto",
                       ParameterType::choice({"P", "Q", "nodal", "gauss"}).or_word("auto"),
                       "P has total degree K, and Q degree K in each direction. nodal is Q, "
                       "collocated on Gauss-Lobatto points, and gauss is Q on Gauss points, which "
                       "is the quickest for smooth flows. auto is P, or nodal with the limiter.");
    parameters.declare("Discretization/Flux", "leg", ParameterType::choice(fluxes().names()),
                       "One of " + join(fluxes().names()) + ".");
    parameters.declare(
        "Discretization/Vertex states", "auto",
        ParameterType::choice({"all", "pair"}).or_word("auto"),
        "The states that a LEG flux takes at a vertex: all, or the pair of each face. auto is all "
        "in P, and else pair: all is unstable in Q, and refused in nodal and gauss. Other fluxes "
        "always take "
        "the pair.");
    parameters.declare("Discretization/Form", "balanced",
                       ParameterType::choice({"balanced", "published"}),
                       "balanced keeps a lake at rest; published is the paper's.");
    parameters.declare(
        "Discretization/Shear damping", "0.2", ParameterType::number({0, 1}),
        "From 0, as in the paper, to 1. It keeps the LEG fluxes stable in slow flow.");
    fluxes().declare_parameters(parameters);

    parameters.declare(
        "Time/End time", "auto", ParameterType::duration().or_word("auto"),
        "With a unit (s, min, h or d), as every duration. auto is the case's usual length.");
    parameters.declare(
        "Time/Start date", "auto", ParameterType::text().or_word("auto"),
        "The origin of the time axis in NetCDF output. auto is the date of the slice "
        "that the case file takes, or else 2000-01-01.");
    set_auto_value(parameters, "Time/Start date", "2000-01-01");
    parameters.declare(
        "Time/Integrator", "auto", ParameterType::choice(integrators().names()).or_word("auto"),
        "auto, or one of " + join(integrators().names()) + ". The limiter needs an SSP one.");
    parameters.declare("Time/Courant number", "auto",
                       ParameterType::number(Range::at_least(1e-6)).or_word("auto"),
                       "auto is a little below the stability limit, or with the limiter near that "
                       "of positivity. The paper has 0.25, 0.15 and "
                       "0.1 for degrees 1 to 3.");
    parameters.declare(
        "Time/Step rule", "auto", ParameterType::choice({"paper", "safe"}).or_word("auto"),
        "How speeds add up to a Courant number: paper, or safe, whose limit is the same for all "
        "flows. auto is safe if the Courant number is auto or the limiter is on, and else paper.");
    declare_added(parameters, "Time/Longest step", ParameterType::duration(),
                  "No step is longer. It is for sources that change quickly in time. auto is no "
                  "bound.");
    integrators().declare_parameters(parameters);

    Adaptation::declare_parameters(parameters);
    LimiterChoice::declare_parameters(parameters);
    declare_precision(parameters);
    declare_checkpoint_parameters(parameters);
    declare_output_parameters(parameters);

    Sources::declare_parameters(parameters);
    Viscosity::declare_parameters(parameters);
    Tracers::declare_parameters(parameters);
    return parameters;
  }
} // namespace rkdleg
