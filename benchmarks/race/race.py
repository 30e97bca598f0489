#!/usr/bin/env python3
"""Error against time on one core: rkdleg, a spectral model, dinosaur and Dedalus.

Run it on an idle machine. doc/evidence/race.md says what it needs. All settings take turns, and
each one's best time counts. No time is extrapolated past the end of a solver's curve.
"""

import argparse
import os
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator

from matplotlib.figure import Figure

from curves import Point, front, time_to_reach
from entries import ENTRIES, OURS, SOLVERS, TARGETS, TITLES
from trials import REFERENCES, error_of, measure, outcome, runs

Points = dict[str, dict[Any, Point]]  # by case and trial
Rows = Iterator[list[str]]


def measure_all(options: argparse.Namespace) -> Points:
    left_out = [*options.without, *["earlier"] * (options.earlier is None)]
    points: Points = defaultdict(dict)
    for _ in range(options.rounds):
        for case, trials in ENTRIES.items():
            for trial in (trial for trial in trials if trial.module not in left_out):
                point = measure(case, trial, options)
                points[case][trial] = min(point, points[case].get(trial, point), key=lambda p: p[1])
    return points


def curve(points: dict[Any, Point], module: str) -> list[Point]:
    return front(point for trial, point in points.items() if trial.module == module)


def every_run(points: Points) -> Rows:
    yield ["Case", "Solver", "Settings", "Error", "Seconds"]
    for case, results in points.items():
        for trial, (distance, seconds) in results.items():
            time = f"{seconds:.2f}" + ", scaled up" * trial.is_slow
            yield [case, SOLVERS[trial.module], str(trial), f"{distance:.3e}", time]


def standings(points: Points) -> Rows:
    """rkdleg's time is that of a run. The others get the benefit of the power law between two."""
    yield ["Case", "Error", *SOLVERS.values()]
    for case, results in points.items():
        for target in TARGETS[case]:
            times = [
                (
                    next((time for error, time in curve(results, module) if error <= target), None)
                    if module in OURS
                    else time_to_reach(curve(results, module), target)
                )
                for module in SOLVERS
            ]
            first = times[0]
            cells = [f"{t:.3g} s ({t / first:.3g})" if t and first else "" for t in times]
            yield [TITLES[case], f"{target:g}", *cells]


def draw(points: Points, doubts: dict[str, float]) -> Figure:
    figure = Figure(figsize=(12, 4.4), layout="constrained")
    legend = {}
    for axes, (case, results) in zip(figure.subplots(1, len(points)), points.items()):
        for k, ((module, name), marker) in enumerate(zip(SOLVERS.items(), "ooos^v*")):
            if found := curve(results, module):
                errors, seconds = zip(*found)
                style = dict(color=f"C{k}", marker=marker, markersize=9 if marker == "*" else 4)
                (legend[name],) = axes.loglog(seconds, errors, **style)
        for target in TARGETS[case]:
            axes.axhline(target, color="grey", linewidth=0.6, linestyle=":")
        if case in doubts:
            axes.axhspan(0.7 * doubts[case], doubts[case], color="0.9", zorder=0)
            axes.set_ylim(bottom=0.7 * doubts[case])
        axes.set(title=TITLES[case], xlabel="seconds on one core", ylabel="l2 error")
        axes.tick_params(which="minor", labelbottom=False)
    figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=len(legend))
    return figure


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    parser = runs.option_parser(__doc__)
    parser.add_argument("--earlier", type=Path, help="an earlier build's program, to run Q5")
    parser.add_argument("--without", nargs="+", default=[], choices=SOLVERS)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    doubts = {
        case: error_of(case, outcome(case, coarser, options)[0], options)
        for case, (_, coarser) in REFERENCES.items()
    }
    points = measure_all(options)
    for table in (every_run, standings):
        header, *rows = table(points)
        for row in [header, ["---"] * len(header), *rows]:
            print(f"| {' | '.join(row)} |")
        print()
    for case, (reference, coarser) in REFERENCES.items():
        print(f"{TITLES[case]}: the reference, {reference}, is {doubts[case]:.1e} from {coarser}.")
    draw(points, doubts).savefig(options.directory / "race.png", dpi=100)


if __name__ == "__main__":
    main()
