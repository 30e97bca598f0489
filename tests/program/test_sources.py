"""Sources from a parameter file, against solutions in closed form."""

import numpy as np
import pytest

from physics import MOVING, PATCH, SPACES, manufactured, order, tracers
from support import DAY, DRY_DAM, ROOT

# A rigid rotation so faint that only the sources change it.
FAINT = {"Case/Expression/Eastward wind": "1e-3 * cos(lat)", "Planet/Rotation rate": 0}
LAYER = dict(case="expression", n=4, surface=100)


def peak_wind(run):
    return run.summary["range"]["eastward_wind"][1]


@pytest.mark.parametrize("space, degree, least", [("P", 2, 2.7), ("Q", 1, 1.6), ("nodal", 3, 3)])
def test_manufactured_flow_converges_over_a_patch(rkdleg, space, degree, least):
    """Collocation has the order K until the wind has crossed several cells."""
    settings = dict(space=space, degree=degree, end="6 h")
    runs = [rkdleg(manufactured() | PATCH, **settings, n=n).summary for n in (6, 12)]
    for name in ("depth", "eastward_wind", "northward_wind", "dye"):
        assert order(*(run["errors"][name]["l2"] for run in runs)) > least, name
    assert abs(runs[0]["drift"]["mass"]) < 1e-14 and abs(runs[0]["drift"]["dye"]) < 1e-14


def test_williamson4_keeps_its_forced_low(rkdleg):
    coarse, fine = (rkdleg(case="williamson4", n=n, end="6 h").l2 for n in (8, 16))
    assert fine < 1e-5 and order(coarse, fine) > 3.3


@pytest.mark.parametrize("method", ["dg", "fv_linear"])
@pytest.mark.parametrize("added, slowing", [("moving", 1), ("at rest", 1 / (3 - 2 * np.exp(-1)))])
def test_relaxation_adds_its_mass(rkdleg, method, added, slowing):
    sources = {"Sources/Relaxation time": "10 min", "Sources/Equilibrium surface": 300}
    sources["Sources/Added mass"] = added
    start = peak_wind(rkdleg(FAINT, **LAYER, method=method, end=0))
    run = rkdleg(FAINT | sources, **LAYER, method=method, end="10 min")
    assert run.summary["range"]["depth"] == pytest.approx([300 - 200 * np.exp(-1)] * 2, rel=0.02)
    assert run.summary["added"]["mass"] == pytest.approx(2 - 2 * np.exp(-1), rel=0.03)
    assert abs(run.summary["drift"]["mass"]) < 1e-14
    assert peak_wind(run) == pytest.approx(start * slowing, rel=0.02)


def test_relaxation_is_towards_a_surface_and_what_it_takes_has_no_drag(rkdleg):
    sources = {"Sources/Relaxation time": "1 min", "Sources/Equilibrium surface": 80}
    sources["Sources/Added mass"] = "at rest"
    run = rkdleg(FAINT | sources, **LAYER, bottom="30 * x", end="30 min")
    assert run.summary["range"]["surface"] == pytest.approx([80, 80], abs=1e-4)
    assert peak_wind(run) == pytest.approx(1e-3, rel=2e-3)


@pytest.mark.parametrize("space", SPACES)
def test_automatic_step_follows_a_short_drag_time(rkdleg, space):
    run = rkdleg(FAINT | {"Sources/Drag time": "5 s"}, **LAYER, space=space, end="50 s")
    assert peak_wind(run) == pytest.approx(1e-3 * np.exp(-10), rel=5e-3)


def test_automatic_step_follows_stiff_formulas(rkdleg):
    """The waves would allow steps of hours."""
    run = rkdleg(FAINT | {"Sources/Eastward wind": "-u / 5"}, **LAYER, end="50 s")
    assert peak_wind(run) == pytest.approx(1e-3 * np.exp(-10), rel=1e-2)
    assert "act within 5 s" in run.stdout

    swing = tracers(sources="1e3 * second; -1e-5 * first", first=100, second=0)
    found = rkdleg(swing, **LAYER, end=f"{10 * np.pi} s").summary["range"]
    assert found["first"] == pytest.approx([-100, -100], rel=1e-3)

    # A switch that stands at its threshold is not stiff.
    switch = tracers(sources="1e-5 * (dye >= 0) + 1e-6 * sqrt(abs(dye)) * (dye > 0)", dye=0)
    run = rkdleg(switch, **LAYER, end="1 h", every=0)
    assert "act within" not in run.stdout and run.summary["steps"] < 400


def test_longest_step_is_a_bound_only_and_not_zero(rkdleg):
    steady = {"Sources/Depth": 1e-5}
    free, bound = (
        rkdleg(steady | {"Time/Longest step": word}, **LAYER, end="2 d", out=word)
        for word in ("auto", "9d")
    )
    assert free.summary["steps"] == bound.summary["steps"]
    short = rkdleg(steady | {"Time/Longest step": "15 min"}, **LAYER, end="1 d")
    assert short.summary["steps"] == 96
    assert "Write auto" in rkdleg({"Time/Longest step": 0}, status=2).message


