#!/usr/bin/env python3
"""The spectral model's ranges of the surface, beside those that others have published."""

import sys

from trials import REFERENCES, Peer, outcome, runs

JAKOB = "Jakob-Chien, Hack and Williamson (1995)"
GALEWSKY = "Galewsky, Scott and Polvani (2004)"
TOLERANCE = 5  # m

CHECKS = [
    ("williamson5", REFERENCES["williamson5"][0], (5033.2, 5952.9), JAKOB),
    ("williamson6", Peer("spectral", 127, "etdrk4", 450), (8087.0, 10540.8), JAKOB),
    ("galewsky_hour4", Peer("spectral", 213, "etdrk4", 120), (9052, 10182), GALEWSKY),
]


def main() -> int:
    options = runs.parse_options(__doc__)
    gaps = []
    for case, trial, (low, high), source in CHECKS:
        surface = outcome(case, trial, options)[0]
        gaps += [abs(surface.min() - low), abs(surface.max() - high)]
        print(
            f"{case}, {trial}: {surface.min():.1f} to {surface.max():.1f} m. "
            f"{source} have {low} to {high} m."
        )
    return 0 if all(gap < TOLERANCE for gap in gaps) else 1


if __name__ == "__main__":
    sys.exit(main())
