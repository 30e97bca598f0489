"""The paper's step size, and the automatic one."""

import numpy as np
import pytest

from support import DAY, GRAVITY, RADIUS, difference, paper


def test_steps_land_on_output_times(rkdleg):
    run = rkdleg(n=2, end="1 h", every="1000.1 s")
    assert list(run.table()["time"]) == [0, 1000.1, 2 * 1000.1, 3 * 1000.1, 3600]
    assert run.summary["time"] == 3600


def test_step_size_is_the_papers(rkdleg):
    # In still water at N = 1 the cell centres are the panels', where both gradients are 1 / R.
    step = 0.1 * (np.pi / 2) * RADIUS / (2 * np.sqrt(GRAVITY * 5000))
    summary = rkdleg(case="expression", n=1, courant=0.1, integrator="rk4", every=0).summary
    assert summary["steps"] == np.ceil(5 * DAY / step)
    assert summary["cell_evaluations"] == 6 * summary["evaluations"] == 24 * summary["steps"]


@pytest.mark.parametrize("case", ["williamson2", "lauter", "deformation"])
def test_automatic_steps_are_as_accurate_as_the_papers_with_half_the_work(rkdleg, case):
    auto, slow = (
        rkdleg(case=case, n=8, end="2 d", every=0, out=out, **stepping)
        for out, stepping in (("auto", {}), ("paper", paper(3)))
    )
    assert auto.l2 == pytest.approx(slow.l2, rel=0.05)
    assert auto.summary["evaluations"] < slow.summary["evaluations"] / 2


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5])
@pytest.mark.parametrize(
    "space, flux", [("P", "leg"), ("P", "rusanov"), ("Q", "leg"), ("Q", "hllc")]
)
def test_automatic_steps_are_stable(rkdleg, degree, space, flux):
    run = rkdleg(case="cross_polar", n=6, degree=degree, space=space, flux=flux, every=0)
    assert -1e-2 < run.summary["drift"]["energy"] < 1e-8


@pytest.mark.parametrize("degree", [1, 3, 5])
@pytest.mark.parametrize(
    "space, flux", [("P", "leg"), ("gauss", "leg"), ("gauss", "hllc"), ("nodal", "rusanov")]
)
def test_long_steps_are_stable(rkdleg, degree, space, flux):
    flow = dict(case="cross_polar", n=5, degree=degree, space=space, flux=flux, every=0)
    assert -1e-2 < rkdleg(**flow, integrator="rk4_long").summary["drift"]["energy"] < 1e-8


@pytest.mark.parametrize(
    "settings, integrator, courant",
    [
        (dict(space="P"), "rk4_fitted", 0.9902),
        (dict(space="Q", degree=5), "rk4_fitted", 0.2728),
        (dict(space="Q", degree=5, precision="single"), "rk4_long", 0.6013),
        (dict(space="gauss", degree=5, flux="hllc"), "rk4_long", 0.6260),
        (dict(space="gauss", degree=2, flux="hllc"), "rk4_fitted", 1.1619),
    ],
)
def test_automatic_integrator_is_the_one_that_goes_furthest(rkdleg, settings, integrator, courant):
    """These are 95% of the limits in doc/method/time_steps.md. P and Q keep theirs in double."""
    run = rkdleg(n=2, end="1 s", **settings)
    assert run.resolved("Integrator") == integrator
    assert float(run.resolved("Courant number")) == pytest.approx(courant, abs=1.1e-4)


@pytest.mark.parametrize(
    "tilt, integrator", [*[(tilt, "auto") for tilt in (0, 45, -45)], (45, "rk4_long")]
)
def test_automatic_steps_are_stable_in_supercritical_flow(rkdleg, tilt, integrator):
    # The planet turns against the wind, so that the surface is level. The Froude number is 3.
    flow = {
        "Case/Williamson 2/Speed": 90,
        "Case/Williamson 2/Tilt": tilt,
        "Case/Williamson 2/Geopotential": 900,
        "Planet/Rotation rate": -45 / RADIUS,
    }
    auto, slow = (
        rkdleg(flow, n=8, end="10 d", out=out, **stepping)
        for out, stepping in (("auto", dict(integrator=integrator)), ("paper", paper(3)))
    )
    assert auto.l2 == pytest.approx(slow.l2, rel=0.05)


def test_automatic_steps_resolve_the_rotation_in_shallow_water(rkdleg):
    pond = {"Case/Expression/Surface": "1 + 0.01 * x"}
    auto, slow = (
        rkdleg(pond, case="expression", n=3, end="20 d", every=0, out=out, **stepping)
        for out, stepping in (("auto", {}), ("short", dict(integrator="rk4", courant=0.002)))
    )
    assert auto.summary["range"]["surface"] == pytest.approx(
        slow.summary["range"]["surface"], abs=1e-4
    )


@pytest.mark.parametrize("precision", ["double", "single"])
def test_blow_up_is_seen_at_once_under_the_safe_rule(rkdleg, precision):
    steps = dict(integrator="ssp_rk3", courant=3, precision=precision)
    run = rkdleg({"Time/Step rule": "safe"}, n=4, **steps, end="30 d", every=0, status=1)
    assert "blew up" in run.message and run.summary["time"] < 2 * DAY


def test_the_resolved_rule_repeats_the_steps(rkdleg):
    first = rkdleg(n=3, out="first")
    again = rkdleg(file=first.directory / "parameters.prm", out="again")
    assert again.summary["steps"] == first.summary["steps"] and difference(first, again) == 0
