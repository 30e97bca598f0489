#!/usr/bin/env python3
"""Error against time on one core: rkdleg, a spectral model and Dedalus. Run it on an idle machine.

It needs: pip install ducc0 dedalus matplotlib xarray netCDF4. Errors come from full runs, which are
kept. For the times all settings take turns at a second's stepping, and each one's best pace counts.
"""

import argparse
import os
from collections import defaultdict
from dataclasses import replace
from math import log
from typing import Any, Iterator

from matplotlib.figure import Figure

from curves import Point, crossings, front, time_to_reach
from entries import ENTRIES, PAPERS, SOLVERS, TARGETS, TITLES
from trials import REFERENCES, error, runs, sample_time

ROUNDS = 3
AUTO = replace(PAPERS, papers_steps=False)

Points = dict[str, dict[Any, Point]]  # by case and trial
Rows = Iterator[list[str]]


def measure(options: argparse.Namespace) -> Points:
    pairs = [(case, trial) for case in ENTRIES for trial in [PAPERS, AUTO, *ENTRIES[case]]]
    errors = {pair: error(*pair, options) for pair in pairs}
    rounds = [{pair: sample_time(*pair, options) for pair in pairs} for _ in range(ROUNDS)]
    points: Points = defaultdict(dict)
    for pair in pairs:
        points[pair[0]][pair[1]] = errors[pair], min(times[pair] for times in rounds)
    return points


def curve(points: dict[Any, Point], module: str) -> list[Point]:
    return front(point for trial, point in points.items() if trial.module == module)


def against_the_paper(points: Points) -> Rows:
    yield ["Case", "Paper's settings", "With `auto` steps", "Gain", "Best", "Its run", "Gain"]
    for case, results in points.items():
        bound, seconds = results[PAPERS]
        good = [t for t in results if t.module == "rkdleg" and results[t][0] <= bound]
        best = min(good, key=lambda trial: results[trial][1])
        paper, auto, quickest = (
            "{:.2e}, {:.1f} s".format(*results[t]) for t in (PAPERS, AUTO, best)
        )
        gains = [f"{seconds / results[trial][1]:.1f}" for trial in (AUTO, best)]
        yield [TITLES[case], paper, auto, gains[0], str(best), quickest, gains[1]]


def against_the_peers(points: Points) -> Rows:
    yield ["Case", "Error", *SOLVERS.values()]
    for case, results in points.items():
        curves = [curve(results, module) for module in SOLVERS]
        for target in TARGETS[case]:
            times = [time_to_reach(each, target) for each in curves]
            cells = [
                f"{seconds:.3g} s"
                + f" ({float(f'{seconds / times[0]:.2g}'):g}×)" * (each is not curves[0])
                + ", extrapolated" * (target < each[-1][0])
                for each, seconds in zip(curves, times)
            ]
            yield [TITLES[case], f"{target:g}", *cells]


def changes_of_lead(points: Points) -> Rows:
    yield ["Case", "Level with the spectral model at", "Our nearest run", "Its nearest run"]
    modules = "rkdleg", "spectral"
    for case, results in points.items():
        curves = [curve(results, module) for module in modules]
        names = {point: str(trial) for trial, point in results.items()}
        for level in crossings(*curves):
            nearest = [min(each, key=lambda point: abs(log(point[0] / level))) for each in curves]
            yield [TITLES[case], f"{level:.2g}", *(names[point] for point in nearest)]


def every_run(points: Points) -> Rows:
    yield ["Case", "Solver", "Settings", "Error", "Seconds"]
    for case, results in points.items():
        for trial, (distance, seconds) in results.items():
            yield [case, SOLVERS[trial.module], str(trial), f"{distance:.3e}", f"{seconds:.2f}"]


def draw(points: Points, doubts: dict[str, float]) -> Figure:
    figure = Figure(figsize=(12, 4.2), layout="constrained")
    for axes, (case, results) in zip(figure.subplots(1, len(points)), points.items()):
        for (module, name), marker in zip(SOLVERS.items(), "os^"):
            errors, seconds = zip(*curve(results, module))
            axes.loglog(seconds, errors, marker=marker, markersize=4, label=name)
        axes.plot(*results[PAPERS][::-1], "k*", markersize=9, label="the paper's settings")
        for target in TARGETS[case]:
            axes.axhline(target, color="grey", linewidth=0.6, linestyle=":")
        if case in doubts:
            axes.axhspan(0.7 * doubts[case], doubts[case], color="0.9", zorder=0)
            axes.set_ylim(bottom=0.7 * doubts[case])
        axes.set(title=TITLES[case], xlabel="seconds on one core", ylabel="l2 error")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    options = runs.parse_options(__doc__)
    doubts = {case: error(case, coarser, options) for case, (_, coarser) in REFERENCES.items()}
    points = measure(options)
    for table in (every_run, against_the_paper, against_the_peers, changes_of_lead):
        header, *rows = table(points)
        for row in [header, ["---"] * len(header), *rows]:
            print(f"| {' | '.join(row)} |")
        print()
    for case, (reference, coarser) in REFERENCES.items():
        print(f"{TITLES[case]}: the reference, {reference}, is {doubts[case]:.1e} from {coarser}.")
    draw(points, doubts).savefig(options.directory / "race.png", dpi=100)


if __name__ == "__main__":
    main()
