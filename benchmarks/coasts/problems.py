"""Six flows with bores or coasts, with their references and the bounds that a run must keep.

The bounds are for degree 3. The first five flows are symmetric about an axis, so rings.py solves
them. The last has an exact solution.
"""

import json
import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Callable, Mapping

import netCDF4
import numpy as np

from rings import GRAVITY, RADIUS, Profile, Solution, solve

HOUR, OMEGA = 3600.0, 7.292e-5
MASS_DRIFT_BOUND = 1e-12

# A unit vector in none of the cube's planes of symmetry, and the angle from it in degrees.
AXIS = (2 / 7, 3 / 7, 6 / 7)
COSINE = "(({!r})*x + ({!r})*y + ({!r})*z)".format(*AXIS)
THETA = f"(acos(max(-1, min(1, {COSINE}))) * 180/pi)"

# The depth in m, of the longitude and the latitude in radians and the time in s.
Depth = Callable[[Any, Any, float], Any]


@dataclass(frozen=True)
class Problem:
    name: str
    case: Mapping[str, object]  # the parameters that are its own
    end_time: float  # in s
    reference: Depth
    error_bounds: Mapping[int, float]  # of depth_error(), by the cells per edge
    depth_bounds: tuple[float, float]  # at the end, in m
    wind_bound: float = math.inf  # of the speed at the end, in m/s

    @property
    def settings(self) -> dict[str, object]:
        """All that a run needs, but for its mesh and its scheme."""
        return {
            "Case/Name": "expression",
            **self.case,
            "Time/End time": f"{self.end_time} s",
            "Output/Interval": 0,
            "Output/Formats": "latlon",
            "Output/Fields": "depth, eastward_wind, northward_wind",
            "Output/Grid spacing": 0.5,
        }


@dataclass(frozen=True)
class RingReference:
    surface: Profile  # of θ in degrees
    bottom: Profile
    count: int  # a multiple of 6 puts an edge on the dam

    @lru_cache(maxsize=None)
    def solution(self, time: float) -> Solution:
        return solve(
            lambda theta: self.surface(np.degrees(theta)),
            lambda theta: self.bottom(np.degrees(theta)),
            time,
            self.count,
        )

    def __call__(self, lon: Any, lat: Any, time: float) -> Any:
        x, y, z = AXIS
        cosine = np.cos(lat) * (x * np.cos(lon) + y * np.sin(lon)) + z * np.sin(lat)
        return self.solution(time).depth_at(np.arccos(np.clip(cosine, -1, 1)))


def at_rest(surface: str, bottom: str = "0") -> dict[str, object]:
    return {
        "Case/Expression/Surface": surface,
        "Case/Expression/Bottom": bottom,
        "Planet/Rotation rate": 0,
    }


def dam(inside: float, outside: float) -> dict[str, Any]:
    """The case and the reference of a circular dam, 30 degrees from the axis."""
    return {
        "case": at_rest(f"{THETA} < 30 ? {inside} : {outside}"),
        "reference": RingReference(
            lambda theta: np.where(theta < 30, inside, outside), np.zeros_like, 4800
        ),
    }


def belt_depth(lon: Any, lat: Any, time: float) -> Any:
    """Läuter's unsteady flow, with so little water that only a tilted, turning belt is wet."""
    speed = 2 * np.pi * RADIUS / (12 * 24 * HOUR)
    tilted = speed / np.sqrt(2) * (np.sin(lat) - np.cos(lat) * np.cos(lon + OMEGA * time))
    return np.maximum(0, 3e4 - (tilted + RADIUS * OMEGA * np.sin(lat)) ** 2 / 2) / GRAVITY


BEACH = f"3000 * {COSINE} - 1500"
BELT_WIND, BELT_LON = "2*pi*R / (12*86400) / sqrt(2)", "(lon + Omega*t)"
BELT_BOTTOM = "(R*Omega*z)^2 / (2*g)"
BELT_DEPTH = f"max(0, 3e4 - ({BELT_WIND} * (z - cos(lat)*cos{BELT_LON}) + R*Omega*z)^2 / 2) / g"

