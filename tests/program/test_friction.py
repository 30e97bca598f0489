"""Friction and drags at any depth, against their balances and decays in closed form."""

import numpy as np
import pytest

from physics import SPACES
from support import DRY_DAM, GRAVITY, RADIUS, difference

STILL = {"Case/Name": "expression", "Planet/Rotation rate": 0}
SCHEMES = [dict(limiter="on"), *(dict(space=space) for space in SPACES)]

# Each law, and the k of its -k |u| u at a depth.
LAWS = {
    "Sources/Manning": (0.025, lambda h: GRAVITY * 0.025**2 / h ** (4 / 3)),
    "Sources/Quadratic drag": (0.0025, lambda h: 0.0025 / h),
}


def eastward(run):
    return run.table("probes.csv")["eastward_wind"][-1]


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize("depth", [0.01, 1, 100])
def test_force_from_rest_reaches_mannings_current(rkdleg, depth, scheme, precision):
    """The force is so weak that the current's own curvature hardly tilts the surface."""
    force = 1e-6 * min(depth, 1)
    settings = STILL | {"Sources/Manning": 0.025, "Sources/Eastward wind": f"{force} * cos(lat)^2"}
    k = LAWS["Sources/Manning"][1](depth)
    end = 300 / np.sqrt(force * k) if depth < 100 else 4 / np.sqrt(force * k)
    layer = dict(n=3, surface=depth, precision=precision, probes="10, 0", every=0)
    run = rkdleg(settings, **layer, **scheme, end=f"{end} s")
    assert eastward(run) == pytest.approx(np.sqrt(force / k), rel=0.01)
    if depth < 1:  # explicit steps would be some 1200
        assert run.summary["steps"] < 200


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_current_follows_the_hyperbolic_tangent_on_its_way(rkdleg, law, scheme):
    coefficient, k = LAWS[law][0], LAWS[law][1](0.1)
    settings = STILL | {law: coefficient, "Sources/Eastward wind": "1e-4 * cos(lat)^2"}
    run = rkdleg(settings, **scheme, n=3, surface=0.1, probes="10, 0", end="10 min", every=0)
    expected = np.sqrt(1e-4 / k) * np.tanh(600 * np.sqrt(1e-4 * k))
    assert eastward(run) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize("depth, end", [(8, 1e4), (0.008, 1e5)])
def test_manning_slows_the_wind_as_one_over_time(rkdleg, scheme, depth, end):
    """In the film its first time scale is 2 s, and the waves would allow steps of days."""
    settings = STILL | {"Case/Expression/Eastward wind": "0.1 * cos(lat)", "Sources/Manning": 0.03}
    run = rkdleg(settings, **scheme, n=4, surface=depth, end=f"{end} s", probes="10, 0")
    expected = 0.1 / (1 + 0.1 * GRAVITY * 0.03**2 / depth ** (4 / 3) * end)
    assert eastward(run) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("scheme", [*SCHEMES, dict(method="fv_linear")], ids=str)
def test_tide_against_a_stiff_drag_keeps_its_phase(rkdleg, scheme):
    """The drag would need 1500 explicit steps."""
    tau, omega, end = 30, 2 * np.pi / 44712, 20000
    settings = STILL | {"Sources/Drag time": f"{tau} s"}
    settings["Sources/Eastward wind"] = f"1e-4 * cos(lat) * (2 + sin({omega} * t))"
    run = rkdleg(settings, **scheme, n=6, degree=1, surface=1, probes="7.5, 0", end=f"{end} s")
    assert eastward(run) == pytest.approx(1e-4 * tau * (2 + np.sin(omega * (end - tau))), rel=0.02)
    assert run.summary["steps"] < 400


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_deep_water_does_not_hide_the_lag_on_a_shelf(rkdleg, scheme):
    settings = STILL | {"Case/Expression/Eastward wind": "0.5 * cos(lat)", "Sources/Manning": 0.03}
    shelf = dict(surface=0, bottom="-1 - 1000 * ((1 - z) / 2)^6", probes="0, 60")
    run = rkdleg(settings, **shelf, **scheme, n=6, degree=4, end="1 h", every=0)
    assert eastward(run) == pytest.approx(0.25 / (1 + GRAVITY * 0.03**2 * 0.25 * 3600), rel=0.02)


