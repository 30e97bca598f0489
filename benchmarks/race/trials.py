"""One run of one solver. The results of the references and of the slow trials are kept.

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
    """A run of the module `spectral`, `dinosaur_model` or `dedalus_model`."""

    module: str
    truncation: int
    method: str
    step: float
    damping: float = 0
    extras: tuple[tuple[str, Any], ...] = ()  # further keywords of its solve()

    @property
    def is_slow(self) -> bool:
        return self.module == "dedalus_model"

    def __str__(self) -> str:
        damping = f", damping {self.damping:g}" if self.damping else ""
        extras = "".join(f", {name} {value}" for name, value in self.extras)
        return f"T{self.truncation}, {self.method}, {self.step:g} s{damping}{extras}"

    def solve(self, case: str, flow: Flow, options: argparse.Namespace) -> Any:
        steps = max(round(flow.days * DAY / self.step), 4)
        solve = importlib.import_module(self.module).solve
        result = solve(flow, self.truncation, self.method, steps, self.damping, **dict(self.extras))
        return *result, steps


@dataclass(frozen=True)
class Ours:
    """A run of rkdleg. `module` only names its curve."""

    module: str
    name: str
    settings: tuple[tuple[str, object], ...] = ()
    file: str = ""
    is_slow: bool = False

    def __str__(self) -> str:
        return self.name

    def solve(self, case: str, flow: Flow, options: argparse.Namespace) -> Any:
        settings = {
            "Case/Name": case,
            "Time/End time": f"{flow.days} d",
            "Output/Interval": 0,
            "Output/Formats": "latlon",
            "Output/Fields": flow.field,
            "Output/Grid spacing": 0.5,
            **dict(self.settings),
        }
        if self.module == "earlier":
            options = argparse.Namespace(**{**vars(options), "binary": options.earlier})
        summary = runs.run(options, case, settings, self.file)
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


def path_of(case: str, trial: Any, options: argparse.Namespace) -> Path:
    name = "".join(c for c in f"{case}_{trial.module}_{trial}".replace(", ", "_") if c not in " =")
    return Path(options.directory / f"{name}.npz")


def outcome(case: str, trial: Any, options: argparse.Namespace) -> tuple[Any, float, float]:
    path = path_of(case, trial, options)
    if not path.exists():
        options.directory.mkdir(parents=True, exist_ok=True)
        field, seconds, work = trial.solve(case, FLOWS[case], options)
        unfinished = path.with_name("unfinished_" + path.name)
        np.savez(unfinished, field=field, seconds=seconds, work=work)
        unfinished.rename(path)
    with np.load(path) as kept:
        return kept["field"], float(kept["seconds"]), float(kept["work"])


def error_of(case: str, field: Any, options: argparse.Namespace) -> float:
    if case == "lauter":
        return distance(field, lauter(LONGITUDES, LATITUDES, FLOWS[case].days * DAY)[0])
    return distance(field, outcome(case, REFERENCES[case][0], options)[0])


def measure(case: str, trial: Any, options: argparse.Namespace) -> tuple[float, float]:
    """The error and the seconds of a full run.

    A slow trial runs in full only once. Its seconds are scaled up from the pace of its start.
    """
    flow = FLOWS[case]
    if not trial.is_slow:
        field, seconds, _ = trial.solve(case, flow, options)
        return error_of(case, field, options), float(seconds)
    field, seconds, work = outcome(case, trial, options)
    start = replace(flow, days=flow.days * min(1, SAMPLE_SECONDS / seconds))
    _, seconds, done = trial.solve(case, start, options)
    return error_of(case, field, options), float(seconds * work / done)
