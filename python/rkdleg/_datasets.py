"""From xarray's objects to grids, and back. xarray is slow to load, and so is imported late."""

import re
import sys
from typing import TYPE_CHECKING, Any, Collection, Mapping, NamedTuple, Optional

import numpy as np

from . import _arguments
from ._arguments import Array
from ._errors import WARNING, InputError, issue_warnings
from ._library import core

if TYPE_CHECKING:
    import xarray as xr

# What an axis may be called, and the start of its units.
AXES = {"longitude": (("lon", "longitude"), "e"), "latitude": (("lat", "latitude"), "n")}

# Besides its own, the names and standard names by which a dataset may hold a field.
OTHER_NAMES = {
    "surface": ("geopotential_height", "geopotential", "z", "zg", "hgt", "gh"),
    "eastward_wind": ("u", "ua", "uwnd", "u_component_of_wind"),
    "northward_wind": ("v", "va", "vwnd", "v_component_of_wind"),
}


class Grid(NamedTuple):
    """The arguments of the compiled module's Grid."""

    lon: Array
    lat: Array
    values: Array
    units: bytes
    times: Array


def is_xarray(value: Any, kind: str) -> bool:
    """Whether it is a "Dataset" or a "DataArray"."""
    return "xarray" in sys.modules and isinstance(value, getattr(sys.modules["xarray"], kind))


def _axis(array: "xr.DataArray", axis: str) -> Optional["xr.DataArray"]:
    names, direction = AXES[axis]
    for name, line in array.coords.items():
        units = str(line.attrs.get("units", "")).lower().replace("degrees", "degree")
        is_named = str(name).lower() in names or line.attrs.get("standard_name") == axis
        if line.ndim == 1 and (is_named or units.replace("_", "").startswith("degree" + direction)):
            return line
    return None


def is_gridded(value: Any) -> bool:
    if not is_xarray(value, "DataArray"):
        return False
    lon, lat = (_axis(value, axis) for axis in AXES)
    return lon is not None and lat is not None and lon.dims != lat.dims


def _units_of(name: str, value: Any) -> bytes:
    units = value.attrs.get("units", "") if is_xarray(value, "DataArray") else ""
    return _arguments.text(f"The unit of {name}", str(units))


def start_of(time_units: str) -> np.datetime64:
    return np.datetime64(time_units.removeprefix("seconds since ").replace(" ", "T"), "s")


def _seconds(name: str, line: "xr.DataArray", time_units: str) -> Array:
    """The model's times along an axis."""
    values, units = line.values, str(line.attrs.get("units", "s"))
    if values.dtype.kind == "M":
        values = values.astype("datetime64[ms]") - start_of(time_units)
    if values.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "s"))
    if values.dtype.kind in "iuf" and "since" not in units:
        return values * core.parse_duration(_arguments.text("A unit", f"1 {units}"))
    raise InputError(
        f"{name} has times that are not understood. Give {line.name} as the model's seconds, or "
        "as NumPy's durations or dates, which xarray.decode_cf() and then "
        '.convert_calendar("standard") make.'
    )


def grid_of(name: str, array: Any, time_units: Optional[str] = None) -> Grid:
    """It may have an axis of time only if the model's `time_units` are given."""
    if not is_gridded(array):
        raise InputError(
            f"{name} is on no grid. Give an xarray.DataArray with the coordinates lon and lat."
        )
    lines: list[Any] = [_axis(array, axis) for axis in AXES]
    flat = [line.dims[0] for line in reversed(lines)]
    array = array.squeeze([dim for dim in array.dims if array.sizes[dim] == 1 and dim not in flat])
    times, others = np.empty(0), [dim for dim in array.dims if dim not in flat]
    is_time = [
        dim in array.coords and (array[dim].dtype.kind in "mM" or "time" in str(dim).lower())
        for dim in others
    ]
    if time_units is not None and is_time == [True]:
        times = _seconds(name, array[others[0]], time_units)
    elif others:
        dim = others[is_time.index(False) if time_units and False in is_time else 0]
        raise InputError(
            f"{name} has {array.sizes[dim]} values along {dim}. Pick one, as with .isel({dim}=0)"
            + (", or give that axis a coordinate of times." if time_units else ".")
        )
    lon, lat = (
        _arguments.array(f"The {line.name} of {name}", line.values)
        * (180 / np.pi if str(line.attrs.get("units", "")).startswith("rad") else 1)
        for line in lines
    )
    values = _arguments.array(name, array.transpose(*others, *flat).values)
    return Grid(lon, lat, values, _units_of(name, array), _arguments.array("The time", times))


def at_nodes(name: str, value: Any) -> Array:
    """A number stays one."""
    units = _units_of(name, value).decode(errors="replace")
    has_units = name.lower() in (*OTHER_NAMES, "depth")
    if has_units and not re.fullmatch(r"(m(/s|[ .]s(\*\*|\^)?-1)?)?", units):
        raise InputError(f'{name} has the units "{units}". At the points, give it in SI units.')
    values = _arguments.array(name, value)
    cure = "Give a flat array for the points, or a DataArray with the coordinates lon and lat."
    return values if values.ndim == 0 else _arguments.flat_array(name, values, cure)


