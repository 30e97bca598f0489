"""What rkdleg-plot draws, against flows and meshes that are known exactly."""

import shutil
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from PIL import Image

from pictures import POLAR_REACH, on_sphere, place_of
from plot_samples import CREST, EARLY, LATE, MEAN, grid_lines, hill, wave, write
from plot_samples import assert_refused, plot
from support import BUILD, DAY, RADIUS

# A user would see these among the command's own lines.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return write(tmp_path_factory.mktemp("plots"))


@pytest.fixture(autouse=True)
def copy_of_the_runs(runs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(runs, tmp_path / "runs"))


def test_without_options_there_are_histories_and_two_maps():
    history, surface, vorticity = plot("spin", "conservation surface_day0 vorticity_day0")
    assert [axes.get_title() for axes in history.figure.axes] == ["mass", "energy", "enstrophy"]
    surface.assert_shows(lambda points: 5000 + 0 * points[:, 0], bands=1)
    assert np.ptp(surface.figure.axes[1].get_ylim()) > 0.5  # or round-off would fill the scale
    vorticity.assert_shows(lambda points: 60 / RADIUS * points[:, 2])
    assert surface.axes.get_title() == "expression, P3, N = 4: day 0"
    assert "longitude" in surface.axes.get_xlabel() and "latitude" in surface.axes.get_ylabel()
    assert vorticity.figure.axes[1].get_ylabel() == "relative vorticity (s$^{-1}$)"
    assert vorticity.colour_of(0).min() > 240
    assert vorticity.colour_of(-8e-6).argmax() == 2 and vorticity.colour_of(8e-6).argmax() == 0


@pytest.mark.parametrize("view", ["global", "north", "south"])
def test_maps_show_the_wave_at_the_times_asked_for(view):
    stem = "surface" if view == "global" else f"surface_{view}"
    words = f"wave --field surface --time 720min --time last --view {view}"
    early, late = plot(words, f"{stem}_day0.5 {stem}_day1.5")
    early.assert_shows(wave(0.5), view, bands=5)
    late.assert_shows(wave(1.5), view)
    assert early.axes.get_title() == "expression, P3, N = 4 with 1 level: hour 12"
    assert late.axes.get_title().endswith(": day 1.5")
    assert early.figure.axes[1].get_ylim() == late.figure.axes[1].get_ylim()
    assert late.axes.get_aspect() == 1
    assert not late.axes.xaxis_inverted() and not late.axes.yaxis_inverted()

    circles = [abs(place_of(view, *line.get_data())[1]).mean() for line in late.axes.lines]
    assert circles == pytest.approx([] if view == "global" else [30, 60])
    assert len(late.axes.texts) == (0 if view == "global" else 8)
    for label in late.axes.texts:
        lon, lat = place_of(view, *label.get_position())
        number, letter = label.get_text().split("°")
        assert float(number) == pytest.approx({"E": lon % 360, "N": lat, "S": -lat}[letter])


def test_each_field_is_drawn_with_the_outline_of_the_bottom():
    words = "lake --field depth --field bottom --time first --levels 200:1100:300"
    depth, bottom = plot(words, "depth_day0 bottom_day0")
    depth.assert_shows(lambda points: MEAN + 1 - hill(points), bands=3)
    bottom.assert_shows(hill, bands=2)
    # North of its peak, the hill has 5% and 50% of its height here.
    outlines = -35 + np.degrees(np.arccos(1 + np.log([0.05, 0.5]) / 4))
    assert depth.is_marked([250, 250], outlines).all()
    assert not depth.is_marked([250, 250], outlines - 4).any()


def test_minus_subtracts_the_other_run_at_the_same_time():
    (surface,) = plot("lake --minus wave --field surface --time 1d", "surface_difference_day1")
    (depth,) = plot("wave --minus lake --field depth --time 24h", "depth_difference_day1")
    surface.assert_shows(lambda points: MEAN + 1 - wave(1)(points))
    depth.assert_shows(lambda points: wave(1)(points) - (MEAN + 1 - hill(points)), bands=6)
    assert surface.colour_of(0).min() > 240
    assert surface.figure.axes[1].get_ylabel() == "difference in height of the surface (m)"
    assert " less expression" in surface.axes.get_title()


def test_levels_are_the_contours_and_values_beyond_them_are_drawn():
    (picture,) = plot("wave --time 0 --levels 1215:1218:1", "surface_day0")
    picture.assert_shows(wave(0), bands=5)
    _, least, greatest = picture.bands()
    assert sorted(least) == pytest.approx([-np.inf, 1215, 1216, 1217, 1218], abs=0.02)
    assert sorted(greatest) == pytest.approx([1215, 1216, 1217, 1218, np.inf], abs=0.02)

    # South of the crest, on its meridian, the surface is MEAN + 4 cos(distance).
    lon, top = np.degrees([np.arctan2(CREST[1], CREST[0]), np.arcsin(CREST[2])])
    for level in (1215, 1216, 1217, 1218):
        lats = top - np.degrees(np.arccos((level - MEAN) / 4)) + np.linspace(-0.5, 0.5, 9)
        brightness = picture.colours_at(lon + 0 * lats, lats).sum(axis=1)
        assert brightness.min() < 0.9 * brightness[[0, -1]].min()


