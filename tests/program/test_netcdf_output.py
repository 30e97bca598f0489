import random
import re
import shutil
import subprocess
import time

import numpy as np
import pytest
import xarray as xr

import netcdf_samples as samples
from support import RADIUS, ROOT, difference, paper, wait_for

ALL = dict(formats="vtu, latlon, ugrid")
NUMBERED = ["node_lon", "node_lat", "face_nodes"]
REFINED = dict(levels=1, indicator="region", region="z > 0.5")


def load(run, name="latlon.nc", **options):
    return xr.load_dataset(run.directory / name, **options)


def cdo(run, *words, name="latlon.nc"):
    return subprocess.run(
        ["cdo", "-s", *words, run.directory / name],
        check=True,
        text=True,
        capture_output=True,
    ).stdout


def test_xarray_and_cdo_read_the_grid_times_and_mass(rkdleg):
    run = rkdleg(
        {"Time/Start date": "1996-02-28 12:00"},
        case="williamson5",
        n=8,
        end="1 d",
        every="12 h",
        formats="latlon",
    )
    data = load(run)
    times = ["1996-02-28T12:00:00", "1996-02-29T00:00:00", "1996-02-29T12:00:00"]
    assert list(data.time.values) == [np.datetime64(text) for text in times]
    assert data.depth.dims == ("time", "lat", "lon")
    assert list(data.lat) == list(range(-90, 91)) and list(data.lon) == list(range(360))
    assert data.attrs["rkdleg_parameters"] == (run.directory / "parameters.prm").read_text()

    assert cdo(run, "showtimestamp").split() == times
    assert "gridtype  = lonlat" in cdo(run, "griddes")
    means = [
        float(word) for word in cdo(run, "outputf,%.10g", "-fldmean", "-selname,depth").split()
    ]
    assert means == pytest.approx(run.table()["mass"] / (4 * np.pi * RADIUS**2), rel=2e-5)


def test_values_on_edges_and_poles_do_not_depend_on_the_ranks(rkdleg):
    settings = {"Output/Grid spacing": 2.5, "Output/Probes": "0, 90; 45, 0; -100.5, -33"}
    one, three = (
        rkdleg(
            settings, n=6, end="1 h", ranks=ranks, out=f"on{ranks}", **ALL, **REFINED, **paper(3)
        )
        for ranks in (1, 3)
    )
    xr.testing.assert_allclose(load(one), load(three), rtol=1e-12, atol=1e-12)
    assert (one.directory / "probes.csv").read_text() == (
        three.directory / "probes.csv"
    ).read_text()
    cells, others = (load(run, "ugrid_0006.nc") for run in (one, three))
    assert np.array_equal(cells.depth, others.depth)
    assert np.allclose(cells.node_lat[cells.face_nodes], others.node_lat[others.face_nodes])

    # The paper's error at N = 16, scaled to this mesh.
    assert three.summary["errors"]["depth"]["linf"] < 4.7e-5 * (16 / 6) ** 4
    fields, probes = load(three).isel(time=-1), three.table("probes.csv")
    for values, where in (
        (fields, np.meshgrid(fields.lon, fields.lat)),
        (probes, (probes["lon"], probes["lat"])),
    ):
        exact = samples.tilted_flow(*np.radians(where))
        for name, expected in zip(("depth", "eastward_wind", "northward_wind"), exact):
            error = (
                three.summary["errors"][name]["linf"] * np.abs(three.summary["range"][name]).max()
            )
            assert np.abs(np.asarray(values[name]) - expected).max() < 1.2 * error, name


@pytest.mark.parametrize("n, ranks, settings", [(4, 2, REFINED), (1, 7, {})])
def test_ugrid_is_a_closed_mesh_that_holds_the_mass(rkdleg, n, ranks, settings):
    run = rkdleg(n=n, end=0, ranks=ranks, formats="ugrid", **settings)
    mesh = load(run, "ugrid_0000.nc")
    assert mesh.sizes["n_face"] == run.summary["cells"]
    assert (mesh.depth * mesh.area).sum() == pytest.approx(run.table()["mass"][0], rel=1e-13)
    lon, lat = np.radians(mesh.node_lon.values), np.radians(mesh.node_lat.values)
    points = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)
    assert len(np.unique(points.round(9) + 0.0, axis=0)) == len(points)

    # The signed areas of the cells, each as two spherical triangles.
    a, b, c, d = np.moveaxis(points[mesh.face_nodes.values], 1, 0)
    areas = sum(
        2 * np.arctan2((a * np.cross(p, q)).sum(1), 1 + (a * p + p * q + q * a).sum(1))
        for p, q in ((b, c), (c, d))
    )
    assert areas.sum() == pytest.approx(4 * np.pi, rel=1e-12)
    assert areas * RADIUS**2 == pytest.approx(mesh.area.values, rel=1e-3)


