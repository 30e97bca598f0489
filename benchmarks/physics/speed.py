#!/usr/bin/python3
"""What sources, tracers and viscosity add to the time of an evaluation, on Williamson's case 2.

The settings take turns, and each one's best time counts. Run it on an idle machine.
"""

import copy
import math
import sys
from pathlib import Path

from exact_flows import Settings

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import option_parser, run  # noqa: E402


def tracers(count: int) -> Settings:
    names = ", ".join(f"dye{k}" for k in range(count))
    formulas = "; ".join(f"sin({k + 1} * x + z)" for k in range(count))
    return {"Tracers/Names": names, "Tracers/Initial": formulas}


EQUILIBRIUM = "2500 + 500 * max(0, cos(lon)) * cos(lat)"
FORCED: Settings = {
    "Sources/Relaxation time": "10 d",
    "Sources/Equilibrium surface": EQUILIBRIUM,
    "Sources/Added mass": "at rest",
    "Sources/Drag time": "10 d",
}
TRIALS: dict[str, Settings] = {
    "nothing": {},
    "relaxation and drag": FORCED,
    "Manning": {"Sources/Manning": 0.025},
    "all three": FORCED | {"Sources/Manning": 0.025},
    "a held background": {"Sources/Hold": "background"},
    "a formula in the depth": {"Sources/Depth": f"({EQUILIBRIUM} - h - b) / 1e6"},
    "two in the winds": {
        "Sources/Eastward wind": "-1e-3 * sqrt(u^2 + v^2) * u / h",
        "Sources/Northward wind": "-1e-3 * sqrt(u^2 + v^2) * v / h",
    },
    "1 tracer": tracers(1),
    "8 tracers": tracers(8),
    "1 bounded tracer": tracers(1) | {"Tracers/Limiter": "bounds"},
    "8 bounded tracers": tracers(8) | {"Tracers/Limiter": "bounds"},
    "viscous wind": {"Viscosity/Wind": 1e5},
    "viscous wind and surface": {"Viscosity/Wind": 1e5, "Viscosity/Surface": 1e5},
}


def main() -> None:
    parser = option_parser(__doc__)
    parser.add_argument("--before", type=Path, help="another build, to time without any of them")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--space", default="P")
    options = parser.parse_args()
    base: Settings = {"Mesh/Cells per edge": 32, "Time/End time": "2 h", "Output/Interval": 0}
    base |= {"Discretization/Space": options.space, "Time/Integrator": "ssp_rk3"}

    trials = {name: (options, settings) for name, settings in TRIALS.items()}
    if options.before:
        trials["the other build"] = (copy.copy(options), {})
        trials["the other build"][0].binary = options.before
    best = dict.fromkeys(trials, math.inf)
    for _ in range(options.rounds):
        for name, (own, settings) in trials.items():
            summary = run(own, "speed", base | settings)
            seconds = summary["seconds"]["stepping"] / summary["cell_evaluations"]
            best[name] = min(best[name], seconds)
    for name, seconds in best.items():
        print(f"{name:26} {1e9 * seconds:5.0f} ns {100 * (seconds / best['nothing'] - 1):+6.1f}%")


if __name__ == "__main__":
    main()
