"""What the transport of tracers keeps, and its errors."""

import numpy as np
import pytest

from physics import MOVING, PATCH, SPACES, all_modes, order, tracers
from support import DRY_DAM, TILTED_FLOW

PATCHY = "sin(5 * x + 1) * cos(4 * y) + z > 0.5"
OTHER = "x * y > 0.1"

# The last three add up to 1, and `mirror` is a linear function of `dye`.
FAMILY = dict(constant=0.3, dye=f"2 + ({PATCHY})", mirror=f"10 - 4 * ({PATCHY})")
FAMILY |= dict(oil=f"0.5 * ({OTHER})", ice="0.2 * (y > z)", rest=f"1 - 0.5*({OTHER}) - 0.2*(y > z)")
RANGES = dict(dye=(2, 3), mirror=(6, 10), oil=(0, 0.5), ice=(0, 0.2), rest=(0.3, 1))
FLOWS = {space: (TILTED_FLOW, dict(case="expression", space=space)) for space in SPACES}
FLOWS["flood"] = {"Viscosity/Surface": 1e6}, DRY_DAM
FLOWS["prescribed"] = {}, dict(case="williamson1")
FLOWS["prescribed in gauss"] = {}, dict(case="williamson1", space="gauss")


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("limiter", ["none", "bounds"])
def test_moving_mesh_on_three_ranks_keeps_mass_bounds_and_relations(rkdleg, flow, limiter):
    full, short = FLOWS[flow]
    full = full | tracers(limiter, **FAMILY)
    run = rkdleg(full, **short, **MOVING, n=3, degree=2, end="3 h", every="1 h", ranks=3)
    summary, history = run.summary, run.table()
    assert summary["range"]["constant"] == pytest.approx([0.3, 0.3], abs=1e-11)
    assert max(abs(summary["drift"][name]) for name in FAMILY) < 1e-12
    excess = max(
        max(low - history[f"{name}_min"].min(), history[f"{name}_max"].max() - high)
        for name, (low, high) in RANGES.items()
    )
    assert excess < 1e-10 if limiter == "bounds" else excess > 0.01

    modes = all_modes(run)
    mass, (_, dye, mirror, oil, ice, rest) = modes[:, 0], modes[:, -6:].transpose(1, 0, 2)
    assert (
        np.abs([mirror + 4 * dye - 18 * mass, oil + ice + rest - mass]).max() < 1e-11 * mass.max()
    )


@pytest.mark.parametrize("flow", ["P", "flood", "prescribed"])
def test_ranks_and_resuming_change_nothing(rkdleg, flow):
    full, short = FLOWS[flow]
    full = full | tracers("bounds", "0; 1e-4 * (dye - smoke)", dye=PATCHY, smoke=0)
    settings = dict(MOVING, **short, n=2, degree=2, every="1 h")
    whole = rkdleg(full, **settings, end="2 h", out="whole")
    rkdleg(full, **settings, end="1 h", ranks=3)
    resumed = rkdleg(full, **settings, end="2 h", ranks=2, flags=["--resume"])
    assert np.abs(all_modes(whole) - all_modes(resumed))[:, 5:].max() < 1e-9
    assert resumed.summary["added"]["smoke"] == pytest.approx(whole.summary["added"]["smoke"])
    assert resumed.summary["added"]["smoke"] > 0.01 > 1e-13 > abs(resumed.summary["drift"]["smoke"])


@pytest.mark.parametrize("flow", ["P", "flood"])
def test_tracers_leave_the_flow_alone(rkdleg, flow):
    full, short = FLOWS[flow]
    many = tracers(**{f"dye{k}": f"sin({k} * x)" for k in range(32)})
    plain, dyed = (
        all_modes(rkdleg(full | more, **short, n=3, degree=2, end="2 h")) for more in ({}, many)
    )
    assert dyed.shape[1] == 37 and np.abs(plain - dyed[:, :5]).max() < 1e-13 * np.abs(plain).max()


@pytest.mark.parametrize("space, degree", [("P", 3), ("Q", 1), ("nodal", 2), ("gauss", 2)])
def test_prescribed_rotation_converges_over_a_patch(rkdleg, space, degree):
    turned = "2 * pi * t / (12 * 86400)"
    settings = tracers(wave=f"z * sin(2 * (x * cos({turned}) + y * sin({turned})))") | PATCH
    settings |= {"Tracers/Exact": True, "Case/Williamson 1/Tilt": 0}
    short = dict(case="williamson1", space=space, degree=degree, end="2 d")
    coarse, fine = (rkdleg(settings, **short, n=n).summary for n in (6, 12))
    assert order(*(run["errors"]["wave"]["l2"] for run in (coarse, fine))) > degree + 0.6