ROWS = [
    Problem(
        name="weak_bore",
        **dam(2000, 1000),
        end_time=6 * HOUR,
        error_bounds={16: 1e-2, 32: 5.5e-3},
        depth_bounds=(950, 2060),
    ),
    Problem(
        name="strong_bore",
        **dam(1000, 100),
        end_time=10 * HOUR,
        error_bounds={16: 5e-2, 32: 2.7e-2},
        depth_bounds=(70, 1050),
    ),
    Problem(
        name="dry_dam_break",
        **dam(1000, 0),
        end_time=6 * HOUR,
        error_bounds={16: 9e-2, 32: 5.2e-2},
        depth_bounds=(0, 1030),
        wind_bound=220,
    ),
    Problem(
        name="breaking_hump",
        # It starts smooth and wet, so nothing tells the program that a bore will form.
        case={**at_rest(f"100 + 400 * exp(-({THETA} / 10)^2)"), "Discretization/Limiter": "on"},
        reference=RingReference(
            lambda theta: 100 + 400 * np.exp(-((theta / 10) ** 2)), np.zeros_like, 3600
        ),
        end_time=48 * HOUR,
        error_bounds={16: 1.3e-2, 32: 5.8e-3},
        depth_bounds=(74, 150),
    ),
    Problem(
        name="beach",
        case=at_rest(f"max({BEACH}, 500 * exp(-(({THETA} - 100) / 15)^2))", BEACH),
        reference=RingReference(
            lambda theta: 500 * np.exp(-(((theta - 100) / 15) ** 2)),
            lambda theta: 3000 * np.cos(np.radians(theta)) - 1500,
            3000,
        ),
        end_time=12 * HOUR,
        error_bounds={16: 3.6e-3, 32: 1.8e-3},
        depth_bounds=(0, 5400),
        wind_bound=220,
    ),
    Problem(
        name="moving_shoreline",
        case={
            "Case/Expression/Surface": f"{BELT_BOTTOM} + {BELT_DEPTH}",
            "Case/Expression/Bottom": BELT_BOTTOM,
            "Case/Expression/Eastward wind": f"{BELT_WIND} * (cos(lat) + z*cos{BELT_LON})",
            "Case/Expression/Northward wind": f"-{BELT_WIND} * sin{BELT_LON}",
            "Case/Expression/Exact": "true",
        },
        reference=belt_depth,
        # After half a turn the belt is farthest from its start.
        end_time=12 * HOUR,
        error_bounds={16: 1.3e-2, 32: 6.5e-3},
        depth_bounds=(0, math.inf),
        wind_bound=150,
    ),
]
PROBLEMS = {problem.name: problem for problem in ROWS}


def depth_error(problem: Problem, directory: Path) -> float:
    """The integral of |h - reference| over that of the reference, at a run's last record."""
    with netCDF4.Dataset(directory / "latlon.nc") as data:
        data.set_auto_mask(False)
        lon, lat = np.radians(data["lon"][:]), np.radians(data["lat"][:])[:, None]
        depth, time = data["depth"][-1], float(data["time"][-1])
    reference, area = problem.reference(lon, lat, time), np.cos(lat)
    return float((area * np.abs(depth - reference)).sum() / (area * reference).sum())


def fastest_wind(directory: Path) -> float:
    """At a run's end. The grid may miss a node, and the summary has only the components."""
    with netCDF4.Dataset(directory / "latlon.nc") as data:
        data.set_auto_mask(False)
        on_grid = np.hypot(data["eastward_wind"][-1], data["northward_wind"][-1]).max()
    ranges = json.loads((directory / "summary.json").read_text())["range"]
    return float(np.abs([on_grid, *ranges["eastward_wind"], *ranges["northward_wind"]]).max())
