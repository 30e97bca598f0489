#!/usr/bin/python3
"""Error against cost for the jet's vorticity on day 6, with and without refinement.

The reference is the uniform mesh of N = 64. Run it on an idle machine.
"""

import argparse
from typing import Any

import numpy as np
import xarray as xr

from runs import parse_options, run

MESHES = {
    "uniform N = 64": (64, 0),
    "N = 16, two levels": (16, 2),
    "uniform N = 32": (32, 0),
    "uniform N = 16": (16, 0),
}


def solve(options: argparse.Namespace, n: int, levels: int) -> tuple[Any, Any]:
    name = f"jet_n{n}_levels{levels}"
    summary = run(
        options,
        name,
        {
            "Mesh/Cells per edge": n,
            "Adaptation/Levels": levels,
            "Time/Local steps": "off",  # or the evaluations would not count the cells
            "Output/Formats": "latlon, ugrid",
            "Output/Fields": "vorticity",
            "Output/Grid spacing": 0.5,
            "Output/Interval": "2 d",
        },
        "galewsky_adaptive.prm",
    )
    return summary, xr.load_dataset(options.directory / name / "latlon.nc")["vorticity"][-1]


def norm(field: Any) -> float:
    return float(np.sqrt((field**2).weighted(np.cos(np.radians(field["lat"]))).mean()))


def main() -> None:
    options = parse_options(__doc__, ranks=2)
    print(
        "| Mesh | Mean cells | l2 distance | Seconds | Share of N = 64's time | Adapting |\n"
        "|---|---|---|---|---|---|"
    )
    reference = None
    for label, (n, levels) in MESHES.items():
        summary, vorticity = solve(options, n, levels)
        seconds = sum(summary["seconds"].values())
        reference = reference or (vorticity, seconds)
        print(
            f"| {label} | {summary['cell_evaluations'] / summary['evaluations']:.0f} "
            f"| {norm(vorticity - reference[0]) / norm(reference[0]):.2e} | {seconds:.1f} "
            f"| {seconds / reference[1]:.3f} | {summary['seconds']['adaptation'] / seconds:.1%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
