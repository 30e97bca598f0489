#!/usr/bin/python3
"""Runs the flows with bores and coasts at degree 3, and prints their errors as a Markdown table.

The exit status is 1 if a run fails, misses a bound, or changes its mass by more than rounding.
"""

import argparse
import itertools
import math
import subprocess
import sys
from pathlib import Path

from problems import MASS_DRIFT_BOUND, PROBLEMS, Problem, depth_error, fastest_wind

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import option_parser, run  # noqa: E402

COLUMNS = ["Flow", "Flux", "N", "l₁ error", "Bound", "Last depth, m", "Fastest wind, m/s"]
COLUMNS += ["Mass drift", "Missed"]


def assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"'{text}' has no '='. Write it as NAME=VALUE.")
    return name.strip(), value


def measure(
    options: argparse.Namespace, problem: Problem, flux: str, n: int
) -> tuple[list[str], list[str]]:
    """The figures of one run, and what it has missed."""
    name = f"{problem.name}_{flux}_n{n}"
    scheme = {"Mesh/Cells per edge": n, "Discretization/Degree": 3, "Discretization/Flux": flux}
    try:
        summary = run(options, name, {**problem.settings, **scheme, **dict(options.set)})
    except subprocess.CalledProcessError as failure:
        return [""] * 5, [f"the run ended with status {failure.returncode}"]

    directory = options.directory / name
    error, bound = depth_error(problem, directory), problem.error_bounds.get(n, math.inf)
    (low, high), (floor, ceiling) = summary["range"]["depth"], problem.depth_bounds
    wind, drift = fastest_wind(directory), summary["drift"]["mass"]
    kept = {
        "end time": summary["status"] == "finished",
        "error": error <= bound,
        f"depth of {floor:g} to {ceiling:g}": floor <= low and high <= ceiling,
        f"wind under {problem.wind_bound:g}": wind < problem.wind_bound,
        "mass": abs(drift) <= MASS_DRIFT_BOUND,
    }
    figures = [f"{error:.2e}", f"{bound:.1e}" if bound < math.inf else "none"]
    figures += [f"{low:.5g} to {high:.5g}", f"{wind:.1f}", f"{drift:.1e}"]
    return figures, [what for what, holds in kept.items() if not holds]


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> int:
    parser = option_parser(__doc__)
    add = parser.add_argument
    add("--rows", nargs="+", choices=list(PROBLEMS), default=list(PROBLEMS))
    add("--sizes", nargs="+", type=int, default=[16, 32], help="errors have bounds at 16 and 32")
    add("--fluxes", nargs="+", default=["leg", "hllc"])
    add("--set", action="append", type=assignment, default=[], metavar="NAME=VALUE")
    options = parser.parse_args()

    print_row(COLUMNS)
    print("|---" * len(COLUMNS) + "|")
    status = 0
    for name, flux, n in itertools.product(options.rows, options.fluxes, options.sizes):
        figures, missed = measure(options, PROBLEMS[name], flux, n)
        print_row([name, flux, str(n), *figures, "; ".join(missed)])
        status |= bool(missed)
    return status


if __name__ == "__main__":
    sys.exit(main())
