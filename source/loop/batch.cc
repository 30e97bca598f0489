#include "loop/batch.h"

namespace rkdleg::internal::RKDLEG_PRECISION
{
  Batch::Batch(Sweep &sweep, const Element &element)
      : sweep(sweep), problem(sweep.problem), element(element),
        n_unknowns(problem.n_unknown_components() * element.n_modes),
        size(n_unknowns + n_residues(problem)), findings(problem.tracers.size()),
        tracer_sources(problem.tracers.size()), own_unknowns(n_flow_components * element.n_points),
        own_ratios(problem.tracers.size() * element.n_points),
        added(findings.added.size(), Pack(0.))
  {
  }

  const Pack *Batch::unknowns()
  {
    if (flow.unknowns == nullptr)
      flow.unknowns = element.to_nodes(modes, n_flow_components, own_unknowns.data());
    return flow.unknowns;
  }

  const Pack *Batch::over_mass()
  {
    if (flow.over_mass == nullptr)
    {
      const Pack *const mass = unknowns();
      std::transform(mass, mass + element.n_points, own_over_mass.begin(),
                     [](const Pack &value) { return inverse_of_mass(value); });
      flow.over_mass = own_over_mass.data();
    }
    return flow.over_mass;
  }

  const Pack *Batch::depths()
  {
    if (!std::exchange(has_depths, true))
    {
      const Pack *const mass = unknowns();
      std::transform(mass, mass + element.n_points, over_lambda(), own_depths.begin(),
                     std::multiplies<>());
    }
    return own_depths.data();
  }

  Pack *Batch::ratios()
  {
    Pack *const result = own_ratios.data();
    if (std::exchange(has_ratios, true))
      return result;
    const std::size_t n = element.n_points, count = own_ratios.size();
    const Pack *const inverse = over_mass();
    const Pack *const tracers = element.to_nodes(modes + n_flow_components * element.n_modes,
                                                 problem.tracers.size(), result);
    for (std::size_t start = 0; start < count; start += n)
      for (std::size_t q = 0; q < n; ++q)
        result[start + q] = tracers[start + q] * inverse[q];
    return result;
  }

  const NodeMetrics &Batch::metrics()
  {
    NodeMetrics &to = own_metrics;
    if (std::exchange(has_metrics, true))
      return to;
    const Pack *const X = tables.geometry + CellGeometry::X,
                      *const Y = tables.geometry + element.at.Y,
                      *const over_rho = tables.geometry + element.at.over_rho;
    for (std::size_t qy = 0, q = 0, n = element.n; qy < n; ++qy)
    {
      const Pack row = Y[qy];
      for (std::size_t qx = 0; qx < n; ++qx, ++q)
      {
        Metric<Pack> metric(X[qx], row, over_rho[q]);
        to.g11[q] = metric.g11;
        to.g12[q] = metric.g12;
        to.g22[q] = metric.g22;
        to.lambda[q] = metric.lambda();
      }
    }
    return to;
  }

  void Batch::forget_sources()
  {
    water = nullptr;
    std::fill(tracer_sources.begin(), tracer_sources.end(), nullptr);
    moved_water.clear();
    watched.clear();
  }

  void Batch::add_water(const Pack *gain)
  {
    const Pack *const U = unknowns(), *const inverse = over_mass();
    Pack *const rate = flow.rate;
    for (std::size_t q = 0, n = element.n_points; q < n; ++q)
    {
      const Pack growth = gain[q] * inverse[q];
      rate[q] += gain[q];
      rate[lambda_hu * n + q] += growth * U[lambda_hu * n + q];
      rate[lambda_hv * n + q] += growth * U[lambda_hv * n + q];
    }
  }

  void Batch::add_source_of_water(const Pack *gain)
  {
    if (std::exchange(water, own_water.data()) == nullptr)
      std::copy_n(gain, element.n_points, water);
    else
      std::transform(water, water + element.n_points, gain, water, std::plus<>());
  }

  void Batch::sum_into(double &sum, const Pack &values) const
  {
    const Pack counted = if_less(Pack(0.), sweep.cells.area(index), values, Pack(0.));
    double own = 0;
    for (unsigned int lane = 0; lane < pack_lanes; ++lane)
      own += counted[lane];
    sum += own;
  }

  void Batch::raise(double &maximum, const Pack &values)
  {
    const Pack infinity = std::numeric_limits<double>::infinity(),
               ordered = if_less(values, infinity, values, infinity);
    Real own = ordered[0];
    for (unsigned int lane = 1; lane < pack_lanes; ++lane)
      own = std::max(own, ordered[lane]);
    maximum = std::max<double>(maximum, own);
  }

  void Batch::watch(const unsigned int unknown, const Pack &mean)
  {
    for (Watched &source : watched)
      if (source.unknown == unknown)
      {
        source.mean += mean;
        return;
      }
    watched.push_back({unknown, mean});
  }

  void Batch::bound_change(const unsigned int unknown, const Pack *tendency, const Pack &unit)
  {
    Pack most = 0.;
    for (std::size_t q = 0; q < element.n_points; ++q)
      most = std::max(most, std::abs(tendency[q]));
    double fastest = 0;
    raise(fastest, most / unit);
    findings.local_error = std::max(
        findings.local_error, stage->whole->error_of_sharp(quantity_of_unknown(unknown), fastest,
                                                           least_thresholds[unknown]));
  }

  StepFindings Batch::take_findings()
  {
    for (std::size_t k = 0; k < added.size(); ++k)
      for (unsigned int lane = 0; lane < pack_lanes; ++lane)
        findings.added[k] += std::exchange(added[k][lane], 0.);
    return std::exchange(findings, StepFindings(problem.tracers.size()));
  }
} // namespace rkdleg::internal::RKDLEG_PRECISION
