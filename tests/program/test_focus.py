"""Adaptation/Focus, on a flat sea where a wave runs at sqrt(g h) = 198 m/s."""

import numpy as np
import pytest

from pictures import on_sphere
from support import GRAVITY, RADIUS, read_checkpoint

FOCUS = {"Adaptation/Focus": "probes"}
END, SPEED = 18000, np.sqrt(GRAVITY * 4000)

# The hump lies on the equator at longitude 30, and the probe beyond a seam, 3.9 h away.
SEA = dict(case="expression", bottom=-4000, surface="exp(800 * (cos(lat) * cos(lon - pi/6) - 1))")
SEA.update(n=4, levels=4, degree=2, indicator="wave", probes="55, 0", every="5 min", end=f"{END} s")
SEA.update(flux="hllc")
RESUME = dict(flags=["--resume"])


def test_probe_sees_the_same_wave_for_far_less_work(rkdleg):
    settings = dict(SEA, every="2.5 h")
    often = {"Output/Probe interval": "5 min"}
    whole, narrow = rkdleg(often, **settings, out="whole"), rkdleg(often | FOCUS, **settings)
    series, other = (run.table("probes.csv")["surface"] for run in (whole, narrow))
    assert series.max() > 0.05 and abs(series - other).max() < 0.01 * series.max()
    assert narrow.summary["cell_evaluations"] < 0.5 * whole.summary["cell_evaluations"]
    assert "coarse elsewhere" in narrow.stdout and "coarse elsewhere" not in whole.stdout


def test_finest_cells_lie_within_reach_of_the_probe(rkdleg):
    run = rkdleg(FOCUS, **SEA, rounds="10 min", saves="3 h")
    header, cells = read_checkpoint(run.directory / "checkpoint.old.bin")
    reach = SPEED * (END - header["state"]["time"]) / RADIUS
    finest = [key for key in cells if key[1] == 4]
    axes = [(0, 1, 2), (1, 2, 0)]  # those of the two panels
    points = np.zeros((len(finest), 3))
    for point, (panel, _, i, j) in zip(points, finest):
        point[list(axes[panel])] = [1, *np.tan((np.array([i, j]) + 0.5 - 32) * np.pi / 128)]
    angles = np.arccos(points @ on_sphere(55, 0) / np.linalg.norm(points, axis=1))
    assert len(finest) > 50 and angles.max() < 1.1 * reach + 0.12


@pytest.mark.parametrize(
    "change, words",
    [
        (dict(end="6 h"), 'End time is "6 h", but Adaptation/Focus has kept only the waves'),
        (dict(probes="55, 0; 0, 0"), 'only the waves that reach "55, 0"'),
    ],
)
def test_resuming_cannot_ask_for_dropped_waves(rkdleg, change, words):
    settings = dict(SEA, levels=2, end="1 h")
    rkdleg(FOCUS, **settings)
    for focus in (FOCUS, {}):
        assert words in rkdleg(focus, **{**settings, **change}, **RESUME, status=2).stderr
    rkdleg(FOCUS, **settings, **RESUME)


@pytest.mark.parametrize(
    "change, words", [(dict(probes=""), "Output/Probes is empty"), (dict(levels=0), "no indicator")]
)
def test_focus_needs_a_probe_and_an_indicator(rkdleg, change, words):
    assert words in rkdleg(FOCUS, **{**SEA, **change}, status=2).message
