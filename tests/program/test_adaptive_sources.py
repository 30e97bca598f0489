"""Where refinement meets sources: the times of the rounds, and thin water on slopes."""

import pytest

from physics import tracers

POND = dict(case="expression", n=2, degree=1, surface=1, every=0)
STILL = {"Planet/Rotation rate": 0}


@pytest.mark.parametrize("longest", ["1 d", "2900 s", "700 s"])
@pytest.mark.parametrize("minutes", [60, 10])
def test_rounds_keep_their_times_whatever_the_step(rkdleg, longest, minutes):
    """Only the last round sees the region, in the middle of its interval."""
    region = dict(levels=1, indicator="region", region=f"abs(t - {21600 - 30 * minutes}) < 1")
    settings = STILL | {"Time/Longest step": longest}
    run = rkdleg(settings, **POND, **region, rounds=f"{minutes} min", end="6 h")
    assert run.summary["cells"] == 4 * 24


@pytest.mark.parametrize("rounds", [0, "1 s"])
def test_a_token_interval_does_not_shorten_the_steps(rkdleg, rounds):
    region = dict(levels=1, indicator="region", region="t < 0", rounds=rounds)
    run = rkdleg(STILL | {"Time/Longest step": "1 h"}, **POND, **region, end="6 h")
    assert run.summary["steps"] == 6


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("rounds", ["auto", "10 min"])
def test_the_mesh_is_fine_in_time_for_a_late_puff(rkdleg, rounds, ranks):
    puff = "1e-5 * exp(-100 * (1 - x)) * (1e5 < t < 103600)"
    settings = STILL | tracers(dye=0) | {"Tracers/Sources": puff}
    mesh = dict(degree=3, levels=3, indicator="tracer", rounds=rounds)
    run = rkdleg(settings, **(POND | mesh), end="30 h", ranks=ranks)
    assert run.summary["range"]["dye"][1] == pytest.approx(0.036, rel=0.06)


RAIN = {"Sources/Depth": "1e-5 * exp(-10 * (1 - x))", "Sources/Manning": 0.03}
WAVE = dict(levels=1, indicator="wave")


def test_rain_on_a_dry_sphere_is_refined(rkdleg):
    run = rkdleg(RAIN, **(POND | dict(surface=0)), **WAVE, end="1 d")
    assert run.summary["cells"] > 24


def test_rain_that_comes_with_resuming_is_refined(rkdleg):
    sea = POND | WAVE | dict(surface=100)
    assert rkdleg(**sea, end="1 d").summary["cells"] == 24
    assert rkdleg(RAIN, **sea, end="27 h", flags=["--resume"]).summary["cells"] > 24


@pytest.mark.parametrize("degree, tolerance", [(1, 0.25), (3, 0.05)])
@pytest.mark.parametrize("depth", [0.1, 3, 100])
@pytest.mark.parametrize("sea", [-1e4, 0])
def test_a_sheet_keeps_its_depth_when_the_mesh_changes(rkdleg, degree, tolerance, depth, sea):
    """The probes lie on land, and in a minute no water can have come or gone. Subcells are of
    first order, since the area element varies within them."""
    slope = "2000 * (0.36 * x - 0.48 * y + 0.8 * z)"
    places = "; ".join(f"{lon}, {lat}" for lon in range(-100, 0, 13) for lat in range(25, 90, 9))
    ground = dict(bottom=slope, surface=f"max({sea}, {slope} + {depth})", probes=places)
    mesh = dict(n=4, degree=degree, levels=2, indicator="region", region="2 * (15 < t < 25)")
    settings = POND | ground | mesh | dict(limiter="on", rounds="10 s", every="10 s")
    run = rkdleg({"Sources/Manning": 0.03}, **settings, end="60 s")
    assert list(run.table("diagnostics.csv")["cells"][[0, 2, -1]]) == [96, 16 * 96, 96]
    assert run.table("probes.csv")["depth"] == pytest.approx(depth, rel=tolerance)
