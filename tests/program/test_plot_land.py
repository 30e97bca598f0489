"""How rkdleg-plot draws dry land and tsunamis."""

import numpy as np
import pytest

from pictures import place_of
from plot_samples import BEACH, ISLANDS, SOURCE, call, plot, swell, within, write_coast

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture(autouse=True)
def own_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_land(picture, discs, view="global"):
    """Exactly these are grey, but for the width of the grid at their coasts."""
    x, y = picture.spots(view)
    lon, lat = place_of(view, x, y)
    inland, near = (
        np.any([within(lon, lat, centre, radius + margin) for centre, radius in discs], axis=0)
        for margin in (-2, 2)
    )
    grey = picture.is_land(x, y)
    assert grey[inland].mean() > 0.93 and grey[~near].mean() < 0.01
    for centre, _ in discs if view == "global" else []:
        assert picture.is_land(*np.transpose([centre])).all()


def assert_height(picture, lon, lat, height, level=0):
    low, high = np.subtract(picture.band_at(lon, lat), level)
    assert low <= height <= high and 0.39 < low / high < 2.6


def test_by_default_there_is_the_highest_surface_with_the_land_that_never_was_wet():
    write_coast("sea")
    names = "conservation surface_day1 vorticity_day1 highest_surface_day1"
    _, surface, vorticity, highest = plot("sea", names)
    assert surface.axes.get_title() == "quake, nodal 3, N = 4: day 1"
    assert_land(surface, [*ISLANDS, BEACH])
    assert_land(vorticity, [*ISLANDS, BEACH])
    assert_land(highest, ISLANDS)
    for lon in (30, 100, 170, 240, 340):
        assert_height(highest, lon, -20 + 20 * (lon == 240), swell(lon))
        assert_height(surface, lon, 0, -swell(lon))
    assert highest.band_at(*SOURCE[0])[1] == np.inf
    assert surface.colours_at([340], [0]).argmax() == 2
    assert vorticity.figure.axes[1].get_ylim()[1] == pytest.approx(2e-8, rel=0.2)

    # No line crosses the sea, or follows a coast.
    lon = np.linspace(2, 358, 2000)
    for lat in (-5, 50):
        assert vorticity.colours_at(lon, lat + 0 * lon).max(axis=1).min() > 100
        assert vorticity.colours_at(lon, lat + 0 * lon).argmax(axis=1).max() == 0


@pytest.mark.parametrize("sea", ["auto", "1e2"])
def test_waves_are_measured_from_the_level_of_the_sea(sea):
    write_coast("sea", level=100, sea=sea)
    words = "sea --field surface --field highest_surface --time 12h"
    for picture in plot(words, "surface_day0.5 highest_surface_day0.5"):
        assert_height(picture, 300, 0, swell(300), level=100)
    (picture,) = plot("sea --time 0 --levels 99.5:102.5:0.2", "surface_day0")
    assert picture.colours_at([300], [0]).min() > 235


def test_the_scale_of_the_depth_leaves_out_the_land_and_the_bottom_is_drawn_everywhere():
    write_coast("sea")
    depth, bottom = plot("sea --field depth --field bottom", "depth_day1 bottom_day1")
    assert depth.figure.axes[1].get_ylim() == pytest.approx((4000, 7580), abs=260)
    assert (bottom.colours_at([10], [50]) == bottom.colour_of(5900)).all()


def test_the_land_follows_the_water_in_an_animation():
    write_coast("sea")
    frames = plot("sea --field surface --animate", "surface", "gif")
    assert [frame.is_land([100], [-20])[0] for frame in frames] == [True, False, True]
    assert len({frame.figure.axes[1].get_ylim() for frame in frames}) == 1


def test_a_polar_map_has_land():
    write_coast("sea")
    (picture,) = plot("sea --field surface --view north", "surface_north_day1")
    assert_land(picture, ISLANDS, "north")


def test_a_difference_leaves_out_the_land_of_both_runs():
    write_coast("sea", islands=ISLANDS[:1])
    write_coast("other", islands=ISLANDS[1:], level=0.5)
    (picture,) = plot("sea --minus other --field surface", "surface_difference_day1")
    assert_land(picture, [*ISLANDS, BEACH])
    assert picture.figure.axes[1].get_ylim() == pytest.approx((-0.5, 0.5), abs=0.1)


@pytest.mark.parametrize("other", ["depth", "bottom"])
def test_either_depth_or_bottom_shows_the_land(other):
    write_coast("sea", ["surface", "highest_surface", other])
    surface, highest = plot("sea --time last", "surface_day1 highest_surface_day1")
    assert_land(surface, [*ISLANDS, BEACH])
    assert_land(highest, ISLANDS)
    assert not highest.is_land([100], [-20]).any()


@pytest.mark.parametrize("limiter, hints", [("on", 1), ("off", 0)])
def test_fields_that_cannot_show_the_land_get_a_hint(limiter, hints):
    write_coast("sea", ["surface", "vorticity"], limiter=limiter)
    status, printed, _ = call("sea --time last")
    assert (status, printed.count("Add depth and bottom to Output/Fields")) == (0, hints)


def test_a_region_has_its_own_scale_and_may_be_all_land_or_between_points():
    write_coast("sea")
    words = "sea --field highest_surface --region"
    (source,) = plot(f"{words} -170:-150:0:20", "highest_surface_region_170W_150W_0N_20N_day1")
    low, high = source.band_at(-160, 10)
    assert 2 <= low <= 5 <= high <= 7
    (inland,) = plot(f"{words}=355:15:45:55", "highest_surface_region_5W_15E_45N_55N_day1")
    assert inland.is_land(*inland.spots("region")).all()
    for label in inland.axes.get_xticklabels():
        number, letter = label.get_text().split("°")
        assert 360 + float(number) * {"E": 1, "W": -1}[letter] == label.get_position()[0]
    (tiny,) = plot(f"{words} 300.5:301:0.5:1", "highest_surface_region_59.5W_59W_0.5N_1N_day1")
    assert_height(tiny, 300.7, 0.7, swell(300.7))
