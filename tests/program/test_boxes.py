"""Adaptation/Boxes, and meshes of many levels."""

import random
import resource

import numpy as np
import pytest

from support import GRAVITY, RADIUS, difference

STILL = {"Planet/Rotation rate": 0}
FLAT = dict(case="expression", surface=1000, degree=1, indicator="none")
X, Y, Z = np.eye(3)
CHARTS = [(X, Y, Z), (Y, Z, X), (Z, X, Y), (-X, Z, Y), (-Y, X, Z), (-Z, Y, X)]


def places(cell, n, count=9):
    """Longitudes and latitudes all over a cell, and just within its sides."""
    panel, level, i, j = cell
    own = np.linspace(1e-6, 1 - 1e-6, count)
    x, y = np.meshgrid(*(np.tan(((k + own) / (n << level) - 0.5) * np.pi / 2) for k in (i, j)))
    centre, first, second = CHARTS[panel]
    points = centre + x.reshape(-1, 1) * first + y.reshape(-1, 1) * second
    lon = np.arctan2(points[:, 1], points[:, 0])
    return np.degrees([lon, np.arcsin(points[:, 2] / np.linalg.norm(points, axis=1))])


def touches(cell, n, box, margin=0):
    west, east, south, north = box
    lon, lat = places(cell, n)
    span = (east - west) % 360 or 360
    wider = margin / np.maximum(np.cos(np.radians(lat)), 1e-9)
    within = (lon - west + wider) % 360 <= span + 2 * wider
    return (within & (lat > south - margin) & (lat < north + margin)).any()


def box(least, most, edges, *times):
    return ", ".join(str(part) for part in (least, most, *edges, *times))


def drawn_box(seed):
    draw = random.Random(seed)
    west, south = draw.uniform(-360, 360), draw.uniform(-90, 70)
    return west, west + draw.choice([3, 30, 200]), south, min(south + draw.uniform(1, 30), 90)


