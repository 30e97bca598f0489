// The runs whose results tests/data/recorded.txt keeps: each space, precision and term, on a mesh
// with hanging faces over a seam and a cube corner.
#pragma once

#include "support.h"

#include <set>

namespace rkdleg::tests
{
  inline std::map<std::string, Values> recorded_settings()
  {
    const Values
        flat = {{"Case/Name", "expression"},
                {"Case/Expression/Surface", "4000 + 300 * x * y + 200 * z"},
                {"Case/Expression/Eastward wind", "20 * cos(lat) * (1 + x)"},
                {"Case/Expression/Northward wind", "15 * cos(lat) * y"}},
        hill = {{"Case/Expression/Bottom", "500 * exp(x + y - 2)"}},
        // Subcells now take a sloping surface and slow water otherwise than the release did.
        island = {{"Case/Expression/Surface", "4000"},
                  {"Case/Expression/Eastward wind", "300 * cos(lat)"},
                  {"Case/Expression/Bottom", "4500 * exp(12 * (x + y + z - 1.72))"}},
        dye = {{"Tracers/Names", "dye, salt"},
               {"Tracers/Initial", "1 + x * z; tanh(8 * (x - y + 0.1))"}},
        viscous = {{"Viscosity/Wind", "3e6"}, {"Viscosity/Surface", "2e6"}};
    const std::map<std::string, Values> terms = {
        {"plain", flat},
        {"degree_3", flat + Values{{"Discretization/Degree", "3"}}},
        {"bottom", flat + hill + Values{{"Discretization/Flux", "hllc"}}},
        {"forced_case", {{"Case/Name", "williamson4"}}},
        {"friction", flat + Values{{"Sources/Manning", "0.5"}, {"Sources/Drag time", "1 d"}}},
        {"relaxation", flat + dye +
                           Values{{"Sources/Relaxation time", "1 d"},
                                  {"Sources/Equilibrium surface", "4000 + 400 * y"},
                                  {"Sources/Added mass", "at rest"}}},
        {"formulas", flat + dye +
                         Values{{"Sources/Depth", "1e-2 * sin(x + t / 1e4)"},
                                {"Sources/Eastward wind", "-1e-5 * v"},
                                {"Tracers/Sources", "-dye * u^2 / 1e7; 0"}}},
        {"hold",
         flat + dye + Values{{"Sources/Hold", "background"}, {"Sources/Depth", "1e-7 * t * x"}}},
        {"viscosity", flat + dye + viscous},
        {"bounds", flat + dye + Values{{"Tracers/Limiter", "bounds"}}},
        {"wind", {{"Case/Name", "nair_lauritzen"}}}};

    // The release lacked three of these in gauss, and took the wrong bottom on its hanging faces.
    const std::set<std::string> unrecorded_in_gauss = {"viscosity", "bounds", "wind", "bottom"};

    std::map<std::string, Values> all;
    for (const std::string precision : {"double", "single"})
    {
      const Values mesh = fixed_patch + Values{{"Discretization/Precision", precision}};
      for (const std::string space : {"P", "Q", "nodal", "gauss"})
        for (const auto &[term, settings] : terms)
          if (space != "gauss" || unrecorded_in_gauss.count(term) == 0)
            all[space + "/" + precision + "/" + term] =
                mesh + settings + Values{{"Discretization/Space", space}};
      all["limiter/" + precision + "/island"] = mesh + flat + island;
      all["limiter/" + precision + "/all_terms"] =
          mesh + flat + island + dye + viscous +
          Values{{"Sources/Depth", "1e-5 * h * (x - y)"}, {"Tracers/Limiter", "bounds"}};
    }
    all["P/double/published"] =
        fixed_patch + flat + hill + Values{{"Discretization/Form", "published"}};
    all["fv_linear/double/friction"] =
        terms.at("friction") + hill + Values{{"Discretization/Method", "fv_linear"}};

    // The release had no filter, and chose its steps otherwise.
    for (auto &[name, settings] : all)
      settings =
          settings + Values{{"Time/Integrator", "ssp_rk3"}, {"Discretization/Filter", "off"}};
    return all;
  }

  /// The rate of the initial state with jumps between its cells, without which a held flow and the
  /// depth under a prescribed wind would have a rate of mere rounding. And then the state after ten
  /// steps.
  inline std::array<Model::Vector, 2> recorded_results(Model &model)
  {
    Model::Vector rate = model.state();
    const std::size_t per_cell = rate.size() / model.n_cells();
    for (std::size_t k = 0; k < rate.locally_owned_size(); ++k)
      rate.local_element(k) *=
          1 + 0.02 * model.snapshot().address(k / per_cell).position(0.5, 0.5).unit[1];
    model.evaluate(100, Model::Vector(rate), rate);

    // Longer steps would let the water come to a halt at the island.
    const double length = model.parameters().is("Discretization/Limiter", "on") ? 2 : 50;
    for (unsigned int step = 1; step <= 10; ++step)
      model.step(step * length);
    return {rate, model.state()};
  }
} // namespace rkdleg::tests
