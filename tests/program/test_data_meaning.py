"""Which way is up, what a height counts from, and which values are missing."""

import re
import subprocess

import numpy as np
import pytest
import xarray as xr

from netcdf_samples import CALM, LAT, LON, METRES, SMOOTHED, SPEED, misfit, ridge, start, store
from support import GRAVITY, RADIUS


def relief(rkdleg, values, attributes, settings=None, name="z", **short):
    store(rkdleg.directory / "in.nc", **{name: (values, METRES | attributes)})
    return start(rkdleg, "Topography", settings, **short)


@pytest.mark.parametrize(
    "name, sign, attributes, settings",
    [
        ("z", 1, {"positive": "Down"}, {}),
        ("deptho", 1, {"standard_name": "sea_floor_depth_below_mean_sea_level"}, {}),
        ("depth", -1, {}, {}),
        ("z", 1, {"positive": "up"}, {"Positive": "down"}),
        ("z", -1, {"positive": "down"}, {"Positive": "up"}),
    ],
)
def test_the_sea_floor_lies_below_the_sea(rkdleg, name, sign, attributes, settings):
    run = relief(rkdleg, sign * ridge(), attributes, {"Floor": "none", **settings}, name)
    assert misfit(run, "bottom", lambda *at: -ridge(*at)) < SMOOTHED and not run.stderr


@pytest.mark.parametrize("name, attributes", [("bathy", {}), ("ht", {"long_name": "Ocean depth"})])
def test_a_direction_in_doubt_is_refused(rkdleg, name, attributes):
    message = relief(rkdleg, ridge(), attributes, name=name, status=2).message
    assert "Topography/Positive" in message and "could be a depth or a height" in message


def test_a_floor_that_levels_everything_is_named(rkdleg):
    assert "Floor levels all of it" in relief(rkdleg, -ridge(), {}).message


def test_no_point_of_a_steep_coast_is_below_the_floor(rkdleg):
    island = np.where((abs(LON - 100) < 10) & (abs(LAT[:, None]) < 10), 3000.0, -3000)
    run = relief(rkdleg, island, {}, {"Floor": -100}, n=12, formats="ugrid")
    bottom = xr.load_dataset(run.directory / "ugrid_0000.nc").bottom
    assert bottom.min() == pytest.approx(-100, abs=1e-9) and bottom.max() > 2900


@pytest.mark.parametrize("spacing, floor", [(4, 0), (4, -100), (2, 0)])
def test_a_floor_below_the_data_keeps_the_volume_of_the_ground(rkdleg, spacing, floor):
    """Cliffs face all four ways. Each point stands for the area between its neighbours' middles."""
    lon, lat = np.arange(0, 360.0, spacing), np.arange(spacing / 2 - 90, 90, spacing)
    ground = 3000.0 * ((lon % 40 < 8) & (abs(lat[:, None]) % 24 < 8) & (abs(lat[:, None]) < 60))
    axes = {"lat": (lat, {"units": "degrees_north"}), "lon": (lon, {"units": "degrees_east"})}
    store(rkdleg.directory / "in.nc", axes, z=(ground, METRES))
    run = start(rkdleg, "Topography", {"Floor": floor}, n=32, formats="ugrid")
    cells = xr.load_dataset(run.directory / "ugrid_0000.nc")
    mean = np.average(ground.mean(axis=1), weights=np.cos(np.radians(lat)))
    assert (cells.bottom * cells.area).sum() / (4 * np.pi * RADIUS**2) == pytest.approx(mean, 3e-3)
    assert cells.bottom.min() > floor - 1e-9


def test_a_floor_far_below_smooth_data_changes_nothing(rkdleg):
    bottoms = [
        relief(rkdleg, ridge(), {}, {"Floor": floor}, n=10).maps().bottom for floor in (0, "none")
    ]
    assert abs(bottoms[0] - bottoms[1]).max() < 1e-9


def state(rkdleg, values, attributes, settings=None, name="h", over_relief=True, **short):
    store(rkdleg.directory / "in.nc", **{name: (values, METRES | attributes)})
    store(rkdleg.directory / "relief.nc", z=(ridge(), METRES))
    more = {"Topography/File": "relief.nc"} if over_relief else {}
    return start(rkdleg, "Case/File", CALM | (settings or {}), more, **short)


@pytest.mark.parametrize(
    "values, attributes, settings",
    [
        (5000 + 0 * ridge(), {}, {}),
        (5000 - ridge(), {"long_name": "Fluid depth"}, {}),
        (5000 - ridge(), {"long_name": "height above topography"}, {}),
        (5000 - ridge(), {"standard_name": "cell_thickness"}, {}),
        (5000 - ridge(), {}, {"Surface is": "Depth"}),
        (5000 + 0 * ridge(), {"long_name": "depth"}, {"Surface is": "surface"}),
        (-7 + 0 * ridge(), {"long_name": "height perturbation"}, {"Mean surface": 5007}),
        (-5000 + 0 * ridge(), {}, {"Surface is": "anomaly"}),
    ],
)
def test_a_lake_is_level_however_its_height_is_given(rkdleg, values, attributes, settings):
    run = state(rkdleg, values, attributes, settings)
    assert run.summary["range"]["surface"] == pytest.approx([5000, 5000], abs=1e-6)
    assert misfit(run, "bottom") < SMOOTHED and not run.stderr