@pytest.mark.parametrize(
    "edges",
    [
        (170, -165, -10, 12),
        (350, 20, 30, 40),
        (-180, 180, 80, 90),
        (10, 100, -90, -77),
        (40, 50, 30, 40),
        (0, 45, 0, 10),
        *(drawn_box(seed) for seed in range(4)),
    ],
)
def test_a_box_refines_the_cells_that_it_overlaps_and_no_others(rkdleg, edges):
    settings = dict(FLAT, n=3, boxes=box(3, 3, edges), end="0 s")
    run = rkdleg(**settings)
    cells = run.cells()
    assert all(cell[1] == 3 for cell in cells if touches(cell, 3, edges))
    parents = {(panel, 2, i // 2, j // 2) for panel, level, i, j in cells if level == 3}
    assert parents and all(touches(parent, 3, edges, margin=0.7) for parent in parents)
    levels = [cell[1] for cell in cells]
    assert run.summary["cells_by_level"] == [levels.count(level) for level in range(4)]
    assert f": {len(cells)} cells" in rkdleg(**settings, flags=["--validate"]).stdout


def test_a_box_along_the_edges_of_cells_takes_only_those_within(rkdleg):
    run = rkdleg(**FLAT, n=2, boxes="1, 1, 0, 45, 0, 10", end="0 s")
    assert run.summary["cells_by_level"] == [23, 4]


@pytest.mark.parametrize("space", ["P", "Q", "gauss", "nodal"])
def test_sixteen_levels_come_and_go_under_a_held_lake_with_tracers(rkdleg, space):
    spot = box(16, 16, (45, 45.0001, 35.2643, 35.2644), "1 s", "1.01 s")
    full = {"Sources/Hold": "background", "Tracers/Names": "one, dye", "Tracers/Initial": "1; x"}
    full |= {"Tracers/Limiter": "bounds"}
    lake = dict(case="expression", surface=100, bottom="40 * sin(9 * x) * cos(7 * y + z)")
    run = rkdleg(full, **lake, n=2, degree=2, space=space, boxes=spot, end="2 s", every="0.505 s")
    cells = run.table()["cells"]
    assert cells[2] > 16 * 9 and set(cells[[0, 1, 3, 4]]) == {24}
    assert run.fastest_wind < 1e-9
    assert max(abs(run.summary["drift"][name]) for name in ("mass", "one", "dye")) < 1e-13
    assert run.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-11)


def test_a_checkpoint_of_sixteen_levels_resumes_bit_for_bit(rkdleg):
    settings = dict(case="lauter", n=3, degree=2, every="0.1 s")
    settings["boxes"] = "16, 16, 10, 10.001, 5, 5.001"
    whole = rkdleg(**settings, end="0.2 s", out="whole")
    rkdleg(**settings, end="0.1 s")
    assert difference(whole, rkdleg(**settings, end="0.2 s", flags=["--resume"])) == 0
    assert len(whole.summary["cells_by_level"]) == 17


def test_boxes_bound_an_indicator_from_above_and_below(rkdleg):
    deeper, held, forced = (20, 40, -10, 10), (100, 170, -20, 40), (-60, -50, -60, -50)
    boxes = "; ".join([box(0, 4, deeper), box(0, 1, held), box(2, 2, forced)])
    wishes = dict(indicator="region", region="z > -0.5 ? 9 : 0", levels=2)
    cells = rkdleg(**FLAT | wishes, n=4, boxes=boxes, end="0 s").cells()
    for edges, level in [(deeper, 4), (held, 1), (forced, 2), ((-120, -80, 0, 60), 2)]:
        assert {cell[1] for cell in cells if touches(cell, 4, edges)} == {level}
    assert min(cell[1] for cell in cells) == 0


@pytest.mark.parametrize("rounds", ["auto", "0 s", "1 d"])
def test_a_round_comes_just_when_a_box_begins_and_ends(rkdleg, rounds):
    boxes = "3, 3, 0, 1, 0, 1, 1234 s, 1300 s; 0, 0, -180, 180, -90, 90, 1300 s, 1 d"
    settings = dict(FLAT, n=2, levels=3, indicator="vorticity", rounds=rounds, boxes=boxes)
    for end, finest in [(1233, 0), (1235, 3), (1299, 3), (1301, 0)]:
        run = rkdleg(**settings, end=f"{end} s", every=0)
        assert len(run.summary["cells_by_level"]) == finest + 1


def test_levels_that_no_cell_has_do_not_shorten_the_steps(rkdleg):
    sea = dict(case="expression", surface=1000, n=4, degree=2, indicator="wave", end="1 d", every=0)
    few, many = (rkdleg(**sea, levels=levels, out=f"to{levels}") for levels in (3, 16))
    assert many.summary["steps"] == few.summary["steps"] < 200


def test_a_wave_is_refined_only_while_it_is_within_a_box(rkdleg):
    ring = dict(case="expression", bottom=-(200**2) / GRAVITY, surface="exp(200 * (x - 1))")
    mesh = dict(n=8, degree=3, indicator="wave", boxes="0, 2, 60, 70, -5, 5")
    early = rkdleg(STILL, **ring, **mesh, end="1 h", out="early")
    late = rkdleg(STILL, **ring, **mesh, end=f"{np.radians(65) * RADIUS / 200} s")
    assert early.summary["cells_by_level"] == [384]
    assert {cell[1] for cell in late.cells() if touches(cell, 8, (60, 70, -5, 5))} == {2}


def test_order_across_a_box_of_four_levels_on_a_cube_corner(rkdleg):
    corner = dict(case="lauter", degree=2, boxes="4, 4, 44, 46, 34, 36", indicator="none")
    table = rkdleg(**corner, end="3 h", flags=["--convergence", "4,8"]).table("convergence.csv")
    assert table["depth_l2_order"][1] == pytest.approx(3, abs=0.3)


def test_a_small_region_and_a_brief_one_are_found(rkdleg):
    spot = "2 * (abs(lon + 2.7065) < 0.004 && abs(lat - 0.3444) < 0.004)"
    region = dict(FLAT, n=16, levels=2, indicator="region")
    assert len(rkdleg(**region, region=spot, end="0 s").summary["cells_by_level"]) == 3
    brief = rkdleg(**region, region="2 * (3600 < t < 3700 && x > 0.9)", end="3650 s", out="brief")
    assert len(brief.summary["cells_by_level"]) == 3
    tiny = rkdleg(**region, region=spot.replace("0.004", "1e-6"), end="0 s", out="tiny")
    assert "give it in Adaptation/Boxes" in tiny.message


def test_a_tracer_keeps_a_peak_that_only_a_box_resolves(rkdleg):
    dye = {"Tracers/Names": "dye", "Tracers/Limiter": "bounds"}
    dye["Tracers/Initial"] = "exp(-1e9 * ((lon - 0.2)^2 + (lat - 0.1)^2))"
    spot = "14, 14, 11.455, 11.463, 5.726, 5.734"
    run = rkdleg(dye, **FLAT | dict(degree=3), n=4, boxes=spot, end="0 s")
    assert run.summary["range"]["dye"][1] > 0.9


@pytest.mark.parametrize(
    "boxes, words",
    [
        ("17, 17, 0, 1, 0, 1", "above the limit of 16"),
        ("1.5, 2, 0, 1, 0, 1", "not a whole number"),
        ("3, 2, 0, 1, 0, 1", "least level is above"),
        ("2, 2, 0, 1, 1, 0", "lies north of"),
        ("2, 2, 0, 1, 5, 5", "is empty"),
        ("2, 2, 7, 7, 0, 1", "is empty"),
        ("2, 2, 0, 1, 80, 91", "beyond 90"),
        ("2, 2, 0, 1, 0, 1, 2 h, 1 h", "ends before it begins"),
        ("2, 2, 0, 1, 0, 1, 1 h, 60 min", "ends as it begins"),
        ("2, 2, 0, 1, 0, 1, 1 h", "7 parts"),
        ("1, 1, 0, 1, 0, 1; 2, 2, 0, x, 0, 1", '"2, 2, 0, x, 0, 1"'),
        ("16, 16, 0, 20, 0, 20, 1 h, 2 h", "cells at the time 1 h"),
    ],
)
def test_a_wrong_box_is_refused(rkdleg, boxes, words):
    run = rkdleg(boxes=boxes, status=2)
    assert "Adaptation/Boxes" in run.message and words in run.message
    assert not run.directory.exists()


def test_a_round_that_would_not_fit_leaves_a_checkpoint(rkdleg):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (16 << 30, 16 << 30))

    settings = dict(FLAT, n=2, levels=16, indicator="region", region="16 * (t > 1000)")
    settings |= dict(rounds="10 min", end="1 h", every=0)
    failed = rkdleg(**settings, status=1, before=limit)
    assert "memory has room for" in failed.message and failed.summary["cells"] == 24
    cured = rkdleg(**settings, boxes="0, 3, -180, 180, -90, 90", flags=["--resume"])
    assert "Resuming at 10 min" in cured.stdout
    assert cured.summary["cells_by_level"] == [0, 0, 0, 24 * 64]
    at_once = rkdleg(**settings | dict(region=16), status=2, before=limit, out="never")
    assert "mesh for the initial state" in at_once.message


def test_boxes_may_be_added_and_dropped_on_resuming(rkdleg):
    sea = dict(case="expression", surface=0, bottom="3000 * z - 1000 + 300 * sin(40 * x)", n=4)
    sea |= dict(degree=2, every="1 min")
    rkdleg(**sea, end="1 min")
    for end, boxes, finest in [(2, "6, 6, 10, 11, 15, 25", 6), (3, "none", 0)]:
        run = rkdleg(**sea, end=f"{end} min", boxes=boxes, flags=["--resume"])
        assert len(run.summary["cells_by_level"]) == finest + 1
        assert run.fastest_wind < 1e-9
    mass = run.table()["mass"]
    assert np.abs(mass / mass[0] - 1).max() < 1e-13