def test_cdo_averages_ugrid_by_its_areas_and_by_its_corners(rkdleg):
    run = rkdleg(case="williamson5", n=4, end=0, ranks=2, formats="ugrid", **REFINED)
    mean = run.table()["mass"][0] / (4 * np.pi * RADIUS**2)
    for operators, tolerance in (["-fldmean"], 1e-9), (["-fldmean", "-remapcon,r72x36"], 1e-4):
        said = cdo(run, "outputf,%.12g", *operators, "-selname,depth", name="ugrid_0000.nc")
        assert float(said) == pytest.approx(mean, rel=tolerance)

    mesh = load(run, "ugrid_0000.nc")
    assert np.allclose(mesh.face_lat_bounds, mesh.node_lat[mesh.face_nodes], rtol=0, atol=1e-12)


DESCRIBED = dict(
    case="expression",
    n=2,
    spacing=45,
    formats="latlon, ugrid",
    fields="surface, depth, bottom, eastward_wind, vorticity, highest_surface",
)


def attribute_by_field(run, name, attribute):
    fields = {field: load(run, name)[field].attrs for field in DESCRIBED["fields"].split(", ")}
    return {field: found[attribute] for field, found in fields.items() if attribute in found}


def test_cell_methods_say_how_each_field_was_taken(rkdleg):
    run = rkdleg(end=0, **DESCRIBED)
    ((field, method),) = attribute_by_field(run, "latlon.nc", "cell_methods").items()
    assert field == "highest_surface" and re.fullmatch(r"time: maximum \(.*\)", method)
    methods = attribute_by_field(run, "ugrid_0000.nc", "cell_methods")
    assert methods["depth"] == methods["bottom"] == "area: mean"
    for field in "surface", "eastward_wind", "vorticity":
        assert re.fullmatch(r"area: mean \([^:()]*wet[^:()]*\)", methods[field])
    assert re.fullmatch(r"time: maximum \(.*\) area: mean \(.*wet.*\)", methods["highest_surface"])


@pytest.mark.parametrize(
    "surface, bottom, is_air",
    [(5000, "100 * z", True), (0, "-4000 + 100 * z", False), (500, "1000 * z^2", False)],
)
def test_only_an_atmosphere_has_the_standard_names_of_one(rkdleg, surface, bottom, is_air):
    names = {
        "bottom": "surface_altitude",
        "eastward_wind": "eastward_wind",
        "vorticity": "atmosphere_upward_relative_vorticity",
    }
    for k, flags in enumerate([[], ["--resume"]]):
        run = rkdleg(surface=surface, bottom=bottom, end=f"{k} s", flags=flags, **DESCRIBED)
        for name in "latlon.nc", f"ugrid_000{k}.nc":
            assert attribute_by_field(run, name, "standard_name") == (names if is_air else {})


def test_the_mountain_stands_at_270_east_30_north(rkdleg):
    run = rkdleg(
        {"Output/Probes": "270, 30; 90, 30; -90, 30"},
        case="williamson5",
        n=24,
        end=0,
        formats="latlon, ugrid",
    )
    bottom = load(run).bottom
    top = bottom.isel(bottom.argmax(...))
    assert (top.lon, top.lat) == (270, 30)
    mesh = load(run, "ugrid_0000.nc")
    cell = mesh.isel(n_face=mesh.bottom.values.argmax())
    assert [cell.face_lon, cell.face_lat] == pytest.approx([-90, 30], abs=2.5)
    assert run.table("probes.csv")["bottom"] == pytest.approx([2000, 0, 2000], abs=40)


