"""The fields highest_speed and arrival_time, and the map of a flood on a mesh that changes."""

import shutil
import struct

import numpy as np
import pytest

from floods import FLOOD, PEAK, PERIOD, SHORE, ground
from pictures import on_sphere
from support import GRAVITY, RADIUS, ROOT
from test_checkpoints import RESUME
from test_tsunami import STILL

FIELDS = "surface, depth, bottom, highest_surface, highest_speed, arrival_time"

# A low wave of degree 1 stands, as A cos(w t) (n . x) with w = sqrt(2 g H) / R.
DEPTH, AMPLITUDE, AXIS = 1000, 1, np.array([0.36, 0.48, 0.8])
FREQUENCY = np.sqrt(2 * GRAVITY * DEPTH) / RADIUS
STANDING = dict(case="expression", surface=f"{DEPTH} + 0.36 * x + 0.48 * y + 0.8 * z", n=6)
STANDING.update(end=f"{2 / FREQUENCY} s", every=0, fields=FIELDS, formats="latlon", spacing=10)
TALL = {**STILL, "Output/Arrival height": 0.2}


def check_standing_wave(run, tolerance):
    maps = run.maps().isel(time=-1)
    share = np.abs(on_sphere(*np.meshgrid(maps["lon"], maps["lat"])) @ AXIS)
    arrival, far = maps["arrival_time"].values, share > 0.4
    exact = np.arccos(1 - 0.2 / (AMPLITUDE * share[far])) / FREQUENCY
    assert arrival[far] == pytest.approx(exact, rel=tolerance)
    # The surface moves by at most (1 - cos 2) A n . x, and nothing arrives before acos(0.8) / w.
    assert (arrival[share < 0.05] == -1).all()
    assert arrival[arrival != -1].min() > (1 - tolerance) * np.arccos(0.8) / FREQUENCY
    fastest = GRAVITY * AMPLITUDE / (RADIUS * FREQUENCY)
    speed = maps["highest_speed"].values[share < 0.9]
    assert speed == pytest.approx(fastest * np.sqrt(1 - share[share < 0.9] ** 2), rel=tolerance)


@pytest.mark.parametrize(
    "scheme",
    [
        *(dict(space=space, degree=3) for space in ("P", "Q", "nodal", "gauss")),
        dict(space="gauss", degree=3, precision="single"),
        dict(space="nodal", degree=3, precision="single", ranks=2),
        dict(method="fv_linear", n=48),
    ],
)
def test_standing_wave_has_its_arrivals_and_speeds(rkdleg, scheme):
    check_standing_wave(rkdleg(TALL, **STANDING | scheme), 0.015)


@pytest.mark.parametrize("height", [0.3, 0.4])
def test_arrival_is_found_within_a_step(rkdleg, height):
    """At the crest, which is a node here, a step is over half the time of arrival."""
    settings = dict(STANDING, surface=f"{DEPTH} + x", n=2, degree=3, space="nodal", probes="0, 0")
    run = rkdleg({**STILL, "Output/Arrival height": height}, **settings)
    exact = np.arccos(1 - height) / FREQUENCY
    step = run.summary["time"] / run.summary["steps"]
    assert step > exact / 2
    assert run.table("probes.csv")["arrival_time"][-1] == pytest.approx(exact, abs=step / 10)


def test_departure_adds_up_over_changes_of_the_mesh(rkdleg):
    """No mesh lasts long enough to see the surface move by the arrival height."""
    mesh = dict(levels=1, indicator="region", region="sin(t / 700 + 3 * y) > 0", rounds="1000 s")
    check_standing_wave(rkdleg(TALL, **STANDING, **mesh, degree=3, ranks=2), 0.03)


