#!/usr/bin/python3
"""Measures local steps. Run `gain` and `auto` on an idle machine.

gain:    their time beside global steps, and how much of the ideal gain that is.
auto:    the time of auto beside off, where little or nothing is to be gained.
order:   the order in time across classes, on a corner of the cube.
jet:     the adaptive jet for 30 days, in each space.
ranks:   a model of the efficiency on many ranks, from the classes of callao.prm.
"""

import argparse
import math
from typing import Any, Mapping

import numpy as np

import runs

Settings = Mapping[str, object]
LOCAL = "Time/Local steps"
SPACES = ["P", "Q", "nodal", "gauss"]

BOX: Settings = {
    "Case/Name": "williamson5",
    "Mesh/Cells per edge": 32,
    "Adaptation/Indicator": "none",
    "Adaptation/Boxes": "7, 7, 20, 20.3, 10, 10.3",
    "Time/End time": "1 h",
    "Output/Interval": 0,
}
DAM: Settings = {
    "Case/Name": "expression",
    "Case/Expression/Surface": "2*x + 3*y + 6*z > 6 ? 1000 : 0",
    "Case/Expression/Bottom": "100 * (1 + sin(7*x) * cos(5*y))",
    "Discretization/Degree": 2,
}


def race(options: argparse.Namespace, settings: Settings, file: str, other: str) -> list[Any]:
    """The summaries of off and of another choice, with the best "time" of stepping and adapting."""
    best: list[Any] = [None, None]
    for _ in range(options.rounds):
        for k, choice in enumerate(["off", other]):
            summary = runs.run(options, choice, {**settings, LOCAL: choice}, file)
            summary["time"] = summary["seconds"]["stepping"] + summary["seconds"]["adaptation"]
            best[k] = min(summary, best[k] or summary, key=lambda one: float(one["time"]))
    return best


def gain(options: argparse.Namespace) -> None:
    problems: dict[str, tuple[Settings, str]] = {
        "N = 32, a box of seven levels": (BOX, ""),
        "callao.prm": ({}, "callao.prm"),
        "the adaptive jet, two days": ({"Time/End time": "2 d"}, "galewsky_adaptive.prm"),
        "chile2010.prm, the whole day": ({}, "chile2010.prm"),
    }
    print("| Run | Gain in time | In evaluations | Ideal | Share of it |\n|---|---|---|---|---|")
    for name, (settings, file) in problems.items():
        off, on = race(options, settings, file, "on")
        ideal = off["cell_evaluations"] / on["local_steps"]["ideal_cell_evaluations"]
        won, saved = off["time"] / on["time"], off["cell_evaluations"] / on["cell_evaluations"]
        print(f"| {name} | {won:.2f} | {saved:.2f} | {ideal:.2f} | {won / ideal:.0%} |", flush=True)


def auto(options: argparse.Namespace) -> None:
    small = {**BOX, "Mesh/Cells per edge": 12, "Time/End time": "1 d"}
    problems: dict[str, tuple[Settings, str]] = {
        "galewsky_fast.prm": ({}, "galewsky_fast.prm"),
        "the adaptive jet, one day": ({"Time/End time": "1 d"}, "galewsky_adaptive.prm"),
        "chile2010.prm, eight hours": ({"Time/End time": "8 h"}, "chile2010.prm"),
        "a dam break, N = 32": ({**DAM, "Mesh/Cells per edge": 32, "Time/End time": "1 d"}, ""),
        "N = 12, a box of two levels": ({**small, "Adaptation/Boxes": "2, 2, 0, 9, 0, 9"}, ""),
        "N = 12, a box of three levels": ({**small, "Adaptation/Boxes": "3, 3, 0, 2, 0, 2"}, ""),
    }
    print("| Run | Time of auto over off | Evaluations |\n|---|---|---|")
    for name, (settings, file) in problems.items():
        off, own = race(options, settings, file, "auto")
        work = own["cell_evaluations"] / off["cell_evaluations"]
        print(f"| {name} | {own['time'] / off['time']:.2f} | {work:.2f} |", flush=True)


