#!/usr/bin/python3
"""The race with GeoClaw: callao.prm and four hours of chile2010.prm, as whole commands.

Times are seconds of the processor, on one core and without maps. The unit is that of the release
a35034b for its williamson5_fast.prm. All take turns, and each one's best time counts. Then
callao.prm runs on one rank and on two, by the clock.
"""

import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import runs  # noqa: E402

PLANET = {"Planet/Radius": 6367.5e3, "Planet/Gravity": 9.81, "Planet/Rotation rate": 0}
CHILE: dict[str, object] = {**PLANET, "Sources/Manning": 0.025, "Time/End time": "4 h"}

# The settings of each, and GeoClaw's time in units.
PROBLEMS: dict[str, tuple[dict[str, object], float]] = {
    "chile2010": (CHILE, 2.0),
    "callao": ({}, 9.4),
    "callao_fast": ({}, 9.4),
}


def main() -> None:
    parser = runs.option_parser(__doc__)
    parser.add_argument("release", type=Path, help="a checkout of a35034b that has been built")
    parser.add_argument("--rounds", type=int, default=5)
    options, for_unit = parser.parse_args(), parser.parse_args()
    for_unit.binary = options.release / "build/rkdleg"
    mountain = str(options.release.absolute() / "parameter_files/williamson5_fast.prm")

    cores = os.sched_getaffinity(0)
    runs.keep_to_one_core()
    best: dict[str, tuple[float, Any]] = {}
    entries = [(options, name, one[0], f"{name}.prm") for name, one in PROBLEMS.items()]
    entries.append((for_unit, "unit", {}, mountain))
    for _ in range(options.rounds):
        for entry in entries:
            summary = runs.run(*entry)
            found = (runs.last_command.processor, summary["seconds"])
            best[entry[1]] = min(found, best.get(entry[1], found), key=lambda pair: pair[0])

    unit = best["unit"][0]
    print(f"The unit is {unit:.2f} s.")
    for name, (_, geoclaw) in PROBLEMS.items():
        seconds, parts = best[name]
        path = options.directory / name / "probes.csv"
        gauge: Any = np.genfromtxt(path, delimiter=",", names=True)
        crest = gauge[gauge["surface"].argmax()]
        print(f"{name}: {seconds:.2f} s, or {seconds / unit:.2f} units against {geoclaw}.")
        print("  " + ", ".join(f"{part} {value:.2f} s" for part, value in parts.items()))
        print(f"  The highest reading is {crest['surface']:.3f} m, at {crest['time']:.0f} s.")

    os.sched_setaffinity(0, cores)
    walls: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(options.rounds):
        for ranks, times in walls.items():
            runs.run(options, "callao", {}, "callao.prm", ranks)
            times.append(runs.last_command.wall)
    one, two = (min(times) for times in walls.values())
    print(f"callao takes {one:.2f} s on one rank, and {two:.2f} s on two: {one / two:.2f} times.")


if __name__ == "__main__":
    main()
