import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from support import BUILD, ROOT, Runner

sys.path.insert(0, str(ROOT / "python"))


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    runner = Runner(tmp_path_factory.mktemp("plots"))
    shared = dict(n=3, end="12 h", every="6 h")
    grid = {"Output/Grid spacing": 5}
    runner(
        grid,
        out="fine",
        formats="latlon, ugrid",
        levels=1,
        indicator="region",
        region="x > 0.8",
        **shared,
    )
    runner(grid, out="lake", formats="latlon", case="lake_at_rest", **shared)
    runner(out="bare", **shared)
    return runner.directory


def plot(runs, words, status=0):
    result = subprocess.run(
        [BUILD / "rkdleg-plot", *words.split()], cwd=runs, text=True, capture_output=True
    )
    assert result.returncode == status, result.stderr
    assert len(result.stderr.splitlines()) == (status != 0), result.stderr
    return result


@pytest.mark.parametrize(
    "words, files",
    [
        ("fine", "conservation errors surface_day0.5 vorticity_day0.5"),
        ("lake", "conservation errors surface_day0.5 vorticity_day0.5"),
        ("bare", "conservation errors"),
        (
            "fine --field depth --time first --time 6h --view north",
            "depth_north_day0 depth_north_day0.25",
        ),
        ("fine --field vorticity --levels -1e-5:1e-5:2e-6 --mesh", "vorticity_mesh_day0.5"),
        ("lake --field bottom --view south --mesh", "bottom_mesh_south_day0.5"),
        ("fine --field surface --minus lake", "surface_difference_day0.5"),
    ],
)
def test_pictures_are_written_and_named(runs, words, files):
    paths = [
        line[6:] for line in plot(runs, words).stdout.splitlines() if line.startswith("Wrote ")
    ]
    assert paths == [f"{words.split()[0]}/{name}.png" for name in files.split()]
    for path in paths:
        assert np.asarray(Image.open(runs / path).convert("L")).std() > 10


def test_animation_has_a_frame_for_each_time(runs):
    plot(runs, "fine --field surface --animate")
    assert Image.open(runs / "fine/surface.gif").n_frames == 3


def test_checkpoint_and_ugrid_give_the_same_mesh(runs):
    from rkdleg_plot.run import Run

    run = Run(runs / "fine")
    assert run._corners_in_checkpoint(43200) == pytest.approx(run.corners(43200), abs=1e-12)


@pytest.mark.parametrize(
    "words, expected",
    [
        ("nowhere", "output directory"),
        ("bare --mesh", "Output/Formats"),
        ("fine --field wind", "eastward_wind"),
        ("fine --time 5h", "hour 6"),
        ("fine --time 6", "unit"),
        ("fine --levels 3:1:1", "LOW:HIGH:STEP"),
    ],
)
def test_wrong_requests(runs, words, expected):
    assert expected in plot(runs, words, status=2).stderr
