"""Single precision: against exact flows, and against double precision on the same steps."""

import numpy as np
import pytest

from physics import MOVING, SPACES, tracers
from support import DRY_DAM, FLUXES, GRAVITY, RADIUS, TILTED_FLOW, difference

DIFFUSED = {"Viscosity/Surface": 1}
WARNING = "single precision adds errors"


def both(rkdleg, full=None, **settings):
    """With an integrator that auto would not change."""
    settings = {"integrator": "ssp_rk3", "every": 0, **settings}
    return [rkdleg(full, precision=word, out=word, **settings) for word in ("double", "single")]


def test_lauters_flow_has_the_error_of_double_precision(rkdleg):
    double, single = both(rkdleg, case="lauter", n=6, end="10 d", integrator="auto")
    assert single.l2 == pytest.approx(double.l2, rel=0.01)
    assert abs(single.summary["drift"]["mass"]) < 1e-6 and single.stderr == ""
    assert [run.summary["precision"] for run in (double, single)] == ["double", "single"]
    lanes = double.summary["simd_lanes"]
    assert single.summary["simd_lanes"] == (2 * lanes if lanes > 1 else 1)


@pytest.mark.parametrize("space, flux", [*zip(SPACES + ["P"], FLUXES), ("gauss", "leg")])
def test_each_space_and_flux_agrees_with_double_precision(rkdleg, space, flux):
    flow = dict(case="expression", n=3, space=space, flux=flux, end="6 h", **MOVING)
    double, single = both(rkdleg, TILTED_FLOW, **flow)
    assert 1e-9 < difference(double, single) < 1e-4


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("refined", [{}, dict(levels=1, indicator="region", region="y + z < -0.3")])
def test_lake_stays_at_rest_and_is_warned_of(rkdleg, space, refined):
    flux = "hllc" if refined else "leg"  # which damps shear the least
    lake = dict(case="lake_at_rest", n=3 if refined else 6, end="5 d", every=0)
    run = rkdleg(**lake, space=space, flux=flux, precision="single", **refined)
    assert run.fastest_wind < 1.5e-3
    assert "all but at rest" in run.message and WARNING in run.message


@pytest.mark.parametrize(
    "settings, warns",
    [
        ({"Case/Expression/Surface": "4000 + 1.5 * x"}, True),
        ({"Case/Expression/Surface": "4000 + 2.5 * x"}, False),
        ({"Case/Expression/Eastward wind": "cos(lat)"}, False),
        ({"Sources/Depth": "1e-2 * x"}, False),
        ({"Sources/Depth": "1e-5 * x"}, True),
        ({"Case/Expression/Eastward wind": "cos(lat)", "Sources/Drag time": "5 min"}, False),
        ({"Case/Expression/Bottom": 4990, "Case/Expression/Surface": "5000 + x"}, False),
        ({"Case/Expression/Bottom": 4990, "Case/Expression/Surface": "5000 + x", **DIFFUSED}, True),
        ({"Case/Expression/Surface": DRY_DAM["surface"]}, False),
    ],
)
def test_small_variation_is_warned_of(rkdleg, settings, warns):
    run = rkdleg(settings, case="expression", n=3, end="1 h", precision="single")
    assert (WARNING in run.stderr) == warns


@pytest.mark.parametrize("rain, precision", [(1e-8, "single"), (1e-5, "single"), (1e-8, "double")])
def test_rain_that_is_rounded_away_is_warned_of(rkdleg, rain, precision):
    flow = dict(case="williamson2", n=4, degree=5, space="gauss", integrator="rk4", end="10 d")
    run = rkdleg({"Sources/Depth": rain}, **flow, precision=precision, every=0)
    is_lost = abs(run.summary["drift"]["mass"]) > 0.1 * run.summary["added"]["mass"]
    assert is_lost == ("too weak" in run.stderr) == ((rain, precision) == (1e-8, "single"))


@pytest.mark.parametrize("space", SPACES)
def test_height_of_a_mountain_lake_does_not_matter(rkdleg, space):
    lake = dict(case="expression", surface="3800 + 0.01 * x", bottom="3798 + 0.3 * y")
    assert difference(*both(rkdleg, **lake, n=3, space=space, end="2 d")) < 2e-3


