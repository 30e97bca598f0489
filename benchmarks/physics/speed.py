#!/usr/bin/python3
"""What sources, tracers and viscosity add to the time of an evaluation, on Williamson's case 2.

The settings take turns, and each one's best time counts. It needs a build with
RKDLEG_BENCHMARKS, and an idle machine.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

from exact_flows import Settings

ROOT = Path(__file__).resolve().parents[2]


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
    "Manning, stiff everywhere": {"Sources/Manning": 25},
    "Manning as a formula": {"Sources/Manning": "z > 0 ? 0.025 : 0.06"},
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "build/operator_benchmark")
    parser.add_argument("--space", default="P")
    parser.add_argument("--precision", default="double")
    parser.add_argument("--friction", action="store_true", help="alone, with the usual integrator")
    parser.add_argument("--cells", default="16", help="on an edge")
    parser.add_argument("--rounds", default="30")
    options = parser.parse_args()

    trials: dict[str, Settings] = {
        name: {"Time/Integrator": "ssp_rk3", **own} for name, own in TRIALS.items()
    }
    if options.friction:
        trials = {name: own for name, own in TRIALS.items() if not own or "Manning" in name}

    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / f"{k}.prm" for k in range(len(trials))]
        for file, settings in zip(files, trials.values()):
            file.write_text("".join(f"set {key} = {value}\n" for key, value in settings.items()))
        words = f"--degrees 3 --fluxes leg --skip-machine --steps 2 --rounds {options.rounds}"
        words += f" --cells {options.cells} --precisions {options.precision}"
        command = [options.binary, *words.split(), "--spaces", options.space, "--files", *files]
        rows = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    times = [float(row.split()[-6]) for row in rows.splitlines()[1:]]
    for name, time in zip(trials, times):
        print(f"{name:26} {time:5.0f} ns {100 * (time / times[0] - 1):+5.0f}%")


if __name__ == "__main__":
    main()
