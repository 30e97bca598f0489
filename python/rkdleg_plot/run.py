"""Reads a run's output directory."""

import json
import re
import struct
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Optional

import numpy as np
import xarray as xr

from . import cells

DAY = 86400.0

# A window has it beside the fields.
LEVEL = "level"

UNITS = {
    "s sec second seconds": 1.0,
    "min minute minutes": 60.0,
    "h hour hours": 3600.0,
    "d day days": DAY,
}


class PlotError(Exception):
    """What the user asked for cannot be drawn. The message says why, and what to do."""


def time_text(seconds: float) -> str:
    return (
        f"day {seconds / DAY:.4g}"
        if seconds >= DAY or seconds == 0
        else f"hour {seconds / 3600:.4g}"
    )


def parse_time(text: str) -> float:
    match = re.fullmatch(r"\s*(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*([a-z]*)\s*", text.lower())
    for names, seconds in UNITS.items():
        if match and (match[2] in names.split() or float(match[1]) == 0):
            return float(match[1]) * seconds
    raise PlotError(f'--time is "{text}". Write first, last, all, or a time with a unit, as "6 d".')


class Run:
    """Its maps are those of latlon.nc, or of a window."""

    # A model of the package rkdleg is drawn as a run without any.
    has_files = True

    def __init__(self, directory: Path, window: Optional[str] = None) -> None:
        if not (directory / "diagnostics.csv").is_file():
            inner = [str(file.parent) for file in directory.glob("*/diagnostics.csv")]
            inner.sort(key=lambda name: (len(name), name))  # N8 comes before N16
            cure = (
                f"one of the runs in it: {', '.join(inner[:8])}{' and so on' * (len(inner) > 8)}"
                if inner
                else "the output directory of a run"
            )
            raise PlotError(f"{directory} has no diagnostics.csv. Give {cure}.")
        self.directory = directory
        self.history: Any = np.atleast_1d(
            np.genfromtxt(directory / "diagnostics.csv", delimiter=",", names=True)
        )
        self.window, self.map_file = window, directory / f"{window or 'latlon'}.nc"
        if window is not None and window not in self.windows:
            known = ", ".join(self.windows)
            cure = f"Choose from {known}." if known else "Run with it in Output/Windows."
            raise PlotError(f'{directory} has no window "{window}". {cure}')

    @cached_property
    def windows(self) -> list[str]:
        """Also those that a resumed run has dropped."""
        listing = self.directory / "rkdleg-files.txt"
        text = listing.read_text("utf-8", "replace") if listing.is_file() else ""
        found = []
        for name in re.findall(r"(?m)^(?!latlon\.|ugrid_\d+\.)([\w-]+)\.nc$", text):
            # A user's format may write NetCDF too.
            with suppress(OSError, ValueError):
                with xr.open_dataset(self.directory / f"{name}.nc", decode_times=False) as data:
                    if LEVEL in data and data[LEVEL].dims == ("time", "lat", "lon"):
                        found.append(name)
        return found

    @property
    def has_maps(self) -> bool:
        return self.map_file.is_file()

    @cached_property
    def maps(self) -> Any:
        if not self.has_maps:
            raise PlotError(
                f"{self.directory} has no latlon.nc. Run with latlon in Output/Formats."
            )
        return xr.open_dataset(self.map_file, decode_times=False)

    @cached_property
    def _parameters(self) -> str:
        return (self.directory / "parameters.prm").read_text(encoding="utf-8").replace("\\\n", "")

    @property
    def fields(self) -> list[str]:
        return [name for name in self.maps.data_vars if name != LEVEL]

    @property
    def tracers(self) -> list[str]:
        """All of the run's, whether or not the maps and the probes have them."""
        columns = self.history.dtype.names
        return [name.removesuffix("_drift") for name in columns if name.endswith("_drift")]

    def parameter(self, name: str) -> str:
        """The first word of the first parameter with this name, or nothing."""
        match = re.search(rf"^ *set {name} *= *([^\s#]*)", self._parameters, re.MULTILINE)
        return match[1] if match else ""

    @property
    def start_date(self) -> str:
        """As written. It is still "auto" if the run had none and wrote no NetCDF file."""
        match = re.search(r"(?m)^ *set Start date *=([^#\n]*)", self._parameters)
        return " ".join(match[1].split()) if match else "auto"

    @property
    def title(self) -> str:
        found = [
            re.search(rf"^ *set {name} *= (\w+)", self._parameters, re.MULTILINE)
            for name in ("Name", "Method", "Space", "Degree", "Cells per edge", "Levels")
        ]
        case, method, space, degree, n, levels = (match[1] if match else "?" for match in found)
        refined = {"0": "", "1": " with 1 level"}.get(levels, f" with {levels} levels")
        element = space + degree if len(space) == 1 else f"{space} {degree}"
        if method.lower().startswith("fv"):
            element = method
        return f"{case}, {element}, N = {n}{refined}"

    def times(self, wishes: list[str], among: Optional[list[float]] = None) -> list[float]:
        """The times that words such as "last" and "6 d" stand for, by default among the maps'."""
        known = among or [float(time) for time in self.maps["time"]]
        named = {"all": known, "first": known[:1], "last": known[-1:]}
        return [
            time
            for wish in wishes
            for time in (
                named[wish] if wish in named else [self.output_at(parse_time(wish), among)]
            )
        ]

    def output_at(self, time: float, among: Optional[list[float]] = None) -> float:
        known = np.array(among or self.maps["time"].values)
        matches = known[np.isclose(known, time, rtol=1e-4, atol=0)]
        if matches.size == 0:
            raise PlotError(
                f"{self.directory} has no output at {time_text(time)}. It has "
                f"{', '.join(time_text(t) for t in known[:12])}"
                f"{', ...' if known.size > 12 else ''}."
            )
        return float(matches[np.abs(matches - time).argmin()])

    def field(self, name: str, time: float) -> Any:
        if name not in self.maps.data_vars:
            raise PlotError(
                f'{self.directory} has no field "{name}". Choose from {", ".join(self.fields)}.'
            )
        return self.maps[name].sel(time=self.output_at(time))

    def corners(self, time: float) -> Any:
        """The cells' corners on the unit sphere, with the shape (cells, 4, 3)."""
        index = int(np.abs(self.history["time"] - time).argmin())
        path = self.directory / f"ugrid_{index:04}.nc"
        if path.is_file():
            with xr.open_dataset(path, decode_times=False) as mesh:
                points = cells.on_sphere(mesh["node_lon"].values, mesh["node_lat"].values)
                return points[mesh["face_nodes"].values]
        corners = self._corners_in_checkpoint(time)
        if corners is not None:
            return corners
        if self.window is None:
            raise PlotError(
                f"{self.directory} has no mesh for {time_text(time)}. "
                "Run with ugrid in Output/Formats."
            )
        return self._corners_in_window(time)

    def _corners_in_window(self, time: float) -> Any:
        """Of the cells that hold a point of the window."""
        levels = self.field(LEVEL, time)
        size = int(float(self.parameter("Cells per edge"))) << levels.values.astype(int).ravel()
        if 90 / size.max() < 2 * np.diff(levels["lat"].values)[0]:
            print(
                f"At {time_text(time)}, cells that lie between the points of {self.window} are "
                "not drawn. For all cells, run with ugrid in Output/Formats."
            )
        points = cells.on_sphere(*np.meshgrid(levels["lon"], levels["lat"]))
        return cells.corners_around(points.reshape(-1, 3), size)

    def _keeps_its_mesh(self, cells_per_edge: int) -> bool:
        """A constant count does not show it: fine cells may move, and stay as many."""
        if self.window or np.ptp(self.history["cells"]) > 0:
            return False
        follows_region = re.search(r"(?im)^ *set Indicator *= region\b", self._parameters)
        region_moves = re.search(r"(?m)^ *set Region *=.*\bt\b", self._parameters)
        is_uniform = self.history["cells"][0] == 6 * cells_per_edge**2
        return bool(is_uniform or (follows_region and not region_moves))

    def _corners_in_checkpoint(self, time: float) -> Optional[Any]:
        path = self.directory / "checkpoint.bin"
        data = path.read_bytes() if path.is_file() else b""
        start = 20 + struct.unpack_from("<I", data, 12)[0] if data else 0
        header = json.loads(data[20:start]) if data else None
        n = int(float(header["parameters"]["Mesh/Cells per edge"])) if header else 0
        if not header or (header["state"]["time"] != time and not self._keeps_its_mesh(n)):
            return None
        table = np.frombuffer(data, "<u2,<u2,<u4,<u4,<u4", header["cells"], start)
        panel, level, i, j = (table[f"f{k}"].astype(int) for k in range(4))
        return cells.corners_of(panel, n << level, i, j)
