import re
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import netcdf_samples as samples
from support import GRAVITY, RADIUS, Runner, difference

NCAR, FERRET = Path("/usr/share/ncarg/data"), Path("/usr/share/ferret-vis/data")
GAUSSIAN = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(96)[0]))
SHORT = dict(n=6, end="1 h")


def read_as(run, label):
    """The least, the greatest and the mean value that the run says it has read."""
    line = re.search(rf"The {label} is .*: from (\S+) to (\S+), area mean (\S+)", run.stdout)
    return [float(word) for word in line.groups()]


@pytest.fixture(scope="module")
def analytic(tmp_path_factory):
    """The same flow from formulas. The planet's axis is not tilted, as it is not for a file."""
    s, u = "(z - x) / sqrt(2)", "2 * pi * R / (12 * 86400)"

    return Runner(tmp_path_factory.mktemp("analytic"))(
        {
            "Case/Expression/Surface": f"(2.94e4 - (R * Omega + {u} / 2) * {u} * ({s})^2) / g",
            "Case/Expression/Eastward wind": f"{u} * (cos(lat) + cos(lon) * sin(lat)) / sqrt(2)",
            "Case/Expression/Northward wind": f"-{u} * sin(lon) / sqrt(2)",
        },
        case="expression",
        **SHORT,
    )