def test_other_fields_stand_in_for_the_usual_two():
    with netCDF4.Dataset("spin/latlon.nc", "a") as file:
        file.renameVariable("surface", "lid")
        file.renameVariable("vorticity", "spin")
    (picture,) = plot("spin --levels 4999.99:5000.01:0.004", "lid_day0")
    bar = picture.figure.axes[1].yaxis
    assert bar.get_offset_text().get_text() == ""
    ticks = [float(label.get_text()) for label in bar.get_ticklabels()]
    assert ticks == pytest.approx(list(bar.get_ticklocs()), abs=1e-3)


def test_a_field_with_a_sign_is_white_at_zero_with_any_levels():
    (picture,) = plot("spin --field vorticity --levels -3e-6:9e-6:2e-6", "vorticity_day0")
    picture.assert_shows(lambda points: 60 / RADIUS * points[:, 2], bands=7)
    assert picture.colour_of(0).min() > 240
    assert picture.colour_of(-2e-6).argmax() == 2 and picture.colour_of(2e-6).argmax() == 0


def test_animation_shows_each_time_on_one_scale():
    frames = plot("wave --field surface --animate", "surface", "gif")
    assert len(frames) == 4 and len({frame.figure.axes[1].get_ylim() for frame in frames}) == 1
    assert Image.open("wave/surface.gif").info["duration"] >= 100
    for k, frame in enumerate(frames):
        frame.assert_shows(wave(k / 2), bands=6)


def within_half_a_degree(points, others):
    cosines = [(part @ others.T).max(axis=1) for part in np.array_split(points, 50)]
    return np.concatenate(cosines).min() > np.cos(np.radians(0.5))


@pytest.mark.parametrize(
    "words, name, view, fine_cells",
    [
        ("wave --time 12h", "day0.5", "global", EARLY),
        ("wave", "north_day1.5", "north", LATE),
        ("moving", "day1.5", "global", LATE),
        ("lake --time 12h", "south_day0.5", "south", EARLY),
        ("spin", "day0", "global", []),
    ],
    ids=["early ugrid", "late ugrid", "checkpoint", "fixed region", "uniform"],
)
def test_mesh_is_that_of_the_time(words, name, view, fine_cells):
    (picture,) = plot(f"{words} --field bottom --mesh --view {view}", f"bottom_mesh_{name}")
    x, y = picture.mesh_points()
    seen = (x >= 0) & (x <= 360) if view == "global" else np.hypot(x, y) <= POLAR_REACH + 1e-9
    assert view == "global" or seen.all()
    drawn, exact = on_sphere(*place_of(view, x[seen], y[seen])), grid_lines(fine_cells)
    assert within_half_a_degree(drawn, exact)
    # A polar map leaves out the sides that cross its rim.
    inner = {"global": exact, "north": exact[exact[:, 2] > 0.6], "south": exact[exact[:, 2] < -0.6]}
    assert within_half_a_degree(inner[view], drawn)
    assert picture.is_marked(x[seen], y[seen]).mean() > 0.95


@pytest.mark.parametrize(
    "region, name, west, east",
    [
        ("-50:70:-20:80", "50W_70E_20S_80N", -50, 70),
        ("130,-110,-20,80", "130E_110W_20S_80N", 130, 250),
    ],
    ids=["across 0", "across 180"],
)
def test_a_region_shows_its_part_of_the_wave_and_of_the_mesh(region, name, west, east):
    words = f"wave --field surface --mesh --region {region}"
    (picture,) = plot(words, f"surface_mesh_region_{name}_day1.5")
    assert (*picture.axes.get_xlim(), *picture.axes.get_ylim()) == (west, east, -20, 80)
    picture.assert_shows(wave(1.5), "region")
    lon, lat = np.mgrid[west:east:25j, -20:80:21j].reshape(2, -1)
    values = wave(1.5)(on_sphere(lon, lat))
    assert picture.figure.axes[1].get_ylim() == pytest.approx((min(values), max(values)), abs=0.5)

    x, y = picture.mesh_points()
    exact = grid_lines(LATE)
    lon = west + (np.degrees(np.arctan2(exact[:, 1], exact[:, 0])) - west) % 360
    inside = (lon < east) & (exact[:, 2] > -0.3) & (exact[:, 2] < 0.9)
    seen = (west < x) & (x < east) & (-20 < y) & (y < 70)
    assert within_half_a_degree(on_sphere(x[seen], y[seen]), exact)
    assert within_half_a_degree(exact[inside], on_sphere(x, y)[(west - 1 < x) & (x < east + 1)])


