"""One run of one solver. Its result is kept, so it runs in full only once.

`solve` gives the field at the flow's end, the seconds of stepping, and a count of the work.
"""

import argparse
import importlib
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from flows import DAY, FLOWS, LATITUDES, LONGITUDES, Flow, distance, lauter

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
runs = importlib.import_module("runs")

SAMPLE_SECONDS = 1.0


@dataclass(frozen=True)
class Peer:
    """A run of the module `spectral` or `dedalus_model`."""

    module: str
    truncation: int
    method: str
    step: float
    damping: float = 0
    levels = 0

    def __str__(self) -> str:
        damping = f", damping {self.damping:g}" if self.damping else ""
        return f"T{self.truncation}, {self.method}, {self.step:g} s{damping}"

    def solve(self, case: str, flow: Flow, options: argparse.Namespace) -> Any:
        steps = max(round(flow.days * DAY / self.step), 4)
        solver = importlib.import_module(self.module)
        return *solver.solve(flow, self.truncation, self.method, steps, self.damping), steps


@dataclass(frozen=True)
class Ours:
    element: str  # such as P3
    n: int
    flux: str = "hllc"
    levels: int = 0
    papers_steps: bool = False
    module = "rkdleg"

    def __str__(self) -> str:
        levels = f" + {self.levels} level{'s' * (self.levels > 1)}" * (self.levels > 0)
        return (
            f"{self.element}, {self.flux}, N = {self.n}{levels}"
            + ", rk4, C = 0.1" * self.papers_steps
        )

    def solve(self, case: str, flow: Flow, options: argparse.Namespace) -> Any:
        settings: dict[str, object] = {
            "Case/Name": case,
            "Mesh/Cells per edge": self.n,
            "Discretization/Space": self.element[0],
            "Discretization/Degree": self.element[1:],
            "Discretization/Flux": self.flux,
            "Adaptation/Levels": self.levels,
            "Time/End time": f"{flow.days} d",
            "Output/Interval": 0,
            "Output/Formats": "latlon",
            "Output/Fields": flow.field,
            "Output/Grid spacing": 0.5,
        }
        if self.papers_steps:
            settings.update({"Time/Integrator": "rk4", "Time/Courant number": 0.1})
        summary = runs.run(options, case, settings)
        maps = xr.load_dataset(options.directory / case / "latlon.nc", decode_times=False)
        seconds = summary["seconds"]["stepping"] + summary["seconds"]["adaptation"]
        return maps[flow.field][-1].values, seconds, summary["cell_evaluations"]


# For each case, the reference and a coarser run whose distance from it bounds its error. Over the
# mountain no gravity wave may turn by half a period in a step: etdrk4 lets those grow.
REFERENCES = {
    "williamson5": [Peer("spectral", 213, "etdrk4", 300), Peer("spectral", 170, "etdrk4", 400)],
    "galewsky": [
        Peer("spectral", 341, "etdrk4", 300, 20),
        Peer("spectral", 255, "etdrk4", 400, 15),
    ],
}


def outcome(case: str, trial: Any, options: argparse.Namespace) -> tuple[Any, float, float]:
    name = "".join(c for c in f"{case}_{trial.module}_{trial}".replace(", ", "_") if c not in " =")
    path = options.directory / f"{name}.npz"
    if not path.exists():
        options.directory.mkdir(parents=True, exist_ok=True)
        field, seconds, work = trial.solve(case, FLOWS[case], options)
        unfinished = path.with_name("unfinished_" + path.name)
        np.savez(unfinished, field=field, seconds=seconds, work=work)
        unfinished.rename(path)
    with np.load(path) as kept:
        return kept["field"], float(kept["seconds"]), float(kept["work"])


def error(case: str, trial: Any, options: argparse.Namespace) -> float:
    if case == "lauter":
        reference = lauter(LONGITUDES, LATITUDES, FLOWS[case].days * DAY)[0]
    else:
        reference = outcome(case, REFERENCES[case][0], options)[0]
    return distance(outcome(case, trial, options)[0], reference)


def sample_time(case: str, trial: Any, options: argparse.Namespace) -> float:
    """The seconds of the full run, from the pace of its start. An adaptive one runs in full."""
    _, seconds, work = outcome(case, trial, options)
    share = 1 if trial.levels else min(1, SAMPLE_SECONDS / seconds)
    flow = replace(FLOWS[case], days=FLOWS[case].days * share)
    _, seconds, done = trial.solve(case, flow, options)
    return float(seconds * work / done)
