#!/usr/bin/python3
"""Compares the USGS's finite-fault files of each earthquake, and times a thousand subfaults.

Usage: faults.py [FOLDER]. Each folder below FOLDER may hold one earthquake's .fsp, .param and
.disp, as tests/data/products/ of the repository usgs/finite-fault-product does.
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


def uplift(options: argparse.Namespace, file: Path, places: Any, point: str = "auto") -> Any:
    """The first surface there. The nodes are 2.4 km apart, and 80 m at the first ten places."""
    lon, lat = places.T
    boxes = [f"7, 7, {lon.min()}, {lon.max()}, {lat.min()}, {lat.max()}"]
    boxes += [f"12, 12, {x - 1e-3}, {x + 1e-3}, {y - 1e-3}, {y + 1e-3}" for x, y in places[:10]]
    settings = {
        "Case/Earthquake/File": file.absolute(),
        "Case/Earthquake/Point": point,
        "Adaptation/Boxes": "; ".join(boxes),
        "Output/Probes": "; ".join(f"{x:.4f}, {y:.4f}" for x, y in places),
    }
    run(options, "uplift", open_sea(options) | settings)
    table: Any = np.genfromtxt(options.directory / "uplift/probes.csv", delimiter=",", names=True)
    return table["surface"]


def compare(options: argparse.Namespace, fsp: Path) -> None:
    """At the points of the .disp, or else on a lattice over the fault."""
    disp, param = (next(fsp.parent.glob(name), None) for name in ("*.disp", "*.param"))
    lat, lon, depth = np.loadtxt(fsp, comments="%", usecols=(0, 1, 4), unpack=True)
    lines = (np.linspace(z.min() - 0.2, z.max() + 0.2, 30) for z in (lon, lat))
    table = np.loadtxt(disp) if disp else np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)

    # The uplift is sharpest next to shallow subfaults, so the places there come first.
    east, north = (table[:, :1] - lon + 180) % 360 - 180, table[:, 1:2] - lat
    table = table[(east**2 + north**2 + (depth / 111) ** 2).min(axis=1).argsort()]
    found = {".fsp": uplift(options, fsp, table[:, :2])}
    if disp:
        found[".disp"] = table[:, -1]
    if param:
        found[".param"] = uplift(options, param, table[:, :2])
        found["its rows"] = uplift(options, param, table[:, :2], "centre")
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