def test_the_first_options_keep_their_abbreviations():
    words = "wave --f depth --t 0 --v north --l -1:1:1 --me --mi wave --a"
    plot(words, "depth_difference_mesh_north", "gif")


def test_histories_show_their_columns():
    names = Path("bare/diagnostics.csv").read_text().split()[0].split(",")
    days = np.array([0, 0.5, 2])
    table = {name: (k + 2) * (1 + k * days) for k, name in enumerate(names)}
    table.update(time=days * DAY, enstrophy=days)
    table.update({name: 0 * days for name in names if name.startswith("northward")})
    rows = np.column_stack(list(table.values()))
    np.savetxt("bare/diagnostics.csv", rows, delimiter=",", header=",".join(names), comments="")
    conservation, errors = plot("bare", "conservation errors", note="no maps")

    # The enstrophy starts at 0, so its change is drawn as it is.
    drifts = {name: [names.index(name) * days] for name in ("mass", "energy")}
    conservation.assert_curves(days, {**drifts, "enstrophy": [days], "cells": [table["cells"]]})
    assert conservation.figure.texts[0].get_text() == "williamson2, fv_linear, N = 3: conservation"
    errors.assert_curves(
        days,
        {
            name.replace("_", " "): [table[f"{name}_{norm}"] for norm in ("l1", "l2", "linf")]
            for name in ("depth", "eastward_wind", "northward_wind")
        },
    )
    labels = [axes.get_ylabel() for axes in conservation.figure.axes]
    assert labels == 3 * ["relative change"] + ["number"]
    assert [axes.get_yscale() for axes in errors.figure.axes] == ["log", "log", "linear"]
    for axes in errors.figure.axes:
        legend = [text.get_text() for text in axes.get_legend().get_texts()]
        assert legend == ["$l_1$", "$l_2$", r"$l_\infty$"]


def test_calendar_origin_and_further_variables_change_nothing():
    request = "wave --field surface --time 1d --mesh", "surface_mesh_day1"
    (before,) = plot(*request)
    for name in ("latlon.nc", "ugrid_0002.nc"):
        with netCDF4.Dataset(f"wave/{name}", "a") as file:
            file["time"].setncatts({"calendar": "360_day", "units": "seconds since 0001-02-30"})
            file.createVariable("spare", "f8")
    assert np.array_equal(plot(*request)[0].pixels, before.pixels)


@pytest.mark.parametrize(
    "words, cause",
    [
        ("nowhere", "no diagnostics.csv"),
        ("bare --mesh", "no latlon.nc"),
        ("bare --view north", "no latlon.nc"),
        ("wave --field wind", 'no field "wind". Choose from surface, depth,'),
        ("wave --time 11h", "no output at hour 11. It has day 0, hour 12, day 1,"),
        ("wave --time 12", '--time is "12"'),
        ("wave --levels 3:1:1", '--levels is "3:1:1"'),
        ("wave --levels 0:201:1", '--levels is "0:201:1"'),
        ("wave --levels 1:3", '--levels is "1:3"'),
        ("wave --region -1:2:3", '"-1:2:3". Write WEST:EAST:SOUTH:NORTH'),
        ("wave --region 0:10:20:-20", "must rise within -90 to 90"),
        ("wave --region 0:10:100:120", "must rise within -90 to 90"),
        ("wave --region 5:5:0:10", "two different longitudes"),
        ("wave --region -200:200:0:10", "at most 360 apart"),
        ("wave --region 0:10:0:10 --view north", "cannot zoom --view north"),
        ("wave --probes", "no probes. Run with points in Output/Probes"),
        ("wave --minus spin", "spin has no output at day 1.5"),
        ("wave --minus spin --time 0", "spin has another grid"),
        ("moving --mesh --time 12h", "no mesh for hour 12"),
    ],
)
def test_wrong_requests(words, cause):
    assert_refused(words, cause)


def test_convergence_study_names_its_runs():
    for n in (16, 8):
        shutil.copytree("bare", f"study/N{n}")
    Path("study/notes").mkdir()
    assert_refused("study", "Give one of the runs in it: study/N8, study/N16.")
    plot("study/N8", "conservation errors")


def test_the_program_draws_and_passes_on_its_status(runs, tmp_path):
    folder = shutil.copytree(runs / "bare", tmp_path / "bare")
    for words, status in [([], 0), (["--mesh"], 2)]:
        process = subprocess.run([BUILD / "rkdleg-plot", folder, *words], capture_output=True)
        assert (process.returncode, process.stderr.count(b"\n")) == (status, status // 2)
    assert sorted(path.name for path in folder.glob("*.png")) == ["conservation.png", "errors.png"]
