"""Output/Windows, and the windows and probes that a resumed run adds or drops."""

import numpy as np
import pytest

from pictures import on_sphere
from support import contents, williamson2
from test_checkpoints import RESUME

STEADY = dict(case="williamson2", n=4, degree=3, every="1 h")


def windows(*items):
    return {"Output/Windows": "; ".join(items)}


@pytest.mark.parametrize(
    "item, lon, lat",
    [
        ("170, -170, -10, 5, 2.5", (170, 190, 9), (-10, 5, 7)),
        ("-20, 21, 70, 90, 5", (-20, 20, 9), (70, 90, 5)),
        ("-180, 180, -90, -60, 30", (-180, 180, 13), (-90, -60, 2)),
        ("-77.2, -77.19, -12.01, -12, 0.00027778", (-77.2, -77.19, 37), (-12.01, -12, 37)),
    ],
)
def test_window_has_the_flow_at_its_points(rkdleg, item, lon, lat):
    window = rkdleg(windows(f"bay, {item}"), **STEADY, end="1 h", ranks=2).maps("bay")
    assert list(window["time"]) == [0, 3600] and (window["level"] == 0).all()
    assert window["lon"].values == pytest.approx(np.linspace(*lon), abs=1e-12)
    assert window["lat"].values == pytest.approx(np.linspace(*lat), abs=1e-12)
    points = on_sphere(*np.meshgrid(window["lon"], window["lat"]))
    depth, _, _ = williamson2(*np.moveaxis(points, -1, 0))
    assert window["depth"].values[-1] == pytest.approx(depth, rel=2e-3)


def test_window_equals_the_global_grid_where_they_meet(rkdleg):
    run = rkdleg(windows("a, 10, 50, 20, 90, 10"), **STEADY, end=0, formats="latlon", spacing=10)
    window = run.maps("a").drop_vars("level")
    assert window.equals(run.maps().sel(lon=window["lon"], lat=window["lat"]))


@pytest.mark.parametrize(
    "items, words",
    [
        ("a, 0, 1, 2, 1, 0.1", "Swap the two"),
        ("a, 0, 1, 2, 2, 0.1", "is empty"),
        ("a, 1, 1, 1, 2, 0.1", "is empty"),
        ("a, 0, 1, 0, 1", "not a name and five numbers"),
        ("a, 0, 1, 0, 1, 0", "spacing is below"),
        ("a, 0, 1, 0, 1, 30", "Write a smaller spacing"),
        ("a, 0, 1, 0, 1, fine", "fine"),
        ("a, 0, 10, 0, 10, 1e-5", "at least 0.0021"),
        ("a, -77, -77.4, -12.3, -12, 1e-3", "spans 359.6 by 0.3 degrees"),
        ("../a, 0, 1, 0, 1, 0.1", "cannot be a file's"),
        (", 0, 1, 0, 1, 0.1", "cannot be a file's"),
        ("a, 0, 1, 0, 1, 0.1; A, 0, 1, 0, 1, 0.1", "another window"),
        ("LatLon, 0, 1, 0, 1, 0.1", "belongs to a format"),
        ("ugrid_0003, 0, 1, 0, 1, 0.1", "belongs to a format"),
    ],
)
def test_bad_window_is_refused_before_any_work(rkdleg, items, words):
    for flags in ([], ["--validate"]):
        run = rkdleg(windows(items), **STEADY, status=2, flags=flags)
        assert "Output/Windows" in run.message and words in run.message
        assert not run.directory.exists()


def test_window_spares_a_users_file(rkdleg):
    (rkdleg.directory / "output").mkdir()
    (rkdleg.directory / "output/bay.nc").write_text("relief")
    assert "is in the way" in rkdleg(windows("bay, 0, 1, 0, 1, 1"), **STEADY, status=2).message


def test_windows_come_and_go_on_resuming(rkdleg):
    first, second = "a, 0, 10, 0, 10, 5", "b, 20, 30, 0, 10, 5"
    rkdleg(windows(first), **STEADY, end="1 h")
    rkdleg(windows(second), **STEADY, end="2 h", **RESUME)
    run = rkdleg(windows(second, first), **STEADY, end="3 h", **RESUME)
    assert list(run.maps("a")["time"] / 3600) == [0, 1, 3]
    assert list(run.maps("b")["time"] / 3600) == [2, 3]

    before = contents(run.directory)
    moved = rkdleg(windows("a, 1, 11, 0, 10, 5"), **STEADY, end="4 h", **RESUME, status=2)
    assert f'has the window "{first}"' in moved.message and "another name" in moved.message
    assert contents(run.directory) == before


def test_probes_keep_their_numbers_on_resuming(rkdleg):
    island = dict(case="expression", surface=0, bottom="1000 * (x - 0.5)", n=4, every="1 h")
    assert "at 0, 0 is on dry" in rkdleg(**island, end="1 h", probes="0, 0; 180, 0").stdout
    said = rkdleg(**island, end="2 h", probes="10, 5; 90, 0; 0, 0", **RESUME).stdout
    assert "at 10, 5 is on dry" in said and said.count("on dry land") == 1

    # A run without probes still drops the rows that came after its checkpoint.
    rkdleg(**island, end="4 h", saves="3 h", probes="180, 0; 90, 0", **RESUME)
    (rkdleg.directory / "output/checkpoint.bin").unlink()
    table = rkdleg(**island, end="5 h", **RESUME).table("probes.csv")
    rows = np.column_stack([table["time"] / 3600, table["probe"], table["lon"]]).tolist()
    assert rows == [
        *([hour, *probe] for hour in (0, 1) for probe in ([0, 0], [1, 180])),
        *([2, *probe] for probe in ([2, 10], [3, 90], [0, 0])),
        *([3, *probe] for probe in ([1, 180], [3, 90])),
    ]
