"""Local steps: their order, what they conserve, and their classes on any ranks and on resuming."""

import shutil
import signal
import struct
from pathlib import Path

import numpy as np
import pytest

from physics import SPACES, order, tracers
from support import DRY_DAM, FLUXES, ROOT, TILTED_FLOW, difference, read_checkpoint, wait_for

RESUME = dict(flags=["--resume"])
GLOBAL = dict(local="off", out="global")

# The faces between classes cross seams, and the second box puts a corner of the cube among them.
CORNER = dict(n=6, boxes="5, 5, 36, 41, 27, 32; 2, 2, 20, 65, 10, 55", indicator="none", local="on")
CORNER["every"] = 0
SMOOTH = dict(CORNER, case="expression", degree=2, filter="off")

# Fine cells move along the edge of DRY_DAM, and over the shore of an island that a wave floods.
ROAMING = dict(n=8, degree=2, indicator="none", local="on")
ROAMING["boxes"] = "4, 4, 48, 53, 20, 25, 0 s, 80 min; 4, 4, 52, 57, 23, 28, 40 min, 160 min;"
ROAMING["boxes"] += "4, 4, 56, 61, 25, 30, 2 h, 1 d"
ISLAND = dict(case="expression")
ISLAND["bottom"] = "1500 * exp(60 * (0.52 * x + 0.77 * y + 0.37 * z - 1)) - 1000"
WAVE = "300 * exp(100 * (0.72 * x + 0.6 * y + 0.34 * z - 1)) * (z > 0.2)"


def classes_of(run):
    return run.summary["local_steps"]["classes"]


def gain_of(run):
    return run.summary["local_steps"]["global_cell_evaluations"] / run.summary["cell_evaluations"]


def order_in_time(rkdleg, settings, courant, **more):
    """Of the differences between runs with the whole, half and a quarter of a step."""
    runs = [rkdleg(settings, **more, courant=courant / k, out=f"part {k}") for k in (1, 2, 4)]
    assert all(len(classes_of(run)) > 1 for run in runs)
    refinement = np.log2(runs[2].summary["steps"] / runs[0].summary["steps"]) / 2
    return order(difference(*runs[:2]), difference(*runs[1:])) / refinement


@pytest.mark.parametrize("space", SPACES)
def test_order_in_time_is_four_across_a_corner(rkdleg, space):
    settings = {**TILTED_FLOW, "Time/Step rule": "safe"}
    more = dict(SMOOTH, space=space, integrator="rk4_fitted", end="1 h")
    assert order_in_time(rkdleg, settings, 0.4, **more) > 3.7


def test_order_in_time_is_three_with_the_limiter(rkdleg):
    more = dict(SMOOTH, limiter="on", end="1 h")
    assert order_in_time(rkdleg, TILTED_FLOW, 0.16, **more) > 2.7


@pytest.mark.parametrize(
    "space, flux, integrator",
    zip([*SPACES, "P"], FLUXES, ["auto", "rk4", "ssp_rk3", "rk4_long", "ssp_rk2"]),
)
def test_unsteady_flow_is_as_accurate_as_with_global_steps(rkdleg, space, flux, integrator):
    settings = dict(SMOOTH, case="lauter", space=space, flux=flux, integrator=integrator, end="6 h")
    local, same = rkdleg(**settings), rkdleg(**settings | GLOBAL)
    assert local.l2 < 1.1 * same.l2
    assert local.summary["cell_evaluations"] < 0.8 * same.summary["cell_evaluations"]
    assert abs(local.summary["drift"]["mass"]) < 1e-14


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("limiter", ["none", "bounds"])
def test_all_terms_keep_their_budgets(rkdleg, space, limiter):
    physics = tracers(limiter, "0; 0; -smoke / 1e4", one=1, dye="z > 0.57", smoke="2 + x")
    physics |= {**TILTED_FLOW, "Viscosity/Wind": 1e6, "Viscosity/Surface": 1e6}
    physics |= {"Sources/Manning": 0.03, "Sources/Depth": "1e-3 * sin(x + t / 300)"}
    physics["Sources/Hold"] = "background"
    settings = dict(SMOOTH, space=space, filter="auto", end="1 h")
    local, same = rkdleg(physics, **settings), rkdleg(physics, **settings | GLOBAL)
    summary = local.summary
    assert len(classes_of(local)) > 1
    assert all(abs(summary["drift"][name]) < 1e-13 for name in ("mass", "one", "dye", "smoke"))
    assert summary["range"]["one"] == pytest.approx([1, 1], abs=1e-11)
    assert summary["added"]["smoke"] == pytest.approx(np.exp(-0.36) - 1, rel=1e-3)
    assert summary["range"]["depth"] == pytest.approx(same.summary["range"]["depth"], rel=1e-5)
    if limiter == "bounds":
        assert -1e-13 < summary["range"]["dye"][0] and summary["range"]["dye"][1] < 1 + 1e-13