@pytest.mark.parametrize("space", ["P", "nodal"])
def test_own_physics_agrees_with_double_precision(rkdleg, space):
    physics = TILTED_FLOW | tracers("none", "0; -dye * u^2 / 1e7", one=1, dye="1 + x * z")
    physics |= {"Viscosity/Wind": 1e6, "Viscosity/Surface": 1e6, "Sources/Manning": 0.3}
    physics |= {"Sources/Depth": "1e-2 * sin(x + t / 1e4)", "Sources/Northward wind": "-v / 1e5"}
    physics |= {"Sources/Relaxation time": "1 d", "Sources/Equilibrium surface": "4000 + 100 * y"}
    double, single = both(rkdleg, physics, case="expression", n=3, space=space, end="3 h", **MOVING)
    assert difference(double, single) < 1e-4
    assert single.summary["range"]["one"] == pytest.approx([1, 1], abs=2e-5)
    assert abs(single.summary["drift"]["mass"]) < 1e-6


def test_tracers_keep_their_bounds_under_a_prescribed_wind(rkdleg):
    run = rkdleg({"Tracers/Limiter": "bounds"}, case="nair_lauritzen", n=4, precision="single")
    low, high = run.summary["range"]["cylinders"]
    assert 0.1 - 1e-5 < low < 0.11 and high < 1 + 1e-5


def test_flood_keeps_its_depth_and_a_sink_its_tracer(rkdleg):
    physics = tracers(one=1) | {"Sources/Depth": -1e-2, "Sources/Manning": 0.03}
    double, single = both(rkdleg, physics, **DRY_DAM, n=4, end="12 h", integrator="auto")
    assert single.resolved("Integrator") == "ssp_rk3_long"
    assert single.summary["range"]["depth"][0] == 0
    assert single.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-2)
    assert single.summary["added"]["mass"] == pytest.approx(double.summary["added"]["mass"], 1e-2)
    assert abs(single.summary["drift"]["mass"]) < 1e-6


@pytest.mark.parametrize("space", ["P", "nodal"])
def test_run_resumes_to_the_bit_on_other_ranks_and_in_double_precision(rkdleg, space):
    settings = dict(case="williamson5", n=2, space=space, precision="single", every="1 h", **MOVING)
    whole = rkdleg(**settings, end="2 h", out="whole")
    rkdleg(**settings, end="1 h", ranks=3)
    assert difference(whole, rkdleg(**settings, end="2 h", ranks=2, flags=["--resume"])) == 0
    later = rkdleg(**{**settings, "precision": "double"}, end="3 h", flags=["--resume"])
    assert later.summary["precision"] == "double" and later.summary["time"] == 3 * 3600


@pytest.mark.parametrize("method", ["fv_linear", "dg_reference"])
def test_other_methods_are_refused(rkdleg, method):
    message = rkdleg(method=method, precision="single", status=2).message
    assert "Discretization/Precision" in message and f"{method} has double precision" in message


def test_a_tracers_source_that_is_rounded_away_gets_a_warning(rkdleg):
    settings = {"Tracers/Names": "salt", "Tracers/Initial": 35, "Tracers/Sources": 1e-9}
    settings |= {"Time/Longest step": "100 s"}
    pond = dict(case="expression", n=1, degree=1, surface=10, end="2 d")
    assert "the mass of salt" in rkdleg(settings, **pond, precision="single").stderr
    assert rkdleg(settings, **pond, precision="double").stderr == ""


@pytest.mark.parametrize("limiter", ["on", "off"])
def test_nodal_space_keeps_a_low_wave_on_a_deep_sea(rkdleg, limiter):
    """A step changes the depth by less than a float can tell. A hump of degree 1 has the frequency
    sqrt(2 g h) / R, so it is upside down after half a period."""
    half_period = np.pi * RADIUS / np.sqrt(2 * GRAVITY * 5000)
    settings = {"Planet/Rotation rate": 0, "Time/Longest step": "20 s"}
    sea = dict(case="expression", bottom=-5000, surface="0.01 * x", space="nodal", limiter=limiter)
    run = rkdleg(settings, **sea, n=3, end=f"{half_period} s", probes="0, 0", precision="single")
    assert run.table("probes.csv")["surface"][-1] == pytest.approx(-0.01, rel=0.02)
    assert abs(run.summary["drift"]["mass"]) < 1e-12


@pytest.mark.parametrize("indicator", ["wave", "jump", "surface_gradient"])
def test_rounding_does_not_refine_a_sea_at_rest(rkdleg, indicator):
    sea = dict(case="expression", bottom="-4000 + 3000 * sin(7 * x) * cos(5 * y)", surface=0)
    run = rkdleg(**sea, n=4, levels=2, indicator=indicator, precision="single", end="1 d")
    assert run.summary["cells"] == 6 * 4**2
