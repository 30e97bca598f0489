#!/usr/bin/python3
"""Gives rkdleg each NetCDF file of libncarg-data and ferret-datasets, and lets xarray judge.

Each file is given as topography and as a state. What is read must have xarray's range and mean, and
its map must be xarray's. What is refused must have the fault that the message names. Then every
field on a global grid is given as if it were a height in metres, which tries more layouts.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import netCDF4
import numpy as np
import numpy.typing as npt
import xarray as xr

Array = npt.NDArray[np.float64]
LENGTHS = {"m", "meters", "metres", "gpm", "geopotential meters"}
SPEEDS = {"m/s", "m s-1", "meters/second"}
READ = re.compile(r"^The (.+?) is ([^ ,]+).* from (\S+) to (\S+), area mean (\S+)", re.M)


def netcdf_files() -> list[Path]:
    listed = subprocess.check_output(["dpkg", "-L", "libncarg-data", "ferret-datasets"], text=True)
    paths = [path for path in map(Path, listed.splitlines()) if path.is_file()]
    return [
        path for path in paths if path.open("rb").read(4).lstrip(b"\x89")[:3] in (b"CDF", b"HDF")
    ]


def coordinate(data: xr.Dataset, name: str, word: str, unit: str) -> xr.DataArray | None:
    for key, other in data.variables.items():
        fits = other.ndim > 0 and set(other.dims) <= set(data[name].dims) and key != name
        named = word in str(key).lower() and other.attrs.get("units", "deg")[:3] in ("deg", "rad")
        if fits and (named or other.attrs.get("units") == unit):
            return data[key]
    return None


def axes_of(data: xr.Dataset, name: str) -> list[xr.DataArray]:
    found = (
        coordinate(data, name, "lat", "degrees_north"),
        coordinate(data, name, "lon", "degrees_east"),
    )
    return [axis for axis in found if axis is not None]


def grid_of(data: xr.Dataset, name: str) -> str:
    axes = axes_of(data, name)
    if "rlon" in data[name].dims:
        return "rotated"
    if len(axes) < 2:
        return "no coordinate"
    if axes[0].dims == axes[1].dims:
        return "unstructured" if axes[0].ndim == 1 else "curvilinear"
    if min(axis.size for axis in axes) < 4:
        return "fewer than 4 points"
    lat, lon = np.sort(axes[0].values), np.unique(np.round(axes[1].values % 360, 2))
    over_poles = np.diff(lat, prepend=-90, append=90)
    around = np.diff(lon, append=lon[0] + 360)
    is_global = all(max(gaps) < 1.75 * np.percentile(gaps, 90) for gaps in (over_poles, around))
    return "global" if is_global else "regional"


def first_slice(data: xr.Dataset, name: str) -> tuple[Array, Array, Array]:
    """Latitudes and longitudes that rise, without a repeated column, and the values there."""
    lat, lon = axes_of(data, name)
    field = data[name].isel({d: 0 for d in data[name].dims if d not in lat.dims + lon.dims})
    values = field.transpose(lat.dims[0], lon.dims[0]).values.astype(float)
    low, high = field.attrs.get("valid_range", (-np.inf, np.inf))  # xarray leaves it alone
    values[(values < low) | (values > high)] = np.nan
    columns = np.unique(np.round(lon.values.astype(float), 2) % 360, return_index=True)[1]
    rows = np.argsort(lat.values)
    east: Array = np.mod(lon.values[columns].astype(float), 360.0)
    return lat.values[rows].astype(float), east, values[np.ix_(rows, columns)]


def judge_values(data: xr.Dataset, said: str, output: Path, floor: float) -> None:
    maps = xr.load_dataset(output / "latlon.nc", decode_times=False).isel(time=0)
    taken = READ.findall(said)
    assert taken, "nothing was read"
    for label, name, *numbers in taken:
        lat, lon, values = first_slice(data, name)
        values = np.maximum(values, floor if label == "topography" else -np.inf)
        edges = np.sin(np.radians([-90, *(lat[1:] + lat[:-1]) / 2, 90]))
        widths = (np.roll(lon, -1) - np.roll(lon, 1)) % 360
        mean = np.average(values, weights=np.outer(np.diff(edges), widths))
        expected, size = [values.min(), values.max(), mean], np.abs(values).max()
        assert np.allclose(np.array(numbers, float), expected, 1e-5, 1e-6 * size), expected

        # The mesh smooths the field. Turned by 10 degrees or mirrored, it must fit worse.
        field = maps["bottom" if label == "topography" else label.replace(" ", "_")]
        seen = field.sel(lat=lat, lon=lon % 359.5, method="nearest").values
        rivals = [
            seen[::-1],
            seen[:, ::-1],
            *(np.roll(seen, k * len(lon) // 36, 1) for k in (1, -1)),
        ]
        fits = [np.corrcoef(each.ravel(), values.ravel())[0, 1] for each in (seen, *rivals)]
        assert np.ptp(values) == 0 or fits[0] > max(0.8, *fits[1:]), fits


def judge_refusal(path: Path, data: xr.Dataset, message: str) -> str:
    """The cause, if the file has that fault."""
    fields = [str(key) for key, field in data.data_vars.items() if field.dtype.kind in "fiu"]
    if "in groups" in message:
        assert not fields and netCDF4.Dataset(path).groups
        return "fields in groups"
    if "holds no field" in message:
        assert all(data[name].ndim < 2 for name in fields)
        return "no field with two dimensions"
    if match := re.search(r"whose (\S+) ((?:is|has) .*?)\. A global", message):
        grid = grid_of(data, match[1])
        assert grid != "global" and grid in match[2], grid
        assert all(grid_of(data, name) != "global" for name in fields)
        return f"grid: {grid}"
    if match := re.search(r"but (\S+?),? .*has (\d+) missing values", message):
        assert np.isnan(first_slice(data, match[1])[2]).sum() == int(match[2])
        return "missing values"
    if match := re.search(r"but (\S+) has (?:no|the) units.*? those of a (\w+)", message):
        needed = SPEEDS if match[2] == "speed" else LENGTHS
        assert data[match[1]].attrs.get("units", "").lower() not in needed
        return "units absent or of another quantity"
    assert re.search("no such (topography|surface) is found", message), "unknown cause"
    heights = [name for name in fields if data[name].attrs.get("units", "").lower() in LENGTHS]
    assert not heights or "no such surface" in message and {"ROSE", "Topo", "orog"} & {*heights}
    return "no such variable"


class Trial:
    def __init__(self, program: Path, path: Path, directory: Path) -> None:
        self.program, self.path, self.directory = program, path, directory
        self.data = xr.open_dataset(path, decode_times=False, decode_coords=False)

    def run(self, settings: dict[str, object], floor: float = 0) -> str:
        settings = {"Time/End time": 0, "Output/Formats": "latlon", **settings}
        words = [word for item in settings.items() for word in ("--set", "%s=%s" % item)]
        result = subprocess.run(
            [self.program, "/dev/null", *words], cwd=self.directory, text=True, capture_output=True
        )
        try:
            if result.returncode == 0:
                judge_values(self.data, result.stdout, self.directory / "output", floor)
                return "read" + (", with a warning" if result.stderr else "")
            assert result.returncode == 2
            return "refused: " + judge_refusal(self.path, self.data, result.stderr)
        except AssertionError as error:
            print(f"{self.path}: {error}\n{result.stdout}{result.stderr}", file=sys.stderr)
            return "WRONG"

    def as_topography(self, more: dict[str, object], floor: float = 0) -> str:
        lake = {"Case/Name": "expression", "Case/Expression/Surface": 1e4}
        return self.run(
            {**lake, "Topography/File": self.path, "Topography/Select": "first", **more}, floor
        )

    def as_state(self) -> str:
        """A file with heights alone is calm, and one with winds alone is balanced."""
        state: dict[str, object] = {
            "Case/Name": "file",
            "Case/File/Path": self.path,
            "Case/File/Select": "first",
        }
        names = {str(name).lower() for name in self.data}
        winds = [{w, w + "wnd", w + "as"} & names for w in "uv"]
        for side, found in zip(("East", "North"), winds):
            state[f"Case/File/{side}ward wind variable"] = "auto" if found else "none"
        return self.run(
            {**state, "Case/File/Balance": "surface from wind" if any(winds) else "none"}
        )

    def each_global_field(self) -> list[str]:
        outcomes = []
        for name, field in self.data.data_vars.items():
            if field.dtype.kind in "fiu" and grid_of(self.data, str(name)) == "global":
                scale = 1000 / max(np.nanmax(np.abs(first_slice(self.data, str(name))[2])), 1e-30)
                more = {
                    "Variable": name,
                    "Units": "m",
                    "Positive": "up",
                    "Floor": "none",
                    "Scale": scale,
                }
                outcomes.append(
                    self.as_topography({f"Topography/{k}": v for k, v in more.items()}, -np.inf)
                )
        return outcomes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path(__file__).parents[1] / "build/rkdleg")
    parser.add_argument("--verbose", action="store_true", help="print each file's outcomes")
    options = parser.parse_args()
    counts: dict[str, Counter[str]] = {
        key: Counter() for key in ("topography", "state", "each field")
    }
    with tempfile.TemporaryDirectory() as directory:
        for path in netcdf_files():
            trial = Trial(options.binary.resolve(), path, Path(directory))
            outcomes = [[trial.as_topography({})], [trial.as_state()], trial.each_global_field()]
            for count, outcome in zip(counts.values(), outcomes):
                count.update(outcome)
            if options.verbose:
                print(path.name, *outcomes, flush=True)
    for use, count in counts.items():
        print(
            f"As {use}: {count.total()}",
            *(f"{n:5} {key}" for key, n in sorted(count.items())),
            sep="\n",
        )
    return int(any("WRONG" in count for count in counts.values()))


if __name__ == "__main__":
    sys.exit(main())
