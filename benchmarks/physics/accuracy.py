#!/usr/bin/python3
"""The orders and errors of sources, viscosity and tracers, for doc/evidence/accuracy.md."""

import math
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any, Callable

import numpy as np
import xarray as xr

from exact_flows import PATCH, Settings, error_of_harmonic, harmonic, manufactured

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from runs import option_parser, run  # noqa: E402

# HOMME's l2 errors at degree 3 and 20 cells an edge, with its limiter, from E3SM's swirl.sh.
HOMME = {"hills": 0.0458, "bells": 0.120, "cylinders": 0.331}

# From independent spectral runs, at T170 and T42.
JET = {"least": -7.33e-5, "greatest": 9.32e-5, "rms": 2.013e-5}
JUPITER = {
    "surface": (449829, 555311),
    "eastward_wind": (-399.9, 428.1),
    "northward_wind": (-252.7, 252.7),
}

# Of Laplace's tidal equations, in 1/s.
FREQUENCIES = {"rossby": 3.93731703e-6, "gravity": 3.87976339e-5}


def scheme(space: str, degree: int, n: int) -> Settings:
    mesh: Settings = {"Mesh/Cells per edge": n, "Output/Interval": 0}
    return {"Discretization/Space": space, "Discretization/Degree": degree, **mesh}


def print_orders(
    options: Namespace, name: str, settings: Settings, n: int, error: Callable[[Any], float]
) -> None:
    """From n cells an edge to twice as many, over the fine patch."""
    for space in options.spaces:
        found = []
        for degree in options.degrees:
            coarse, fine = (
                error(run(options, "physics", settings | PATCH | scheme(space, degree, size)))
                for size in (n, 2 * n)
            )
            found.append(f"K = {degree}: {fine:.1e} ({math.log2(coarse / fine):.2f})")
        print(f"{name}, N = {2 * n}, {space}:", ", ".join(found), flush=True)


def l2_of(name: str) -> Callable[[Any], float]:
    return lambda summary: float(summary["errors"][name]["l2"])


def orders(options: Namespace) -> None:
    day: Settings = {"Time/End time": "1 d"}
    tilted = day | {"Case/Name": "williamson3", "Case/Williamson 3/Tilt": 60}
    print_orders(options, "Williamson 3", tilted, 12, l2_of("depth"))
    print_orders(options, "Williamson 4", day | {"Case/Name": "williamson4"}, 12, l2_of("depth"))
    for name in ("depth", "dye"):
        print_orders(options, f"Manufactured {name}", manufactured(), 8, l2_of(name))


def hills(options: Namespace) -> None:
    print_orders(options, "Hills", {"Case/Name": "nair_lauritzen"}, options.cells, l2_of("hills"))


def viscosity(options: Namespace) -> None:
    for kind in ("vorticity", "divergence", "surface"):
        print_orders(options, kind, harmonic(kind), 4, lambda run: error_of_harmonic(kind, run))
    for viscous in (0, 1e7):
        rigid: Settings = {"Case/Name": "williamson2", "Viscosity/Wind": viscous}
        error = l2_of("eastward_wind")(run(options, "physics", rigid | PATCH | scheme("P", 3, 8)))
        print(f"Williamson 2 with a viscosity of {viscous:g}: the wind's l2 error is {error:.1e}")


def transport(options: Namespace) -> None:
    for space in options.spaces:
        summary = run(options, "physics", scheme(space, 3, 20), "nair_lauritzen.prm")
        errors = {name: l2_of(name)(summary) for name in HOMME}
        shares = (f"{k} {error:.4f} ({error / HOMME[k]:.2f})" for k, error in errors.items())
        print(f"{space}, and the share of HOMME's:", ", ".join(shares), flush=True)


def compare(name: str, found: float, expected: float) -> None:
    print(f"{name}: {found:.6g} against {expected:.6g} ({100 * (found / expected - 1):+.3f}%)")


def jet(options: Namespace) -> None:
    """In the first of the spaces."""
    maps: Settings = {"Output/Formats": "latlon", "Output/Grid spacing": 0.25, "Output/Interval": 0}
    maps |= {"Output/Fields": "vorticity", "Discretization/Space": options.spaces[0]}
    run(options, "physics", maps, "galewsky_viscous.prm")
    with xr.open_dataset(options.directory / "physics/latlon.nc", decode_times=False) as data:
        last = data["vorticity"].isel(time=-1).astype(float)
        rms = np.sqrt((last**2).weighted(np.cos(np.radians(data["lat"]))).mean())
        for name, found in zip(JET, (last.min(), last.max(), rms)):
            compare(f"The jet's {name} vorticity", float(found), JET[name])


def jupiter(options: Namespace) -> None:
    summary = run(options, "physics", {"Output/Interval": 0}, "hot_jupiter.prm")
    for name, bounds in JUPITER.items():
        for found, expected in zip(summary["range"][name], bounds):
            compare(f"The hot Jupiter's {name}", found, expected)
    compare("Its added mass", summary["added"]["mass"], (1 - math.exp(-15)) / 4)
    print(f"Its drift of mass: {summary['drift']['mass']:.1e}")


def frequency_of(times: np.ndarray, values: np.ndarray, guess: float) -> float:
    """That of the sine which fits best, within 1% of the guess."""

    def misfit(frequency: float) -> float:
        waves = np.stack([np.cos(frequency * times), np.sin(frequency * times)], axis=1)
        return float(np.linalg.lstsq(waves, values, rcond=None)[1][0])

    for width in (1e-2, 1e-4, 1e-6):
        guess = min(guess * (1 + width * np.linspace(-1, 1, 201)), key=misfit)
    return guess


def matsuno(options: Namespace) -> None:
    for wave, expected in FREQUENCIES.items():
        run(options, "physics", {"Case/Matsuno/Wave": wave, "Output/Interval": 0}, "matsuno.prm")
        path = options.directory / "physics/probes.csv"
        rows: Any = np.genfromtxt(path, delimiter=",", names=True)
        found = frequency_of(rows["time"], rows["northward_wind"], expected)
        compare(f"The {wave} wave's frequency", found, expected)


def main() -> None:
    parts = {f.__name__: f for f in (orders, hills, viscosity, transport, jet, jupiter, matsuno)}
    parser = option_parser(__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--spaces", nargs="+", default=["P", "Q", "nodal", "gauss"])
    parser.add_argument("--degrees", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--cells", type=int, default=20, help="of the coarser mesh of the hills")
    options = parser.parse_args()
    for name in options.parts:
        parts[name](options)


if __name__ == "__main__":
    main()
