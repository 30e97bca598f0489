#!/usr/bin/python3
"""Compares the USGS's finite-fault files of each earthquake, and times a thousand subfaults.

Usage: faults.py [FOLDER]. Each folder below FOLDER may hold one earthquake's .fsp, .param and .disp,
as tests/data/products/ of the repository usgs/finite-fault-product does.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from runs import last_command, option_parser, run


def open_sea(options: argparse.Namespace) -> dict[str, Any]:
    """The settings that set up an earthquake under a flat sea, and take no step."""
    floor = options.directory / "floor.asc"
    header = "ncols 8\nnrows 4\nxllcorner 0\nyllcorner -90\ncellsize 45\n"
    floor.write_text(header + "-4000 " * 32)
    return {
        "Case/Name": "earthquake",
        "Topography/File": floor.absolute(),
        "Mesh/Cells per edge": 8,
        "Discretization/Degree": 3,
        "Time/End time": "0 s",
        "Adaptation/Indicator": "none",
    }


def uplift(options: argparse.Namespace, file: Path, lon: Any, lat: Any, point: str = "auto") -> Any:
    """The first surface at these points, on nodes that are 2.4 km apart."""
    settings = {
        "Case/Earthquake/File": file.absolute(),
        "Case/Earthquake/Point": point,
        "Adaptation/Boxes": f"7, 7, {lon.min()}, {lon.max()}, {lat.min()}, {lat.max()}",
        "Output/Probes": "; ".join(f"{x:.4f}, {y:.4f}" for x, y in zip(lon, lat)),
    }
    run(options, "uplift", open_sea(options) | settings)
    table = np.genfromtxt(options.directory / "uplift/probes.csv", delimiter=",", names=True)
    return table["surface"]


def compare(options: argparse.Namespace, fsp: Path) -> None:
    """At the points of the .disp, or else on a lattice over the fault."""
    disp, param = (next(fsp.parent.glob(name), None) for name in ("*.disp", "*.param"))
    found = {}
    if disp:
        lon, lat, *_, found[".disp"] = np.loadtxt(disp, unpack=True)
    else:
        y, x = np.loadtxt(fsp, comments="%", usecols=(0, 1), unpack=True)
        lines = (np.linspace(z.min() - 0.2, z.max() + 0.2, 30) for z in (x, y))
        lon, lat = (plane.ravel() for plane in np.meshgrid(*lines))
    found[".fsp"] = uplift(options, fsp, lon, lat)
    if param:
        found[".param"] = uplift(options, param, lon, lat)
        found["its rows"] = uplift(options, param, lon, lat, "centre")
    print(fsp.relative_to(options.folder), f"reaches {np.abs(found['.fsp']).max():.3f} m")
    for one, other in [(".param", ".fsp"), (".fsp", ".disp"), ("its rows", ".disp")]:
        if one in found and other in found:
            gap = found[one] - found[other]
            share = np.linalg.norm(gap) / np.linalg.norm(found[other])
            print(f"  {one} against {other}: up to {np.abs(gap).max():.4f} m, {share:.2%} in L2")


def time_set_up(options: argparse.Namespace) -> None:
    """50 x 20 subfaults of 10 km break the surface. One rectangle of their size is the measure."""
    slips = np.random.default_rng(0).uniform(0, 20, (50, 20))
    rows = [
        f"{j * 10 * np.cos(0.25) / 111.2},{(i - 24.5) * 10 / 111.2},{j * 10 * np.sin(0.25)},"
        f"10,10,0,{np.degrees(0.25)},90,{slip}"
        for (i, j), slip in np.ndenumerate(slips)
    ]
    header = "lon,lat,depth (km),length (km),width (km),strike,dip,rake,slip (m)"
    for level in (5, 8, 10):
        box = {"Adaptation/Boxes": f"{level}, {level}, -0.5, 2.5, -2.5, 2.5"}
        for subfaults in (rows, [f"0,0,0,500,200,0,{np.degrees(0.25)},90,10"]):
            file = options.directory / "subfaults.csv"
            file.write_text("\n".join([header, *subfaults, ""]))
            source = {"Case/Earthquake/File": file.absolute()}
            cells = run(options, "set_up", open_sea(options) | box | source)["cells"]
            seconds = last_command.processor
            print(f"{len(subfaults):4} subfaults, {16 * cells} nodes: {seconds:.1f} s of processor")


def main() -> None:
    parser = option_parser(__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    options = parser.parse_args()
    options.directory.mkdir(parents=True, exist_ok=True)
    for fsp in sorted(options.folder.rglob("*.fsp")) if options.folder else []:
        compare(options, fsp)
    time_set_up(options)


if __name__ == "__main__":
    main()