def require_date(name: str, array: "xr.DataArray", time: float, time_units: str) -> None:
    """The array's dates, if it has any, must reach the model's own."""
    now = start_of(time_units) + np.timedelta64(round(1e3 * time), "ms")
    for dim in array.dims:
        if (dates := array[dim].values).dtype.kind == "M" and dates.size > 1:
            first, last = (date.astype("datetime64[s]") for date in (dates.min(), dates.max()))
            if not dates.min() <= now <= dates.max():
                raise InputError(
                    f"{name} runs from {first} to {last}, but the model is at {now.astype('M8[s]')}"
                    f'. Give other data, or make the model with "Time/Start date": "{first}".'
                )


def uniform_grid(name: str, value: Any) -> Grid:
    lon, lat = global_grid(45)
    values = np.full((lat.size, lon.size), _arguments.array(name, value))
    return Grid(lon, lat, values, _units_of(name, value), np.empty(0))


def _heights(surface: Any, depth: Any, bottom: Any) -> dict[str, Any]:
    """From those that a dataset has. The ground tells where a surface is dry land."""
    if depth is None:
        return {} if surface is None or bottom is None else {"bottom": bottom}
    if surface is None:
        return {"depth": depth} if bottom is None else {"surface": depth + bottom, "bottom": bottom}
    if bottom is None:
        return {"bottom": surface - depth}
    if abs(surface - depth - bottom).max() > 1e-6 * (abs(depth) + abs(bottom)).max():
        issue_warnings(
            [
                f"{WARNING}the dataset's surface is not its depth plus its bottom, and only the "
                'surface is taken. Drop the other of the two, as with .drop_vars("depth").'
            ]
        )
    return {"bottom": bottom}


def fields_in(dataset: "xr.Dataset", tracers: Collection[str]) -> dict[str, Any]:
    """Those that a model can take, by its own names."""
    variables = {str(name): array for name, array in dataset.data_vars.items() if is_gridded(array)}
    found = {name: variables.pop(name) for name in tracers if name in variables}
    for field, others in OTHER_NAMES.items():
        names = [name for name in variables if name == field] or [
            name
            for name, array in variables.items()
            if name.lower() in others or array.attrs.get("standard_name") in (field, *others)
        ]
        if len(names) > 1:
            raise InputError(
                f"The dataset's {' and '.join(names)} could both be {field}. Drop one of them."
            )
        is_in_doubt = field == "surface" and names not in ([], [field])
        if is_in_doubt and "units" not in variables[names[0]].attrs:
            raise InputError(
                f"The dataset's {names[0]} has no units, and may be a height or a geopotential. "
                'Give it the attribute units, as "m" or "m2 s-2".'
            )
        if names:
            found[field] = variables.pop(names[0])

    found.update(_heights(found.get("surface"), variables.get("depth"), variables.get("bottom")))
    unknown = [name for name in variables if name not in core.field_names()]
    cure = f"Rename what it holds to {', '.join([*OTHER_NAMES, *tracers])}"
    if not found:
        raise InputError(
            "The dataset has no field that can be set, on a grid with the coordinates lon and "
            f"lat. {cure}, as with .rename()."
        )
    if unknown:
        names_text = ", ".join(unknown)
        issue_warnings([f"{WARNING}the dataset's {names_text} is not used. {cure}, or drop it."])
    return found


def global_grid(spacing: Any) -> tuple[Array, Array]:
    """That of latlon.nc."""
    given = _arguments.array("spacing", spacing)
    if given.shape != () or not 0.02 <= given <= 45:
        raise InputError(f"spacing is {spacing!r}. Give degrees, from 0.02 to 45.")
    n = round(180 / float(given))
    if abs(180 / given / n - 1) > 1e-4:
        raise InputError(f"spacing is {spacing!r}, which does not divide 180. Give {180 / n:.6g}.")
    return 180 * np.arange(2 * n) / n, 90 * (2 * np.arange(n + 1) - n) / n


def _time_axis(time: float, units: str) -> tuple[str, Array, dict[str, str], dict[str, Any]]:
    """As xarray reads it from latlon.nc. Beyond the years that its dates hold, it is in seconds."""
    attributes = {"standard_name": "time", "long_name": "time", "axis": "T"}
    encoding = {"units": units, "calendar": "proleptic_gregorian"}
    start = start_of(units)
    if max(abs(time), abs(start.astype(float)), abs(start.astype(float) + time)) > 9e9:
        return "time", np.array([time]), {**attributes, **encoding}, {}
    date = start.astype("datetime64[ns]") + np.timedelta64(round(1e9 * time), "ns")
    return "time", np.array([date]), attributes, {**encoding, "dtype": "float64"}


def dataset_of(
    fields: Mapping[str, tuple[Array, dict[str, str]]],
    lon: Array,
    lat: Array,
    time: float,
    time_units: str,
) -> "xr.Dataset":
    """From each field's values and attributes."""
    import xarray as xr

    coordinates: dict[str, Any] = {"time": _time_axis(time, time_units)}
    for name, values, axis, letter, units in (
        ("lat", lat, "latitude", "Y", "degrees_north"),
        ("lon", lon, "longitude", "X", "degrees_east"),
    ):
        attributes = {"standard_name": axis, "long_name": axis, "units": units, "axis": letter}
        coordinates[name] = (name, values, attributes, {"_FillValue": None})
    dims = tuple(coordinates)
    variables = {name: (dims, values[None], attrs) for name, (values, attrs) in fields.items()}
    return xr.Dataset(variables, coordinates)