LAYOUTS = {
    "classic": {},
    "netcdf4": dict(form="NETCDF4"),
    "gaussian": dict(lat=GAUSSIAN),
    "no poles": dict(lat=np.arange(-89, 90, 2.0), lon=np.arange(1, 360, 2.0)),
    "coarse": dict(lat=np.linspace(-90, 90, 46), lon=np.arange(0, 360, 4.0)),
    "fine": dict(lat=np.linspace(-90, 90, 361), lon=np.arange(0, 360, 0.5)),
    "north first": dict(lat=np.linspace(90, -90, 91)),
    "date line": dict(lon=np.arange(-180, 180, 2.0)),
    "repeated column": dict(lon=np.arange(20.5, 381, 2.0)),
    "westward": dict(lon=np.arange(360, -1, -2.0)),
    "transposed": dict(order=("lon", "lat")),
    "packed": dict(packed=True),
    "geopotential": dict(units=("m**2 s**-2", "m s**-1"), factors=(GRAVITY, 1)),
    "other units": dict(units=("gpdm", "KNOTS"), factors=(0.1, 3600 / 1852)),
    "standard names": dict(
        names="abc",
        attributes=[
            {"standard_name": name}
            for name in ("geopotential_height", "eastward_wind", "northward_wind")
        ],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_run(rkdleg, analytic, layout):
    run = rkdleg(samples.write(rkdleg.directory / "in.nc", **LAYOUTS[layout]), **SHORT)
    assert difference(analytic, run) < 3e-5


@pytest.mark.parametrize("select", ["level=500", " Level = [1] ", "level=5d2"])
def test_select_picks_a_slice_wherever_its_axis_is(rkdleg, analytic, select):
    settings = samples.write(
        rkdleg.directory / "in.nc", order=("lon", "level", "lat"), levels=[850, 500, 300]
    )
    run = rkdleg({**settings, "Case/File/Select": select}, ranks=2, **SHORT)
    assert difference(analytic, run) < 3e-5
    assert run.stdout.count("The surface is z, level=500 of in.nc") == 1


def test_relative_path_is_found_beside_the_parameter_file(rkdleg, analytic):
    folder = rkdleg.directory / "donn\u00e9es 1"
    folder.mkdir()
    samples.write(folder / "mon \u00e9t\u00e9.nc")
    (folder / "run.prm").write_text(
        'set Case/Name = file\nset Case/File/Path = "mon \u00e9t\u00e9.nc"'
    )
    run = rkdleg(file=folder / "run.prm", **SHORT)
    assert difference(analytic, rkdleg(file=run.directory / "parameters.prm", out="again")) < 3e-5


def test_wind_is_smooth_over_poles_where_the_file_has_zeros(rkdleg):
    def flow(lon, lat):
        z, u, v = samples.tilted_flow(lon, lat)
        return z, u * (abs(lat) < 1.57), v * (abs(lat) < 1.57)

    fields = samples.last_map(
        rkdleg(samples.write(rkdleg.directory / "in.nc", flow), n=16, end=0, formats="latlon")
    )
    _, u, v = samples.tilted_flow(*np.meshgrid(np.radians(fields.lon), np.radians(fields.lat)))
    assert max(abs(fields.eastward_wind - u).max(), abs(fields.northward_wind - v).max()) < 5e-3


def test_fine_data_is_floored_and_then_averaged(rkdleg):
    def stripes(lon, lat):
        return [np.where(np.round(np.degrees(lon) * 2) % 2 == 0, 1000, -3000) + 0 * lat]

    samples.write(rkdleg.directory / "in.nc", stripes, lon=np.arange(0, 360, 0.5), names=["hills"])
    summary = rkdleg(
        {"Topography/File": "in.nc", "Topography/Scale": 0.5}, case="lake_at_rest", **SHORT
    ).summary
    assert summary["range"]["bottom"] == pytest.approx([250, 250], abs=0.1)
    assert summary["range"]["surface"] == pytest.approx([5960, 5960], abs=1e-8)
    assert "errors" not in summary


def test_check_values_of_real_files(rkdleg):
    etopo = rkdleg({"Topography/File": FERRET / "etopo60.cdf"}, case="lake_at_rest", end=0)
    assert read_as(etopo, "topography") == pytest.approx([0, 5731.1, 232.87], abs=0.05)
    mean_depth = etopo.table()["mass"][0] / (4 * np.pi * RADIUS**2)
    assert 5960 - mean_depth == pytest.approx(232.87, rel=2e-3)

    winds = {
        "Case/Name": "file",
        "Case/File/Path": NCAR / "cdf/uv300.nc",
        "Case/File/Balance": "surface from wind",
    }
    first, second = (
        rkdleg({**winds, "Case/File/Select": select}, flags=["--validate"])
        for select in ("first", "time=7")
    )
    assert read_as(first, "eastward wind") == pytest.approx([-10.68, 55.73, 15.183], abs=0.005)
    assert read_as(second, "eastward wind")[2] == pytest.approx(10.868, abs=0.002)

    height = rkdleg(
        {
            "Case/File/Path": NCAR / "cdf/hgt.nc",
            "Case/File/Select": "time=first",
            "Case/File/Eastward wind variable": "none",
            "Case/File/Northward wind variable": "none",
        },
        case="file",
        flags=["--validate"],
    )
    # The mean is NumPy's, over the areas of the rows. Weights of cos(lat) omit the poles: 5636.18.
    assert read_as(height, "surface") == pytest.approx([5060.0, 5886.7, 5636.06], abs=0.01)

    levels = rkdleg(
        {**winds, "Case/File/Path": NCAR / "cdf/nc4uvt.nc", "Case/File/Select": "lev=500"},
        flags=["--validate"],
    )
    expected = xr.load_dataset(NCAR / "cdf/nc4uvt.nc", decode_times=False).U.sel(lev=500)
    assert read_as(levels, "eastward wind")[:2] == pytest.approx(
        [expected.min().item(), expected.max().item()], rel=1e-5
    )


@pytest.mark.parametrize(
    "path",
    [
        *(FERRET / f"etopo{k}.cdf" for k in (5, 20, 40, 120)),
        NCAR / "nug/orog_mod1_rectilinear_grid_2D.nc",
    ],
    ids=lambda p: p.name,
)
def test_orography_of_the_earth(rkdleg, path):
    run = rkdleg(
        {"Topography/File": path, "Case/Lake at rest/Surface": 9000},
        case="lake_at_rest",
        n=8,
        end=0,
        formats="latlon",
    )
    assert read_as(run, "topography")[2] == pytest.approx(233, abs=8)
    bottom = samples.last_map(run).bottom
    assert bottom.sel(lon=88, lat=33) > 4000 and abs(bottom.sel(lon=200, lat=0)) < 5


@pytest.mark.parametrize(
    "name, cause",
    [
        ("nug/tas_rotated_grid_EUR11.nc", "rotated"),
        ("nug/HSURF_regional_model_0.11deg.nc", "rotated"),
        ("nug/HSURF_regional_model_0.44deg.nc", "rotated"),
        ("nug/orog_mod2_rectilinear_grid_2D.nc", "rotated"),
        ("nug/orog_mod3_rectilinear_grid_2D.nc", "rotated"),
        ("nug/triangular_grid_ICON.nc", "unstructured"),
        ("cdf/Ustorm.cdf", "regional"),
    ],
)
def test_real_files_that_are_refused(rkdleg, name, cause):
    for settings in (
        {"Topography/File": NCAR / name},
        {"Case/Name": "file", "Case/File/Path": NCAR / name},
    ):
        message = rkdleg(settings, status=2).message
        assert re.search(f"is on an? {cause} grid", message) and "The file offers" in message


LEVELS = dict(order=("level", "lat", "lon"), levels=[850, 500, 300])


@pytest.mark.parametrize(
    "layout, settings, expected",
    [
        (LEVELS, {}, "850, 500, 300"),
        (LEVELS, {"Select": "level=700"}, "picks no slice"),
        (LEVELS, {"Select": "level=[3]"}, "[0] to [2]"),
        (LEVELS, {"Select": "level=500,5"}, '"5" is not understood'),
        (LEVELS, {"Select": "level=500, month=1"}, 'no further dimension "month"'),
        (dict(units=("K", "m/s")), {}, 'the units "K"'),
        (dict(units=("m", "s/m")), {}, 'the units "s/m"'),
        (dict(units=("", "m/s")), {}, "no units"),
        (dict(names=("z", "hgt", "v")), {}, "z or hgt"),
        ({}, {"Surface variable": "zz"}, "offers z(lat, lon) in m; u(lat, lon) in m/s"),
        (dict(lat=np.linspace(0, 90, 46)), {}, "is on a regional grid"),
        (dict(lon=np.arange(0, 350, 2.0)), {}, "is on a regional grid"),
        ({}, {"Path": "absent.nc"}, "there is no file"),
        ({}, {"Path": "empty.prm"}, "is not NetCDF: it is empty"),
    ],
)
def test_unclear_input_is_refused(rkdleg, layout, settings, expected):
    base = samples.write(rkdleg.directory / "in.nc", **layout)
    message = rkdleg(
        {**base, **{f"Case/File/{name}": value for name, value in settings.items()}}, status=2
    ).message
    assert expected in message


@pytest.mark.parametrize(
    "value, attributes",
    [
        (np.nan, {}),
        (-999.0, {"missing_value": -999.0}),
        (9.969209968386869e36, {}),
        (1e5, {"valid_max": 1e4}),
    ],
)
def test_missing_values_are_refused(rkdleg, value, attributes):
    settings = samples.write(rkdleg.directory / "in.nc", attributes=(attributes, {}, {}))
    with netCDF4.Dataset(settings["Case/File/Path"], "a") as file:
        file.set_auto_mask(False)
        file["z"][60, 10] = value
    assert "1 missing values, the first at 20 E, 30 N" in rkdleg(settings, status=2).message


def test_a_run_starts_from_its_own_output(rkdleg):
    first = rkdleg(case="lauter", n=8, end="6 h", formats="latlon")
    before = samples.last_map(first)
    after = samples.last_map(
        rkdleg(
            {"Case/File/Path": "output/latlon.nc", "Case/File/Select": "time=last"},
            case="file",
            n=8,
            end=0,
            formats="latlon",
        )
    )
    for name, tolerance in [
        ("surface", 1),
        ("bottom", 1),
        ("eastward_wind", 0.02),
        ("northward_wind", 0.02),
    ]:
        assert abs(after[name] - before[name]).max() < tolerance, name