@pytest.mark.parametrize(
    "values, attributes, over_relief, doubt",
    [
        (ridge(), {"long_name": "height anomaly"}, False, "seems to be an anomaly"),
        (ridge() - 2000, {}, False, "lies below the flat bottom"),
        (2 * ridge(), {"long_name": "free surface depth"}, True, "the surface or the depth"),
    ],
)
def test_a_height_in_doubt_is_refused(rkdleg, values, attributes, over_relief, doubt):
    message = state(rkdleg, values, attributes, over_relief=over_relief, status=2).message
    assert "Case/File/Surface is is" in message and doubt in message


def packed(kind, scale, offset=0):
    attributes = {"scale_factor": float(scale), "add_offset": float(offset)}
    return np.round((ridge() - offset) / scale).astype(kind), attributes


GAPS = {
    "fill value": (ridge().astype("f4"), {"_FillValue": 1500.5}, 1500.5),
    "second missing value": (ridge(), {"missing_value": [-1.0, 2000.5]}, 2000.5),
    "missing value as text": (ridge(), {"missing_value": "2000.5f"}, 2000.5),
    "missing value in single": (ridge(), {"missing_value": np.float32(2000.1)}, 2000.1),
    "unpacked missing value": (
        packed("i2", 0.5)[0],
        {"scale_factor": 0.5, "missing_value": 7.0},
        14,
    ),
    "short never written": (*packed("i2", 0.025, 2000), -32767),
    "unsigned never written": (*packed("u2", 0.05), 65535),
    "long never written": (*packed("i8", 0.05), -9223372036854775806),
    "unsigned fill": (
        packed("u2", 0.05)[0].view("i2"),
        {"scale_factor": 0.05, "_Unsigned": "true", "_FillValue": -20001},
        -20001,
    ),
    "packed valid range": (
        packed("i2", 0.5)[0],
        {"scale_factor": 0.5, "valid_range": np.array([0, 6000], "i4")},
        6001,
    ),
    "unpacked valid range": (packed("i2", 2)[0], {"scale_factor": 2, "valid_max": 3000.0}, 1600),
    "valid minimum of another type": (ridge().astype("f4"), {"valid_min": 1000}, 999.5),
    "beyond the fill value": (ridge(), {"_FillValue": 5000.0}, 7123.0),
    "undeclared and huge": (ridge().astype("f4"), {}, -9.99e33),
    "undeclared nines": (ridge().astype("f4"), {}, -999.9),
    "undeclared high nines": (ridge().astype("i2"), {}, 9999),
    "undeclared packed": (*packed("i2", 0.5), -32768),
    "infinite": (ridge(), {}, np.inf),
}


def with_gap(name):
    values, attributes, marker = GAPS[name]
    values = values.copy()
    values[30:32, 5:8] = marker
    return values, attributes


@pytest.mark.parametrize("name", GAPS)
def test_each_kind_of_gap_is_counted_placed_and_cured(rkdleg, name):
    values, attributes = with_gap(name)
    store(rkdleg.directory / "in.nc", z=(values, METRES | attributes), u=(-ridge(), SPEED))
    message = start(rkdleg, "Topography", {"Floor": "none"}, status=2).message
    assert "has 6 missing values, the first at 20 E, 30 N" in message
    if name in ("unsigned fill", "unpacked valid range"):  # the latter's scale is an integer
        assert "not with CDO" in message
        return
    subprocess.run(re.search("cdo .*", message)[0], shell=True, cwd=rkdleg.directory, check=True)
    filled = xr.load_dataset(rkdleg.directory / "converted.nc")
    assert np.abs(filled.z.values - ridge()).max() < 800 * np.radians(4)  # a step of the grid
    assert filled.u.values == pytest.approx(-ridge())


def test_a_masked_ocean_is_put_at_sea_level(rkdleg):
    land = ridge() - 2200
    message = relief(rkdleg, np.where(land > 0, land, np.nan), {}, status=2).message
    subprocess.run(re.search("cdo .*", message)[0], shell=True, cwd=rkdleg.directory, check=True)
    filled = xr.load_dataset(rkdleg.directory / "converted.nc")
    assert filled.z.values == pytest.approx(np.maximum(land, 0))


def test_a_marker_that_the_floor_hides_gets_a_warning(rkdleg):
    message = relief(rkdleg, *with_gap("undeclared nines")).message
    assert "warning" in message and "may have 6 missing values" in message


