#!/usr/bin/python3
"""Derives the integrator `rk4_long`, or prints its Courant limits. It needs SciPy.

Its stability region is fitted to degree 5 in Q, with LEG and with Godunov's flux. LEG damps jumps
4 / pi times as much, which gives its spectrum a long, thin tail that the region follows.
"""

import argparse
import itertools
from typing import Any, Callable

import numpy as np
from scipy.optimize import least_squares

from dg_spectrum import CHARTS, Scheme, eigenvalues
from fit_integrator import DEGREES, conditions, error_terms, largest, limit
from fit_integrator import outline, polynomial_in_use, polynomial_of, stable_polynomial, tableau
from fit_integrator import RK4, wave_spectrum, wind_spectrum

STAGES = 20


def minimise(residual: Callable[[Any], Any], x: Any, weight: float) -> Any:
    """With the error terms at that weight. The derivatives are by a complex step."""

    def whole(y: Any) -> Any:
        return np.hstack([residual(y), weight * error_terms(y), weight * y / 300])

    def slopes(y: Any) -> Any:
        return np.array([whole(y + 1e-30j * unit).imag * 1e30 for unit in np.eye(len(y))]).T

    return least_squares(whole, x, slopes, method="lm", ftol=1e-8, max_nfev=300).x


def low_storage_method(polynomial: Any, z: Any) -> Any:
    """So long a polynomial's coefficients only give a start. Its values at z then decide."""
    powers = z[:, None] ** np.arange(STAGES + 1)

    def by_coefficients(x: Any) -> Any:
        return np.hstack([conditions(x, RK4), polynomial_of(x) / polynomial - 1])

    def by_values(x: Any) -> Any:
        gap = polynomial_of(x) - polynomial
        return np.hstack([10 * conditions(x, RK4), powers.real @ gap, powers.imag @ gap])

    random = np.random.default_rng(1)
    while True:
        x = random.uniform(0.5 / STAGES, 1.5 / STAGES, 2 * STAGES - 1)
        for weight in (1, 1e-2, 1e-4, 1e-6):
            x = minimise(by_coefficients, x, weight)
        for weight in (1, 1e-1, 1e-3, 0):
            x = minimise(by_values, x, weight)
        times = tableau(x)[0].sum(1)
        if np.abs(conditions(x, RK4)).max() < 1e-14 and 0 <= times.min() < times.max() <= 1:
            if np.abs(by_values(x)).max() < 1e-5:
                return x


def print_fit() -> None:
    leg, godunov = (wave_spectrum("Q", [flux], 5) for flux in ("leg_pair", "godunov"))
    shape = outline(np.hstack([0.96 * leg, godunov]))
    reach = 0.998 * largest(lambda r: stable_polynomial(r * shape, STAGES) is not None, 1.1)
    z = reach * shape
    x = low_storage_method(stable_polynomial(z, STAGES), z[z.imag > 0.3][::4])
    print(f"error constant: {np.linalg.norm(error_terms(x)):.2e}")
    print("weights:", x[:STAGES].tolist())
    print("subdiagonal:", x[STAGES:].tolist())


def limit_with_wind(polynomial: Any, scheme: Scheme, wind_weight: float) -> float:
    """Under the safe rule. Wind turns the tail off the real axis, where the region is thin."""
    spectra = []
    for chart, froude, angle in itertools.product(CHARTS, (0.1, 0.3), np.radians([0, 45, 120])):
        normals, wind = np.linalg.inv(chart), froude * np.array([np.cos(angle), np.sin(angle)])
        rate = np.linalg.norm(normals, axis=1).sum() + wind_weight * np.abs(normals @ wind).sum()
        spectra.append(eigenvalues(scheme, chart, wind, 4) / rate)
    return limit(polynomial, outline(np.hstack(spectra)))


def print_limits() -> None:
    polynomial = polynomial_in_use("LongRk4")
    rows = {
        f"{space}, {flux}": (space, [flux, "leg"] if (space, flux) == ("P", "leg_pair") else [flux])
        for space in ("P", "Q", "nodal")
        for flux in ("leg_pair", "godunov", "rusanov")
    }
    wind = {
        space: [limit(polynomial, wind_spectrum(space, k)) for k in DEGREES]
        for space in ("P", "nodal")
    }
    print("Courant limits for degrees 1 to 5:")
    for space, row in wind.items():
        print(f"  {space + ', wind':24}", ", ".join(f"{value:.3f}" for value in row))
    for name, (space, fluxes) in rows.items():
        limits = []
        for k, of_wind in zip(DEGREES, wind["nodal" if space == "nodal" else "P"]):
            still = limit(polynomial, wave_spectrum(space, fluxes, k))
            weight = max(still / of_wind, 1)
            windy = [limit_with_wind(polynomial, Scheme(space, k, f), weight) for f in fluxes]
            limits.append(min(still, *windy))
        print(f"  {name:24}", ", ".join(f"{value:.3f}" for value in limits), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["fit", "limits"])
    (print_fit if parser.parse_args().part == "fit" else print_limits)()