def test_prescribed_wind_carries_the_fluid_across_classes(rkdleg):
    settings = dict(CORNER, case="williamson1", degree=2, end="12 h")
    local, same = rkdleg(**settings), rkdleg(**settings | GLOBAL)
    assert len(classes_of(local)) > 1 and local.l2 < 1.05 * same.l2 + 1e-4
    assert abs(local.summary["drift"]["mass"]) < 1e-13


@pytest.mark.parametrize("flow", [dict(ISLAND, surface=WAVE), DRY_DAM], ids=["island", "dam"])
def test_flood_on_a_moving_mesh_keeps_all_on_any_ranks(rkdleg, flow):
    physics = tracers("bounds", one=1, dye="y > 0.3") | {"Sources/Manning": 0.02}
    settings = dict(flow, **ROAMING, end="4 h", every="2 h")
    settings["fields"] = "surface, depth, highest_surface, highest_speed, arrival_time"
    settings["probes"] = "50, 22; 55, 26; 58, 28; 55, 60"
    alone, three = rkdleg(physics, **settings), rkdleg(physics, **settings, ranks=3, out="three")
    summary = alone.summary
    assert gain_of(alone) > 1.5
    assert all(abs(summary["drift"][name]) < 1e-13 for name in ("mass", "one", "dye"))
    assert summary["range"]["one"] == pytest.approx([1, 1], abs=1e-11)
    assert -1e-12 < summary["range"]["dye"][0] and summary["range"]["dye"][1] < 1 + 1e-12
    assert min(cell[0].min() for cell in alone.cells().values()) >= 0
    assert difference(alone, three) < 1e-12
    for name, values in alone.table("probes.csv").items():
        assert three.table("probes.csv")[name] == pytest.approx(values, abs=1e-8)


def test_flood_is_that_of_global_steps(rkdleg):
    settings = dict(DRY_DAM, n=24, degree=2, local="on", end="6 h", every=0)
    settings.update(formats="latlon", spacing=2)
    local, same = rkdleg(**settings), rkdleg(**settings | GLOBAL)
    depth, other = (run.maps()["depth"][-1] for run in (local, same))
    assert gain_of(local) > 1
    assert abs(depth - other).sum() < 5e-3 * other.sum()


@pytest.mark.parametrize("precision, speed", [("double", 1e-10), ("single", 1e-4)])
def test_sea_stays_at_rest_on_a_moving_mesh(rkdleg, precision, speed):
    run = rkdleg(**ISLAND, surface=0, **ROAMING, precision=precision, end="4 h")
    assert len(classes_of(run)) > 1 and run.fastest_wind < speed


@pytest.mark.parametrize("space", SPACES)
def test_lake_stays_at_rest(rkdleg, space):
    run = rkdleg(**dict(SMOOTH, case="lake_at_rest"), space=space, end="6 h")
    assert len(classes_of(run)) > 1 and run.fastest_wind < 1e-10


@pytest.mark.parametrize("precision", ["double", "single"])
def test_flood_resumes_bit_for_bit_after_any_cycle(rkdleg, precision):
    physics = tracers("bounds", dye="y > 0.3") | {"Sources/Manning": 0.02}
    settings = dict(DRY_DAM, **ROAMING, precision=precision, end="6 h", fields="arrival_time")
    whole = rkdleg(physics, **settings, out="whole")
    process = rkdleg.start(physics, **settings, saves="1 h")
    wait_for(rkdleg.directory / "output/checkpoint.bin")
    process.send_signal(signal.SIGTERM)
    process.wait()

    path = rkdleg.directory / "output/checkpoint.bin"
    assert struct.unpack_from("<I", path.read_bytes(), 8) == (5,)
    stop = read_checkpoint(path)[0]["state"]["time"]
    resumed = rkdleg(physics, **settings, **RESUME)
    assert stop > 0 and difference(whole, resumed) == 0
    for name in ("steps", "cell_evaluations", "range"):
        assert resumed.summary[name] == whole.summary[name]


def test_sample_of_version_5_keeps_its_classes(rkdleg):
    sample = ROOT / "tests/data/checkpoint_v5"
    (rkdleg.directory / "output").mkdir()
    path = Path(shutil.copy(sample / "checkpoint.bin", rkdleg.directory / "output"))
    header = read_checkpoint(path)[0]
    numbers = np.frombuffer(path.read_bytes()[-8 * header["class_numbers"] :], "<f8")
    stored = np.bincount(numbers.reshape(header["cells"], -1)[:, 0].astype(int))
    resumed = rkdleg(file=sample / "run.prm", end="7 h", **RESUME)
    assert [one["cells"] for one in classes_of(resumed)] == list(stored) == [21, 48]


@pytest.mark.parametrize("first, later", [("on", "off"), ("off", "on"), ("off", "auto")])
def test_choice_may_change_on_resuming(rkdleg, first, later):
    settings = dict(DRY_DAM, **{**ROAMING, "local": first})
    before = rkdleg(**settings, end="100 min").summary
    run = rkdleg(**{**settings, "local": later}, end="3 h", **RESUME)
    assert abs(run.summary["drift"]["mass"]) < 1e-13
    assert bool(run.summary.get("local_steps", {}).get("classes")) == (later == "on")
    assert ("local_steps" in before) == (first == "on")