REAL = {
    "a trench that passes -9999": (np.maximum(ridge() - 11210, -9999).astype("i2"), {}),
    "packed up to the default fill": (
        np.round((ridge() - ridge().min()) / np.ptp(ridge()) * 65534 - 32767).astype("i2"),
        {"scale_factor": 0.02},
    ),
    "deeper than the fill value": (-ridge(), {"_FillValue": -1500.5}),
    "a byte's default fill": (np.where(ridge() > 2000, 5, -127).astype("i1"), {}),
    "an unpacked range of the packed type": (
        packed("i2", 0.1)[0],
        {"scale_factor": 0.1, "valid_range": np.array([1000, 3000], "i2")},
    ),
}


@pytest.mark.parametrize("name", REAL)
def test_values_that_only_look_like_gaps_are_read(rkdleg, name):
    values, attributes = REAL[name]
    run = relief(rkdleg, values, attributes, {"Floor": "none"}, flags=["--validate"])
    said = re.search(r"from (\S+) to (\S+),", run.stdout).groups()
    expected = np.array([values.min(), values.max()]) * attributes.get("scale_factor", 1)
    assert np.array(said, float) == pytest.approx(expected, rel=1e-5) and not run.stderr


def test_stated_units_win(rkdleg):
    wind = 0 * ridge() + 36 * np.cos(np.radians(LAT))[:, None]
    store(
        rkdleg.directory / "in.nc", z=(GRAVITY * ridge(), METRES), u=(wind, {}), v=(0 * wind, SPEED)
    )
    assert "Case/File/Wind units" in start(rkdleg, "Case/File", status=2).message
    run = start(rkdleg, "Case/File", {"Surface units": "J/kg", "Wind units": "km/h"})
    assert misfit(run, "surface") < 1 and run.fastest_wind == pytest.approx(10, abs=0.01)
    message = start(rkdleg, "Topography", {"Units": "K"}, status=2).message
    assert "not the units of a height" in message


@pytest.mark.parametrize(
    "variables, settings, warning",
    [
        (dict(u=(2.5 * ridge(), SPEED)), {}, "reaches (7000|699.) m/s.*Case/File/Wind units"),
        (dict(z=(20 * ridge(), METRES)), {}, "reaches 5.(6|599)e.04 m.*Case/File/Surface units"),
        (dict(z=(ridge(), METRES | {"standard_name": "geopotential"})), {}, "not fit its units"),
        (dict(z=(ridge(), {"units": "dm"})), {}, "decimetres"),
        ({}, {"Northward wind variable": "u"}, "are the same"),
        (
            dict(u=(0 * ridge(), SPEED | {"standard_name": "northward_wind"})),
            {"Northward wind variable": "v"},
            "whose standard name is northward_wind",
        ),
        (dict(orog=(ridge() / 2, METRES)), {}, "orog of in.nc may be topography"),
    ],
)
def test_what_cannot_be_meant_gets_a_warning(rkdleg, variables, settings, warning):
    usual = dict(z=(ridge(), METRES), u=(0 * ridge(), SPEED), v=(0 * ridge(), SPEED))
    store(rkdleg.directory / "in.nc", **usual | variables)
    run = start(rkdleg, "Case/File", settings, flags=["--validate"])
    assert re.search(f"^rkdleg: warning: .*{warning}", run.message)


@pytest.mark.parametrize("fields", ["surface, depth", "depth, bottom", "surface"])
def test_own_output_brings_its_bottom_or_says_that_it_does_not(rkdleg, fields):
    store(rkdleg.directory / "in.nc", z=(ridge(), METRES))
    start(rkdleg, "Topography", more={"Output/Fields": fields, "Output/Grid spacing": 4}, out="a")
    run = start(rkdleg, "Case/File", CALM | {"Path": "a/latlon.nc"})
    assert run.summary["range"]["surface"] == pytest.approx([9000, 9000], abs=1e-6)
    if fields == "surface":
        assert "does not hold the bottom" in run.message
    else:
        assert misfit(run, "bottom") < SMOOTHED and not run.stderr


def test_own_output_as_topography_says_what_the_floor_takes(rkdleg):
    relief(rkdleg, ridge() - 2000, {}, {"Floor": "none"}, out="a")
    assert "raises it to 0" in start(rkdleg, "Topography", {"File": "a/latlon.nc"}).message


def test_a_resumed_run_says_that_its_data_has_changed(rkdleg):
    first = relief(rkdleg, ridge(), {})
    assert not relief(rkdleg, ridge(), {}, end="1 s", flags=["--resume"]).stderr
    for end in "2 s", "3 s":
        run = relief(rkdleg, 2 * ridge(), {}, end=end, flags=["--resume"])
        assert "data has changed since the run began: the topography was 90 x 46" in run.message
    assert misfit(first, "bottom") < SMOOTHED
