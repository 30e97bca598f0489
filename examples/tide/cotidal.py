#!/usr/bin/python3
"""Fits M2 to the last two days of a run of m2_tide.prm. It prints the amplitude and the lag behind
Greenwich at each probe, and draws both as cotidal.png in the run's directory.
"""

import argparse
from pathlib import Path
from typing import Any

import matplotlib
import netCDF4
import numpy as np
from matplotlib.figure import Figure

FREQUENCY, SPAN = 1.405189e-4, 2 * 86400


def harmonic(times: Any, values: Any) -> Any:
    """A exp(iG) of mean + A cos(FREQUENCY t - G), for each column of `values`."""
    late = times >= times[-1] - SPAN
    phases = FREQUENCY * times[late]
    basis = np.stack([np.cos(phases), np.sin(phases), np.ones_like(phases)], axis=1)
    fit = np.tensordot(np.linalg.pinv(basis), values[late], 1)
    return fit[0] + 1j * fit[1]


def print_probes(directory: Path) -> None:
    rows: Any = np.genfromtxt(directory / "probes.csv", delimiter=",", names=True)
    for probe in np.unique(rows["probe"]):
        own = rows[rows["probe"] == probe]
        tide = harmonic(own["time"], own["surface"])
        place = f"{own['lon'][0]:8.2f} E {own['lat'][0]:7.2f} N"
        print(f"{place}: {abs(tide):.3f} m, {np.angle(tide, deg=True) % 360:3.0f} degrees")


def draw(directory: Path) -> None:
    with netCDF4.Dataset(directory / "latlon.nc") as file:
        file.set_auto_mask(False)
        lon, lat = file["lon"][:], file["lat"][:]
        tide = harmonic(file["time"][:], file["surface"][:])
        tide = np.ma.masked_where(file["depth"][-1] < 1, tide)

    figure = Figure(figsize=(10, 4.6), layout="constrained")
    axes = figure.add_subplot(facecolor="0.75", xlabel="longitude", ylabel="latitude", aspect=1)
    colours = matplotlib.colormaps["YlGnBu"]
    shading = axes.contourf(lon, lat, abs(tide), np.linspace(0, 1, 11), cmap=colours, extend="max")
    for lag in np.radians(np.arange(0, 360, 30)):
        turned = tide * np.exp(-1j * lag)
        lines = np.ma.masked_where((turned.real < 0) | (abs(tide) < 0.02), turned.imag)
        axes.contour(lon, lat, lines, [0], colors="k", linewidths=1.6 if lag == 0 else 0.4)
    figure.colorbar(shading, label="amplitude (m)", shrink=0.8)
    axes.set_title("M2, with a line for each 30° of phase and a thick one for 0°")
    figure.savefig(directory / "cotidal.png", dpi=100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    output = parser.parse_args().directory
    print_probes(output)
    draw(output)
