"""Samples a function into a NetCDF file, as the variable q."""

from pathlib import Path
from typing import Any, Callable, Mapping

import netCDF4
import numpy as np

HOURS = "hours since 2020-05-04 00:00"


def globe(spacing: float) -> dict[str, Any]:
    return dict(lon=np.arange(0, 360, spacing), lat=np.linspace(-90, 90, round(180 / spacing) + 1))


def write_field(
    path: Path,
    values: Callable[[Any, Any, float], Any],
    times: Any = None,
    units: str = "1",
    grid: Mapping[str, Any] = globe(3),
    axis: Mapping[str, str] = {"units": HOURS},
    kind: str = "f8",
) -> None:
    """`values` takes lon and lat in radians, and each of `times`. `axis` has their attributes."""
    lon, lat = np.meshgrid(np.radians(grid["lon"]), np.radians(grid["lat"]))
    axes = {} if times is None else {"time": (times, axis)}
    axes["lat"] = grid["lat"], {"units": "degrees_north"}
    axes["lon"] = grid["lon"], {"units": "degrees_east"}
    with netCDF4.Dataset(path, "w") as file:
        for name, (points, attributes) in axes.items():
            file.createDimension(name, len(points))
            file.createVariable(name, "f8", (name,))[:] = points
            file[name].setncatts(attributes)
        variable = file.createVariable("q", kind, tuple(axes))
        if units:
            variable.units = units
        for index, time in [(..., 0)] if times is None else enumerate(times):
            variable[index] = values(lon, lat, time) + 0 * lon
