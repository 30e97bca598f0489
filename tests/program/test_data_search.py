"""Finding the files, the variables, the grid and the slice."""

import gzip
import io
import re
import subprocess
import zipfile

import cftime
import netCDF4
import numpy as np
import pytest
import xarray as xr

from netcdf_samples import (
    CALM,
    LAT,
    LON,
    METRES,
    SMOOTHED,
    SPEED,
    SPHERE,
    misfit,
    ridge,
    start,
    store,
)


def start_date(run):
    return netCDF4.Dataset(run.directory / "latlon.nc")["time"].units.removeprefix("seconds since ")


def steps(count, wanted):
    """Slices of which only one is the ridge."""
    return ridge() + 100 * (np.arange(count) - wanted)[:, None, None]


def test_variables_come_from_files_with_axes_of_their_own(rkdleg, monkeypatch):
    (data := rkdleg.directory / "data").mkdir()
    hours = {"valid_time": ([0, 6, 12], {"units": "hours since 2020-02-29"})}
    store(data / "z.nc", hours | SPHERE, z=(steps(3, 2), METRES))
    for name, speed in ("u", 10), ("v", 0):
        axes = {
            "t": ([58.5, 59.5], {"units": "days since 2020-1-1"}),
            "lev": ([500], {"units": "mb"}),
        }
        wind = np.reshape([7, speed], (2, 1, 1, 1)) * np.cos(np.radians(LAT))[:, None] + 0 * LON
        store(data / f"{name}.nc", axes | SPHERE, **{name: (wind, SPEED)})
    monkeypatch.setenv("HOME", str(data))
    monkeypatch.setenv("DATA", "data")
    settings = {
        "Path": "~/z.nc, $DATA/u.nc, data/v.nc",
        "Select": "time=2020-02-29 12:00, level=50 kPa",
    }

    run = start(rkdleg, "Case/File", settings, {"Output/Directory": "${DATA}/../output"}, ranks=2)
    assert misfit(run, "surface") < 1 and run.fastest_wind == pytest.approx(10, abs=0.01)
    assert start_date(run) == "2020-02-29 12:00:00" and not run.stderr
    again = rkdleg(file="output/parameters.prm", out="again")
    assert again.summary["range"] == run.summary["range"] and not again.stderr

    assert "of different dates" in start(rkdleg, "Case/File", settings | {"Select": "first"}).stderr
    message = start(rkdleg, "Case/File", {"Path": "~/z.nc, ~/u.nc"}, status=2).message
    for part in "no such northward wind", 'Add "valid_time=[0], t=[0]"', "u.nc offers u(t, lev":
        assert part in message


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day", "julian"])
def test_a_slice_is_found_by_the_date_that_cftime_gives_it(rkdleg, calendar):
    units, values = "hours since 1-1-1 00:00:0.0", 17_000_000 + 30.5 * np.arange(4)
    axes = {"time": (values, {"units": units, "calendar": calendar})}
    store(rkdleg.directory / "in.nc", axes | SPHERE, z=(steps(4, 1), METRES))
    date = cftime.num2date(values[1], units, calendar)
    run = start(rkdleg, "Case/File", CALM | {"Select": f"time={date.isoformat()}"})
    if calendar == "julian":
        date = date.change_calendar("proleptic_gregorian")
    assert misfit(run, "surface") < 1 and start_date(run) == str(date)


@pytest.mark.parametrize(
    "calendar, day", [("standard", (1500, 2, 29)), ("julian", (1900, 2, 29)), ("julian", (9, 1, 1))]
)
def test_a_julian_date_starts_the_output_on_the_same_day(rkdleg, calendar, day):
    date = cftime.datetime(*day, calendar=calendar)
    same = date.change_calendar("proleptic_gregorian")
    for name, units, own in [("z", METRES, date), ("u", SPEED, same)]:
        axes = {"time": ([0.0], {"units": f"days since {own}", "calendar": own.calendar})}
        store(rkdleg.directory / f"{name}.nc", axes | SPHERE, **{name: (steps(1, 0) / 100, units)})
    run = start(rkdleg, "Case/File", {"Path": "z.nc, u.nc", "Northward wind variable": "none"})
    assert start_date(run) == str(same) and not run.stderr


OWN_MONTHS = {"month_lengths": [33, 27] + [30] * 10, "leap_year": 2017, "leap_month": 1}


@pytest.mark.parametrize(
    "attributes, seconds, date",
    [
        ({"calendar": "utc"}, 62 * 86400 + 1, "2017-02-01 00:00:00"),
        ({"calendar": "tai"}, 62 * 86400, "2017-01-31 23:59:23"),
        (OWN_MONTHS, (30 + 34) * 86400, "2017-02-01 00:00:00"),
    ],
)
def test_february_is_found_in_the_rarer_calendars(rkdleg, attributes, seconds, date):
    """2016 ended with a leap second, after which TAI was 37 s ahead."""
    time = (seconds + np.arange(-1.0, 2), {"units": "seconds since 2016-12-01"} | attributes)
    store(rkdleg.directory / "in.nc", {"time": time} | SPHERE, z=(steps(3, 1), METRES))
    run = start(rkdleg, "Case/File", CALM | {"Select": "time=2017-02-01"})
    assert misfit(run, "surface") < 1 and start_date(run) == date and not run.stderr


