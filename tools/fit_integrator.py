#!/usr/bin/python3
"""Derives the integrator `rk4_fitted`, and the tables of Courant limits. It needs SciPy.

First the stability polynomial is fitted to the operator's spectra, by linear programming. Then a
low-storage method of order 4 with that polynomial and a small error is sought. The nodal space
has no part in the fit: its limits are for the coefficients in source/time/integrators.cc.
"""

import argparse
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.optimize import least_squares, linprog
from scipy.spatial import ConvexHull

from dg_spectrum import CHARTS, Scheme, eigenvalues

RK4 = np.array([1 / math.factorial(k) for k in range(5)])
DEGREES = range(1, 6)

# The rows of the table, each with the fluxes that it must hold for.
ROWS = {
    "P, LEG with all states": ("P", ["leg"]),
    "P, LEG with pairs": ("P", ["leg_pair"]),
    "P, Riemann solvers": ("P", ["godunov", "rusanov"]),
    "Q, LEG with pairs": ("Q", ["leg_pair"]),
    "Q, Riemann solvers": ("Q", ["godunov", "rusanov"]),
}
NODAL_ROWS = {"LEG with pairs": "leg_pair", "Godunov": "godunov", "Rusanov": "rusanov"}


def outline(points: Any) -> Any:
    """Points along the convex hull of eigenvalues in the second quadrant."""
    plane = np.column_stack([np.minimum(points.real, 0), points.imag])
    corners = plane[ConvexHull(plane).vertices] @ [1, 1j]
    sides = zip(corners, np.roll(corners, 1))
    spacing = np.abs(corners).max() / 100
    return np.hstack([np.linspace(a, b, int(abs(b - a) / spacing) + 2)[1:] for a, b in sides])


def wave_spectrum(space: str, fluxes: list[str], degree: int) -> Any:
    """In still water, times the step of Courant number 1."""
    spectra = [
        eigenvalues(Scheme(space, degree, flux), chart, np.zeros(2), 12)
        / np.linalg.norm(np.linalg.inv(chart), axis=1).sum()
        for flux in fluxes
        for chart in CHARTS
    ]
    return outline(np.hstack(spectra))


def wind_spectrum(space: str, degree: int) -> Any:
    """The same where waves are negligible. Flow along the mesh is the worst."""
    return outline(
        eigenvalues(Scheme(space, degree, "godunov"), CHARTS[0], np.array([1e6, 0]), 24) / 1e6
    )


def largest(holds: Any, high: float) -> float:
    low = 0.0
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def limit(polynomial: Any, spectrum: Any, growth: float = 1e-8) -> float:
    return largest(
        lambda step: np.abs(polyval(step * spectrum, polynomial)).max() < 1 + growth,
        3 * len(polynomial) / np.abs(spectrum).max(),
    )


def stable_polynomial(z: Any, stages: int) -> Any:
    """One of order 4 that is stable at the points z, or None. Cutting planes bound its modulus."""
    size, powers = np.abs(z).max(), np.arange(5, stages + 1)
    fixed, free = polyval(z, RK4), (z[:, None] / size) ** powers
    at = np.tile(np.arange(len(z)), 4)
    turn = np.repeat(1j ** np.arange(4), len(z))
    for _ in range(40):
        # The margin shrinks towards the origin, where the modulus must tend to 1.
        rows = np.column_stack([(turn[:, None] * free[at]).real, np.abs(z[at] / size) ** 6])
        cost = np.append(0 * powers, -1)
        best = linprog(cost, rows, 1 - (turn * fixed[at]).real + 1e-9, bounds=(None, None))
        if not best.success or best.x[-1] < 0:
            return None
        value = fixed + free @ best.x[:-1]
        outside = np.flatnonzero(np.abs(value) > 1 + 5e-9)
        if outside.size == 0:
            return np.append(RK4, best.x[:-1] / size**powers)
        at, turn = np.append(at, outside), np.append(turn, np.abs(value[outside]) / value[outside])
    return None


