#!/usr/bin/python3
"""Times the first four hours of the Chile tsunami, and gives the crest at the buoy.

The unit of time is the stepping of the mountain's 15 days at Q5, N = 8 with hllc. The two take
turns, and each one's best time counts.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import option_parser, run  # noqa: E402

MOUNTAIN = {
    "Case/Name": "williamson5",
    "Discretization/Space": "Q",
    "Discretization/Degree": 5,
    "Discretization/Flux": "hllc",
    "Mesh/Cells per edge": 8,
}


def main() -> None:
    parser = option_parser(__doc__)
    parser.add_argument("--unit-binary", type=Path, help="another build, to run the mountain")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    for_unit = parser.parse_args()
    for_unit.binary = options.unit_binary or options.binary

    first_hours = {"Time/End time": "4 h", "Output/Formats": "latlon"}
    units, runs = [], []
    for _ in range(options.rounds):
        units.append(run(for_unit, "mountain", MOUNTAIN)["seconds"]["stepping"])
        runs.append(run(options, "chile", first_hours, "chile2010.prm")["seconds"])

    print(f"The unit is {min(units):.2f} s.")
    for parts in (["stepping", "adaptation"], ["stepping"], ["adaptation"], ["setup"], ["output"]):
        seconds = min(sum(times[part] for part in parts) for times in runs)
        print(f"{' and '.join(parts)}: {seconds:.2f} s, or {seconds / min(units):.2f} units")
    buoy: Any = np.genfromtxt(options.directory / "chile/probes.csv", delimiter=",", names=True)
    crest = buoy[buoy["surface"].argmax()]
    print(f"The crest at the buoy is {crest['surface']:.3f} m, at {crest['time']:.0f} s.")


if __name__ == "__main__":
    main()
