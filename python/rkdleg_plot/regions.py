"""A rectangle of longitudes and latitudes, to which a map is zoomed."""

from dataclasses import dataclass, replace
from typing import Any, Optional

import numpy as np

from .cells import on_sphere
from .run import PlotError, Run


def lon_text(lon: float, mark: str = "°") -> str:
    lon = round(180 - (180 - lon) % 360, 8)
    return f"{abs(lon):.11g}{mark}{'W' if lon < 0 else 'E'}"


def lat_text(lat: float, mark: str = "°") -> str:
    lat = round(lat, 8)
    return f"{abs(lat):.11g}{mark}{'S' if lat < 0 else 'N'}"


def _covering(points: Any, low: float, high: float) -> slice:
    """The sorted points from low to high, and the next ones outside if the ends lie between."""
    first = int(np.searchsorted(points, low, "right")) - 1
    return slice(max(first, 0), np.searchsorted(points, high) + 1)


@dataclass(frozen=True)
class Region:
    """In degrees, with west < east <= west + 360."""

    west: float
    east: float
    south: float
    north: float
    # The planet's, in m, if the region is to be drawn in its true shape.
    radius: Optional[float] = None

    @property
    def aspect(self) -> float:
        """The length of a degree of latitude on the map, over that of a degree of longitude."""
        middle = np.radians(self.south + self.north) / 2
        return 1.0 if self.radius is None else 1 / float(np.cos(middle))

    @property
    def shape(self) -> float:
        """Its width on the map, over its height."""
        return (self.east - self.west) / (self.north - self.south) / self.aspect

    @property
    def circle(self) -> tuple[Any, float]:
        """Its middle on the unit sphere, and an angle from there that it does not exceed."""
        middle = on_sphere((self.west + self.east) / 2, (self.south + self.north) / 2)
        return middle, np.radians(self.east - self.west + self.north - self.south) / 2

    @property
    def name(self) -> str:
        lons = [lon_text(lon, "") for lon in (self.west, self.east)]
        return "_".join(["region", *lons, lat_text(self.south, ""), lat_text(self.north, "")])

    def unwrap(self, lon: Any) -> Any:
        """The same meridians, within half a turn of the middle of the region."""
        start = (self.west + self.east) / 2 - 180
        return start + (lon - start) % 360

    def holds(self, lon: Any, lat: Any) -> Any:
        lon = self.unwrap(lon)
        return (self.west <= lon) & (lon <= self.east) & (self.south <= lat) & (lat <= self.north)

    def cut(self, field: Any) -> Any:
        """The part of a field that covers the region, with rising longitudes."""
        lons = np.concatenate([field["lon"].values + 360 * turn for turn in range(-2, 3)])
        columns = np.arange(lons.size)[_covering(lons, self.west, self.east)]
        rows = _covering(field["lat"].values, self.south, self.north)
        part = field.isel(lat=rows, lon=columns % field["lon"].size)
        return part.assign_coords(lon=lons[columns])

    def values(self, field: Any) -> Any:
        """Those at the points inside, or at those around a region that lies between points."""
        part = self.cut(field)
        inside = self.holds(*np.meshgrid(part["lon"], part["lat"]))
        return part.values[inside] if inside.any() else part.values.ravel()


def region_of_window(run: Run, zoom: Optional[Region]) -> Region:
    """The whole window, or what a zoom shows of it."""
    lon, lat = run.maps["lon"].values, run.maps["lat"].values
    whole = Region(lon[0], lon[-1], lat[0], lat[-1], float(run.parameter("Radius")))
    if zoom is None:
        return whole
    middle = (zoom.west + zoom.east) / 2
    turn = 360 * round((whole.unwrap(middle) - middle) / 360)
    west, east = max(whole.west, zoom.west + turn), min(whole.east, zoom.east + turn)
    south, north = max(whole.south, zoom.south), min(whole.north, zoom.north)
    if west >= east or south >= north:
        edges = ":".join(f"{edge:.11g}" for edge in (lon[0], lon[-1], lat[0], lat[-1]))
        raise PlotError(f"--region lies outside the window {run.window}. Zoom within {edges}.")
    return replace(whole, west=west, east=east, south=south, north=north)


def parse_region(text: str) -> Region:
    def refusal(cure: str) -> PlotError:
        return PlotError(f'--region is "{text}". {cure}')

    try:
        words = text.replace("\N{MINUS SIGN}", "-").split(":" if ":" in text else ",")
        west, east, south, north = map(float, words)
    except ValueError:
        raise refusal("Write WEST:EAST:SOUTH:NORTH in degrees, as in -120:-60:-60:0.") from None
    if not -90 <= south < north <= 90:
        raise refusal("The last two are SOUTH and NORTH, which must rise within -90 to 90.")
    width = east - west if east > west else (east - west) % 360
    if not (abs(west) <= 360 and abs(east) <= 360 and 0 < width <= 360):
        raise refusal("Give two different longitudes within -360 to 360, at most 360 apart.")
    return Region(west, west + width, south, north)
