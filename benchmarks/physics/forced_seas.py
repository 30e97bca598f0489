"""Seas under a pressure or a potential: one at rest, and linear waves on a planet that is all ocean
and does not rotate.

Under a head P, the part of degree l of the surface obeys eta'' = -w^2 (eta + P), where
w^2 = g H l (l + 1) / R^2. The sea starts level and at rest.
"""

from typing import Any

import numpy as np
from numpy.polynomial import legendre

from exact_flows import Settings

RADIUS, GRAVITY, DENSITY, DEPTH = 6.37122e6, 9.80616, 1025, 4000
OCEAN: Settings = {
    "Case/Name": "expression",
    "Case/Expression/Surface": 0,
    "Case/Expression/Bottom": -DEPTH,
    "Planet/Rotation rate": 0,
}

# The sea stands under a low and a hill of the potential, which the mesh does not resolve.
ROUGH = "1500 * sin(9 * x) * cos(7 * y + 5 * z) + 800 * (x + y > 0.5)"
BAROMETER: Settings = {
    "Case/Name": "expression",
    "Formulas/Define": "p = 101325 - 6000 * exp(30 * (0.48 * x + 0.6 * y + 0.64 * z - 1));"
    "phi = 3 * x * sin(4 * z)",
    "Planet/Density": 1000,
    "Sources/Pressure": "p",
    "Sources/Potential": "phi",
    "Case/Expression/Surface": "-((p - 101325) / 1000 + phi) / g",
    "Case/Expression/Bottom": f"-4000 + {ROUGH}",
    "Mesh/Cells per edge": 3,
    "Time/End time": "12 h",
}

# A low of 50 hPa and some 1400 km, which goes round a tilted circle at 100 m/s.
FALL, SHARPNESS, TURNING = 5000, 20, 100 / RADIUS
MOVING_LOW: Settings = {
    "Formulas/Define": f"turn = {TURNING} * t;"
    "nearness = x * cos(turn) + (0.8 * y + 0.6 * z) * sin(turn)",
    "Sources/Pressure": f"101325 - {FALL} * exp({SHARPNESS} * (nearness - 1))",
}

# The equilibrium height of M2 on the elastic Earth, and its frequency.
TIDE_HEIGHT, TIDE_FREQUENCY = 0.168, 1.405189e-4


def frequency(degree: int) -> float:
    return float(np.sqrt(GRAVITY * DEPTH * degree * (degree + 1)) / RADIUS)


def under_moving_low(lon: Any, lat: Any, time: float) -> Any:
    """The surface in m, at angles in radians, by Duhamel's integral for each degree."""
    nodes, weights = legendre.leggauss(100)
    head = -FALL / (DENSITY * GRAVITY) * np.exp(SHARPNESS * (nodes - 1))
    degrees = np.arange(40)
    parts = (degrees + 0.5) * ((weights * head) @ legendre.legvander(nodes, degrees[-1]))
    rates = np.array([frequency(degree) for degree in degrees])
    x, y, z = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    surface = 0 * x
    for then, weight in zip(time * (nodes + 1) / 2, time * weights / 2):
        nearness = x * np.cos(TURNING * then) + (0.8 * y + 0.6 * z) * np.sin(TURNING * then)
        surface -= weight * legendre.legval(nearness, parts * rates * np.sin(rates * (time - then)))
    return surface


def tide(attraction: float = 0) -> Settings:
    """The sea's own `attraction` takes that share of the gravity from its waves."""
    height = f"{TIDE_HEIGHT} * cos(lat)^2 * cos({TIDE_FREQUENCY} * t + 2 * lon)"
    own = f" + {attraction} * (h + b)" if attraction else ""
    return {"Sources/Potential": f"-g * ({height}{own})"}


def under_tide(lon: Any, lat: Any, time: float, attraction: float = 0) -> Any:
    """The forced wave of degree 2, and the free one that lets it start from rest."""
    free, forced = frequency(2) * np.sqrt(1 - attraction), TIDE_FREQUENCY
    size = TIDE_HEIGHT * np.cos(lat) ** 2 * frequency(2) ** 2 / (free**2 - forced**2)
    start = np.cos(2 * lon) * np.cos(free * time)
    start -= forced / free * np.sin(2 * lon) * np.sin(free * time)
    return size * (np.cos(forced * time + 2 * lon) - start)


def distance(maps: Any, exact: Any) -> float:
    """The relative l2 distance of a run's last surface from exact(lon, lat, time)."""
    lon, lat = np.meshgrid(np.radians(maps.lon.values), np.radians(maps.lat.values))
    right = exact(lon, lat, float(maps.time[-1]))
    error = maps.surface.values[-1] - right
    return float(np.sqrt((np.cos(lat) * error**2).sum() / (np.cos(lat) * right**2).sum()))
