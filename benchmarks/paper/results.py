"""Reads what the experiments wrote."""

import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np

from experiments import EXPERIMENTS, Experiment, cured, has_blown_up, summary_in

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))
maps, reader = (importlib.import_module(f"rkdleg_plot.{name}") for name in ("maps", "run"))

INVARIANTS = ("mass", "energy", "enstrophy")

# The runs whose conservation the paper shows, and the drifts of energy and enstrophy that it names.
CONSERVATION = {
    ("williamson2", "P3", 64): ("", ""),
    ("lauter", "P2", 64): ("", "1e-6"),
    ("williamson5", "P3", 32): ("1e-8", "1e-4"),
    ("williamson6", "P3", 48): ("1e-7", "1e-2"),
    ("cross_polar", "P3", 54): ("1e-13", "1e-3"),
    ("galewsky", "P3", 32): ("1e-6", "1e-3"),
}


class Result:
    def __init__(self, experiment: Experiment, root: Path, quick: bool) -> None:
        self.directory = root / experiment.name
        self.is_damped = has_blown_up(self.directory)
        self.failure = summary_in(self.directory).get("message", "").split(":")[0]
        if self.is_damped:
            self.directory = cured(self.directory)
        self.summary = summary_in(self.directory)
        self.n = experiment.quick_n if quick else experiment.n
        scheme = experiment.scheme.replace("_godunov", " Godunov")
        self.label = (
            f"{scheme}{' LEG' * (len(scheme) == 2)}, N = {self.n}{', damped' * self.is_damped}"
        )

    def history(self, column: str) -> Any:
        return reader.Run(self.directory).history[column]

    def days(self) -> Any:
        return self.history("time") / reader.DAY

    def drift(self, invariant: str) -> Any:
        values = self.history(invariant)
        return (values - values[0]) / values[0]

    def error(self, day: float) -> float:
        return float(np.interp(day, self.days(), self.history("depth_l2")))

    def field(self, name: str, day: float) -> Any:
        return reader.Run(self.directory).field(name, day * reader.DAY)


Results = dict[tuple[str, str, int], Result]


def finished_results(root: Path, quick: bool) -> Results:
    """By case, scheme and the paper's N."""
    results = {(e.case, e.scheme, e.n): Result(e, root, quick) for e in EXPERIMENTS}
    return {key: r for key, r in results.items() if r.summary["status"] == "finished"}
