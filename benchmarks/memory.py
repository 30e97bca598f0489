#!/usr/bin/python3
"""The peak memory that gridded input and the elliptic solver add, and what --validate expects."""

import argparse
import re
import subprocess
from typing import Mapping

from runs import parse_options, run

ETOPO5 = {"Topography/File": "/usr/share/ferret-vis/data/etopo5.cdf"}
SOLVER = {"Output/Fields": "bottom, streamfunction"}
ROWS = [
    ("`etopo5.cdf`", ETOPO5, [(3, 4), (3, 16), (3, 64), (3, 192)]),
    ("`streamfunction`", SOLVER, [(1, 128), (2, 96), (3, 64), (5, 48)]),
]


def megabytes(options: argparse.Namespace, settings: Mapping[str, object]) -> tuple[float, float]:
    """Measured and expected."""
    words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    said = subprocess.check_output([options.binary, "/dev/null", "--validate", *words], text=True)
    number, unit = re.findall(r"Expected memory: (\S+) (\w+)", said)[0]
    peak = run(options, "memory", settings, ranks=1)["peak_memory_bytes"]
    return peak / 1e6, float(number) * {"MB": 1, "GB": 1000}[unit]


def main() -> None:
    options = parse_options(__doc__)
    print("| With | Mesh | Peak without, MB | Peak with it | Added | Expected with it |")
    print("|---" * 6 + "|")
    for label, more, meshes in ROWS:
        for degree, size in meshes:
            settings = {
                "Case/Name": "expression",
                "Case/Expression/Surface": 1e4,
                "Case/Expression/Eastward wind": "10 * cos(lat)",
                "Case/Expression/Bottom": "1000 * x",
                "Discretization/Degree": degree,
                "Mesh/Cells per edge": size,
                "Time/End time": "1 s",
                "Output/Formats": "vtu",
                "Output/Fields": "surface, bottom",
            }
            without = megabytes(options, settings)[0]
            peak, expected = megabytes(options, {**settings, **more})
            figures = (f"{figure:.0f}" for figure in (without, peak, peak - without, expected))
            print(f"| {label} | P{degree}, N = {size} | " + " | ".join(figures) + " |", flush=True)


if __name__ == "__main__":
    main()