def test_coefficients_vary_with_the_place_the_bottom_and_the_depth(rkdleg):
    settings = STILL | {"Sources/Eastward wind": "1e-5 * cos(lat)^2"}
    settings["Sources/Manning"] = "b < -1 ? 0.02 * h * (2 + x) : 9"
    settings["Sources/Quadratic drag"] = "0.01 * (1 + y)"
    layer = dict(n=4, surface=0, bottom=-2, probes="10, 0; 100, 0; 200, 0", end="12 h", every=0)
    table = rkdleg(settings, **layer).table("probes.csv")
    lon, h = np.radians(table["lon"][-3:]), table["depth"][-3:]
    k = GRAVITY * (0.02 * h * (2 + np.cos(lon))) ** 2 / h ** (4 / 3) + 0.01 * (1 + np.sin(lon)) / h
    assert table["eastward_wind"][-3:] == pytest.approx(np.sqrt(1e-5 / k), rel=0.01)


def test_reference_scheme_takes_the_same_implicit_steps(rkdleg):
    settings = STILL | {"Sources/Manning": "0.03 + 0.01 * x", "Sources/Drag time": "1 h"}
    settings["Sources/Eastward wind"] = "1e-4 * cos(lat) * (t > 500) - 0.1 * u^3"
    layer = dict(n=2, degree=1, surface=0.1, end="1 h", every=0)
    own = rkdleg(settings, **layer, out="own")
    plain = rkdleg(settings, **layer, method="dg_reference")
    assert own.summary["steps"] == plain.summary["steps"] and difference(own, plain) < 1e-9


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
@pytest.mark.parametrize("depth", [0.01, 1])
@pytest.mark.parametrize("is_rough", [False, True])
def test_sheet_runs_down_a_slope_at_mannings_speed(rkdleg, degree, depth, is_rough):
    """Dry land in the south puts the probe's cell on the subcells."""
    sheet = f"{depth} * (z > 0.2)" if is_rough else depth
    ground = dict(bottom="2000 * z", surface=f"2000 * z + {sheet}", limiter="on")
    run = rkdleg(
        STILL | {"Sources/Manning": 0.03}, **ground, n=4, degree=degree, probes="0, 22", end="2 h"
    )
    expected = depth ** (2 / 3) * np.sqrt(2000 / RADIUS * np.cos(np.radians(22))) / 0.03
    assert -run.table("probes.csv")["northward_wind"][-1] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("precision, levels", [("double", 0), ("single", 0), ("double", 1)])
def test_rain_runs_off_a_dry_slope(rkdleg, precision, levels):
    settings = STILL | {"Sources/Manning": 0.03, "Sources/Depth": 1e-5}
    ground = dict(bottom="2000 * z", surface=-3000, precision=precision, levels=levels)
    run = rkdleg(settings, **ground, n=4, indicator="none", probes="10, 10", end="6 h")
    expected = 0.216 ** (2 / 3) * np.sqrt(2000 / RADIUS * np.cos(np.pi / 18)) / 0.03
    assert -run.table("probes.csv")["northward_wind"][-1] == pytest.approx(expected, rel=0.015)
    assert run.summary["added"]["mass"] == 1
    assert abs(run.summary["drift"]["mass"]) < {"double": 1e-13, "single": 1e-5}[precision]


def test_sheet_crosses_the_faces_of_coarse_cells(rkdleg):
    """Their projected bottoms jump by a fifth of its depth."""
    settings = STILL | {"Sources/Manning": 0.03, "Planet/Radius": 1e4}
    sheet = dict(bottom="100 * z", surface="100 * z + 0.036", limiter="on", probes="10, 0")
    run = rkdleg(settings, **sheet, n=4, levels=1, indicator="none", end="1 h")
    assert run.table("probes.csv")["depth"][-1] == pytest.approx(0.036, rel=0.02)


def test_friction_holds_a_flood_back(rkdleg):
    settings = dict(DRY_DAM, n=6, end="4 h")
    free, rough = (rkdleg({"Sources/Manning": n}, **settings, out=f"n{n}") for n in (0, 0.03))
    assert rough.fastest_wind < free.fastest_wind / 2
    assert rough.summary["steps"] < 1.5 * free.summary["steps"]
    assert abs(rough.summary["drift"]["mass"]) < 1e-14


@pytest.mark.parametrize(
    "name, value, words",
    [
        ("Sources/Manning", "-1", "at least 0"),
        ("Sources/Manning", "0,025", "has a comma"),
        ("Sources/Manning", "0.03 * z", "but must be at least 0"),
        ("Sources/Quadratic drag", "1e-3 * abs(u)", "depends on the wind"),
        ("Sources/Quadratic drag", "sqrt(z)", "is NaN at"),
    ],
)
def test_bad_coefficients_are_refused(rkdleg, name, value, words):
    message = rkdleg({name: value}, n=2, status=2).message
    assert name in message and words in message


def test_coefficient_that_turns_negative_stops_the_run(rkdleg):
    run = rkdleg({"Sources/Quadratic drag": "1e-3 * (1 - t / 3600)"}, n=2, end="3 h", status=1)
    assert "Quadratic drag" in run.message and "must be at least 0" in run.message
