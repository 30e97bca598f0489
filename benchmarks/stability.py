#!/usr/bin/python3
"""Runs every case at its full length with automatic steps: for each degree, space and flux on a
small mesh, and for each degree and space with refinement.

A run counts as stable if it ends, and its energy grows by less than 1e-3, or 1e-2 if it is forced.
"""

import itertools
import subprocess
import sys

from runs import option_parser, run

CASES = ["williamson2", "lauter", "williamson5", "deformation", "williamson6", "cross_polar"]
CASES += ["galewsky", "lake_at_rest"]
SPACES = ["P", "Q", "nodal", "gauss"]
FLUXES = ["leg", "leg_isotropic", "godunov", "rusanov", "hllc"]


def main() -> int:
    parser = option_parser(__doc__)
    parser.add_argument("--spaces", nargs="+", choices=SPACES, default=SPACES)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--precision", choices=["double", "single"], default="double")
    options = parser.parse_args()
    count = faults = 0
    for case, degree, space in itertools.product(options.cases, range(1, 6), options.spaces):
        # On a mesh that cannot hold its spirals, the deformation flow blows up with any step.
        is_forced = case == "deformation"
        half = -(-18 // (degree + (space != "nodal"))) if is_forced else 3
        for flux, levels in [(flux, 0) for flux in FLUXES] + [("leg", 1), ("hllc", 1)]:
            settings = {
                "Case/Name": case,
                "Discretization/Degree": degree,
                "Discretization/Space": space,
                "Discretization/Flux": flux,
                "Discretization/Precision": options.precision,
                "Mesh/Cells per edge": half if levels else 2 * half,
                "Adaptation/Levels": levels,
                "Output/Interval": 0,
            }
            try:
                growth = run(options, "stability", settings)["drift"]["energy"]
            except subprocess.CalledProcessError:
                growth = float("inf")
            count += 1
            if not growth < (1e-2 if is_forced else 1e-3):
                faults += 1
                print(f"The energy grows by {growth:.1e} with {settings}", flush=True)
    print(f"{count - faults} of {count} runs are stable.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
