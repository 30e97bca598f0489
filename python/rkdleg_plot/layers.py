"""What the maps of one field show: its values, the dry land, and one scale for all times."""

from functools import cached_property
from typing import Any, Optional

import numpy as np

from . import land, scales
from .regions import Region
from .run import PlotError, Run

# So many values of each time are enough for the percentiles of a scale.
SAMPLES = 100_000


class Layer:
    """A field of a run at some times, less that of another run if one is given."""

    def __init__(self, run: Run, other: Optional[Run], name: str, times: list[float]) -> None:
        self.run, self.other, self.name, self.times = run, other, name, times
        self.runs = [run, other] if other else [run]

    def values(self, time: float) -> Any:
        field = self.run.field(self.name, time)
        if self.other is None:
            return field
        subtrahend = self.other.field(self.name, time)
        if subtrahend.shape != field.shape:
            raise PlotError(
                f"{self.other.directory} has another grid. Run both with one Output/Grid spacing."
            )
        return field.copy(data=field.values - subtrahend.values).assign_attrs(
            long_name=f"difference in {field.attrs['long_name']}"
        )

    def _land(self, name: str, time: float) -> Any:
        """Where either run has no water for the field `name`."""
        field = self.run.field(self.name, time)
        hidden = np.zeros(field.shape, bool)
        for run in self.runs:
            own = land.mask(name, run.fields, land.reader(run, time))
            if own is not None:
                hidden |= own
        return field.copy(data=hidden)

    def wet_values(self, time: float) -> Any:
        """They are NaN on land."""
        field = self.values(time)
        return field.copy(data=np.where(self._land(self.name, time), np.nan, field.values))

    def coast(self, time: float) -> Any:
        """True on land. The bottom is drawn there too, so its maps need the coast as a line."""
        return self._land("depth" if self.name == "bottom" else self.name, time)

    @cached_property
    def has_land(self) -> bool:
        """Anywhere on the sphere, so that a region of open ocean is drawn as its globe is."""
        self.values(self.times[0])  # refuses another grid
        return any(
            self.coast(time).values.any() or self._land("depth", time).values.any()
            for time in self.times
        )

    def _sample(self, time: float, region: Optional[Region], level: Optional[float]) -> Any:
        """Wet values, with their extremes. Flooded land is left out, as it is no wave's height."""
        field = self.wet_values(time)
        choices = [field]
        ground = (
            None if level is None else land.bottom(self.run.fields, land.reader(self.run, time))
        )
        if ground is not None:
            choices.insert(0, field.copy(data=np.where(ground < level, field.values, np.nan)))
        for choice in choices:
            values = region.values(choice) if region else choice.values
            values = values[~np.isnan(values)]
            if values.size > 0:
                return np.append(
                    values[:: 1 + values.size // SAMPLES], [values.min(), values.max()]
                )
        return np.empty(0)

    def scale(self, region: Optional[Region]) -> scales.Scale:
        is_difference = self.other is not None
        is_sea = self.name == land.HIGHEST or (self.name == "surface" and self.has_land)
        level = land.sea_level(self.run, self.name) if is_sea and not is_difference else None
        values = np.concatenate([self._sample(time, region, level) for time in self.times])
        if level is not None:
            return scales.wave_scale(self.name, values, level)
        if values.size == 0:
            values = np.zeros(1)
        if self.name in self.run.tracers and not is_difference:
            return scales.tracer_scale(values.min(), values.max())
        if self.has_land and (is_difference or self.name not in scales.SEQUENTIAL):
            return scales.robust_signed_scale(values)
        return scales.automatic_scale(self.name, values.min(), values.max(), is_difference)
