#!/usr/bin/env python3
"""The spectral model's ranges of the surface, beside those that others have published.

The lowest surface of the Rossby-Haurwitz wave depends on the diffusion, so it has a run with some
and a run with none. A published value must lie between a case's runs, give or take 2 m.
"""

import sys

from entries import spectral
from trials import REFERENCES, outcome, runs

JAKOB = "Jakob-Chien, Hack and Williamson (1995)"
GALEWSKY = "Galewsky, Scott and Polvani (2004)"
TOLERANCE = 2  # m

CHECKS = [
    ("williamson5", REFERENCES["williamson5"][:1], (5033.2, 5952.9), JAKOB),
    ("williamson6", [spectral(127, 450), spectral(127, 450, 10)], (8087.0, 10540.8), JAKOB),
    ("galewsky_hour4", [spectral(213, 120)], (9052, 10182), GALEWSKY),
]


def main() -> int:
    options = runs.parse_options(__doc__)
    agrees = True
    for case, trials, published, source in CHECKS:
        print(f"{case}: {published[0]} to {published[1]} m in {source}")
        ranges = []
        for trial in trials:
            surface = outcome(case, trial, options)[0]
            ranges.append((surface.min(), surface.max()))
            print(f"  {surface.min():.1f} to {surface.max():.1f} m at {trial}")
        for theirs, ours in zip(published, zip(*ranges)):
            agrees &= min(ours) - TOLERANCE < theirs < max(ours) + TOLERANCE
    return 0 if agrees else 1


if __name__ == "__main__":
    sys.exit(main())
