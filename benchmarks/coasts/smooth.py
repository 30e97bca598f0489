#!/usr/bin/python3
"""Shows what the nodal space and the limiter do to smooth flows: the order on Läuter's flow, the
error of a slow flow after 40 days, and whether the limiter changes the built-in cases at N = 12.
"""

import math
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import parse_options, run  # noqa: E402
from stability import CASES, FLUXES  # noqa: E402

DEGREES = range(1, 6)


def main() -> None:
    options = parse_options(__doc__)

    def nodal(case: str, degree: int, n: int, more: dict[str, object]) -> Any:
        settings = {"Case/Name": case, "Discretization/Degree": degree, "Mesh/Cells per edge": n}
        settings |= {"Discretization/Space": "nodal", "Output/Interval": 0}
        return run(options, "smooth", settings | more)

    print("Läuter's flow, day 5: the depth's l2 error at N = 8 and 16, and the order")
    for degree in DEGREES:
        for flux in ("leg", "hllc"):
            # The long steps of auto would show their own order, which is 4.
            scheme: dict[str, object] = {"Discretization/Flux": flux, "Time/Integrator": "rk4"}
            coarse, fine = (
                nodal("lauter", degree, n, scheme)["errors"]["depth"]["l2"] for n in (8, 16)
            )
            print(f"  K = {degree}, {flux}: {coarse:.2e} {fine:.2e} {math.log2(coarse / fine):.2f}")

    print(f"Williamson 2 at 3 m/s, N = 6, day 40: the depth's l2 error with {', '.join(FLUXES)}")
    slow: dict[str, object] = {"Case/Williamson 2/Speed": 3, "Time/End time": "40 d"}
    for degree in DEGREES:
        runs = (nodal("williamson2", degree, 6, slow | {"Discretization/Flux": f}) for f in FLUXES)
        print(f"  K = {degree}:", *(f"{each['errors']['depth']['l2']:.1e}" for each in runs))

    print("N = 12, full length: the largest change that the limiter makes to the depth's range")
    for degree in DEGREES:
        steps: dict[str, object] = {"Time/Integrator": "ssp_rk3", "Time/Step rule": "safe"}
        steps["Time/Courant number"] = 1.25 / (degree * (degree + 1))
        changes = []
        # Below degree 3, this mesh cannot hold the spirals of the deformation flow.
        for case in (case for case in CASES if case != "deformation" or degree >= 3):
            off, on = (
                nodal(case, degree, 12, steps | {"Discretization/Limiter": word})["range"]["depth"]
                for word in ("off", "on")
            )
            changes.append(f"{case} {max(abs(a - b) for a, b in zip(off, on)) / off[1]:.0e}")
        print(f"  K = {degree}:", ", ".join(changes), flush=True)


if __name__ == "__main__":
    main()
