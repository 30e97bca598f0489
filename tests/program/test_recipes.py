"""The storm surge, the tide and the nudged forecast of the guides, on small meshes."""

import re
import shutil
import sys

import numpy as np
import pytest

from physics import OCEAN
from projects import call
from support import GRAVITY, ROOT

from forced_seas import TIDE_FREQUENCY, TIDE_HEIGHT, frequency


def test_the_deep_sea_follows_the_hurricanes_pressure(rkdleg):
    file = ROOT / "parameter_files/storm_surge.prm"
    run = rkdleg(file=file, boxes="4, 4, -92, -87, 24, 28", end="12 h", probes="-90.34, 26.38")
    assert run.table("probes.csv")["surface"][-1] == pytest.approx(6000 / 1025 / GRAVITY, rel=0.05)


def test_the_tides_phase_counts_from_greenwich(rkdleg):
    # On a planet that is all ocean, eta'' + eta' / T + 0.91 w^2 eta = w^2 (equilibrium).
    sea = OCEAN | {"Topography/File": "none", "Sources/Quadratic drag": 0}
    sea["Sources/Drag time"] = "12 h"
    file = ROOT / "parameter_files/m2_tide.prm"
    rkdleg(sea, file=file, n=4, probes="-20, 0", spacing=10)
    text = call(sys.executable, ROOT / "examples/tide/cotidal.py", "output", cwd=rkdleg.directory)
    height, lag = map(float, re.search(r": (\S+) m, +(\S+) degrees", text).groups())
    w, forced = frequency(2), TIDE_FREQUENCY
    right = TIDE_HEIGHT * w**2 / (0.91 * w**2 - forced**2 + 1j * forced / 43200)
    assert height == pytest.approx(abs(right), abs=1e-3)
    assert lag == pytest.approx((40 - np.angle(right, deg=True)) % 360, abs=1)
    assert (rkdleg.directory / "output/cotidal.png").exists()


def test_nudging_brings_a_forecast_to_the_analyses(rkdleg):
    small = dict(n=6, end="2 d", spacing=4)
    rkdleg(file=ROOT / "parameter_files/forecast.prm", **small, every="3 h", out="analyses")
    shutil.copy(ROOT / "examples/nudging/run.prm", rkdleg.directory)
    rkdleg(file="run.prm", **small, out="nudged")
    script = ROOT / "examples/nudging/compare.py"
    text = call(sys.executable, script, "analyses", "nudged", cwd=rkdleg.directory)
    errors = [float(word) for word in text.split()[1:]]
    assert errors[-1] < errors[0] / 10

    free = {"Data/Fields": "none", "Sources/Eastward wind": 0, "Sources/Northward wind": 0}
    run = rkdleg(free, file="run.prm", **small | {"end": "3 d"}, out="nudged", flags=["--resume"])
    assert run.summary["time"] == 3 * 86400
