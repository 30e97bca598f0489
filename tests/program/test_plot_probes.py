"""How rkdleg-plot draws probes, and reads the observations that go beside them."""

from pathlib import Path

import numpy as np
import pytest

from plot_samples import assert_refused, call, gauge, plot, write_coast, write_probes
from rkdleg_plot.observations import read_observations
from support import DAY

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
TIMES = np.arange(0, DAY + 1, 60)


@pytest.fixture(autouse=True)
def sea(tmp_path, monkeypatch):
    """Its probes are in deep water, on a beach, and on a mountain."""
    monkeypatch.chdir(tmp_path)
    write_coast("sea", ["surface", "depth"])
    write_probes("sea", [-4000, 0, 900], TIMES)


def is_blue(picture, panel, x, y):
    red, _, blue = picture.colours_at(x, y, picture.figure.axes[panel]).T
    return blue - red > 40


def test_by_default_each_probe_has_a_panel_with_gaps_on_dry_land():
    _, picture, _ = plot("sea", "conservation probes surface_day1")
    deep, beach, mountain = picture.figure.axes
    assert beach.get_title() == "probe 1 at 90°W, 20°S" and "hours" in mountain.get_xlabel()
    times = TIMES[10:-10]
    assert is_blue(picture, 0, times / 3600, gauge(0, times)).mean() > 0.95
    wet, dry = times[gauge(1, times) > 0.02], times[gauge(1, times) < -0.02]
    assert is_blue(picture, 1, wet / 3600, gauge(1, wet)).mean() > 0.95
    assert not is_blue(picture, 1, dry / 3600, 0 * dry).any()
    assert [text.get_text() for text in mountain.texts] == ["on dry land"]
    assert np.isnan(mountain.lines[0].get_ydata()).all() and not deep.texts


def test_a_field_and_probes_may_be_chosen_while_the_run_writes():
    times = DAY * np.arange(1, 8)
    write_probes("sea", [-10, -20, -30], times)
    with open("sea/probes.csv", "a") as file:
        file.write("691200,0,-1")
    (picture,) = plot("sea --field depth --probe 2 --probe 0", "probes_depth")
    titles = ["probe 2 at 80°W, 20°S", "probe 0 at 100°W, 20°S"]
    assert [axes.get_title() for axes in picture.figure.axes] == titles
    assert is_blue(picture, 0, times[1:-1] / DAY, 30 + gauge(2, times[1:-1])).all()
    assert picture.figure.axes[1].get_xlabel() == "time (days)"


def test_many_probes_go_to_several_files():
    write_probes("sea", [-10] * 14, TIMES[::100])
    pages = plot("sea --probes", "probes probes_2")
    numbers = [[int(axes.get_title().split()[1]) for axes in p.figure.axes] for p in pages]
    assert numbers == [list(range(12)), [12, 13]]


def test_a_region_marks_the_probes_in_it():
    words = "sea --field surface --region 265:300:-30:0"
    (picture,) = plot(words, "surface_region_95W_60W_30S_0N_day1")
    assert [text.get_text() for text in picture.axes.texts] == ["1", "2"]
    assert np.abs(picture.colours_at([270, 280], [-20, -20]) - [0, 255, 0]).max() < 20


def test_observations_go_beside_the_chosen_probes_in_order():
    Path("_a$^$波.csv").write_text("time (h),surface\n1,0.5\n9,0.5\n99,1000\n")
    Path("b.csv").write_text("3600,-0.5\n32400,-0.5\n")
    (picture,) = plot("sea --probe 1,0,2 --observed _a$^$波.csv --observed b.csv", "probes")
    first, second, third = picture.figure.axes
    for axes, height, name in [(first, 0.5, "_a$^$波.csv"), (second, -0.5, "b.csv")]:
        red, _, blue = picture.colours_at([1, 9], [height] * 2, axes).T
        assert (red - blue > 100).all() and axes.get_ylim()[1] < 1
        assert axes.get_legend().get_texts()[1].get_text() == name
    assert len(third.lines) == 1


def test_one_file_goes_beside_the_first_probe_and_times_that_look_like_hours_get_a_note():
    Path("a.csv").write_text("1,0.5\n9,0.5\n")
    (picture,) = plot("sea --observed a.csv", "probes", note="If they are not seconds")
    assert [len(axes.lines) for axes in picture.figure.axes] == [2, 1, 1]


