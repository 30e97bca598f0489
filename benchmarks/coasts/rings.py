"""Axisymmetric shallow water on a sphere that does not rotate, with bores and dry land.

It shares nothing with the program, and serves as its reference. With the angle θ from an axis, the
depth h, the wind u towards larger θ, and the surface η = h + b:

    R ∂h/∂t + ∂(h u sin θ)/∂θ / sin θ = 0
    R ∂(h u)/∂t + ∂(h u² sin θ)/∂θ / sin θ + g h ∂η/∂θ = 0

The finite volumes are rings of equal width. They have limited slopes, the hydrostatic
reconstruction of Audusse et al. (2004), the HLL flux, and Heun's method in time.
"""

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

RADIUS, GRAVITY = 6.37122e6, 9.80616

# In m. Thinner water keeps its mass, but has no wind.
DRY_DEPTH = 1e-6

# An edge may hold twice a ring's depth, and the second ring from a pole has an edge of 4/3 its mean
# length. So no ring can lose more water than it has if the Courant number is under 3/8.
COURANT_NUMBER = 0.35

Profile = Callable[[Any], Any]


@dataclass(frozen=True)
class Solution:
    theta: Any  # the middle of each ring, in radians
    area: Any  # on the unit sphere, over 2π
    depth: Any
    wind: Any

    def depth_at(self, theta: Any) -> Any:
        return np.interp(theta, self.theta, self.depth)


def wind_of(depth: Any, momentum: Any) -> Any:
    return np.divide(momentum, depth, out=np.zeros_like(depth), where=depth > DRY_DEPTH)


def edge_values(means: Any, sloped: Any) -> tuple[Any, Any]:
    """At the lower and the upper edge of each ring, by the monotonised central limiter."""
    steps = np.diff(means)
    below, above = steps[:-1], steps[1:]
    least = np.minimum(np.maximum(below, above), 0)
    most = np.maximum(np.minimum(below, above), 0)
    rise = np.zeros_like(means)
    rise[1:-1] = np.minimum(np.maximum((below + above) / 4, least), most) * sloped
    return means - rise, means + rise


def hll(h0: Any, u0: Any, h1: Any, u1: Any) -> tuple[Any, Any, Any]:
    """The flux of mass, and that of momentum less the pressure of side 0, and of side 1."""
    c0, c1 = np.sqrt(GRAVITY * h0), np.sqrt(GRAVITY * h1)
    slow = np.minimum(np.minimum(u0 - c0, u1 - c1), 0)
    fast = np.maximum(np.maximum(u0 + c0, u1 + c1), 0)
    spread = np.maximum(fast - slow, 1e-100)
    share0, share1 = fast / spread, -slow / spread
    # Each side's part has one sign and vanishes with its depth, so rounding drains no dry ring.
    from0, from1 = share0 * h0 * (u0 - slow), share1 * h1 * (u1 - fast)
    carried = from0 * u0 + from1 * u1
    jump = GRAVITY / 2 * (h1 - h0) * (h1 + h0)
    return from0 + from1, carried + share1 * jump, carried - share0 * jump


class Rings:
    def __init__(self, count: int, bottom: Profile) -> None:
        self.width = np.pi / count
        self.theta = (np.arange(count) + 0.5) * self.width
        self.area = 2 * np.sin(self.theta) * np.sin(self.width / 2)
        self.inner_edges = np.sin(np.arange(1, count) * self.width)
        self.bottom = bottom(self.theta) + np.zeros(count)

    def rates(self, state: Any) -> Any:
        """Of the depth and the momentum."""
        depth = state[0]
        wet = depth > DRY_DEPTH
        sloped = wet[:-2] & wet[1:-1] & wet[2:]
        h_low, h_up = edge_values(depth, sloped)
        u_low, u_up = edge_values(wind_of(*state), sloped)
        eta_low, eta_up = edge_values(depth + self.bottom, sloped)

        # Only the water above the higher of an edge's two bottoms can cross it.
        sill = np.maximum((eta_up - h_up)[:-1], (eta_low - h_low)[1:])
        h0 = np.minimum(np.maximum(eta_up[:-1] - sill, 0), h_up[:-1])
        h1 = np.minimum(np.maximum(eta_low[1:] - sill, 0), h_low[1:])
        mass, momentum0, momentum1 = hll(h0, u_up[:-1], h1, u_low[1:])

        gain = np.zeros_like(state)
        mass *= self.inner_edges
        gain[0, :-1] -= mass
        gain[0, 1:] += mass
        gain[1, :-1] -= momentum0 * self.inner_edges
        gain[1, 1:] += momentum1 * self.inner_edges
        gain /= RADIUS * self.area
        gain[1] -= GRAVITY / (RADIUS * self.width) * depth * (eta_up - eta_low)
        return gain

    def longest_step(self, state: Any) -> float:
        speed = (np.abs(wind_of(*state)) + np.sqrt(GRAVITY * state[0])).max()
        return float(COURANT_NUMBER * RADIUS * self.width / max(speed, 1e-100))

    def euler_step(self, state: Any, step: float) -> Any:
        result = state + step * self.rates(state)
        if not result[0].min() >= 0:
            raise ArithmeticError(f"A depth became {result[0].min()} m. Lower COURANT_NUMBER.")
        result[1] *= result[0] > DRY_DEPTH
        return result


def solve(surface: Profile, bottom: Profile, time: float, count: int) -> Solution:
    """From rest, on `count` rings. The profiles are in m, of θ in radians, and the time is in s.

    Land is dry where the surface is not above the bottom.
    """
    rings = Rings(count, bottom)
    state = np.stack([np.maximum(surface(rings.theta) - rings.bottom, 0), np.zeros(count)])
    left = time
    while left > 0:
        step = min(rings.longest_step(state), left)
        state = (state + rings.euler_step(rings.euler_step(state, step), step)) / 2
        left -= step
    return Solution(rings.theta, rings.area, state[0], wind_of(*state))
