"""The field arrival_time: its unit, its levels, and its labelled contours."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import patheffects, ticker

from .run import DAY, PlotError, Run

ARRIVAL = "arrival_time"


def times_at(run: Run, time: float) -> Any:
    """In s, and NaN where nothing has arrived."""
    if ARRIVAL not in run.fields or ARRIVAL in run.tracers:
        raise PlotError(f"{run.directory} has no arrival times. Add {ARRIVAL} to Output/Fields.")
    field = run.field(ARRIVAL, time)
    return field.copy(data=np.where(field.values < 0, np.nan, field.values))


@dataclass
class Contours:
    run: Run
    # In the unit, which has this many seconds and this name.
    levels: Any
    seconds: float
    unit: str

    def field(self, time: float) -> Any:
        """The arrival times in the unit."""
        field = times_at(self.run, time)
        return field.copy(data=field.values / self.seconds).assign_attrs(units=self.unit)


def unit_for(seconds: Any) -> tuple[float, str]:
    """One in which these times have short labels that differ."""
    span, last = (np.ptp(seconds), seconds.max()) if seconds.size else (0, 0)
    if span < 180 and last < 1000:
        return 1.0, "s"
    if span < 3 * 3600 and last < DAY:
        return 60.0, "min"
    return (3600.0, "h") if span < 3 * DAY else (DAY, "d")


def levels_for(times: Any) -> Any:
    """The last puddles to fill would leave the sea with one colour, so they lie beyond."""
    low, high = (times.min(), np.quantile(times, 0.995)) if times.size else (0, 0)
    locator = ticker.MaxNLocator(12, steps=[1, 2, 5, 10])
    return locator.tick_values(low, high if high - low > 1e-9 * high else low + 1)


def draw_contours(axes: Any, x: Any, y: Any, times: Any, contours: Contours) -> None:
    known, levels = times[~np.isnan(times)], contours.levels
    levels = levels[(known.min(initial=np.inf) < levels) & (levels < known.max(initial=0))]
    if levels.size == 0:
        return
    lines = axes.contour(x, y, times, levels=levels, colors="black", linewidths=0.7, zorder=3)
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    for text in axes.clabel(lines, fmt=lambda level: f"{level:.8g} {contours.unit}", fontsize=8):
        text.set_path_effects(halo)