def order(options: argparse.Namespace) -> None:
    """From the l2 distances to a run with short global steps, as the Courant number is halved."""
    settings: dict[str, object] = {
        "Case/Name": "lauter",
        "Mesh/Cells per edge": 8,
        "Discretization/Filter": "off",
        "Adaptation/Indicator": "none",
        "Adaptation/Boxes": "5, 5, 38, 42, 29, 33; 2, 2, 20, 65, 10, 55",
        "Time/Step rule": "safe",
        "Time/End time": "2 h",
        "Output/Interval": 0,
        "Output/Windows": "corner, 20, 70, 10, 60, 0.25",
        "Output/Fields": "surface",
    }
    schemes: list[tuple[str, str, str, float]] = [
        *((space, "off", "rk4_fitted", 0.4) for space in SPACES),
        ("gauss", "off", "rk4_long", 0.8),
        ("P", "off", "rk4", 0.12),
        ("nodal", "on", "ssp_rk3", 0.1),
        ("nodal", "on", "ssp_rk3_long", 0.2),
    ]
    for space, limiter, integrator, courant in schemes:
        settings |= {"Discretization/Space": space, "Discretization/Limiter": limiter}
        settings["Time/Integrator"] = integrator
        surfaces, summaries = [], []
        for choice, parts in [("off", 8), ("on", 1), ("on", 2), ("on", 4), ("on", 8)]:
            settings |= {LOCAL: choice, "Time/Courant number": courant / parts}
            summaries.append(runs.run(options, "order", settings))
            surfaces.append(last_map(options, "order", "corner", "surface"))
        errors = [np.sqrt(np.mean((one - surfaces[0]) ** 2)) for one in surfaces[1:]]
        steps = [one["steps"] for one in summaries[1:]]
        counts = [len(one["local_steps"]["classes"]) for one in summaries[1:]]
        orders = -np.diff(np.log(errors)) / np.diff(np.log(steps))
        print(f"{space}, limiter {limiter}, {integrator}, {counts} classes:", end=" ")
        print(f"{errors[0]:.0e} m to {errors[-1]:.0e} m,", orders.round(2))


def last_map(options: argparse.Namespace, run: str, name: str, field: str) -> Any:
    import xarray as xr  # It is slow to load, and the timed parts do without it.

    return xr.load_dataset(options.directory / run / f"{name}.nc")[field][-1].values


def jet(options: argparse.Namespace) -> None:
    """The box in the jet's way keeps several classes, even when turbulence has refined all else."""
    settings: dict[str, object] = {"Mesh/Cells per edge": 6, "Time/End time": "30 d", LOCAL: "on"}
    settings["Adaptation/Boxes"] = "4, 4, 44, 46, 34, 36"
    for space in SPACES:
        settings["Discretization/Space"] = space
        summary = runs.run(options, "jet", settings, "galewsky_adaptive.prm")
        drift, wind = summary["drift"], np.abs(summary["range"]["eastward_wind"]).max()
        print(
            f"{space}: {len(summary['local_steps']['classes'])} classes, mass {drift['mass']:.0e}, "
            f"energy {drift['energy']:.1e}, eastward wind up to {wind:.0f} m/s",
            flush=True,
        )


def seconds_for(classes: Any, ranks: int, scale: int) -> float:
    """Of a simulated second, with `scale` times the cells. performance.md has the model."""
    total = 0.0
    for one in classes:
        cells = scale * one["cells"] + math.sqrt(scale) * one["copies"]
        used = min(max(cells // 32, 1), ranks)
        own, side, partners = cells / used, math.sqrt(cells / used), min(used - 1, 8)
        stage = 0.18 * (own + 24) + (used > 1) * (0.18 * 0.6 + 256 / 2000) * side + partners
        step = 4 * stage + 3 * partners + 2 * 2 * math.log2(ranks)
        total += 1e-6 * step / one["step"] * math.sqrt(scale)
    return total


def ranks(options: argparse.Namespace) -> None:
    classes = runs.run(options, "callao", {}, "callao.prm")["local_steps"]["classes"]
    print("| Cells | 2 | 16 | 64 | 1024 |\n|---|---|---|---|---|")
    for scale in (1, 16, 256):
        alone = seconds_for(classes, 1, scale)
        shares = [alone / count / seconds_for(classes, count, scale) for count in (2, 16, 64, 1024)]
        cells = scale * sum(one["cells"] for one in classes)
        print(f"| {cells} | " + " | ".join(f"{share:.1%}" for share in shares) + " |")


def main() -> None:
    parts = {part.__name__: part for part in (gain, auto, order, jet, ranks)}
    parser = runs.option_parser(__doc__)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("part", choices=parts)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