def test_stiff_source_in_fine_cells_leaves_the_coarse_ones_their_steps(rkdleg):
    """The depth relaxes within 20 s in the finest cells, where the waves allow 100 s or more."""
    near = "(cos(lat) * cos(lon - 0.672) * 0.8704 + z * 0.4924 > 0.9998)"
    physics = {"Sources/Depth": f"-{near} * (h - 1001) / 20"}
    run = rkdleg(physics, **SMOOTH, surface=1000, bottom=0, end="2 h", probes="38.5, 29.5")
    assert classes_of(run)[0]["step"] > 400 and classes_of(run)[-1]["step"] <= 10
    assert run.table("probes.csv")["depth"][-1] == pytest.approx(1001, abs=0.2)


def test_coarse_cells_follow_a_source_that_moves(rkdleg):
    """Fine cells, which are most of all, must not excuse the long steps of the coarse ones."""
    rain = {"Sources/Depth": "0.1 * exp(-200 * (1 - cos(lat) * cos(lon - t / 300)))"}
    settings = dict(SMOOTH, boxes="6, 6, 10, 11, 0, 1", surface=1000, bottom=0, end="2 h")
    settings.update(formats="latlon", fields="surface", spacing=2)
    runs = [
        rkdleg(rain, **settings),
        rkdleg(rain | {"Time/Longest step": "8 s"}, **settings | dict(local="off", out="exact")),
    ]
    local, exact = (run.maps()["surface"][-1] for run in runs)
    assert len(classes_of(runs[0])) > 1
    assert abs(local - exact).max() < 0.01 * (exact.max() - 1000)


def test_sources_are_watched_alike_on_any_ranks(rkdleg):
    """Ranks put a class's own cells and its copies into other lanes."""
    rain = {"Sources/Depth": "0.01 * (1 + sin(t / 300 + 3 * x))"}
    settings = dict(SMOOTH, n=2, boxes="5, 5, 36, 41, 27, 32", surface=1000, filter="auto")
    alone, three = (rkdleg(rain, **settings, end="2 h", ranks=k, out=f"on {k}") for k in (1, 3))
    assert len(classes_of(alone)) > 1 and difference(alone, three) < 1e-12


def test_each_class_is_shared_evenly_among_the_ranks(rkdleg):
    run = rkdleg(**dict(CORNER, boxes="5, 5, 40, 50, 30, 40"), degree=1, end="10 min", ranks=3)
    assert classes_of(run)[-1]["cells"] > 500
    for one in classes_of(run):
        assert one["most_on_a_rank"] < max(0.4 * (one["cells"] + one["copies"]), 64)


def test_run_tells_its_classes_and_what_they_save(rkdleg):
    settings = dict(CORNER, case="williamson2", degree=2, n=12, end="2 h", local="auto")
    settings["boxes"] = "6, 6, 44, 46, 34, 36"
    run, same = rkdleg(**settings), rkdleg(**settings | GLOBAL)
    summary, classes = run.summary, classes_of(run)
    assert f"Local steps begin with {len(classes)} classes" in run.stdout
    assert sum(one["cells"] for one in classes) == summary["cells"]
    steps = np.array([one["step"] for one in classes])
    assert (steps[:-1] > 1.9 * steps[1:]).all()
    would, done = summary["local_steps"]["global_cell_evaluations"], summary["cell_evaluations"]
    assert would == pytest.approx(same.summary["cell_evaluations"], rel=0.03)
    assert summary["local_steps"]["ideal_cell_evaluations"] < done < would / 1.5
    assert f"have taken about {100 * done / would:.0f}% of" in run.stdout


@pytest.mark.parametrize(
    "settings, resolved",
    [({}, "off"), (dict(levels=1, indicator="region", region="z > -0.5"), "auto")],
)
def test_auto_takes_global_steps_where_little_is_saved(rkdleg, settings, resolved):
    settings = dict(settings, case="williamson5", n=6, degree=1, end="3 h")
    run = rkdleg(**settings)
    assert run.resolved("Local steps") == resolved and "local_steps" not in run.summary
    assert difference(run, rkdleg(**settings, local="off", out="off")) == 0


def test_other_methods_refuse_them(rkdleg):
    message = rkdleg(method="dg_reference", local="on", status=2).message
    assert "dg_reference has no local steps" in message and "Local steps to auto" in message
    rkdleg(method="dg_reference", local="auto", flags=["--validate"])


def test_blow_up_in_a_fast_class_is_reported_on_all_ranks(rkdleg):
    settings = dict(SMOOTH, case="williamson5", integrator="rk4", courant=0.9, end="1 d", ranks=2)
    assert "blew up" in rkdleg(**settings, status=1).stderr