def test_prescribed_wind_takes_its_own_steps_and_returns_the_hills(rkdleg):
    run = rkdleg({"Tracers/Limiter": "bounds"}, case="nair_lauritzen", n=8, space="Q")
    assert run.summary["errors"]["hills"]["l2"] < 0.15
    assert run.summary["errors"]["eastward_wind"]["l2"] < 1e-3
    assert run.summary["range"]["depth"] == pytest.approx([1000, 1000], rel=1e-3)
    assert run.summary["range"]["cylinders"][0] > 0.1 - 1e-10

    settings = dict(case="williamson1", n=4, end="2 d")
    steps = [rkdleg({"Planet/Gravity": g}, **settings).summary["steps"] for g in (10, 1e4)]
    assert steps[0] == steps[1] < 20


def test_unrelated_tracers_do_not_limit_each_other(rkdleg):
    settings = dict(case="williamson2", n=4, end="6 h")
    alone, beside = (
        all_modes(rkdleg(tracers("bounds", smooth="x * y", **more), **settings))[:, 5]
        for more in ({}, {"rough": PATCHY})
    )
    assert np.array_equal(alone, beside)


@pytest.mark.parametrize("space", ["P", "nodal"])
def test_bounded_tracer_with_a_source_is_only_kept_from_going_negative(rkdleg, space):
    settings = tracers("bounds", "1e-4; -1e-4", age=PATCHY, fuel="1 + z")
    summary = rkdleg(settings, case="expression", n=4, space=space, end="1e4 s").summary
    assert summary["range"]["age"][1] > 1.99
    assert summary["range"]["fuel"] == pytest.approx([0, 1], abs=0.01)
    assert summary["range"]["fuel"][0] > -1e-12
    # What is left is max(0, z), whose mean is 1/4.
    assert summary["added"]["fuel"] == pytest.approx(-0.75, abs=0.02)
    assert abs(summary["drift"]["fuel"]) < 1e-14


def test_smoke_outlasts_its_fire(rkdleg):
    """Its initial range is the single value 0, which would flatten every cell."""
    settings = dict(case="expression", n=3)
    rkdleg(tracers("bounds", "(1 + x) / 3600", smoke=0), **settings, end="1 h")
    for end in ("2 h", "3 h"):
        run = rkdleg(tracers("bounds", smoke=0), **settings, end=end, flags=["--resume"])
        assert run.summary["range"]["smoke"] == pytest.approx([0, 2], abs=5e-3)


def test_tracer_that_overflows_ends_the_run_at_once(rkdleg):
    growing = tracers(sources="1e305", dye=0)
    run = rkdleg(growing, case="expression", n=2, end="100 d", every=0, status=1)
    assert "dye" in run.message and run.summary["steps"] == 1


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Tracers/Names": "a, c", "Tracers/Initial": "1"}, ["1 formula,", "has 2 names"]),
        ({"Tracers/Names": "a, c", "Tracers/Initial": "1, 2"}, ["with semicolons"]),
        ({"Tracers/Names": "a"}, ["Tracers/Initial", "0 formulas"]),
        ({"Tracers/Initial": "1"}, ["has 0 names"]),
        (tracers(sources="0; 0", a=1), ["Tracers/Sources", "2 formulas"]),
        (tracers(sources="-dey", dye=1), ["formula for dye", '"dey" is not known', "v, dye"]),
        (tracers(a=1, dye="log(z)"), ["formula for dye is NaN at"]),
        (tracers(dye="h"), ['"h" is not known']),
        (tracers(sources="1 / dye", dye=0), ["formula for dye is infinite", "dye = 0"]),
        (tracers(**{f"q{k}": 1 for k in range(33)}), ["33 tracers", "limit is 32"]),
        (tracers(**{"sea salt": 1}), ['"sea salt" is no name']),
        (tracers(sin=1), ["meaning in formulas", '"sin_tracer"']),
        (tracers(Depth=1), ["meaning in the output"]),
        (tracers(bell=1) | {"Case/Name": "williamson1"}, ["another tracer"]),
        (tracers("bounds", a=1) | {"Time/Integrator": "rk4"}, ["is not SSP"]),
        (tracers("bounds", a=1) | {"Time/Courant number": 1}, ["step is too long"]),
        (tracers(a=1) | {"Discretization/Method": "fv_linear"}, ["has no tracers"]),
        (
            {"Case/Name": "williamson1", "Discretization/Method": "fv_linear"},
            ["no prescribed wind"],
        ),
    ],
)
def test_bad_tracers_are_refused(rkdleg, settings, words):
    message = rkdleg(settings, n=4, status=2).message
    assert all(word in message for word in words), message
