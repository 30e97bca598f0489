#!/usr/bin/python3
"""Measures what deep refinement costs, and what it keeps. Each part prints a Markdown table."""

import argparse
import math
import time
from typing import Any, Callable

import numpy as np

from runs import option_parser, run

Settings = dict[str, object]

ETOPO5 = "/usr/share/ferret-vis/data/etopo5.cdf"
SEA: Settings = {"Case/Name": "expression", "Case/Expression/Surface": 0}
SEA["Output/Interval"] = 0
REAL_SEA: Settings = {**SEA, "Topography/File": ETOPO5, "Topography/Floor": "none"}


def print_row(*cells: object) -> None:
    print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def set_up(options: argparse.Namespace) -> None:
    """The whole command's best time, with a box of 6 x 6 finest cells on a shore, or 10 times the
    mesh's cells."""
    coast = "20000 * (lat + 0.2103) + 500 * sin(9 * lon + 12.12)"
    formula: Settings = {**SEA, "Case/Expression/Bottom": coast}
    real: Settings = {**REAL_SEA, "Topography/Interpolation": "linear"}
    print_row("Levels", "Cells", "Formula, s", "ETOPO5, s")
    for level, side in [(0, 0), (4, 6), (8, 6), (12, 6), (16, 6), (12, 125)]:
        half = side / 2 * 90 / 16 / 2**level
        edges = (middle + sign * half for middle in (-77.15, -12.05) for sign in (-1, 1))
        box = ", ".join(str(part) for part in (level, level, *edges))
        mesh: Settings = {"Adaptation/Boxes": box if level else "none", "Time/End time": "0 s"}
        best = []
        for case in (formula, real):
            times = []
            for _ in range(5):
                start = time.perf_counter()
                summary = run(options, "set_up", {**case, **mesh})
                times.append(time.perf_counter() - start)
            best.append(f"{min(times):.2f}")
        print_row(level, summary["cells"], *best)


def rounds(options: argparse.Namespace) -> None:
    """The time of a round, in evaluations of the operator, if it changes one cell or none."""
    base: Settings = {**SEA, "Case/Expression/Bottom": "1000 * x - 5000"}
    base |= {"Discretization/Limiter": "on", "Mesh/Cells per edge": 48, "Time/End time": "300 s"}
    print_row("Change", "Evaluations a round")
    for level in (1, 0):
        boxes = (f"{level}, {level}, {k}, {k}.1, 1, 1.1, {k}0 s, {k + 1}0 s" for k in range(30))
        far = "1, 1, 100, 100.1, 1, 1.1"
        summary = run(options, "rounds", {**base, "Adaptation/Boxes": "; ".join([far, *boxes])})
        seconds = summary["seconds"]
        share = seconds["adaptation"] / 29 / (seconds["stepping"] / summary["evaluations"])
        print_row("a cell" if level else "none", f"{share:.0f}")


def rest(options: argparse.Namespace) -> None:
    """A sea over ETOPO5 and a rough regional grid, while boxes of 12 levels come and go."""
    options.directory.mkdir(parents=True, exist_ok=True)
    grid = (options.directory / "rough.asc").absolute()
    heights = np.linspace(-40, 40, 300) + 8 * np.random.default_rng(1).normal(size=(300, 300))
    header = "ncols 300\nnrows 300\nxllcorner -77.195\nyllcorner -12.095\ncellsize 0.0003"
    np.savetxt(grid, heights, "%.2f", header=header, comments="")

    # The second box lies across the grid's southern edge.
    boxes = [
        "12, 12, -77.16, -77.14, -12.06, -12.04, 60 s, 240 s",
        "12, 12, -77.17, -77.15, -12.10, -12.09, 200 s, 400 s",
        "12, 12, -77.155, -77.145, -12.05, -12.03, 450 s, 540 s",
    ]
    settings: Settings = {**REAL_SEA, "Topography/File": f"{ETOPO5}, {grid}"}
    settings |= {"Output/Interval": "30 s"}
    settings |= {"Adaptation/Boxes": "; ".join(boxes), "Output/Fields": "surface"}
    fastest = 0.0
    for end in range(30, 601, 30):
        more: Settings = {**settings, "Time/End time": f"{end} s"}
        summary = run(options, "resumed", more, flag="--resume" if end > 30 else "--overwrite")
        ranges = summary["range"]
        fastest = max(fastest, np.abs([ranges["eastward_wind"], ranges["northward_wind"]]).max())
    run(options, "whole", more)

    def cells_of(name: str) -> bytes:
        data = (options.directory / name / "checkpoint.bin").read_bytes()
        return data[20 + int.from_bytes(data[12:16], "little") :]

    path = options.directory / "whole/diagnostics.csv"
    table: Any = np.genfromtxt(path, delimiter=",", names=True)
    drift = np.abs(table["mass"] / table["mass"][0] - 1).max()
    print_row("Most cells", "Fastest wind, m/s", "Mass drift", "19 resumes change no bit")
    is_same = cells_of("whole") == cells_of("resumed")
    print_row(int(table["cells"].max()), f"{fastest:.1e}", f"{drift:.1e}", is_same)


def order(options: argparse.Namespace) -> None:
    """Läuter's flow for 6 hours, with a box of four levels on a cube corner."""
    corner = {"Case/Name": "lauter", "Adaptation/Boxes": "4, 4, 42, 48, 32, 38"}
    corner |= {"Time/End time": "6 h", "Output/Interval": "0"}
    print_row("Space", "K", "l2 error, N = 8", "N = 16", "Order")
    for space, degree in [("P", 1), ("P", 2), ("P", 3), ("Q", 3), ("gauss", 3), ("nodal", 3)]:
        scheme = {**corner, "Discretization/Space": space, "Discretization/Degree": degree}
        runs = (run(options, "order", {**scheme, "Mesh/Cells per edge": n}) for n in (8, 16))
        coarse, fine = (summary["errors"]["depth"]["l2"] for summary in runs)
        print_row(space, degree, f"{coarse:.2e}", f"{fine:.2e}", f"{math.log2(coarse / fine):.2f}")


def main() -> None:
    parts: list[Callable[[argparse.Namespace], None]] = [set_up, rounds, rest, order]
    parser = option_parser(__doc__)
    parser.add_argument("part", choices=[part.__name__ for part in parts])
    options = parser.parse_args()
    next(part for part in parts if part.__name__ == options.part)(options)


if __name__ == "__main__":
    main()
