"""A pressure, a potential and the stresses on the surface."""

import numpy as np
import pytest

from physics import MOVING, SPACES, tracers
from support import GRAVITY, difference

from forced_seas import BAROMETER, MOVING_LOW, OCEAN, ROUGH
from forced_seas import distance, tide, under_moving_low, under_tide

MAPS = dict(formats="latlon", fields="surface", spacing=6, every=0)
BOX = dict(boxes="2, 2, 30, 60, 25, 50", indicator="none")


@pytest.mark.parametrize("space", SPACES)
def test_the_inverse_barometer_rests(rkdleg, space):
    assert rkdleg(BAROMETER, space=space).fastest_wind < 1e-9


@pytest.mark.parametrize("space", ["nodal", "gauss"])
def test_it_rests_on_a_refined_mesh_with_local_steps(rkdleg, space):
    run = rkdleg(BAROMETER, space=space, **BOX, local="on", ranks=2)
    assert len(run.summary["cells_by_level"]) == 3 and run.fastest_wind < 1e-9


@pytest.mark.parametrize("mesh", [{}, BOX], ids=["uniform", "refined"])
def test_it_rests_beside_dry_land(rkdleg, mesh):
    run = rkdleg({**BAROMETER, "Case/Expression/Bottom": f"-600 + {ROUGH}"}, **mesh)
    assert run.summary["range"]["depth"][0] == 0 and run.fastest_wind < 1e-9


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_moving_low_gives_the_linear_solution(rkdleg, space, precision):
    run = rkdleg(
        OCEAN | MOVING_LOW, space=space, precision=precision, n=5, degree=5, end="8 h", **MAPS
    )
    assert distance(run.maps(), under_moving_low) < 0.01


@pytest.mark.parametrize(
    "settings",
    [
        dict(space="P", **MOVING),
        dict(space="Q", precision="single", **MOVING),
        dict(space="gauss", local="on", **MOVING),
        dict(limiter="on", precision="single", local="on", **MOVING),
    ],
    ids=lambda settings: "-".join(map(str, list(settings.values())[:2])),
)
def test_it_does_so_with_other_features(rkdleg, settings):
    run = rkdleg(OCEAN | MOVING_LOW, **settings, **MAPS, n=6, degree=4, end="4 h")
    assert distance(run.maps(), under_moving_low) < 0.01


def test_it_does_so_in_the_published_form(rkdleg):
    # That form does not keep the sea at rest, so what it makes without the low is taken away.
    settings = dict(MAPS, form="published", n=6, degree=4, end="4 h")
    maps = rkdleg(OCEAN | MOVING_LOW, **settings).maps()
    maps["surface"] = maps.surface - rkdleg(OCEAN, **settings, out="calm").maps().surface
    assert distance(maps, under_moving_low) < 0.01


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("attraction", [0, 0.09])
def test_a_tide_gives_the_linear_solution(rkdleg, space, attraction):
    run = rkdleg(OCEAN | tide(attraction), space=space, n=4, end="1 d", **MAPS)
    assert distance(run.maps(), lambda *at: under_tide(*at, attraction)) < 0.01


def test_a_head_that_switches_on_acts_from_that_instant(rkdleg):
    settings = dict(space="gauss", n=2, integrator="rk4")
    sea = OCEAN | {"Time/Longest step": "10 min"}
    now = rkdleg(sea | {"Sources/Potential": "x * y"}, **settings, end="2 h", out="now")
    for k, switch in enumerate(["t > 3600", "t >= 3600"]):
        late = {"Sources/Potential": f"({switch}) * x * y"}
        assert difference(now, rkdleg(sea | late, **settings, end="3 h", out=f"{k}")) < 1e-9


SURGE = {
    **OCEAN,
    **MOVING_LOW,
    **tide(0.09),
    **tracers(dye=1),
    "Case/Expression/Bottom": "-300 + 500 * x * sin(5 * z)",
    "Sources/Eastward stress": "2 * exp(20 * (nearness - 1)) - 0.01 * u",
    "Sources/Northward stress": "-exp(20 * (nearness - 1))",
    "Sources/Manning": 0.025,
    "Planet/Rotation rate": 7e-5,
    "Mesh/Cells per edge": 3,
}


