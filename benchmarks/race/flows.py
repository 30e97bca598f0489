"""The cases for the spectral models, and the grid on which all solvers are compared.

Winds are eastward and northward, and heights are in m.
"""

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

RADIUS, GRAVITY, OMEGA, DAY = 6.37122e6, 9.80616, 7.292e-5, 86400.0

# That of latlon.nc with a spacing of half a degree.
LONGITUDES, LATITUDES = np.meshgrid(
    np.radians(np.arange(720) / 2), np.radians(np.arange(-180, 181) / 2)
)


def lauter(lon: Any, lat: Any, time: float = 0) -> tuple[Any, ...]:
    speed, turned = 2 * np.pi * RADIUS / (12 * DAY) * np.sqrt(0.5), lon + OMEGA * time
    spin = RADIUS * OMEGA * np.sin(lat)
    along = speed * (np.sin(lat) - np.cos(lat) * np.cos(turned))
    bottom = spin**2 / (2 * GRAVITY)
    depth = (133681 - (along + spin) ** 2 / 2) / GRAVITY
    return (
        depth + bottom,
        bottom,
        speed * (np.cos(lat) + np.sin(lat) * np.cos(turned)),
        -speed * np.sin(turned),
    )


def mountain(lon: Any, lat: Any) -> tuple[Any, ...]:
    distance = np.hypot(lon % (2 * np.pi) - 1.5 * np.pi, lat - np.pi / 6)
    surface = 5960 - (RADIUS * OMEGA * 20 + 200) * np.sin(lat) ** 2 / GRAVITY
    return surface, 2000 * np.maximum(1 - distance * 9 / np.pi, 0), 20 * np.cos(lat), 0 * lat


def rossby_haurwitz(lon: Any, lat: Any) -> tuple[Any, ...]:
    k, c, s = 7.848e-6, np.cos(lat), np.sin(lat)
    zonal = k * (OMEGA + k / 2) * c**2 + k**2 / 4 * c**6 * (5 * c**4 + 26 * c**2 - 32)
    first = (OMEGA + k) * k / 15 * c**4 * (26 - 25 * c**2) * np.cos(4 * lon)
    second = k**2 / 4 * c**8 * (5 * c**2 - 6) * np.cos(8 * lon)
    east = RADIUS * k * (c + c**3 * (4 * s**2 - c**2) * np.cos(4 * lon))
    north = -4 * RADIUS * k * c**3 * s * np.sin(4 * lon)
    return 8000 + RADIUS**2 * (zonal + first + second) / GRAVITY, 0 * lat, east, north


def jet(lon: Any, lat: Any) -> tuple[Any, ...]:
    def wind(at: Any) -> Any:
        product = np.maximum((at - np.pi / 7) * (5 * np.pi / 14 - at), 1e-6)
        return 80 * np.exp((28 / (3 * np.pi)) ** 2 - 1 / product)

    edges, step = np.linspace(np.pi / 7, 5 * np.pi / 14, 400_001, retstep=True)
    middles = edges[1:] - step / 2
    slope = wind(middles) * (2 * OMEGA * RADIUS * np.sin(middles) + wind(middles) * np.tan(middles))
    drops = np.append(0, np.cumsum(slope)) * step / GRAVITY
    distance = 3 * ((lon + np.pi) % (2 * np.pi) - np.pi), 15 * (lat - np.pi / 4)
    bump = 120 * np.cos(lat) * np.exp(-distance[0] ** 2 - distance[1] ** 2)
    return 10158.186170454619 - np.interp(lat, edges, drops) + bump, 0 * lat, wind(lat), 0 * lat


@dataclass(frozen=True)
class Flow:
    initial: Callable[[Any, Any], tuple[Any, ...]]  # the surface, the bottom and the two winds
    days: float
    field: str  # the one that is compared
    rows: int = 720  # of a Gaussian grid on which the initial state does not alias


FLOWS = {
    "lauter": Flow(lauter, 5, "surface"),
    "williamson5": Flow(mountain, 15, "surface"),
    "williamson6": Flow(rossby_haurwitz, 15, "surface"),
    "galewsky": Flow(jet, 5, "vorticity"),
    "galewsky_hour4": Flow(jet, 4 / 24, "surface"),
}


def distance(field: Any, reference: Any) -> float:
    """The normalised l2 distance."""
    area = np.cos(LATITUDES)
    return float(np.sqrt((area * (field - reference) ** 2).sum() / (area * reference**2).sum()))
