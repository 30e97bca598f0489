#!/usr/bin/python3
"""Prints the coefficients in include/rkdleg/flux/quotients.h. Needs python3-mpmath.

Each fit interpolates T(x) = atanh(sqrt x) / sqrt x, which is atan(z) / z at x = -z^2, at Chebyshev
points. Its variable is the distance from the end of the range nearest the singularity at x = 1, so
that the rational fits have positive coefficients and lose no digits.
"""

import mpmath as mp

mp.mp.dps = 60


def quotient(x: mp.mpf) -> mp.mpf:
    return mp.hyp2f1(0.5, 1, 1.5, x)


def fit(name: str, low: float, high: float, top: int, bottom: int) -> None:
    """Numerator of degree `top` over a denominator of degree `bottom`, in y = high - x."""
    count = top + bottom + 1
    width = mp.mpf(high) - low
    nodes = [width * (1 - mp.cos(mp.pi * (k + 0.5) / count)) / 2 for k in range(count)]
    values = [quotient(high - y) for y in nodes]
    rows = [
        [y**i for i in range(top + 1)] + [-v * y**i for i in range(1, bottom + 1)]
        for y, v in zip(nodes, values)
    ]
    solution = [float(c) for c in mp.lu_solve(mp.matrix(rows), mp.matrix(values))]
    numerator, denominator = solution[: top + 1], [1.0] + solution[top + 1 :]
    error = max(
        abs(
            mp.polyval(numerator[::-1], y) / mp.polyval(denominator[::-1], y) / quotient(high - y)
            - 1
        )
        for y in mp.linspace(0, width, 500)
    )
    print(f"{name}: x from {low} to {high}, relative error {float(error):.1e}")
    print(f"  {numerator}\n  {denominator}")


if __name__ == "__main__":
    for precision, degree, small in (("double", 6, 7), ("single", 2, 2)):
        fit(f"{precision} atanh", 0, 0.67, degree, degree)
        fit(f"{precision} atan", -2.02, 0, degree, degree)
        fit(f"{precision} small atanh", 0, 0.073, small, 0)
        fit(f"{precision} small atan", -0.079, 0, small, 0)