def test_front_arrives_at_the_speed_of_long_waves(rkdleg):
    """The front of a raised cap, 20 degrees wide, runs at 200 m/s."""
    cap = dict(case="expression", bottom=-(200**2) / GRAVITY, surface="x > cos(pi / 9)", n=24)
    output = dict(fields="arrival_time", probes="50, 0; 0, 70; 170, 0", formats="ugrid")
    run = rkdleg({**STILL, "Output/Arrival height": 0.15}, **cap, **output, end="10 h", every=0)
    times = run.table("probes.csv")["arrival_time"][3:]
    assert times == pytest.approx([*np.radians([30, 50]) * RADIUS / 200, -1], rel=0.04)
    means = run.maps("ugrid_0001")["arrival_time"].values
    assert ((means == -1) | (means >= 0)).all() and means.max() > 9 * 3600


@pytest.mark.parametrize("precision", ["double", "single"])
def test_mesh_that_changes_at_a_shore_invents_no_arrival(rkdleg, precision):
    rough = dict(FLOOD, bottom="20 * x + 3 * sin(17 * y) * cos(13 * z)", surface=0, end="300 s")
    rough.update(n=3, levels=3)
    rough.update(region="3 * (sin(t / 20 + 2 * z) > 0.3)", rounds="10 s", every="100 s")
    still = {**SHORE, "Sources/Depth": 0}
    run = rkdleg(still, **rough, fields=FIELDS, precision=precision, ranks=2)
    assert len(set(run.table()["cells"])) > 2
    assert (run.maps("shore")["arrival_time"] == -1).all()
    assert run.summary["range"]["arrival_time"] == [-1, -1]


def test_coarse_picture_of_a_hump_is_no_arrival(rkdleg):
    """Nothing moves in a second, but the coarse cells miss the hump by metres."""
    hump = dict(case="expression", surface="1000 + 10 * exp(60 * (x - 1))", n=3, levels=2)
    mesh = dict(indicator="region", region="2 * (t < 0.1 || t > 0.7)", rounds="0.1 s")
    run = rkdleg(STILL, **hump, **mesh, end="1 s", every="0.5 s", fields=FIELDS, probes="0, 0")
    probe = run.table("probes.csv")
    assert np.ptp(probe["surface"]) > 0.1 and run.summary["range"]["arrival_time"] == [-1, -1]


def test_map_of_a_flood_outlasts_the_fine_cells(rkdleg):
    """In the end the beach has coarser cells, as far as the dike allows."""
    run = rkdleg(SHORE, **FLOOD, fields=FIELDS)
    window = run.maps("shore")
    fine, coarse = window.sel(time=PERIOD), window.isel(time=-1)
    assert coarse["level"].max() < fine["level"].min() == FLOOD["levels"]
    assert coarse["level"].min() <= 2
    height, is_polder = ground(window)
    flooded, safe = ~is_polder & (height > 0.5) & (height < PEAK - 0.5), height > PEAK + 0.7
    for maps in (fine, coarse):
        field = {name: maps[name].values for name in maps}
        assert field["highest_surface"][flooded] == pytest.approx(PEAK, abs=0.2)
        assert (field["highest_surface"] > field["bottom"])[flooded].all()
        assert (field["highest_speed"][flooded] > 0).all()
        # The level L holds the volume (L + 20)^2 - 400, which swells as 1 - cos(2 pi t / T).
        share = ((field["bottom"][flooded] + 20) ** 2 - 400) / ((PEAK + 20) ** 2 - 400)
        exact = np.arccos(1 - 2 * share) * PERIOD / (2 * np.pi)
        assert field["arrival_time"][flooded] == pytest.approx(exact, abs=0.08 * PERIOD)
        dry = safe | is_polder
        assert (field["highest_surface"] == field["bottom"])[dry].all()
        assert (field["depth"][dry] == 0).all() and (field["highest_speed"][dry] == 0).all()
        assert (field["arrival_time"][dry] == -1).all()
        assert field["surface"] == pytest.approx(field["depth"] + field["bottom"])
    assert coarse["bottom"].values[height > 0.5] == pytest.approx(
        fine["bottom"].values[height > 0.5], abs=0.5
    )