@pytest.mark.parametrize("precision", ["double", "single"])
def test_ranks_and_a_resumed_run_agree(rkdleg, precision):
    settings = dict(MOVING, local="on", precision=precision, every="2 h")
    whole = rkdleg(SURGE, **settings, end="4 h", out="whole")
    rkdleg(SURGE, **settings, end="2 h", ranks=3)
    resumed = rkdleg(SURGE, **settings, end="4 h", ranks=2, flags=["--resume"])
    assert whole.fastest_wind > 0.01 and difference(whole, resumed) == 0
    tolerance = 1e-12 if precision == "double" else 1e-4
    assert whole.summary["range"]["dye"] == pytest.approx([1, 1], abs=tolerance)


@pytest.mark.parametrize("space", SPACES)
def test_a_stress_accelerates_the_whole_column(rkdleg, space):
    # A solid rotation about the x axis, which is too slow to tilt the surface.
    stress = {
        "Sources/Eastward stress": "-0.1 * sin(lat) * cos(lon)",
        "Sources/Northward stress": "0.1 * sin(lon)",
        "Planet/Density": 500,
    }
    run = rkdleg(OCEAN | stress, space=space, n=6, end="1 d", probes="90, 0; 0, 30")
    probes, gained = run.table("probes.csv"), 0.1 / (500 * 4000) * 86400
    assert probes["northward_wind"][-2] == pytest.approx(gained, rel=1e-3)
    assert probes["eastward_wind"][-1] == pytest.approx(-gained / 2, rel=1e-3)


@pytest.mark.parametrize("depth, share", [(0.5, 1), (0.05, 0.25), (0.002, 4e-4)])
def test_thin_water_feels_less_of_a_stress(rkdleg, depth, share):
    film = {"Case/Expression/Bottom": -depth, "Sources/Eastward stress": "cos(lat)"}
    run = rkdleg(OCEAN | film, limiter="on", n=2, end="60 s", probes="0, 0")
    gained = share * 60 / (1025 * depth)
    assert run.table("probes.csv")["eastward_wind"][-1] == pytest.approx(gained, rel=1e-3)


def test_a_stiff_stress_shortens_the_steps(rkdleg):
    # The water takes the air's speed within 100 s, and the waves would allow steps of days.
    drag = {"Case/Expression/Bottom": -1, "Sources/Eastward stress": "10.25 * (0.1 * cos(lat) - u)"}
    run = rkdleg(OCEAN | drag, n=2, end="200 s", probes="0, 0")
    speed = run.table("probes.csv")["eastward_wind"][-1]
    assert speed == pytest.approx(0.1 * (1 - np.exp(-2)), rel=2e-3)
    assert "act within 1.667 min" in run.stdout


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Sources/Pressure": "u"}, "may use only h and b"),
        ({"Sources/Potential": "0.09 * g * (h + b)"}, "feel 1.09 times the gravity"),
        ({"Sources/Potential": f"-{2 * GRAVITY} * h"}, "feel -1 times the gravity"),
        ({"Sources/Pressure": "sqrt(x)"}, "is NaN at"),
        ({"Sources/Pressure": "x", "Discretization/Method": "fv_linear"}, "has no pressure"),
        ({"Sources/Northward stress": "x", "Discretization/Method": "dg_reference"}, "no stress"),
    ],
)
def test_what_cannot_work_is_refused(rkdleg, settings, words):
    assert words in rkdleg(OCEAN | settings, n=4, status=2).message


def test_hectopascals_are_doubted(rkdleg):
    run = rkdleg(OCEAN | {"Sources/Pressure": "1013 - 40 * x^2"}, n=2, end="1 h")
    assert "If you mean hPa" in run.stderr
