"""One run of one solver. Its field and its time are kept, so it runs only once."""

import argparse
import importlib
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from flows import DAY, FLOWS, LATITUDES, LONGITUDES, distance, lauter

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
runs = importlib.import_module("runs")

# Short runs are repeated for this many seconds, at most five times, and their best time counts.
PATIENCE = 2.0


@dataclass(frozen=True)
class Peer:
    """A run of the module `spectral` or `dedalus_model`."""

    module: str
    truncation: int
    method: str
    step: float

    def __str__(self) -> str:
        return f"T{self.truncation}, {self.method}, {self.step:g} s"

    def solve(self, case: str, options: argparse.Namespace) -> Any:
        solver = importlib.import_module(self.module)
        return solver.solve(FLOWS[case], self.truncation, self.method, self.step)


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

    def solve(self, case: str, options: argparse.Namespace) -> Any:
        flow = FLOWS[case]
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
        seconds = runs.run(options, "rkdleg", settings)["seconds"]
        maps = xr.load_dataset(options.directory / "rkdleg/latlon.nc", decode_times=False)
        return maps[flow.field][-1].values, seconds["stepping"] + seconds["adaptation"]


# For each case, the reference and a coarser run whose distance from it bounds its error.
REFERENCES = {
    "williamson5": [Peer("spectral", 213, "etdrk4", 450), Peer("spectral", 170, "etdrk4", 600)],
    "galewsky": [Peer("spectral", 341, "etdrk4", 300), Peer("spectral", 255, "etdrk4", 400)],
}


def outcome(case: str, trial: Any, options: argparse.Namespace) -> tuple[Any, float]:
    """The field at the end, and the seconds that stepping took."""
    name = "".join(c for c in f"{case}_{trial.module}_{trial}".replace(", ", "_") if c not in " =")
    path = options.directory / f"{name}.npz"
    if not path.exists():
        options.directory.mkdir(parents=True, exist_ok=True)
        results = [trial.solve(case, options)]
        while len(results) < 5 and sum(seconds for _, seconds in results) < PATIENCE:
            results.append(trial.solve(case, options))
        unfinished = path.with_name("unfinished_" + path.name)
        np.savez(unfinished, field=results[0][0], seconds=min(seconds for _, seconds in results))
        unfinished.rename(path)
    with np.load(path) as kept:
        return kept["field"], float(kept["seconds"])


def reference(case: str, options: argparse.Namespace) -> Any:
    if case == "lauter":
        return lauter(LONGITUDES, LATITUDES, FLOWS[case].days * DAY)[0]
    return outcome(case, REFERENCES[case][0], options)[0]


def measure(case: str, trial: Any, options: argparse.Namespace) -> tuple[float, float]:
    """The error and the seconds."""
    field, seconds = outcome(case, trial, options)
    return distance(field, reference(case, options)), seconds
