"""Finds the tide in a record that also holds a tsunami or a surge."""

from typing import Any

import numpy as np

# The speed in degrees per hour, and a usual amplitude in m. That is the equilibrium tide's, and a
# small guess for the constituents of shallow water, from M3 on.
CONSTITUENTS = {
    "Q1": (13.3986609, 0.019),
    "O1": (13.9430356, 0.101),
    "M1": (14.4920521, 0.008),
    "P1": (14.9589314, 0.047),
    "K1": (15.0410686, 0.142),
    "J1": (15.5854433, 0.008),
    "OO1": (16.1391017, 0.004),
    "2N2": (27.8953548, 0.006),
    "MU2": (27.9682084, 0.007),
    "N2": (28.4397295, 0.046),
    "NU2": (28.5125831, 0.009),
    "M2": (28.9841042, 0.242),
    "L2": (29.5284789, 0.007),
    "S2": (30.0, 0.113),
    "K2": (30.0821373, 0.031),
    "M3": (43.4761563, 0.005),
    "MO3": (42.9271398, 0.005),
    "MK3": (44.0251729, 0.005),
    "MN4": (57.4238337, 0.005),
    "M4": (57.9682084, 0.01),
    "MS4": (58.9841042, 0.005),
    "M6": (86.9523127, 0.005),
    "2MS6": (87.9682084, 0.003),
}
SPEEDS, AMPLITUDES = np.array(list(CONSTITUENTS.values())).T

# In s. The fit sees means over this time, so dense samples of an event count no more than others.
BIN = 900.0
# In s. Values that lie further apart do not show a semidiurnal tide.
LONGEST_STEP = 3 * 3600.0


def covered_time(times: Any) -> float:
    """The time in s over which these ordered times are close enough to show a tide."""
    steps = np.diff(times)
    return float(steps[steps <= LONGEST_STEP].sum())


def _spread(values: Any) -> float:
    """The standard deviation of normal noise, from the median size, which outliers leave alone."""
    return 1.4826 * float(np.median(np.abs(values)))


def _basis(times: Any) -> Any:
    """Coefficients of the variance 1 give these waves together the variance 1. The last is flat."""
    phases = np.outer(times / 3600, np.radians(SPEEDS))
    sizes = AMPLITUDES / np.linalg.norm(AMPLITUDES)
    return np.column_stack([sizes * np.cos(phases), sizes * np.sin(phases), np.ones(times.size)])


def fit_tide(times: Any, values: Any) -> Any:
    """The mean level and the tide at the same times. The values are finite.

    It is a ridge regression, which holds each constituent near its usual size where the record is
    too short to separate it from a neighbour. Cauchy's weights are iterated to ignore the event.
    """
    _, bins, counts = np.unique(np.round(times / BIN), return_inverse=True, return_counts=True)
    basis, means = _basis(np.bincount(bins, times) / counts), np.bincount(bins, values) / counts
    level = np.median(means)
    size = _spread(means - level)
    if size == 0:
        return np.full(times.size, level)
    means = (means - level) / size
    damping = np.diag([1.0] * (basis.shape[1] - 1) + [0.0])
    weights, noise = np.ones(means.size), 0.3
    for _ in range(30):
        # Neighbouring residuals are alike, so about nine of them count as one.
        weighted = basis.T * weights
        coefficients = np.linalg.solve(weighted @ basis + 9 * noise**2 * damping, weighted @ means)
        residuals = means - basis @ coefficients
        noise = max(_spread(residuals), 1e-4)
        weights = 1 / (1 + (residuals / (2.385 * noise)) ** 2)
    return level + size * (_basis(times) @ coefficients)
