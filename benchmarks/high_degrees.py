#!/usr/bin/python3
"""The orders of convergence at degrees 6 to 8, for doc/evidence/accuracy.md.

It needs a build with -DRKDLEG_MAX_DEGREE=8.
"""

import argparse
import math
from typing import Mapping, Sequence

import numpy as np
from numpy.polynomial import legendre

from runs import parse_options, run

STEADY_SIZES, UNSTEADY_SIZES = (2, 4, 8, 16), (4, 8, 16)

# About half of what auto gives with rk4.
SHORT_COURANT_NUMBERS = {"P8": 0.02, "Q7": 0.015}


def projection_error(element: str, size: int) -> float:
    """The l2 error of (Lambda h)_h / Lambda_h for Williamson 2. It shares nothing with the solver,
    and takes 20 Gauss points a direction, so it checks the solver's quadrature and tables."""
    space, degree = element[0], int(element[1:])
    nodes, weights = legendre.leggauss(20)
    modes = np.arange(degree + 1)
    to_nodes = legendre.legvander(nodes, degree)
    to_modes = (to_nodes * np.outer(weights, modes + 0.5)).T
    is_kept = np.add.outer(modes, modes) <= (degree if space == "P" else 2 * degree)

    def project(values: np.ndarray) -> np.ndarray:
        return to_nodes @ (is_kept * (to_modes @ values @ to_modes.T)) @ to_nodes.T

    # The axes are the cell in x and in y, and then the node in x and in y.
    tangents = np.tan(np.pi / 2 * (np.add.outer(np.arange(size), (nodes + 1) / 2) / size - 0.5))
    x, y = tangents[:, None, :, None], tangents[None, :, None, :]
    rho = np.sqrt(1 + x**2 + y**2)
    area_element = (1 + x**2) * (1 + y**2) / rho**3
    areas = np.outer(weights, weights) * area_element

    radius, rotation_rate = 6371220, 7.292e-5
    speed = 2 * np.pi * radius / (12 * 86400)
    axis = np.array([-1, 0, 1]) / np.sqrt(2)
    error = norm = 0.0
    for panel in range(3):  # opposite panels have the same depth
        centre, first, second = np.roll(axis, panel)
        sine = (centre + first * x + second * y) / rho
        geopotential = 2.94e4 - (radius * rotation_rate + speed / 2) * speed * sine**2
        projected = project(area_element * geopotential) / project(area_element)
        error += np.sum(areas * (projected - geopotential) ** 2)
        norm += np.sum(areas * geopotential**2)
    return math.sqrt(error / norm)


def print_header(title: str, sizes: Sequence[int]) -> None:
    print(f"\n| {title} | " + " | ".join(f"N = {size}" for size in sizes) + " |")
    print("|---" * (len(sizes) + 1) + "|")


def print_row(label: str, errors: Sequence[float]) -> None:
    """Each mesh has twice the N of the one before."""
    finer = [f"{new:.2e} ({math.log2(old / new):.2f})" for old, new in zip(errors, errors[1:])]
    print(f"| {label} | {errors[0]:.2e} | " + " | ".join(finer) + " |", flush=True)


def depth_errors(
    options: argparse.Namespace,
    case: str,
    element: str,
    sizes: Sequence[int],
    changes: Mapping[str, object],
) -> list[float]:
    settings = {
        "Case/Name": case,
        "Discretization/Space": element[0],
        "Discretization/Degree": element[1:],
        "Time/End time": "1 d",
        "Output/Interval": 0,
        **changes,
    }
    summaries = [
        run(options, "high_degrees", {**settings, "Mesh/Cells per edge": size}) for size in sizes
    ]
    return [summary["errors"]["depth"]["l2"] for summary in summaries]


def main() -> None:
    options = parse_options(__doc__)

    print_header("Williamson 2", STEADY_SIZES)
    for element in ["P6", "P7", "P8", "Q6", "Q7", "Q8"]:
        print_row(element, depth_errors(options, "williamson2", element, STEADY_SIZES, {}))
    initial = depth_errors(options, "williamson2", "P8", STEADY_SIZES, {"Time/End time": "0 s"})
    print_row("P8, at time 0", initial)
    print_row("P8, projected in NumPy", [projection_error("P8", size) for size in STEADY_SIZES])

    print_header("Läuter's flow", UNSTEADY_SIZES)
    for element, courant in SHORT_COURANT_NUMBERS.items():
        rk4 = {"Time/Integrator": "rk4"}
        short = {**rk4, "Time/Step rule": "safe", "Time/Courant number": courant}
        steps: dict[str, Mapping[str, object]] = {
            "`auto`": {},
            "`rk4`": rk4,
            f"`rk4`, C = {courant}": short,
        }
        for name, changes in steps.items():
            errors = depth_errors(options, "lauter", element, UNSTEADY_SIZES, changes)
            print_row(f"{element}, {name}", errors)


if __name__ == "__main__":
    main()
