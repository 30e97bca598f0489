"""Curves of time against error. A point is an error and its seconds."""

from typing import Iterable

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


def time_to_reach(curve: list[Point], error: float) -> float:
    """By a power law between neighbours. Past the end, by that of the last three points.

    An error above the curve's first takes the time of the first.
    """
    errors, seconds = np.log(curve[::-1]).T
    if error >= curve[-1][0]:
        return float(np.exp(np.interp(np.log(error), errors, seconds)))
    slope = np.polyfit(errors[:3], seconds[:3], 1)[0]
    return float(curve[-1][1] * (error / curve[-1][0]) ** slope)


def crossings(first: list[Point], second: list[Point]) -> list[float]:
    """The errors at which the lead changes, where both curves are measured."""
    loosest, tightest = min(first[0][0], second[0][0]), max(first[-1][0], second[-1][0])
    errors = np.geomspace(loosest, tightest, 200 * (tightest < loosest))
    leads = [time_to_reach(first, error) < time_to_reach(second, error) for error in errors]
    return [float(error) for error, a, b in zip(errors, leads, leads[1:]) if a != b]
