#!/usr/bin/python3
"""Derives the integrator `rk4_long`, or prints its Courant limits. It needs SciPy.

Its stability region is fitted to degree 5 in Q, with LEG and with Godunov's flux. LEG damps jumps
4 / pi times as much, which gives its spectrum a long, thin tail that the region follows.
"""

import argparse
import itertools
from typing import Any, Callable

import numpy as np
from scipy.optimize import minimize

from dg_spectrum import CHARTS, Scheme, eigenvalues
from fit_integrator import DEGREES, RK4, conditions, error_terms, limit, method_in_use, outline
from fit_integrator import polynomial_of, tableau, wave_spectrum, wind_spectrum

# So long a step needs a fifth coefficient near the exact 1 / 120. Left free it is 0.985 of that,
# which gains 8% in the step, but then the phase error of gravity waves outweighs that of the mesh.
# With 0.998 that error does not show over the mountain, at any step that is stable.
FIRST_COEFFICIENTS = np.append(RK4, 0.998 / 120)


def growth(x: Any, z: Any) -> Any:
    """|R|^2 - 1, stage by stage. Its arithmetic is real, so that a complex step can go through."""
    weights, subdiagonal = np.split(x, [(len(x) + 1) // 2])
    total = stage = np.array([1 + 0 * z[0], 0 * z[0]])
    for weight, entry in zip(weights, [*subdiagonal, 0]):
        rate = np.array([z[0] * stage[0] - z[1] * stage[1], z[0] * stage[1] + z[1] * stage[0]])
        total, stage = total + weight * rate, total + entry * rate
    return (total**2).sum(0) - 1


def slopes_of(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda y: np.array([function(y + 1e-30j * e).imag * 1e30 for e in np.eye(len(y))]).T


def print_fit() -> None:
    """Most random starts fail at this length, so the search starts from the method in use."""
    leg, godunov = (wave_spectrum("Q", [flux], 5) for flux in ("leg_pair", "godunov"))
    shape = outline(np.hstack([0.96 * leg, godunov]))
    shape = shape[(np.abs(shape) > 0.5) & (shape.imag >= 0)]
    z, scale = np.array([shape.real, shape.imag]), np.minimum(np.abs(shape) / 6, 1) ** 6

    # The last unknown is the Courant number.
    def cost(y: Any) -> Any:
        return -y[-1] + 2e4 * (error_terms(y[:-1]) ** 2).sum()

    def order(y: Any) -> Any:
        return conditions(y[:-1], FIRST_COEFFICIENTS)

    def margins(y: Any) -> Any:
        times = tableau(y[:-1])[0].sum(1)
        return np.hstack([-growth(y[:-1], y[-1] * z) / scale - 1e-4, times[1:], 1 - times])

    x = method_in_use("LongRk4")
    found = minimize(
        cost,
        np.append(x, limit(polynomial_of(x), shape)),
        jac=slopes_of(cost),
        method="SLSQP",
        constraints=[
            dict(type="eq", fun=order, jac=slopes_of(order)),
            dict(type="ineq", fun=margins, jac=slopes_of(margins)),
        ],
        options=dict(maxiter=1500, ftol=1e-12),
    ).x
    for _ in range(3):  # the order conditions must hold to rounding
        found -= np.linalg.lstsq(slopes_of(order)(found), order(found), rcond=None)[0]
    x = found[:-1]
    print(f"Courant number: {limit(polynomial_of(x), shape):.3f}")
    print(f"error constant: {np.linalg.norm(error_terms(x)):.2e}")
    print("weights:", x[: (len(x) + 1) // 2].tolist())
    print("subdiagonal:", x[(len(x) + 1) // 2 :].tolist())


def limit_with_wind(polynomial: Any, scheme: Scheme, wind_weight: float) -> float:
    """Under the safe rule. Wind turns the tail off the real axis, where the region is thin."""
    spectra = []
    for chart, froude, angle in itertools.product(CHARTS, (0.1, 0.3), np.radians([0, 45, 120])):
        normals, wind = np.linalg.inv(chart), froude * np.array([np.cos(angle), np.sin(angle)])
        rate = np.linalg.norm(normals, axis=1).sum() + wind_weight * np.abs(normals @ wind).sum()
        spectra.append(eigenvalues(scheme, chart, wind, 4) / rate)
    return limit(polynomial, outline(np.hstack(spectra)))


def print_limits() -> None:
    polynomial = polynomial_of(method_in_use("LongRk4"))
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
