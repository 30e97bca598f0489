#!/usr/bin/python3
"""Runs callao.prm, and compares its gauge with a run of GeoClaw.

doc/evidence/accuracy.md says how callao_geoclaw.csv was made. The exit status is 1 if the crest is
over 3% or 90 s from GeoClaw's, or the series over 10% from its. --converge runs callao_fast.prm
instead, on three meshes with a fine coast all the way from the fault.
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import option_parser, run  # noqa: E402
from table import assignment  # noqa: E402

GEOCLAW: Any = np.genfromtxt(
    Path(__file__).with_name("callao_geoclaw.csv"), delimiter=",", names=True
)

# Longitudes and latitudes along the coast, and the levels at sea, along it and in the bay.
COAST = [(-73.7, -40), (-73.5, -37), (-72.2, -35), (-71.6, -33), (-71.5, -29), (-70.5, -25)]
COAST += [(-70.2, -19), (-70.9, -18), (-72.1, -17), (-74, -16), (-75.5, -15), (-76.3, -14)]
COAST += [(-76.5, -13), (-77.2, -12), (-78.2, -10)]
LEVELS = [(5, 7, 8), (6, 8, 9), (7, 9, 10)]


def crest_of(series: Any) -> tuple[float, float]:
    """The height and the time of the parabola through the highest three rows."""
    top = series["surface"].argmax()
    near = series[top - 1 : top + 2]
    a, b, c = np.polyfit(near["time"] - near["time"][1], near["surface"], 2)
    return c - b * b / (4 * a), near["time"][1] - b / (2 * a)


def distance(own: Any, other: Any) -> float:
    difference = np.interp(other["time"], own["time"], own["surface"]) - other["surface"]
    return float(np.linalg.norm(difference) / np.linalg.norm(other["surface"]))


def gauge_of(options: argparse.Namespace, file: str, settings: dict[str, object]) -> Any:
    summary = run(options, "callao", settings | dict(options.set), file)
    series = np.genfromtxt(options.directory / "callao/probes.csv", delimiter=",", names=True)
    print("The crest is {:.3f} m at {:.0f} s.".format(*crest_of(series)), end=" ")
    print(f"The distance is {distance(series, GEOCLAW):.1%}.", end=" ")
    print(f"The run took {sum(summary['seconds'].values()):.1f} s.", flush=True)
    return series


def mesh_with(sea: int, coast: int, bay: int) -> dict[str, object]:
    boxes = [
        f"0, {coast}, {min(a[0], b[0]) - 0.5:g}, {max(a[0], b[0]) + 0.3:g}, {a[1]}, {b[1]}"
        for a, b in zip(COAST, COAST[1:])
    ]
    boxes += [f"0, {coast}, -78, -76, -14.5, -11.3", f"0, {bay}, -77.5, -76.7, -12.6, -11.6"]
    settings: dict[str, object] = {"Adaptation/Levels": sea, "Adaptation/Boxes": "; ".join(boxes)}
    return settings | {"Adaptation/Refine above": 0.005}


def main() -> int:
    parser = option_parser(__doc__)
    parser.add_argument("--set", action="append", type=assignment, default=[], metavar="NAME=VALUE")
    parser.add_argument("--file", default="callao.prm")
    parser.add_argument("--converge", action="store_true")
    options = parser.parse_args()
    other_height, other_time = crest_of(GEOCLAW)
    print(f"GeoClaw's crest is {other_height:.3f} m at {other_time:.0f} s.")

    if options.converge:
        series = [gauge_of(options, "callao_fast.prm", mesh_with(*levels)) for levels in LEVELS]
        for levels, own, finer in zip(LEVELS, series, series[1:]):
            print(f"The levels {levels} are {distance(own, finer):.1%} from the next.")
    else:
        series = [gauge_of(options, options.file, {})]
    height, time = crest_of(series[-1])
    is_near = abs(height / other_height - 1) < 0.03 and abs(time - other_time) < 90
    return int(not is_near or distance(series[-1], GEOCLAW) > 0.1)


if __name__ == "__main__":
    sys.exit(main())