def test_a_flood_outlasts_the_coming_of_finer_cells(rkdleg):
    boxes = f"4, 4, -180, 180, -90, 90; 5, 5, 70, 95, 5, 35, {PERIOD} s, 1 d"
    run = rkdleg(SHORE, **FLOOD | dict(indicator="none", boxes=boxes, levels=0), fields=FIELDS)
    last = run.maps("shore").isel(time=-1)
    height, is_polder = ground(last)
    flooded = ~is_polder & (height > 0.8) & (height < PEAK - 0.8)
    assert (last["level"].values[flooded] == 5).all()
    assert last["highest_surface"].values[flooded] == pytest.approx(PEAK, abs=0.3)
    assert (last["arrival_time"].values[flooded] > 0).all()


def test_deep_flood_on_coarse_cells_counts_where_fine_ones_were_dry(rkdleg):
    dam = dict(case="expression", surface="x > 0.5 ? 1000 : 0", bottom="10 + y", n=4, levels=1)
    mesh = dict(indicator="region", region="t < 1", rounds="10 min")
    often = {**STILL, "Output/Probe interval": "10 min"}
    run = rkdleg(often, **dam, **mesh, end="30 h", every=0, fields=FIELDS, probes="110, 10")
    probe = run.table("probes.csv")
    assert probe["highest_surface"][-1] >= probe["surface"].max() > 50
    first_wet = probe["time"][probe["depth"] > 0][0]
    assert probe["arrival_time"][-1] == pytest.approx(first_wet, rel=0.2)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_resumed_flood_equals_the_unbroken_one(rkdleg, precision):
    moving = dict(FLOOD, n=3, levels=2, region="2 * (sin(t / 150 + 2 * z) > 0)", rounds="70 s")
    tall = {**SHORE, "Output/Arrival height": 1}
    moving.update(end="2500 s", every="500 s", fields=FIELDS, precision=precision)
    whole = rkdleg(tall, **moving, out="whole")
    rkdleg(tall, **moving, saves="1370 s")
    (rkdleg.directory / "output/checkpoint.bin").unlink()
    resumed = rkdleg(tall, **moving, **RESUME)
    assert "Resuming at 22" in resumed.stdout
    assert resumed.maps("shore").equals(whole.maps("shore"))
    assert resumed.summary["range"] == whole.summary["range"]
    assert whole.maps("shore")["arrival_time"].max() > 1400
    other = rkdleg({**SHORE, "Output/Arrival height": 0.1}, **moving, **RESUME, status=2)
    assert 'Arrival height is "0.1", but the checkpoint has "1"' in other.message


@pytest.mark.parametrize("fields, version", [("highest_surface", 3), ("highest_speed", 4)])
def test_only_the_new_memories_need_version_4(rkdleg, fields, version):
    run = rkdleg({**SHORE, "Output/Windows": "none"}, **dict(FLOOD, end="1 s"), fields=fields)
    data = (run.directory / "checkpoint.bin").read_bytes()
    assert struct.unpack_from("<I", data, 8) == (version,)


def test_sample_of_version_4_remembers_the_rain(rkdleg):
    """The sea rises by 1 mm/s, and so needs 5 s more for the arrival height of 1 cm."""
    sample = ROOT / "tests/data/checkpoint_v4"
    (rkdleg.directory / "output").mkdir()
    shutil.copy(sample / "checkpoint.bin", rkdleg.directory / "output")
    probes = rkdleg(file=sample / "run.prm", end="20 s", **RESUME).table("probes.csv")
    assert probes["arrival_time"] == pytest.approx([10, 1], rel=1e-3)


@pytest.mark.parametrize("method", ["dg", "dg_reference"])
def test_tracer_keeps_the_name_of_a_later_field(rkdleg, method):
    tracers = {"Tracers/Names": "arrival_time, Highest_Speed", "Tracers/Initial": "7; 8"}
    for fields in ("auto", "arrival_time, highest_speed"):
        run = rkdleg(tracers, n=2, end="1 min", method=method, fields=fields, probes="0, 0")
        probe = run.table("probes.csv")
        assert "highest_speed" not in probe and run.stderr == ""
        assert [probe["arrival_time"][-1], probe["Highest_Speed"][-1]] == pytest.approx([7, 8])


def test_unused_arrival_height_is_named(rkdleg):
    assert "since Output/Fields is" in rkdleg({"Output/Arrival height": 1}, n=2, end=0).message
