#!/usr/bin/python3
"""Repeats the nine rows of the paper's error tables: Williamson 2 on day 3, as published."""

import sys

from runs import parse_options, run

STEPPING = {1: ("ssp_rk2", 0.25), 2: ("ssp_rk3", 0.15), 3: ("rk4", 0.1)}
TOLERANCES = {"l1": 0.02, "l2": 0.02, "linf": 0.05}

# Tables 1 to 3 of Kuang, Wu and Tang, by degree and N.
PAPER = {
    (1, 16): (1.23e-3, 1.56e-3, 1.07e-2),
    (1, 32): (2.67e-4, 3.54e-4, 3.05e-3),
    (1, 64): (6.09e-5, 8.42e-5, 1.07e-3),
    (2, 16): (2.83e-5, 4.28e-5, 4.11e-4),
    (2, 32): (3.47e-6, 5.32e-6, 5.64e-5),
    (2, 64): (4.31e-7, 6.65e-7, 8.24e-6),
    (3, 16): (9.82e-7, 1.61e-6, 4.68e-5),
    (3, 32): (6.04e-8, 9.99e-8, 3.83e-6),
    (3, 64): (3.82e-9, 6.55e-9, 7.07e-7),
}


def main() -> int:
    options = parse_options(__doc__)
    print("| K | N | l1 | l2 | l∞ | Mass drift |\n|---|---|---|---|---|---|")
    misses = 0
    for (degree, n), expected in PAPER.items():
        integrator, courant = STEPPING[degree]
        summary = run(
            options,
            f"table_p{degree}_n{n}",
            {
                "Discretization/Degree": degree,
                "Mesh/Cells per edge": n,
                "Discretization/Form": "published",
                "Discretization/Shear damping": 0,
                "Time/Integrator": integrator,
                "Time/Courant number": courant,
            },
        )
        cells = []
        for (norm, tolerance), value in zip(TOLERANCES.items(), expected):
            error = summary["errors"]["depth"][norm]
            misses += abs(error / value - 1) > tolerance
            cells.append(f"{error:.4e} ({error / value - 1:+.1%})")
        print(
            f"| {degree} | {n} | {' | '.join(cells)} | {summary['drift']['mass']:.0e} |", flush=True
        )
    print(
        f"{misses} of {3 * len(PAPER)} figures are outside 2% (l1, l2) or 5% (l∞) of the paper's."
    )
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
