#!/usr/bin/python3
"""Runs callao.prm, and compares its gauge with a run of GeoClaw.

doc/evidence/accuracy.md says how callao_geoclaw.csv was made. The exit status is 1 if the crest is
over 3% or 90 s from GeoClaw's, or the series over 10% from its.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import option_parser, run  # noqa: E402
from table import assignment  # noqa: E402


def crest_of(series: Any) -> tuple[float, float]:
    """The height and the time of the parabola through the highest three rows."""
    top = series["surface"].argmax()
    near = series[top - 1 : top + 2]
    a, b, c = np.polyfit(near["time"] - near["time"][1], near["surface"], 2)
    return c - b * b / (4 * a), near["time"][1] - b / (2 * a)


def main() -> int:
    parser = option_parser(__doc__)
    parser.add_argument("--set", action="append", type=assignment, default=[], metavar="NAME=VALUE")
    options = parser.parse_args()
    summary = run(options, "callao", dict(options.set), "callao.prm")

    own: Any = np.genfromtxt(options.directory / "callao/probes.csv", delimiter=",", names=True)
    path = Path(__file__).with_name("callao_geoclaw.csv")
    other: Any = np.genfromtxt(path, delimiter=",", names=True)
    difference = np.interp(other["time"], own["time"], own["surface"]) - other["surface"]
    distance = np.linalg.norm(difference) / np.linalg.norm(other["surface"])
    (height, time), (other_height, other_time) = crest_of(own), crest_of(other)
    print(f"The crest is {height:.3f} m at {time:.0f} s.")
    print(f"GeoClaw's is {other_height:.3f} m at {other_time:.0f} s.")
    print(f"The distance between the series is {distance:.1%}.")
    print(f"{summary['cells']} cells took {sum(summary['seconds'].values()):.1f} s.")
    is_near = abs(height / other_height - 1) < 0.03 and abs(time - other_time) < 90
    return int(not is_near or distance > 0.1)


if __name__ == "__main__":
    sys.exit(main())
