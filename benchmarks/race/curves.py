"""Curves of time against error. A point is an error and its seconds."""

from typing import Iterable, Optional

import numpy as np

Point = tuple[float, float]


def front(points: Iterable[Point]) -> list[Point]:
    """Those that no other beats in both error and time, from the quickest to the most accurate.

    A run that blew up has an error of NaN, and is left out.
    """
    best: list[Point] = []
    for point in sorted(points, key=lambda point: point[::-1]):
        if point[0] < (best[-1][0] if best else np.inf):
            best.append(point)
    return best


def time_to_reach(curve: list[Point], error: float) -> Optional[float]:
    """By a power law between two runs, and None if no run reaches it.

    An error above the curve's first takes the time of the first.
    """
    if not curve or error < curve[-1][0]:
        return None
    errors, seconds = np.log(curve[::-1]).T
    return float(np.exp(np.interp(np.log(error), errors, seconds)))
