"""Numbers such as -9999 that a file does not declare as missing: values, gaps, or in doubt."""

import re

import numpy as np
import pytest

from netcdf_samples import CALM, LAT, LON, METRES, SPEED, ridge, start, store

EAST, NORTH = np.meshgrid(LON, LAT)
BOX = (abs(EAST - 100) < 50) & (abs(NORTH) < 40)
HOLE = (abs(EAST - 24) < 5) & (abs(NORTH - 32) < 3)
ISLE = BOX * ridge()
WIND = np.cos(np.radians(NORTH)) * (20 + 9 * np.sin(np.radians(3 * EAST)))
ROUGH = np.random.default_rng(5).normal(0, 2000, EAST.shape).round()


def read(rkdleg, name, values, attributes, status=0):
    """Validates a run with the relief z, the wind u or the surface h."""
    options = dict(flags=["--validate"], status=status)
    path = rkdleg.directory / "in.nc"
    if name == "z":
        store(path, z=(values, METRES | attributes))
        return start(rkdleg, "Topography", {"Floor": "none"}, surface=2e5, **options)
    if name == "h":
        store(path, h=(values, METRES | attributes))
        return start(rkdleg, "Case/File", CALM, **options)
    store(path, u=(values, SPEED | attributes), h=(ridge(), METRES))
    return start(rkdleg, "Case/File", {"Northward wind variable": "none"}, **options)


def packing(values, scale, value, stored, kind="i2"):
    """With this value stored as this number."""
    numbers = (stored + np.round((values - value) / scale)).astype(kind)
    return numbers, {"scale_factor": scale, "add_offset": value - stored * scale}


def assert_read_whole(run, name, values, attributes):
    label = {"z": "topography", "u": "eastward wind", "h": "surface"}[name]
    said = re.search(rf"The {label} is .* from (\S+) to (\S+),", run.stdout).groups()
    ends = np.array([values.min(), values.max()], float) * attributes.get("scale_factor", 1)
    expected = ends + attributes.get("add_offset", 0)
    assert np.array(said, float) == pytest.approx(expected, rel=1e-5, abs=1e-6)


GOOD = {
    **{
        f"rounded wind stored as {stored}": ("u", *packing(WIND.round(), 0.002, 15, stored))
        for stored in (99, -99, 999, -999)
    },
    "rounded wind with its least at -999": ("u", *packing(WIND.round(), 0.002, 0, -999)),
    "rounded surface stored as 9999": ("h", *packing(ridge().round(-2), 0.035, 2400, 9999)),
    "three levels of wind": ("u", *packing(np.round(np.sin(np.radians(NORTH))), 0.002, 0, 99)),
    "terraces": ("z", (ridge() - 2000).round(-2) - 99, {}),
    "a shelf": ("z", np.select([HOLE, BOX], [500.0, -99], -4000), {}),
    "a plain among cliffs": ("z", np.where(BOX, -99, ROUGH), {}),
    "32 bits up to the default fill": (
        "z",
        *packing(ridge(), 1e-6, ridge().min(), -(2**31) + 1, "i4"),
    ),
}


@pytest.mark.parametrize("case", GOOD)
def test_a_number_within_the_steps_of_its_field_is_a_value(rkdleg, case):
    run = read(rkdleg, *GOOD[case])
    assert_read_whole(run, *GOOD[case])
    assert not run.stderr


DOUBTFUL = {
    "a level sea floor": ("z", np.where(BOX, ridge(), -999), {}),
    "a small pit in a plain": ("z", np.where(HOLE, -9999.0, 0), {}),
    "a table mountain": ("z", np.where(BOX, 9999, ridge()), {}),
    "a wall": ("z", np.where(BOX, 99999.0, 0), {}),
    "a flat sea floor": ("z", 0 * ridge() - 999, {}),
    "a dam": ("h", np.where(BOX, 9999.0, 5000), {}),
    "a jet with sharp edges": ("u", np.where(abs(NORTH) < 10, 99.0, 0), {}),
    "land packed to the type's end": ("z", *packing(3000.0 * BOX, 3000 / 65534, 0, -32767)),
    "a sea packed as the default fill": ("z", *packing(ISLE, ISLE.max() / 65534, 0, -32767)),
    "a sea floor beyond the fill value": ("z", np.where(BOX, 10.0, -4000), {"_FillValue": -999.0}),
    "a hole within the range": ("z", np.where(HOLE, -999, ridge() - 2800), {}),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_what_may_be_a_cliff_is_read_with_a_warning(rkdleg, case):
    run = read(rkdleg, *DOUBTFUL[case])
    assert_read_whole(run, *DOUBTFUL[case])
    assert re.search("warning: .* may have .* missing values.* taken as values", run.stderr)


CERTAIN = {
    "a hole in a wind": ("u", HOLE, 99.9, WIND, {}),
    "a mask on a wind": ("u", BOX, -99.9, WIND, {}),
    "a mask on a calm": ("u", BOX, -999, 0 * WIND, {}),
    "a hole in a rounded wind": ("u", HOLE, -32768, *packing(WIND.round(), 0.002, 15, 99)),
    "scattered points": ("h", ROUGH > 3000, 9999, ridge(), {}),
    "a hole of eights": ("h", HOLE, 8888, ridge(), {}),
    "a lost row": ("h", NORTH == 30, 9999, ridge(), {}),
    "a mask below any trench": ("z", BOX, -32768, ROUGH, {}),
    "half never written": ("z", NORTH > 0, -32767, *packing(ridge(), 0.1, 0, 0)),
    "32 bits never written": ("z", HOLE, -(2**31) + 1, *packing(ridge(), 1e-6, 2000, 0, "i4")),
}


@pytest.mark.parametrize("case", CERTAIN)
def test_what_no_good_data_has_is_refused(rkdleg, case):
    name, where, marker, values, attributes = CERTAIN[case]
    run = read(rkdleg, name, np.where(where, marker, values).astype(values.dtype), attributes, 2)
    assert f"has {where.sum()} missing values" in run.message


def test_one_marker_does_not_hide_another(rkdleg):
    values = np.select([HOLE, np.roll(HOLE, 20, 1)], [-999, -9999], ridge())
    assert "has 6 missing values" in read(rkdleg, "z", values, {}, 2).message
