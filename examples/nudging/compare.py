#!/usr/bin/python3
"""Prints how far the wind of some runs lies from that of the analyses on each day, and draws that
as errors.png in the first run's directory. All need the same Output/Grid spacing.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure


def wind_error(analyses: Path, run: Path) -> Any:
    """Its root mean square over the sphere in m/s, at the times that both have."""
    truth, own = (xr.load_dataset(d / "latlon.nc", decode_times=False) for d in (analyses, run))
    squares = sum((own[name] - truth[name]) ** 2 for name in ("eastward_wind", "northward_wind"))
    return xr.DataArray(squares).weighted(np.cos(np.radians(own.lat))).mean(["lon", "lat"]) ** 0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("analyses", type=Path)
    parser.add_argument("runs", type=Path, nargs="+")
    options = parser.parse_args()

    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.add_subplot(xlabel="time (days)", ylabel="error of the wind (m/s)", yscale="log")
    for run in options.runs:
        error = wind_error(options.analyses, run)
        axes.plot(error.time / 86400, error, label=run.name)
        print(f"{run.name}:", *(f"{value:.2f}" for value in error[error.time % 86400 == 0].values))
    axes.legend()
    figure.savefig(options.runs[0] / "errors.png", dpi=100)


if __name__ == "__main__":
    main()