def tableau(x: Any) -> tuple[Any, Any]:
    """Below its subdiagonal, each column of van der Houwen's matrix repeats the weight."""
    weights, subdiagonal = np.split(x, [(len(x) + 1) // 2])
    return np.tril(np.tile(weights, (len(weights), 1)), -2) + np.diag(subdiagonal, -1), weights


def conditions(x: Any, polynomial: Any) -> Any:
    a, b = tableau(x)
    c = a.sum(1)
    linear = [b @ np.linalg.matrix_power(a, k).sum(1) / p for k, p in enumerate(polynomial[1:])]
    return (
        np.array([*linear, 3 * b @ c**2, 4 * b @ c**3, 8 * (b * c) @ a @ c, 12 * b @ a @ c**2]) - 1
    )


def error_terms(x: Any) -> Any:
    """The coefficients of the nine trees of order 5."""
    a, b = tableau(x)
    c = a.sum(1)
    ac, acc = a @ c, a @ c**2
    trees = np.array(
        [
            c**4,
            c * c * ac,
            ac**2,
            c * acc,
            c * (a @ ac),
            a @ c**3,
            a @ (c * ac),
            a @ acc,
            a @ a @ ac,
        ]
    )
    return (trees @ b - 1 / np.array([5, 10, 20, 15, 30, 20, 40, 60, 120])) / [
        24,
        2,
        2,
        2,
        1,
        6,
        1,
        2,
        1,
    ]


def low_storage_method(polynomial: Any, tries: int) -> Any:
    """The one with the least error among those whose stages lie within the step."""
    random, stages, found = np.random.default_rng(2016), len(polynomial) - 1, []
    for _ in range(tries):
        x = random.uniform(0, 2 / stages, 2 * stages - 1)
        for weight in (1, 1e-2, 0):
            x = least_squares(
                lambda y: np.hstack(
                    [conditions(y, polynomial), weight * error_terms(y), weight * y / 300]
                ),
                x,
                method="lm",
                xtol=1e-15,
                ftol=1e-15 if weight == 0 else 1e-6,
                max_nfev=1500,
            ).x
        times = tableau(x)[0].sum(1)
        if np.abs(conditions(x, polynomial)).max() < 1e-14 and 0 <= times.min() < times.max() <= 1:
            found.append(x)
    return min(found, key=lambda x: float(np.linalg.norm(error_terms(x))))


def polynomial_of(x: Any) -> Any:
    """The stability polynomial of a low-storage method."""
    a, b = tableau(x)
    coefficients, powers = [1], np.ones(len(b))
    for _ in b:
        coefficients.append(b @ powers)
        powers = a @ powers
    return np.array(coefficients)


def method_in_use(name: str) -> Any:
    """The weights and the subdiagonal of a class in the program's source."""
    text = (Path(__file__).resolve().parents[1] / "source/time/integrators.cc").read_text()
    lists = re.findall(r"\{([-\d.,e\s]+)\}", text.partition(f"{name}()")[2])[:2]
    return np.array([float(word) for word in ",".join(lists).split(",")])


def print_nodal_limits(degrees: range) -> None:
    # Heun's method amplifies undamped waves at any step, so its limit depends on what is allowed.
    methods = {
        "rk4": (RK4, 1e-8),
        "rk4_fitted": (polynomial_of(method_in_use("FittedRk4")), 1e-8),
        "ssp_rk3": (RK4[:4], 1e-8),
        "ssp_rk2": (RK4[:3], 1e-8),
        "ssp_rk2, growth 1e-3": (RK4[:3], 1e-3),
    }
    print(f"Courant limits of the nodal space for degrees 1 to {degrees[-1]}:")
    for name in [*NODAL_ROWS, "wind"]:
        row = [
            (
                wind_spectrum("nodal", k)
                if name == "wind"
                else wave_spectrum("nodal", [NODAL_ROWS[name]], k)
            )
            for k in degrees
        ]
        print(f"  {name}")
        for method, (polynomial, growth) in methods.items():
            limits = ", ".join(f"{limit(polynomial, z, growth):.4f}" for z in row)
            print(f"    {method:22}", limits, flush=True)


def print_nodal_growth(degrees: range) -> None:
    """The worst of the three charts and of four directions of the wind."""
    print(f"Growth rates of nodal LEG, in wave speeds per cell, for degrees 1 to {degrees[-1]}:")
    winds = [np.array([np.cos(angle), np.sin(angle)]) for angle in np.radians([0, 30, 75, 120])]
    for froude in (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5):
        rates = [
            max(
                eigenvalues(Scheme("nodal", k, "leg_pair"), chart, froude * wind).real.max()
                for chart in CHARTS
                for wind in (winds if froude else winds[:1])
            )
            for k in degrees
        ]
        print(f"  Froude number {froude:<10}", ", ".join(f"{r:.1e}" for r in rates), flush=True)


def print_fit(options: argparse.Namespace) -> None:
    spectra = {name: [wave_spectrum(*row, k) for k in DEGREES] for name, row in ROWS.items()}
    spectra["wind"] = [wind_spectrum("P", k) for k in DEGREES]

    # Degrees 3 to 5 matter most. Each spectrum is scaled to reach as far to the left as the others.
    chosen = [z / -z.real.min() for name in ROWS for z in spectra[name][2:]]
    shape = outline(np.hstack(chosen))
    reach = largest(
        lambda r: stable_polynomial(r * shape, options.stages) is not None, 2 * options.stages
    )
    polynomial = stable_polynomial(reach * shape, options.stages)

    relative_step = reach / limit(RK4, np.array([-1.0]))
    print(f"relative step: {relative_step:.3f}")
    print("Courant limits for degrees 1 to 5, which hold for RK4 and, times that, for this method:")
    for name, row in spectra.items():
        limits = [min(limit(RK4, z), limit(polynomial, z) / relative_step) for z in row]
        print(f"  {name:24}", ", ".join(f"{value:.3f}" for value in limits))
    x = low_storage_method(polynomial, options.tries)
    print(f"error constant: {np.linalg.norm(error_terms(x)):.2e}")
    print("weights:", x[: options.stages].tolist())
    print("subdiagonal:", x[options.stages :].tolist())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--stages", type=int, default=12)
    add("--tries", type=int, default=10)
    add("--only", choices=["fit", "nodal-limits", "nodal-growth"], help="prints just this part")
    add("--nodal-degree", type=int, choices=range(1, 9), default=5, help="the highest")
    options = parser.parse_args()

    degrees = range(1, options.nodal_degree + 1)
    if options.only in (None, "fit"):
        print_fit(options)
    if options.only in (None, "nodal-limits"):
        print_nodal_limits(degrees)
    if options.only in (None, "nodal-growth"):
        print_nodal_growth(degrees)


if __name__ == "__main__":
    main()
