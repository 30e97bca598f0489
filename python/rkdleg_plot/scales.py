"""Chooses the levels and the colours of a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import ticker

from .arrivals import ARRIVAL
from .land import HIGHEST, SPEED

# All other fields but the tracers have a sign, and get a scale that is white at zero.
SEQUENTIAL = {
    "surface": "viridis",
    "depth": "viridis",
    "bottom": "YlOrBr",
    HIGHEST: "magma_r",
    SPEED: "YlOrRd",
    ARRIVAL: "Spectral",
}
SIGNED = "RdBu_r"
TRACER = "YlGnBu"

# Lower waves, in metres, are round-off.
CALM = 1e-8


@dataclass
class Scale:
    levels: Any
    colours: str
    # The value at which a signed scale is white.
    centre: float = 0.0
    # Whether the levels grow by factors, so that each band takes the next colour, however wide.
    is_logarithmic: bool = False


def automatic_scale(name: str, low: float, high: float, is_difference: bool = False) -> Scale:
    if is_difference or name not in SEQUENTIAL:
        top = max(abs(low), abs(high)) or 1.0
        step = np.diff(ticker.MaxNLocator(15, steps=[1, 2, 4, 5, 10]).tick_values(-top, top))[0]
        count = np.ceil(top / step + 0.5)
        return Scale(step * (np.arange(-count, count) + 0.5), SIGNED)
    margin = 0.5 if high - low <= 1e-10 * abs(high) else 0
    return Scale(ticker.MaxNLocator(18).tick_values(low - margin, high + margin), SEQUENTIAL[name])


def tracer_scale(low: float, high: float) -> Scale:
    """Round values lie within the bands, since a tracer is often 0 or 1 but for small wiggles."""
    margin = 0.5 * (abs(high) or 1) if high - low <= 1e-9 * abs(high) else 0
    low, high = low - margin, high + margin
    step = np.diff(ticker.MaxNLocator(15, steps=[1, 2, 5, 10]).tick_values(low, high))[0]
    return Scale(step * (np.arange(np.round(low / step), np.round(high / step) + 2) - 0.5), TRACER)


def _usual_sizes(sizes: Any, least: float) -> tuple[float, float]:
    """A small and a large one. Water below `least` times the peak is at rest, and left out."""
    stirred = sizes[sizes > least * sizes.max(initial=0)]
    if stirred.size == 0:
        return 0.0, 0.0
    small, large = np.quantile(stirred, [0.1, 0.99])
    return small, large


def robust_signed_scale(values: Any) -> Scale:
    """A linear scale, beyond which lie the few great values that coasts have."""
    _, top = _usual_sizes(np.abs(values), 1e-6)
    return automatic_scale("", -top, top, is_difference=True)


def speed_scale(values: Any) -> Scale:
    """The few great speeds of the thinnest water lie beyond it."""
    return automatic_scale(SPEED, 0, _usual_sizes(values, 1e-6)[1] or 1.0)


def spans_decades(heights: Any) -> bool:
    """Whether waves of these heights need a logarithmic scale, or are too low for any."""
    small, large = _usual_sizes(np.abs(heights), 1e-3)
    return large < CALM or large > 10 * small


def _ladder(low: float, high: float, rungs: list[float]) -> Any:
    """Round numbers, these in each decade, from just below low to just above high."""
    decades = np.arange(np.floor(np.log10(low)) - 1, np.ceil(np.log10(high)) + 1)
    steps = np.outer(10**decades, rungs).ravel()
    return steps[(steps >= steps[steps <= low].max()) & (steps <= steps[steps >= high].min())]


def wave_scale(name: str, values: Any, level: float) -> Scale:
    """Roughly logarithmic in the height above the sea's level, and for `surface` below it too."""
    heights = values - level if name == HIGHEST else np.abs(values - level)
    low, high = _usual_sizes(heights, 1e-3)
    if high < CALM:
        low, high = 0.01, 1.0
    low = min(low, high / 10)
    if name == HIGHEST:
        steps = _ladder(low, high, [1, 1.5, 2, 3, 5, 7] if high < 100 * low else [1, 2, 5])
        return Scale(level + steps, SEQUENTIAL[name], is_logarithmic=True)
    steps = _ladder(low, high, [1, 2, 5])
    return Scale(level + np.concatenate([-steps[::-1], steps]), SIGNED, level, is_logarithmic=True)