@pytest.mark.parametrize(
    "n, ranks, settings, tolerance", [(8, 1, {}, 1e-4), (8, 3, REFINED, 1e-4), (1, 7, {}, 0.05)]
)
def test_streamfunction_and_velocity_potential(rkdleg, n, ranks, settings, tolerance):
    run = rkdleg(
        {
            "Case/Expression/Eastward wind": "30 * cos(lat) - 10 * sin(lon)",
            "Case/Expression/Northward wind": "-10 * cos(lon) * sin(lat)",
            "Output/Fields": "streamfunction, velocity_potential",
        },
        case="expression",
        n=n,
        end=0,
        ranks=ranks,
        formats="latlon",
        **settings,
    )
    data = load(run)
    lon, lat = np.radians(data.lon), np.radians(data.lat)
    assert abs(data.streamfunction / RADIUS + 30 * np.sin(lat)).max() < 30 * tolerance
    assert (
        abs(data.velocity_potential / RADIUS - 10 * np.cos(lat) * np.cos(lon)).max()
        < 30 * tolerance
    )


@pytest.mark.parametrize(
    "name, value, expected",
    [
        ("Output/Grid spacing", 7, "does not divide 180"),
        ("Output/Probes", "10,5, 20,5", "decimal points"),
        ("Output/Probes", "30, 270", "not on the sphere"),
        ("Time/Start date", "01/02/2024", "year-month-day"),
        ("Time/Start date", "2023-02-29", "not a date"),
        ("Time/Start date", "01-02-03", "not a date"),
    ],
)
def test_wrong_output_parameters(rkdleg, name, value, expected):
    assert expected in rkdleg({name: value}, formats="latlon", status=2).message


def assert_same_files(run, unbroken):
    assert difference(run, unbroken) == 0
    names = sorted(path.name for path in unbroken.directory.iterdir())
    assert sorted(path.name for path in run.directory.iterdir() if path.name != "previous") == names
    for name in names:
        if name.endswith(".nc"):
            # The numbering of a mesh's nodes depends on its history.
            files = (load(either, name) for either in (run, unbroken))
            xr.testing.assert_equal(*(file.drop_vars(NUMBERED, errors="ignore") for file in files))
        elif name.endswith((".csv", ".vtu")):
            assert (run.directory / name).read_bytes() == (
                unbroken.directory / name
            ).read_bytes(), name
    assert (run.directory / "solution.pvd").read_text().count("<DataSet") == len(
        run.table()["time"]
    )


def test_resuming_drops_output_from_past_the_checkpoint(rkdleg):
    probes, settings = {"Output/Probes": "10, 45"}, dict(case="galewsky", n=3, every="1 h", **ALL)
    early = rkdleg(probes, end="2 h", out="early", **settings)
    late = rkdleg(probes, end="6 h", ranks=2, **settings)
    shutil.copy(early.directory / "checkpoint.bin", late.directory)
    rkdleg(probes, end="4 h", flags=["--resume"], **settings)
    assert list(late.table("probes.csv")["time"]) == [3600 * k for k in range(5)]
    assert list(load(late, decode_times=False).time) == [3600 * k for k in range(5)]
    assert not list(late.directory.glob("*_000[56]*"))


def test_thirty_kills_lose_nothing(rkdleg):
    extra = {"Output/Probes": "10, 45", "Output/Grid spacing": 10}
    settings = dict(case="galewsky", n=4, degree=2, levels=1, every="3 h", saves="4 h", **ALL)
    directory, moments = rkdleg.directory / "output", random.Random(4)
    for kill in range(30):
        process = rkdleg.start(extra, end="1000 d", flags=["--resume"] * (kill > 0), **settings)
        wait_for(directory / "checkpoint.bin")
        time.sleep(moments.uniform(0, 0.12))
        process.kill()
        assert process.wait() == -9

        # The row of an output is the last thing written.
        finished = (directory / "diagnostics.csv").read_text().count("\n") - 1
        written = xr.load_dataset(directory / "latlon.nc", decode_times=False)
        assert written.sizes["time"] >= finished and written.depth.min() > 8000
        assert list(written.time) == [10800 * k for k in range(written.sizes["time"])]

    end = f"{3 * finished + 12} h"
    assert finished > 5
    assert_same_files(
        rkdleg(extra, end=end, flags=["--resume"], **settings),
        rkdleg(extra, end=end, out="unbroken", **settings),
    )


def test_real_forecast_runs_to_its_end(rkdleg):
    summary = rkdleg(file=ROOT / "parameter_files/forecast.prm", n=8, formats="none").summary
    assert summary["time"] == 5 * 86400 and abs(summary["drift"]["mass"]) < 1e-13
