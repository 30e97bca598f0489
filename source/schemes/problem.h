#pragma once

#include "schemes/basis.h"

#include <rkdleg/cases/case.h>
#include <rkdleg/flux/numerical_flux.h>

namespace rkdleg::internal
{
  enum class Form
  {
    balanced,
    published
  };

  /// The equations and how they are discretised: all that a scheme needs besides the solution.
  struct Problem
  {
    Planet planet;
    std::unique_ptr<Case> flow_case;
    Basis basis;
    Form form;
    std::unique_ptr<NumericalFlux> flux;

    /// Whether vertices take the states of all their cells, or each face its own two.
    bool all_vertex_states;

    /// The most halvings beyond the base mesh.
    unsigned int finest_level;
  };
} // namespace rkdleg::internal
