#!/usr/bin/python3
"""Runs two flows that are too fine for their meshes for 100 days, in Q and gauss.

One is the unstable jet. The other is turbulence on a Jupiter, from a random wind near degree 20.
It prints the share of the available energy that is left, or the day on which a run failed. The exit
status is 1 if any run fails or gains energy.
"""

import csv
import itertools
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import netCDF4
import numpy as np

from runs import option_parser, run

JUPITER: dict[str, object] = {
    "Case/Name": "file",
    "Case/File/Balance": "surface from wind",
    "Case/File/Mean surface": 20000,
    "Planet/Radius": 7.15e7,
    "Planet/Gravity": 23,
    "Planet/Rotation rate": 1.76e-4,
}


def write_random_wind(path: Path, speed: float, seed: int) -> None:
    """A wind without divergence, whose root mean square is `speed`."""
    lon, lat = np.arange(0, 360, 1.0), np.arange(-89.5, 90, 1.0)
    angle, height = np.meshgrid(np.radians(lon), np.radians(lat))
    east = np.stack([-np.sin(angle), np.cos(angle), 0 * angle], axis=-1)
    up = np.stack([np.cos(height) * np.cos(angle), np.cos(height) * np.sin(angle), np.sin(height)])
    up = np.moveaxis(up, 0, -1)

    # The streamfunction is a sum of Legendre polynomials about random axes.
    random, wind = np.random.default_rng(seed), np.zeros_like(up)
    for degree in range(18, 23):
        slope = np.polynomial.Legendre.basis(degree).deriv()
        for axis in random.normal(size=(40, 3)):
            axis /= np.linalg.norm(axis)
            wind += random.normal() * slope(up @ axis)[..., None] * np.cross(up, axis)
    wind *= speed / np.sqrt(np.average((wind**2).sum(axis=-1), weights=np.cos(height)))

    with netCDF4.Dataset(path, "w") as file:
        for name, values, units in (("lat", lat, "degrees_north"), ("lon", lon, "degrees_east")):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", [name])[:] = values
            file[name].units = units
        for name, direction in (("u", east), ("v", np.cross(up, east))):
            file.createVariable(name, "f8", ["lat", "lon"])[:] = (wind * direction).sum(axis=-1)
            file[name].units = "m/s"


def main() -> int:
    parser = option_parser(__doc__)
    parser.add_argument("--flows", nargs="+", default=["jet", "jupiter"])
    parser.add_argument("--spaces", nargs="+", default=["gauss", "Q"])
    parser.add_argument("--degrees", nargs="+", type=int, default=[1, 2, 3, 4, 5])
    parser.add_argument("--sizes", nargs="+", type=int, default=[2, 3, 4, 5, 6])
    parser.add_argument("--fluxes", nargs="+", default=["hllc", "leg"])
    parser.add_argument("--precision", default="single")
    parser.add_argument("--filter", default="auto")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    options.directory.mkdir(exist_ok=True)
    wind = options.directory.absolute() / "random_wind.nc"
    write_random_wind(wind, 50, options.seed)
    flows: dict[str, dict[str, object]] = {"jet": {"Case/Name": "galewsky"}}
    flows["jupiter"] = JUPITER | {"Case/File/Path": wind}

    def outcome(trial: tuple[str, str, str, int, int]) -> tuple[bool, str]:
        flow, space, flux, degree, n = trial
        scheme = {"Space": space, "Flux": flux, "Degree": degree, "Filter": options.filter}
        scheme["Precision"] = options.precision
        settings = {f"Discretization/{key}": value for key, value in scheme.items()}
        settings |= {"Mesh/Cells per edge": n, "Time/End time": "100 d", "Output/Interval": "10 d"}
        name = "_".join(map(str, trial))
        try:
            run(options, name, {**flows[flow], **settings})
        except subprocess.CalledProcessError:
            summary = json.loads((options.directory / name / "summary.json").read_text())
            return False, f"day {summary['time'] / 86400:.0f}"
        with open(options.directory / name / "diagnostics.csv", newline="") as stream:
            energies = [float(row["available_energy"]) for row in csv.DictReader(stream)]
        return max(energies) <= 1.01 * energies[0], f"{energies[-1] / energies[0]:.2f}"

    n_bad = 0
    print(f"{'N':26}", *(f"{n:>7}" for n in options.sizes))
    rows = list(itertools.product(options.flows, options.spaces, options.fluxes, options.degrees))
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(outcome, [(*row, n) for row in rows for n in options.sizes])
        for row in rows:
            found = list(itertools.islice(results, len(options.sizes)))
            n_bad += sum(not is_good for is_good, _ in found)
            cells = (f"{text + ('' if is_good else '!'):>7}" for is_good, text in found)
            print(f"{' '.join(map(str, row)):26}", *cells, flush=True)
    return int(n_bad > 0)


if __name__ == "__main__":
    sys.exit(main())
