"""How rkdleg-plot draws windows, floods and arrival times."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from floods import FLOOD, PERIOD, SHORE
from pictures import on_sphere
from plot_samples import assert_refused, plot
from support import RADIUS, Runner
from test_memory_fields import AXIS, FIELDS, FREQUENCY, STANDING, TALL

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

# The harbour is 200 m square.
WINDOWS = "harbour, 44.9982, 45.0018, 60, 60.0018, 2e-5; pacific, 150, -120, -60, 0, 1"
END = f"day{2 / FREQUENCY / 86400:.6g}"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    runner = Runner(tmp_path_factory.mktemp("windows"))
    runner(SHORE, **FLOOD, fields=FIELDS, out="flood")
    runner({**TALL, "Output/Windows": WINDOWS}, **dict(STANDING, formats="none"), out="wave")
    runner(n=2, end=0, formats="latlon", out="plain")
    return runner.directory


@pytest.fixture(autouse=True)
def own_copy(runs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(runs, tmp_path / "runs"))


def test_without_latlon_a_map_is_of_each_window():
    names = f"harbour_surface_{END} pacific_surface_{END}"
    harbour, pacific = plot("wave --field surface", names)
    pacific.assert_shows(lambda points: 1000 + np.cos(2) * points @ AXIS, "region")
    assert pacific.axes.get_xlim() == (150, 240)

    box = harbour.axes.get_window_extent()
    assert box.width / box.height == pytest.approx(1, rel=0.01)
    assert harbour.axes.get_xlabel() == f"{np.radians(0.0018) * RADIUS:.0f} m by 200 m"
    for labels in (harbour.axes.get_xticklabels(), harbour.axes.get_yticklabels()):
        assert len({label.get_text() for label in labels}) == len(labels) > 2


def test_side_of_a_huge_cell_crosses_a_harbour_in_its_place():
    """It is the arc y = z / sqrt(3), which is no parallel, on the panel of the north pole."""
    lat = np.degrees(np.arctan(np.sqrt(3) * np.sin(np.radians(50))))
    window = {"Output/Windows": f"quay, 49.999, 50.001, {lat - 0.001}, {lat + 0.001}, 1e-4"}
    Runner(Path.cwd())(window, n=6, end="1 h", every=0, out="deep")
    for time, day in (("first", "day0"), ("last", "day0.0416667")):
        words = f"deep --field depth --mesh --time {time}"
        (picture,) = plot(words, f"quay_depth_mesh_{day}")
        lon, lat = picture.mesh_points()
        _, y, z = on_sphere(lon, lat).T
        assert lon.min() < 49.999 and lon.max() > 50.001
        assert np.abs(y - z / np.sqrt(3)).max() * RADIUS < 0.01


def test_mesh_of_a_window_needs_no_format():
    words = f"flood --field depth --mesh --time {PERIOD}s"
    (picture,) = plot(words, f"shore_depth_mesh_day{PERIOD / 86400:.6g}")
    lon, _ = picture.mesh_points()
    meridians = 45 + 90 / 32 * np.arange(5, 21)
    assert (np.isclose(lon[:, None], meridians).sum(axis=0) > 300).all()


def test_arrival_times_are_labelled_contours_on_white():
    (picture,) = plot("wave --window pacific --field arrival_time", f"pacific_arrival_time_{END}")
    assert len(picture.axes.texts) > 3
    for text in picture.axes.texts:
        hours, unit = text.get_text().split()
        exact = np.arccos(1 - 0.2 / abs(on_sphere(*text.get_position()) @ AXIS)) / FREQUENCY
        # The last subcells that the wave has reached have one time each.
        tolerance = 0.03 if float(hours) < 16 else 0.15
        assert unit == "h" and float(hours) == pytest.approx(exact / 3600, rel=tolerance)
    assert (picture.colours_at([151], [-1]) == 255).all()

    words = "wave --window pacific --field highest_speed --arrivals"
    (over,) = plot(words, f"pacific_highest_speed_arrivals_{END}")
    assert {t.get_text() for t in over.axes.texts} == {t.get_text() for t in picture.axes.texts}


@pytest.mark.parametrize("name", ["highest_surface", "highest_speed"])
def test_flooded_land_lies_between_the_old_coast_and_the_dry_land(name):
    """The beach is flooded from 90 to 82 degrees east, and the polder is near 68."""
    (picture,) = plot(f"flood --field {name}", f"shore_{name}_day{(PERIOD + 1500) / 86400:.6g}")
    lat = np.linspace(8, 22, 200)

    def colours(lon):
        return picture.colours_at(np.full_like(lat, lon), lat)

    for lon in (60, 68, 79):
        assert picture.is_land(np.full_like(lat, lon), lat).all()
    hatched, plain = (np.mean(np.abs(np.diff(colours(x), axis=0)).sum(1) > 60) for x in (86, 97))
    assert hatched > 0.1 and plain < 0.02
    across = picture.colours_at(np.linspace(89, 91.5, 100), np.full(100, 15))
    assert (np.abs(across - [0, 191, 255]).sum(axis=1) < 30).any()


@pytest.mark.parametrize(
    "words, cause",
    [
        ("wave --window bay", "Choose from harbour, pacific"),
        ("plain --window bay", "Run with it in Output/Windows"),
        ("plain --arrivals", "Add arrival_time to Output/Fields"),
        ("wave --window pacific --view north", "cannot show the window"),
        ("wave --window pacific --region 0:10:0:10", "Zoom within 150:240:-60:0"),
    ],
)
def test_wrong_request_is_refused(words, cause):
    assert_refused(words, cause)