def test_forcing_that_is_held_away_gets_a_warning_and_a_cure(rkdleg):
    held = {"Sources/Hold": "background", "Sources/Depth": "1e-3"}
    run = rkdleg(held, **LAYER, end="1 h")
    assert "Multiply it by (t > 0)" in run.stderr and abs(run.summary["added"]["mass"]) < 1e-15
    run = rkdleg(held | {"Sources/Depth": "1e-3 * (t > 0)"}, **LAYER, end="1 h", every="1 min")
    assert run.summary["added"]["mass"] == pytest.approx(0.036, rel=2e-3) and not run.stderr


def test_mesh_soon_follows_what_a_source_makes(rkdleg):
    fire = tracers(sources="1e-5 * exp(-50 * (1 - x))", smoke=0)
    assert rkdleg(fire, **LAYER, levels=1, indicator="tracer", end="1 d").summary["cells"] > 96


def test_sink_stops_at_zero_depth_and_rain_wets_the_land(rkdleg):
    sink = {"Sources/Depth": -0.5, **tracers("bounds", dye="2 + x", one=1)}
    run = rkdleg(sink, **DRY_DAM, n=4, end="3 h", every="10 min")
    assert run.summary["range"]["depth"] == [0, 0]
    for name in ("mass", "dye"):
        assert run.summary["added"][name] == pytest.approx(-1, abs=1e-7)
        assert abs(run.summary["drift"][name]) < 1e-13

    run = rkdleg(
        sink | {"Sources/Depth": 0.01},
        **dict(DRY_DAM, bottom=0),
        n=4,
        end="10 min",
        probes="200, -50",
    )
    assert run.table("probes.csv")["depth"][-1] == pytest.approx(6, rel=1e-12)
    assert run.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-12)


def test_added_mass_survives_a_moving_mesh_and_a_checkpoint(rkdleg):
    settings = dict(MOVING, file=ROOT / "parameter_files/hot_jupiter.prm", n=4, formats="none")
    rkdleg(**settings, end="2 h", ranks=3)
    run = rkdleg(**settings, end="4 h", ranks=2, flags=["--resume"])
    assert run.summary["added"]["mass"] == pytest.approx((1 - np.exp(-1 / 6)) / 4, rel=2e-3)
    assert abs(run.summary["drift"]["mass"]) < 1e-13


@pytest.mark.parametrize("space, limiter", [("P", "off"), ("nodal", "on")])
def test_held_background_is_steady(rkdleg, space, limiter):
    held = {"Sources/Hold": "background", "Viscosity/Wind": 1e6, "Sources/Drag time": "1 d"}
    held |= PATCH | tracers(one=1, dye="x")
    settings = dict(n=3, degree=2, space=space, limiter=limiter)
    start, end = (
        rkdleg(held, case="williamson5", **settings, end=end).summary for end in (0, "6 h")
    )
    for name in ("depth", "vorticity"):
        assert end["range"][name] == pytest.approx(start["range"][name], rel=1e-12)
    assert end["range"]["one"] == pytest.approx([1, 1], abs=1e-12)
    assert abs(end["drift"]["dye"]) < 1e-13

    # The jet's bump is no part of its background, and leaves as gravity waves.
    bumped = rkdleg(held, case="galewsky", **settings, end="1 h").summary
    assert np.abs(bumped["range"]["divergence"]).max() > 1e-7


def test_formulas_see_the_bottom_the_winds_and_the_time(rkdleg):
    sources = {"Sources/Depth": "(300 - h - b) / 100 * (t > 50)"}
    sources |= {"Sources/Eastward wind": "v / 200", "Sources/Northward wind": "-u / 200"}
    settings = dict(LAYER, bottom="20 * y", every="10 s", end=f"{100 * np.pi} s")
    found = rkdleg(FAINT | sources, **settings).summary["range"]
    assert found["surface"] == pytest.approx([300 - 200 * np.exp(0.5 - np.pi)] * 2, rel=2e-3)
    assert found["northward_wind"][0] == pytest.approx(-1e-3, rel=5e-3)
    assert np.abs(found["eastward_wind"]).max() < 1e-5


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Sources/Depth": "rain"}, ['"rain" is not known', "h, b, u, v"]),
        ({"Sources/Depth": "sqrt(z)"}, ["Sources/Depth", "is NaN at", " S at time 0"]),
        ({"Sources/Eastward wind": "1 / (h - h)"}, ["is infinite at", "with h = "]),
        ({"Sources/Relaxation time": "1 d"}, ["nothing to relax to"]),
        ({"Sources/Drag time": "5"}, ["has no unit"]),
        ({"Sources/Names": "mine"}, ["no source in C++"]),
        ({"Case/Name": "williamson1", "Sources/Drag time": "1 d"}, ["prescribes its wind"]),
    ],
)
def test_bad_sources_are_refused(rkdleg, settings, words):
    message = rkdleg(settings, n=2, status=2).message
    assert all(word in message for word in words), message


def test_formula_that_turns_nan_stops_all_ranks_with_its_name(rkdleg):
    settings = {"Sources/Northward wind": f"1e-9 * sqrt(z + 1.01 - t / {DAY})"}
    run = rkdleg(settings, n=2, degree=1, ranks=3, status=1)
    assert "Sources/Northward wind" in run.message and "is NaN at" in run.message
    assert run.summary["status"] == "failed"