PLAIN = "time,surface\n0,0.5\n1800,\n3600,-1.25\n"
SPELLINGS = {
    "comment": "# buoy 7, time in s\n" + PLAIN,
    "BOM and CRLF": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without BOM": PLAIN.encode("utf-16-le"),
    "code page": "Zeit;Höhe\r0;0,5\r1800;#NV\r3600;-1,25\r;\r".encode("cp1252"),
    "spaces": "  time (min)   surface (m)\n 0  0.5\n\n30  NaN\n60 −1.25\n",
    "quotes": '"time","surface"\n"0","0,5"\n"1800",""\n"3600","-1,25"',
    "no header": "0, 0.5\n1800, nan\n3.6e3, -1.25\n",
    "date in a comment": "# date unknown\n0 0.5\n1800 nan\n3600 -1.25\n",
    "units below, fullwidth": "time （min）,surface\n,（cm）\n0,50\n30,\n60,-125\n",
    "control character": "\x1d\n0 0.5\n1800 nan\n3600 -1.25\n",
    "header in a comment": "# surface time_h\n0.5 0\nnan 0.5\n-1.25 1\n",
    "more columns": 'Buoy 7\nDepth,SURFACE [cm],note,Time (h)\n9,50,"a, b",0\n9,,,.5\n9,-125,,1\n',
    "row of units": "t;eta\nmin;mm\n0;500\n30;9999\n60;-1250\n",
    "unsorted": "hours,gauge\n1,-1.25\n0,0.5\n0.5\n",
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_observations_are_read_as_people_save_them(content):
    Path("a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    seen = read_observations(Path("a.csv"), "surface", "m")
    np.testing.assert_allclose([seen.times, seen.values], [[0, 1800, 3600], [0.5, np.nan, -1.25]])


def record(values, unit="m"):
    rows = "".join(f"{600 * k},{value}\n" for k, value in enumerate(values))
    Path("a.csv").write_text(f"time,surface ({unit})\n{rows}")
    return read_observations(Path("a.csv"), "surface", "m")


MARKERS = "-99.9999 -99 99.99 -9.999 -99.90000153 -999 9999.0 -99990 -32767 -32.768 327.67 65535"
MARKERS += " -8888 -2147483647 9.96921e36 -1e34 1e20"


@pytest.mark.parametrize("unit, size", [("m", 1), ("ft", 0.3048), ("cm", 0.01), ("mm", 0.001)])
def test_a_marker_is_a_gap_or_is_named(unit, size):
    for marker in MARKERS.split():
        seen = record([0.1, marker, marker, 0.3, -0.2, marker], unit)
        if abs(float(marker)) * size > 9 or abs(float(marker)) >= 999:
            np.testing.assert_allclose(seen.values / size, [0.1, np.nan, np.nan, 0.3, -0.2, np.nan])
        assert len(seen.warnings) == 1 and f'line 3: "{marker}"' in seen.warnings[0]


@pytest.mark.parametrize("level", [-9999, -999, 99, 9999, 32767])
def test_a_tide_that_passes_such_a_number_is_drawn(level):
    tide = level + np.round(800 * np.sin(np.arange(30) / 2))
    for values in tide, np.minimum(tide, level), np.append(tide, level + 799) - 799:
        seen = record(values, "mm")
        np.testing.assert_allclose(seen.values, values / 1000)
        assert not seen.warnings


@pytest.mark.parametrize("odd", [0.99, -1000, 12345])
def test_a_lone_value_in_doubt_is_drawn_and_named(odd):
    seen = record([0.01, 0.02, odd, 0.01, 0])
    assert seen.values[2] == odd and f'"{odd}" is drawn' in seen.warnings[0]
    status, _, errors = call("sea --observed a.csv")
    assert (status, errors) == (0, f"rkdleg-plot: warning: {seen.warnings[0]}\n")


STATION = "station,time,surface,note\nTotal E,60,1\nTotal E,120,4,max\n"
STATION += "Total E,180,2\nTotal E,240,3\n"


@pytest.mark.parametrize(
    "rows",
    [
        "Total,600,10",
        "Grand Total:,600,10",
        "Buoy subtotal,600,10\nAverage,150,2.5\nMAX,240,4",
        "Summe,600,10",
        ",Total,10",
        ",600,10,sum",
        ",600,10",
        ",150,2.5",
    ],
)
def test_a_summary_row_is_left_out_and_named(rows):
    Path("a.csv").write_text(STATION + rows)
    seen = read_observations(Path("a.csv"), "surface", "m")
    drawn = ~np.isnan(seen.values)
    assert [*seen.times[drawn], *seen.values[drawn]] == [60, 120, 180, 240, 1, 4, 2, 3]
    assert [text.split('"')[1] for text in seen.warnings] == rows.splitlines()


def test_a_row_that_may_add_up_by_chance_is_drawn_and_named():
    seen = record([1, 2, 3, 6])
    assert list(seen.values) == [1, 2, 3, 6] and "holds the sums" in seen.warnings[0]


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "a.csv has no rows"),
        ("PK\3\4\0\0 a workbook", "a.csv is not a text file"),
        ("time,surface\n", 'line 1: "time,surface" has no numbers'),
        (PLAIN + "\n7200,high\n", 'a.csv, line 6: "high" is not a number'),
        (PLAIN + "7200,1e999\n", 'line 5: "1e999" is not a number'),
        ("time,surface\nnoon,1\n", "Write seconds since the start of the run"),
        ("time,surface\n0,0,5\n", 'line 2: "0,0,5" has 3 cells, not 2'),
        ("0 1 2\n60 1 2\n", "Name each column in a header"),
        ("time depth surface\n0 1 2\n60 1\n", 'line 3: "60 1" lacks a cell'),
        ("x,y\n0,1\n", '"x,y" names no column of times'),
        ("time,a,b\n0,1,2\n", "does not say which column"),
        ("time,depth\n0,1\n", "does not say which column"),
        ("time (s),time (h),surface\n0,0,1\n", "several columns of times"),
        ("time (years),surface\n0,1\n", 'unknown unit "years"'),
        ("time;surface\n0;0,5\n1.200;0,5\n", 'line 3: "1.200" may have decimals or thousands'),
        ('time,surface\n"1,200",1\n', '"1,200" may have decimals or thousands'),
        ("time,surface\n0,\n60,NaN\n", "all other rows lack a time or a surface"),
        ("1267252440,1\n", "Count them from the start of the run"),
    ],
)
def test_wrong_observations(content, cause):
    Path("a.csv").write_text(content)
    assert_refused("sea --observed a.csv", cause)


@pytest.mark.parametrize(
    "words, cause",
    [
        ("--probe 3", "have the numbers 0 to 2"),
        ("--probes --field wind", 'no field "wind". Choose from surface, depth, bottom.'),
        ("--observed a.csv", "a.csv: No such file"),
        ("--observed a --observed b --probe 0", "more --observed files (2) than probes (1)"),
        ("--observed a --field depth --field surface", "goes with one field"),
    ],
)
def test_wrong_requests(words, cause):
    assert_refused(f"sea {words}", cause)
