"""The viscosity, against the decay of spherical harmonics."""

import pytest

from physics import MOVING, PATCH, SPACES, error_of_harmonic, harmonic, order, tracers
from support import DRY_DAM, TILTED_FLOW, difference

BOTH = {"Viscosity/Wind": 2e7, "Viscosity/Surface": 1e7}


@pytest.mark.parametrize("kind", ["vorticity", "divergence", "surface"])
@pytest.mark.parametrize("space, degree", [("P", 2), ("Q", 1), ("nodal", 3), ("gauss", 3)])
def test_harmonics_decay_at_their_rates_over_a_patch(rkdleg, kind, space, degree):
    runs = [rkdleg(harmonic(kind) | PATCH, space=space, degree=degree, n=n).summary for n in (4, 8)]
    coarse, fine = (error_of_harmonic(kind, run) for run in runs)
    assert fine < 10.0**-degree / 2 and order(coarse, fine) > degree
    assert abs(runs[1]["drift"]["mass"]) < 1e-14


@pytest.mark.parametrize("space", SPACES)
def test_rigid_rotation_is_kept(rkdleg, space):
    """The plain Laplacian would take 2 nu t / R^2 of it, which is 4%."""
    run = rkdleg(PATCH | {"Viscosity/Wind": 1e7}, case="williamson2", n=4, space=space, end="1 d")
    assert run.summary["errors"]["eastward_wind"]["l2"] < 1e-3


@pytest.mark.parametrize("space, limiter", [(space, "off") for space in SPACES] + [("nodal", "on")])
@pytest.mark.parametrize("degree, n", [(1, 5), (3, 1), (5, 2)])
def test_automatic_step_damps_noise(rkdleg, space, limiter, degree, n):
    """The viscosity and the waves each need about half of the step."""
    noise = "sin(137 * x + 91 * y * z)"
    settings = {"Case/Expression/Eastward wind": f"1e-3 * {noise}", **PATCH}
    settings |= dict.fromkeys(BOTH, 2e9 / n / (degree + 1) ** 2)
    end = f"{100 / n / (degree + 1) ** 2} d"
    layer = dict(case="expression", surface=f"5000 + 0.01 * {noise}", end=end)
    run = rkdleg(settings, **layer, space=space, limiter=limiter, degree=degree, n=n)
    assert run.summary["steps"] > 80 and run.fastest_wind < 3e-4


def test_surface_diffusion_spares_the_wind_and_carries_the_tracers(rkdleg):
    settings = harmonic("surface") | PATCH | tracers(one=1, dye="x * y * z")
    settings["Case/Expression/Eastward wind"] = "1e-3 * cos(lat)"
    run = rkdleg(settings, n=4)
    assert run.summary["errors"]["eastward_wind"]["l2"] < 1e-3
    assert run.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-12)
    assert abs(run.summary["drift"]["dye"]) < 1e-14


@pytest.mark.parametrize("space", SPACES)
def test_lake_stays_at_rest(rkdleg, space):
    run = rkdleg(BOTH | PATCH, case="lake_at_rest", n=3, space=space, end="3 h")
    assert run.fastest_wind < 1e-9


def test_film_on_a_mountain_stays_positive_and_the_land_dry(rkdleg):
    """With almost no gravity, the diffusion alone drains the film. It cannot cross the shore."""
    hill = "1000 * (2*x + 3*y + 6*z) / 7"
    settings = {"Viscosity/Surface": 1e7, "Planet/Gravity": 1e-20, **PATCH, **tracers(one=1)}
    film = dict(case="expression", bottom=hill, surface=f"{hill} + (z > 0 ? 1 : -1)")
    run = rkdleg(settings, **film, n=4, end="1 d", probes="0, -30; 56, 59", fields="depth")
    land, top = run.table("probes.csv")["depth"][-2:]
    assert land == 0 and 0 <= top < 0.5 and run.summary["range"]["depth"][1] > 2
    assert abs(run.summary["drift"]["mass"]) < 1e-14


@pytest.mark.parametrize("flow, short", [(TILTED_FLOW, dict(case="expression")), ({}, DRY_DAM)])
def test_ranks_and_resuming_change_nothing(rkdleg, flow, short):
    settings = dict(MOVING, **short, n=2, degree=2, every="1 h")
    whole = rkdleg(flow | BOTH, **settings, end="2 h", out="whole")
    rkdleg(flow | BOTH, **settings, end="1 h", ranks=3)
    resumed = rkdleg(flow | BOTH, **settings, end="2 h", ranks=2, flags=["--resume"])
    assert difference(whole, resumed) < 1e-12 and abs(resumed.summary["drift"]["mass"]) < 1e-14


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Viscosity/Wind": -1e5}, ["Viscosity/Wind", "at least 0"]),
        ({"Viscosity/Surface": 1, "Discretization/Method": "fv_weno5"}, ["has no viscosity"]),
        ({"Viscosity/Surface": 1, "Case/Name": "nair_lauritzen"}, ["prescribes its wind"]),
    ],
)
def test_bad_viscosity_is_refused(rkdleg, settings, words):
    message = rkdleg(settings, status=2).message
    assert all(word in message for word in words), message
