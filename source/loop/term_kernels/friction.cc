#include "loop/term_kernels/friction.h"

#include "physics/friction.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  namespace
  {
    TermFormulas::Given formula_of(const Friction::Coefficient &coefficient)
    {
      return {coefficient.formula ? &*coefficient.formula : nullptr, false};
    }
  } // namespace

  FrictionKernel::FrictionKernel(const Friction &term, Sweep &sweep, const Element &element)
      : term(term),
        formulas({formula_of(term.manning), formula_of(term.quadratic_drag)}, false, sweep, element)
  {
    for (BatchNodes *const values : {&kappas, &quadratic_rates, &over_depths})
      values->fill(0.);
  }

  void FrictionKernel::add_to_rate(Batch &batch)
  {
    if (term.is_quadratic())
      return add_quadratic(batch);
    const std::size_t n = batch.element.n_points;
    const Pack *const momentum = batch.unknowns() + lambda_hu * n,
                      drag = term.drag_rate * batch.scale;
    Pack *const rate = batch.rate_of(lambda_hu);
    for (std::size_t k = 0; k < 2 * n; ++k)
      rate[k] -= drag * momentum[k];
  }

  void FrictionKernel::add_quadratic(Batch &batch)
  {
    const std::size_t n = batch.element.n, n_points = batch.element.n_points;
    const Pack *const columns = batch.tables.geometry + CellGeometry::X,
                      *const rows = batch.tables.geometry + batch.element.at.Y,
                      *const over_rho = batch.tables.geometry + batch.element.at.over_rho,
                      *const over_lambda = batch.over_lambda(), *const unknowns = batch.unknowns(),
                      *const along_x = unknowns + lambda_hu * n_points,
                      *const along_y = unknowns + lambda_hv * n_points;
    const Pack thinnest = std::max(batch.problem.dry_depth(), thinnest_film);

    // The multiplications set the time. Each of the two loops has one slow operation that runs
    // beside them.
    BatchNodes depths, roots, momenta;
    std::array<Pack, max_nodes> secants;
    for (std::size_t qx = 0; qx < n; ++qx)
      secants[qx] = 1. + square(columns[qx]);
    for (std::size_t qy = 0, q = 0; qy < n; ++qy)
    {
      const Pack Y = rows[qy], YY = 1. + Y * Y;
      for (std::size_t qx = 0; qx < n; ++qx, ++q)
      {
        const Pack X = columns[qx], x = along_x[q], y = along_y[q],
                   h = std::max(depth_of(unknowns[q], over_lambda[q]), thinnest);
        momenta[q] = std::sqrt(secants[qx] * YY * (x * x + y * y + square(X * x - Y * y)));
        depths[q] = h;
        roots[q] = rough_inverse_cube_root(h);
      }
    }

    const Pack scale = batch.scale, drag = term.drag_rate * scale;
    const bool keeps_nodes = term.is_sharp || !batch.element.has_mean_mode();
    Pack *const rate = batch.flow.rate;
    const auto finish = [&](const auto &coefficient)
    {
      Pack most_kappa = 0., most_rate = 0.;
      for (std::size_t q = 0; q < n_points; ++q)
      {
        const Pack root = better_inverse_cube_root(depths[q], roots[q]), inverse = 1. / depths[q],
                   kappa = coefficient(q, root) * (over_lambda[q] * inverse * inverse),
                   quadratic = kappa * (square(over_rho[q]) * momenta[q]),
                   friction = drag + quadratic;
        if (keeps_nodes)
        {
          over_depths[q] = inverse;
          kappas[q] = kappa;
          quadratic_rates[q] = quadratic;
        }
        most_kappa = std::max(most_kappa, kappa);
        most_rate = std::max(most_rate, quadratic);
        rate[lambda_hu * n_points + q] -= friction * along_x[q];
        rate[lambda_hv * n_points + q] -= friction * along_y[q];
      }
      largest_kappa = most_kappa;
      largest_quadratic_rate = most_rate;
    };

    // The coefficient is g n^2 h^(-1/3) + C.
    const Pack gravity = batch.problem.planet.gravity * scale,
               of_n = gravity * square(term.manning.number),
               of_C = scale * term.quadratic_drag.number;
    if (!term.manning.formula && !term.quadratic_drag.formula)
      return finish([=](std::size_t, const Pack &root) { return of_n * root + of_C; });

    formulas.take_state(batch);
    formulas.take_depths(depths.data());
    const Pack *const manning = formulas.values(0, batch), *const C = formulas.values(1, batch);
    finish(
        [=](const std::size_t q, const Pack &root)
        {
          return (manning != nullptr ? gravity * square(manning[q]) : of_n) * root +
                 (C != nullptr ? scale * C[q] : of_C);
        });
    if (!term.is_sharp || batch.stage->whole == nullptr)
      return;

    // The loss of momentum is watched as that of the deepest water's wind, so films do not count.
    BatchNodes losses;
    for (std::size_t q = 0; q < n_points; ++q)
      losses[q] = quadratic_rates[q] * square(over_rho[q]) * momenta[q];
    batch.watch(lambda_hu, batch.element.mean(losses.data()) /
                               (scale * (batch.stage->whole->size_of(depth_quantity) + thinnest)));
  }

  void FrictionKernel::make_implicit(Batch &batch, Pack *rate)
  {
    const Step *const step = batch.stage->whole;
    if (step == nullptr)
      return;
    const std::size_t n = batch.element.n_modes, count = batch.problem.unknown_modes();
    const bool is_collocated = !batch.element.has_mean_mode();
    const Pack *const x = rate + lambda_hu * n, *const y = rate + lambda_hv * n;
    const Pack tau = batch.over_scale(step->length / step->stiff_decay),
               drag = term.drag_rate * batch.scale, fastest = drag + 2. * largest_quadratic_rate;

    // The cell's Y, which no node's exceeds.
    Pack most_x = 0., most_y = 0.;
    for (std::size_t m = 0; m < count && term.is_quadratic(); ++m)
    {
      most_x = is_collocated ? std::max(most_x, std::abs(x[m])) : most_x + std::abs(x[m]);
      most_y = is_collocated ? std::max(most_y, std::abs(y[m])) : most_y + std::abs(y[m]);
    }
    const Pack push = 4. * tau * largest_kappa * tau,
               stiffness =
                   square(square(tau * fastest)) + square(push * most_x) + square(push * most_y);

    const bool may_lag = any_positive(stiffness - 0.99 * least_stiffness);
    Pack lag = 0.;
    if (may_lag)
      lag = is_collocated ? throttle_nodes(batch, tau, rate)
                          : throttle_cells(batch, tau, stiffness, rate);
    if (!batch.stage->ends_step)
      return;

    const Pack *const momentum = batch.stage->in + batch.first + lambda_hu * n;
    Pack sum = 0.;
    for (std::size_t m = 0; m < count; ++m)
      sum += square(momentum[m]) + square(momentum[n + m]);
    batch.sum_into(batch.findings.momentum, sum);
    Batch::raise(batch.findings.friction_rate,
                 batch.problem.allows_dry_land() ? Pack(term.drag_rate) : fastest / batch.scale);
    if (!may_lag)
      return;

    // The subcells are of first order themselves. They count a fifth in the sum, and have no bound
    // of their own.
    const Pack trouble = batch.trouble(),
               mass = square(batch.element.mean_of_modes(batch.stage->in + batch.first)) *
                      static_cast<double>(is_collocated ? n : 1);
    batch.sum_into(batch.findings.lag, lag / square(1. + 4. * trouble));
    Batch::raise(batch.findings.local_error, (1. - trouble) * step->error_of_lag(lag, sum, mass));
  }

  Pack FrictionKernel::throttle_nodes(Batch &batch, const Pack &tau, Pack *rate) const
  {
    const std::size_t n = batch.element.n_points;
    const Pack *const U = batch.unknowns(), *const over_lambda = batch.over_lambda(),
                      *const over_mass = term.is_quadratic() ? nullptr : batch.over_mass();
    const Pack one = 1., drag = tau * term.drag_rate * batch.scale, twice = tau + tau,
               dry_depth = batch.problem.dry_depth();
    const bool wants_lag = batch.stage->ends_step;
    Pack lag = 0.;
    for (std::size_t q = 0; q < n; ++q)
    {
      // Water that arrives lessens the friction that a force will meet.
      Pack &x = rate[lambda_hu * n + q], &y = rate[lambda_hv * n + q];
      const Pack growth = rate[q] *
                          (over_mass != nullptr ? over_mass[q] : over_lambda[q] * over_depths[q]),
                 push = twice * kappas[q] * twice / square(one + tau * std::max(growth, Pack(0.))),
                 stiffness = square(square(drag + twice * quadratic_rates[q])) + square(push * x) +
                             square(push * y),
                 theta = implicit_share(stiffness);

      // Only the change of the wind is throttled, and not what follows from that of the mass.
      const Pack with_x = growth * U[lambda_hu * n + q], with_y = growth * U[lambda_hv * n + q],
                 of_x = x - with_x, of_y = y - with_y;
      if (wants_lag)
      {
        const Pack time =
            if_less(dry_depth, U[q] * over_lambda[q], tau * lag_share(stiffness), Pack(0.));
        lag += square(time * of_x) + square(time * of_y);
      }
      x = if_less(theta, one, with_x + theta * of_x, x);
      y = if_less(theta, one, with_y + theta * of_y, y);
    }
    return lag;
  }

  Pack FrictionKernel::throttle_cells(const Batch &batch, const Pack &tau, const Pack &stiffness,
                                      Pack *rate)
  {
    const std::size_t n = batch.element.n_modes;
    const Pack theta = implicit_share(stiffness), time = tau * lag_share(stiffness);
    Pack lag = 0.;
    for (const Component c : {lambda_hu, lambda_hv})
      for (std::size_t m = 0, count = batch.problem.unknown_modes(); m < count; ++m)
      {
        lag += square(time * rate[c * n + m]);
        rate[c * n + m] *= theta;
      }
    return lag;
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
