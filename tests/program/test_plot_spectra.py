"""How rkdleg-plot draws spectrum.csv."""

from pathlib import Path

import numpy as np
import pytest

from plot_samples import assert_refused, plot, write_coast
from support import DAY

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
DEGREES, BETWEEN = np.arange(1, 65), np.geomspace(1.5, 50, 30)
BLUE, ORANGE = (31, 119, 180), (255, 127, 14)


def energies(days, degrees):
    """Power laws, which are straight lines in the picture."""
    return 10.0**days * degrees**-3.0, 10.0 ** (days - 4) * degrees**-1.0


def write_spectra(days, scale=1):
    rows = [
        (day * DAY, degree, *(scale * np.array(energies(day, degree))))
        for day in days
        for degree in DEGREES
    ]
    header = "time,degree,rotational,divergent"
    np.savetxt("run/spectrum.csv", rows, delimiter=",", header=header, comments="")


@pytest.fixture(autouse=True)
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_coast("run")
    Path("run/latlon.nc").unlink()
    write_spectra([0, 1, 2])


def shows(picture, days, colour):
    """Whether both panels have that day's curve in that colour."""
    found = [
        picture.colours_at(BETWEEN, values, axes)
        for axes, values in zip(picture.figure.axes, energies(days, BETWEEN))
    ]
    return (np.abs(np.array(found) - colour).max(axis=2) < 100).mean() > 0.8


def test_by_default_the_last_time_is_drawn_while_the_run_writes():
    with open("run/spectrum.csv", "a") as file:
        file.write("259200,1,4")
    _, picture = plot("run", "conservation spectrum")
    assert [axes.get_title() for axes in picture.figure.axes] == ["rotational", "divergent"]
    assert shows(picture, 2, BLUE) and len(picture.axes.lines) == 1


def test_chosen_times_have_their_own_colours_and_need_no_maps():
    (picture,) = plot("run --spectrum --time 24h --time first", "spectrum")
    assert shows(picture, 0, BLUE) and shows(picture, 1, ORANGE) and not shows(picture, 0, ORANGE)
    legend = picture.figure.axes[1].get_legend()
    assert [text.get_text() for text in legend.texts] == ["day 0", "day 1"]


def test_many_times_get_a_colour_bar_and_a_calm_is_named():
    write_spectra(range(12), scale=0)
    (picture,) = plot("run --spectrum --time all", "spectrum")
    assert picture.figure.axes[2].get_ylim() == (0, 11)
    assert [text.get_text() for text in picture.axes.texts] == ["no rotational wind"]


def test_what_cannot_be_drawn_is_refused():
    assert_refused("run --spectrum --time 5d", "no output at day 5. It has day 0, day 1, day 2.")
    path = Path("run/spectrum.csv")
    path.write_text("time,degree,rotational,divergent\n")
    assert_refused("run --spectrum", "has no output yet")
    path.write_text("time,degree,rotational,divergent\n0,1,many\n")
    assert_refused("run --spectrum", "is not a table of time")
    path.unlink()
    assert_refused("run --spectrum", "Run with spectrum in Output/Formats")
