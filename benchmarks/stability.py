#!/usr/bin/python3
"""Runs every case at its full length with automatic steps: for each degree, space and flux on a
small mesh, and for each degree and space with refinement.

A run counts as stable if it ends, and its energy grows by less than 1e-3.
One that is not is repeated with short steps, to tell the step's faults from the mesh's.
"""

import itertools
import subprocess
import sys
from typing import Any

from runs import parse_options, run

CASES = "williamson2 lauter williamson5 deformation williamson6 cross_polar galewsky lake_at_rest"
FLUXES = ["leg", "leg_isotropic", "godunov", "rusanov", "hllc"]


def main() -> int:
    options = parse_options(__doc__)

    def is_stable(settings: dict[str, Any]) -> bool:
        try:
            return bool(run(options, "stability", settings)["drift"]["energy"] < 1e-3)
        except subprocess.CalledProcessError:
            return False

    count = faults = 0
    for case, degree, space in itertools.product(CASES.split(), range(1, 6), "PQ"):
        meshes = [(flux, 6, 0) for flux in FLUXES] + [("leg", 3, 1), ("hllc", 3, 1)]
        for flux, n, levels in meshes:
            settings = {
                "Case/Name": case,
                "Discretization/Degree": degree,
                "Discretization/Space": space,
                "Discretization/Flux": flux,
                "Mesh/Cells per edge": n,
                "Adaptation/Levels": levels,
                "Output/Interval": 0,
            }
            count += 1
            if not is_stable(settings):
                short = {
                    **settings,
                    "Time/Integrator": "rk4",
                    "Time/Courant number": 0.5 / (degree + 1) ** 2,
                }
                by_step = is_stable(short)
                faults += by_step
                print(
                    f"{case}, {space}{degree}, {flux}, N = {n}, {levels} levels: unstable"
                    + (" with automatic steps" if by_step else " with short steps too"),
                    flush=True,
                )
    print(f"The automatic step fails in {faults} of {count} runs.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
