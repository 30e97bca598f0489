"""Writes analytic fields as NetCDF files, in the layouts that real data comes in."""

import netCDF4
import numpy as np
import xarray as xr

from support import GRAVITY, OMEGA, RADIUS, williamson2


def tilted_flow(lon, lat):
    """Williamson 2 at a tilt of 45 degrees, which blows across the poles."""
    east = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], -1)
    point = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)
    depth, velocity, _ = williamson2(*np.moveaxis(point, -1, 0))
    return depth, (velocity * east).sum(-1), (velocity * np.cross(point, east)).sum(-1)


def zonal_flow(lon, lat):
    speed = 40
    relief = (RADIUS * OMEGA + speed / 2) * speed / GRAVITY * (1 / 3 - np.sin(lat) ** 2)
    return 10000 + relief, speed * np.cos(lat), 0 * lon


def jet(lon, lat):
    """Galewsky's, with the balanced surface by the trapezoidal rule on a fine grid."""

    def wind(phi):
        product = np.maximum((phi - np.pi / 7) * (5 * np.pi / 14 - phi), 1e-9)
        return 80 * np.exp(4 / (3 * np.pi / 14) ** 2 - 1 / product)

    fine = np.linspace(0, 1.3, 400001)
    slope = wind(fine) * (2 * OMEGA * RADIUS * np.sin(fine) + np.tan(fine) * wind(fine)) / GRAVITY
    drop = (np.cumsum(slope) - slope / 2) * fine[1]
    return 10158.186170454619 - np.interp(lat, fine, drop), wind(lat), 0 * lon


def write(
    path,
    flow=tilted_flow,
    lon=np.arange(0, 360, 2.0),
    lat=np.linspace(-90, 90, 91),
    form="NETCDF3_CLASSIC",
    order=("lat", "lon"),
    names=("z", "u", "v"),
    units=("m", "m/s"),
    factors=(1, 1),
    packed=False,
    levels=None,
    attributes=({}, {}, {}),
):
    """With `levels`, only the second holds the flow."""
    fields = flow(*np.meshgrid(np.radians(lon), np.radians(lat)))
    with netCDF4.Dataset(path, "w", format=form) as file:
        axes = {
            "lon": (lon, "degrees_east"),
            "lat": (lat, "degrees_north"),
            "level": (levels, "hPa"),
        }
        for name in order:
            file.createDimension(name, len(axes[name][0]))
            variable = file.createVariable(name, "f4" if packed else "f8", (name,))
            variable[:], variable.units = axes[name]
        for k, (name, field) in enumerate(zip(names, fields)):
            field, layout = field * factors[k > 0], ["lat", "lon"]
            if levels:
                field, layout = np.stack([field / 2, field, field / 3]), ["level", *layout]
            variable = file.createVariable(name, "i2" if packed else "f8", order)
            if packed:
                variable.scale_factor, variable.add_offset = (
                    np.ptp(field) / 60000,
                    np.ptp(field) / 2 + field.min(),
                )
            variable.setncatts({"units": units[k > 0], **attributes[k]})
            variable[:] = field.transpose([layout.index(axis) for axis in order])
    return {"Case/Name": "file", "Case/File/Path": path}


def last_map(run):
    return xr.load_dataset(run.directory / "latlon.nc", decode_times=False).isel(time=-1)


LON, LAT = np.arange(0, 360, 4.0), np.linspace(-90, 90, 46)
SPHERE = {"lat": (LAT, {"units": "degrees_north"}), "lon": (LON, {"units": "degrees_east"})}
METRES, SPEED = {"units": "m"}, {"units": "m/s"}
CALM = {"Eastward wind variable": "none", "Northward wind variable": "none"}


def ridge(lon=LON, lat=LAT):
    """From 1200 to 2800 m, like a plane through the sphere, and with no symmetry on the grid."""
    lon, lat = np.meshgrid(np.radians(lon), np.radians(lat))
    return 2000 + 800 * (np.cos(lat) * (6 * np.cos(lon) - 2 * np.sin(lon)) + 3 * np.sin(lat)) / 7


# At P3 and N = 6, orography is averaged over s = 4.5 deg. A plane loses s^2 = 0.6% of its 800 m,
# and a few times that at the poles. A shift by one column would change the ridge by 50 m.
SMOOTHED = 20


def store(path, axes=None, form="NETCDF3_64BIT_DATA", options={}, **variables):
    """Axes and variables are (values, attributes[, dimensions]). Values are stored to the bit."""
    axes = axes or SPHERE
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, (values, _) in axes.items():
            file.createDimension(name, len(values))
        for name, (values, attributes, *own) in {**axes, **variables}.items():
            values, is_axis = np.asarray(values), name in axes
            dimensions = (
                own[0] if own else [name] if is_axis else [*axes][len(axes) - values.ndim :]
            )
            variable = file.createVariable(
                name,
                values.dtype,
                dimensions,
                fill_value=attributes.get("_FillValue"),
                **(options if values.ndim > 1 else {}),
            )
            variable.set_auto_maskandscale(False)
            variable.setncatts({k: v for k, v in attributes.items() if k != "_FillValue"})
            variable[...] = values


def start(rkdleg, section, settings=None, more=None, **short):
    """The first output of a run from in.nc, as Topography or as Case/File."""
    base = {"Case/Name": "expression", "Case/Expression/Surface": 9000, "Topography/File": "in.nc"}
    if section == "Case/File":
        base = {"Case/Name": "file", "Case/File/Path": "in.nc"}
    own = {f"{section}/{name}": value for name, value in (settings or {}).items()}
    return rkdleg(
        {**base, "Output/Grid spacing": 10, **own, **(more or {})},
        **{"n": 6, "end": 0, "formats": "latlon", **short},
    )


def misfit(run, field, expected=ridge):
    """The largest difference of the last map from a function of longitudes and latitudes."""
    fields = last_map(run)
    return abs(fields[field].values - expected(fields.lon, fields.lat)).max()