def test_month_lengths_that_make_no_calendar_are_named(rkdleg):
    time = ([0.0, 31], {"units": "days since 2001-01-01", "month_lengths": [31, 28]})
    store(rkdleg.directory / "in.nc", {"time": time} | SPHERE, z=(steps(2, 1), METRES))
    for select, status in ("time=2001-02-01", 2), ("time=31", 0):
        run = start(rkdleg, "Case/File", CALM | {"Select": select}, status=status)
        assert "month_lengths is not understood" in run.message


@pytest.mark.parametrize(
    "time, others, date, warns",
    [
        ({"units": "days since 0000-01-01"}, {}, "2000-01-01 00:00:00", False),
        (
            {"units": "days since 2001-02-29", "calendar": "360_day"},
            {},
            "2000-01-01 00:00:00",
            True,
        ),
        (
            {"units": "days since 2020-05-01", "standard_name": "forecast_reference_time"},
            {"step": (6, {"units": "hours", "standard_name": "forecast_period"})},
            "2020-05-02 06:00:00",
            False,
        ),
    ],
)
def test_the_date_of_a_scalar_coordinate(rkdleg, time, others, date, warns):
    attributes = METRES | {"coordinates": "time step"}
    store(rkdleg.directory / "in.nc", z=(ridge(), attributes), time=(1, time), **others)
    run = start(rkdleg, "Case/File", CALM)
    assert start_date(run) == date and ("not in the Gregorian calendar" in run.stderr) == warns


def test_a_forecast_is_selected_by_its_valid_time(rkdleg):
    valid = ([0, 6, 12], {"units": "hours since 2023-01-15"}, ["step"])
    axes = {"step": ([0, 6, 12], {"units": "hours"})} | SPHERE
    store(rkdleg.directory / "in.nc", axes, z=(steps(3, 1), METRES), valid_time=valid)
    run = start(rkdleg, "Case/File", CALM | {"Select": "valid_time=2023-01-15T06:00"})
    assert misfit(run, "surface") < 1 and start_date(run) == "2023-01-15 06:00:00"
    message = start(rkdleg, "Case/File", CALM | {"Select": "lead=6 h"}, status=2).message
    assert 'None of them is named "lead"' in message


@pytest.mark.parametrize("origin", ["15-DEC-2023 12:00:00", "2023/12/15 12:00", "Easter"])
def test_origins_of_time_in_other_spellings(rkdleg, origin):
    time = (6, {"units": f"hours since {origin}"})
    store(rkdleg.directory / "in.nc", z=(ridge(), METRES), time=time)
    run = start(rkdleg, "Case/File", CALM)
    if origin == "Easter":
        assert "has no date" in run.message
    else:
        assert start_date(run) == "2023-12-15 18:00:00" and not run.stderr


def test_a_resumed_run_keeps_the_date_that_it_started_with(rkdleg):
    store(
        rkdleg.directory / "in.nc", z=(ridge(), METRES), time=(1, {"units": "days since 2020-5-1"})
    )
    start(rkdleg, "Case/File", CALM, {"Time/Start date": "2000-01-01"})
    run = start(rkdleg, "Case/File", CALM, end="1 s", flags=["--resume"])
    assert start_date(run) == "2000-01-01 00:00:00" and len(run.table()["time"]) == 2


Y, X = np.meshgrid(LAT, LON, indexing="ij")
INDICES = {"j": (np.arange(len(LAT)), {}), "i": (np.arange(len(LON)), {})}
GRIDS = {
    "bare": dict(axes={"y": (LAT, {}), "x": (LON, {})}, z=(ridge(), METRES)),
    "bare and swapped": dict(axes={"y": (LON, {}), "x": (LAT, {})}, z=(ridge().T, METRES)),
    "bare radians": dict(
        axes={"lat": (np.radians(LAT), {}), "lon": (np.radians(LON), {})}, z=(ridge(), METRES)
    ),
    "westward": dict(axes=SPHERE | {"lon": (-LON, {"units": "degrees_west"})}, z=(ridge(), METRES)),
    "planes": dict(axes=INDICES, z=(ridge(), METRES), nav_lon=(X, {}), nav_lat=(Y, {})),
    "vectors of MATLAB": dict(
        axes={"one": ([1], {})} | INDICES,
        z=(ridge(), METRES),
        lon=(LON[None], {}, ["one", "i"]),
        lat=(LAT[:, None], {}, ["j", "one"]),
    ),
    "chunks": dict(
        z=(ridge(), METRES), form="NETCDF4", options=dict(chunksizes=(7, 11), zlib=True)
    ),
}


@pytest.mark.parametrize("name", GRIDS)
def test_grids_that_are_global(rkdleg, name):
    store(rkdleg.directory / "in.nc", **GRIDS[name])
    assert misfit(start(rkdleg, "Topography"), "bottom") < SMOOTHED


