"""Settings that the tests of sources, viscosity and tracers share."""

import sys

import numpy as np

from support import ROOT

sys.path.insert(0, str(ROOT / "benchmarks/physics"))
from exact_flows import PATCH, error_of_harmonic, harmonic, manufactured  # noqa: E402, F401
from field_files import HOURS, write_field  # noqa: E402, F401
from forced_seas import OCEAN  # noqa: E402, F401

SPACES = ["P", "Q", "nodal", "gauss"]

# A patch of two levels goes round the equator, and crosses seams and corners.
MOVING = dict(levels=2, indicator="region", rounds="30 min")
MOVING["region"] = "2 * (0.8 * (x * cos(t / 4000) + y * sin(t / 4000)) + 0.6 * z > 0.95)"


def tracers(limiter="none", sources=None, **formulas):
    settings = {"Tracers/Names": ", ".join(formulas), "Tracers/Limiter": limiter}
    settings["Tracers/Initial"] = "; ".join(map(str, formulas.values()))
    return settings if sources is None else {**settings, "Tracers/Sources": sources}


def order(coarse, fine):
    return np.log2(coarse / fine)


def all_modes(run):
    cells = run.cells()
    return np.array([cells[key] for key in sorted(cells)])
