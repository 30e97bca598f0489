#!/usr/bin/python3
"""The errors, the cost and the memory of runs with fields from files, a pressure and a potential.

For the cost, the settings take turns on one core, and each one's best time counts. That needs an
idle machine.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import forced_seas as seas
from exact_flows import Settings
from field_files import globe, write_field

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import runs  # noqa: E402

SPACES = ["P", "Q", "nodal", "gauss"]
MAPS: Settings = {"Output/Formats": "latlon", "Output/Fields": "surface", "Output/Interval": 0}


def maps_of(options: Any, settings: Settings) -> Any:
    runs.run(options, "forcing", settings | MAPS | {"Output/Grid spacing": 3})
    return xr.load_dataset(options.directory / "forcing/latlon.nc", decode_times=False)


def heating(lon: Any, lat: Any, hour: float) -> Any:
    return 1e-4 * np.cos(lat) ** 2 * np.sin(2 * lon - hour / 4)


def print_errors(options: Any) -> None:
    for space in SPACES:
        mesh: Settings = {"Discretization/Space": space, "Mesh/Cells per edge": 16}
        mesh["Time/End time"] = "1 d"
        ranges = runs.run(options, "forcing", seas.BAROMETER | mesh)["range"]
        rest = np.abs([ranges["eastward_wind"], ranges["northward_wind"]]).max()
        low, tide = (
            seas.distance(maps_of(options, seas.OCEAN | forcing | mesh), exact)
            for forcing, exact in [
                (seas.MOVING_LOW, seas.under_moving_low),
                (seas.tide(), seas.under_tide),
            ]
        )
        print(f"{space:6} at rest {rest:.1e} m/s, moving low {low:.1e}, tide {tide:.1e}")

    sea = seas.OCEAN | {"Mesh/Cells per edge": 8, "Time/End time": "1 d"}
    formula: Settings = {"Sources/Depth": "1e-4 * cos(lat)^2 * sin(2 * lon - t / 14400)"}
    right = maps_of(options, sea | formula).surface.values[-1]
    file = options.directory.absolute() / "heating.nc"
    for hours in (6, 3, 1.5, 0.75):
        write_field(file, heating, np.arange(0, 24.1, hours), "m/s", globe(1))
        maps = maps_of(options, sea | {"Data/Fields": f"q = {file}:q", "Sources/Depth": "q"})
        print(f"slices {hours} h apart: {seas.distance(maps, lambda *_: right):.3e}")


def print_memory(options: Any) -> None:
    file = options.directory.absolute() / "year.nc"
    for days in (1, 365):
        write_field(file, heating, np.arange(4 * days + 1) * 6, "m/s", globe(1), kind="f4")
        settings: Settings = {"Data/Fields": f"q = {file}:q", "Sources/Depth": "q"}
        settings |= {"Mesh/Cells per edge": 4, "Time/End time": f"{days} d", "Output/Interval": 0}
        summary = runs.run(options, "forcing", seas.OCEAN | settings)
        size, peak = file.stat().st_size / 1e6, summary["peak_memory_bytes"] / 1e6
        print(f"{days} d, in a file of {size:.0f} MB: {peak:.1f} MB at most")
    file.unlink()


def print_cost(options: Any) -> None:
    file = options.directory.absolute() / "heating.nc"
    write_field(file, heating, np.arange(9) * 6, "m/s", globe(1), kind="f4")
    names = [f"q{k}" for k in range(5)]
    fields = "; ".join(f"{name} = {file}:q" for name in names)
    trials: dict[str, Settings] = {
        "nothing": {},
        "a formula": {"Sources/Eastward wind": "1e-15 * x * t"},
        "one field": {"Data/Fields": fields.split(";")[0], "Sources/Eastward wind": "1e-6 * q0"},
        "five": {"Data/Fields": fields, "Sources/Eastward wind": f"1e-6 * ({' + '.join(names)})"},
        "a steady pressure": {"Sources/Pressure": "x"},
        "one from a field": {"Data/Fields": fields.split(";")[0], "Sources/Pressure": "q0"},
    }
    schemes = [("P", 3, "leg", "double"), ("nodal", 3, "hllc", "double")]
    schemes += [("gauss", 5, "hllc", "double"), ("gauss", 5, "hllc", "single")]
    runs.keep_to_one_core()
    for scheme in schemes:
        parts = (f"Discretization/{name}" for name in ("Space", "Degree", "Flux", "Precision"))
        common: Settings = {"Case/Name": "williamson2", **dict(zip(parts, scheme))}
        common |= {"Mesh/Cells per edge": 16, "Time/End time": "2 d", "Output/Interval": 0}
        best = dict.fromkeys(trials, np.inf)
        for name in 3 * list(trials):
            summary = runs.run(options, "forcing", common | trials[name])
            best[name] = min(best[name], summary["seconds"]["stepping"] / summary["evaluations"])
        shares = (f"{name} {best[name] / best['nothing'] - 1:+.0%}" for name in list(trials)[1:])
        each = (best["five"] - best["one field"]) / 4 / best["nothing"]
        print(*scheme, ":", ", ".join(shares), f"; each further field {each:+.1%}", flush=True)


def main() -> None:
    parts = {"errors": print_errors, "memory": print_memory, "cost": print_cost}
    parser = runs.option_parser(__doc__)
    parser.add_argument("part", choices=parts)
    options = parser.parse_args()
    options.directory.mkdir(exist_ok=True)
    parts[options.part](options)


if __name__ == "__main__":
    main()