@pytest.mark.parametrize(
    "axes, others, cause",
    [
        (INDICES, {}, "do not span the globe"),
        ({"y": (LAT, {"units": "km"}), "x": (LON, {"units": "km"})}, {}, "is on a projected grid"),
        (INDICES, dict(lon=(X + Y / 9, {}), lat=(Y, {})), "is on a curvilinear"),
        (
            {"one": ([1], {})} | INDICES,
            dict(lon=(X[None], {}), lat=(Y[None], {})),
            "has no coordinates of longitude and latitude",
        ),
    ],
)
def test_grids_that_are_not(rkdleg, axes, others, cause):
    store(rkdleg.directory / "in.nc", axes, z=(ridge(), METRES), **others)
    assert cause in start(rkdleg, "Topography", status=2).message


@pytest.mark.parametrize("operator", ["gp2sp -remapbil,n24", "setgridtype,unstructured"])
def test_the_command_for_another_global_grid_works(rkdleg, operator):
    store(rkdleg.directory / "plain.nc", z=(ridge(), METRES))
    cdo = dict(shell=True, cwd=rkdleg.directory, check=True)
    subprocess.run(f"cdo -s {operator} plain.nc in.nc", **cdo)
    subprocess.run(
        re.search('"(cdo .*?)"', start(rkdleg, "Topography", status=2).message)[1], **cdo
    )
    assert misfit(start(rkdleg, "Topography", {"File": "converted.nc"}), "bottom") < SMOOTHED


@pytest.mark.parametrize("half", [0, 2])
def test_the_flat_layout_of_gmt(rkdleg, half):
    z = ridge(np.arange(half - 180, 181, 4), np.arange(90 - half, -91, -4))
    pairs = dict(x_range=[-180, 180], y_range=[-90, 90], spacing=[4, 4], dimension=z.shape[::-1])
    with netCDF4.Dataset(rkdleg.directory / "in.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("side", 2)
        file.createDimension("xysize", z.size)
        for name, pair in (pairs | {"z_range": [0, 0]}).items():
            file.createVariable(name, "f8", "side")[:] = pair
        file.createVariable("z", "i2", "xysize").scale_factor = 0.1
        file["z"][:], file["z_range"].units = z.ravel(), "meters"
    assert misfit(start(rkdleg, "Topography"), "bottom") < SMOOTHED


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("converted.nc", data)
    return buffer.getvalue()


def as_grib(path):
    subprocess.run(["cdo", "-s", "-f", "grb", "copy", path, path.with_name("grib")], check=True)
    return path.with_name("grib").read_bytes()


@pytest.mark.parametrize(
    "wrap, name, file",
    [
        (lambda path: gzip.compress(path.read_bytes()), "compressed with gzip", "it's; a.nc"),
        (as_grib, "GRIB", "converted.nc"),
    ],
)
def test_another_format_is_named_with_a_command_that_converts_it(rkdleg, wrap, name, file):
    store(path := rkdleg.directory / "in.nc", z=(ridge(), METRES))
    (rkdleg.directory / file).write_bytes(content := wrap(path))
    message = start(rkdleg, "Topography", {"File": file}, status=2).message
    assert f"is not NetCDF: it is {name}" in message
    subprocess.run(message.split("with: ")[1], shell=True, cwd=rkdleg.directory, check=True)
    run = start(rkdleg, "Topography", {"File": message.split()[-1], "Units": "m"})
    assert misfit(run, "bottom") < SMOOTHED
    assert (rkdleg.directory / file).read_bytes() == content


@pytest.mark.parametrize(
    "content, name",
    [
        (zipped(b""), "a zip archive"),
        (b"\n<!DOCTYPE html>\n<title>Log in</title>", "an HTML page"),
        (b"II*\0\x08\0\0\0", "a TIFF"),
        (b"lon,lat,z\n0,0,1\n", 'text that starts "lon,lat,z"'),
    ],
    ids=range(4),
)
def test_other_files_are_named(rkdleg, content, name):
    (rkdleg.directory / "in.nc").write_bytes(content)
    assert f"is not NetCDF: it is {name}" in start(rkdleg, "Topography", status=2).message


@pytest.mark.parametrize(
    "form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA", "NETCDF4"]
)
def test_one_lost_byte_is_noticed(rkdleg, form):
    path = rkdleg.directory / "in.nc"
    fields = {
        "flag": ("time", np.ones(3, "i2")),
        "z": (("time", "lat", "lon"), steps(3, 2), METRES),
    }
    xr.Dataset(fields, {"lat": LAT, "lon": LON}).to_netcdf(
        path, format=form.removesuffix("_DATA"), unlimited_dims=["time"]
    )
    if form.endswith("DATA"):
        store(path, z=(ridge(), METRES))
    start(rkdleg, "Topography", {"Select": "last"}, flags=["--validate"])
    size = path.stat().st_size
    path.write_bytes(path.read_bytes()[:-1])
    assert f"its contents need {size} or more" in start(rkdleg, "Topography", status=2).message
