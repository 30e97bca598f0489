"""What the maps of one field show: its values, the dry land, and one scale for all times."""

from functools import cached_property
from typing import Any, Optional

import numpy as np

from . import arrivals, land, scales
from .regions import Region
from .run import PlotError, Run

# So many values of each time are enough for the percentiles of a scale.
SAMPLES = 100_000
AXES = ("lon", "lat")


class Layer:
    """A field of a run at some times, less that of another run if one is given."""

    def __init__(self, run: Run, other: Optional[Run], name: str, times: list[float]) -> None:
        self.run, self.other, self.name, self.times = run, other, name, times
        self.runs = [run, other] if other else [run]
        self.meaning = land.meaning(run, name)
        self.is_of_arrivals = self.meaning == arrivals.ARRIVAL and other is None

    def _read(self, run: Run, time: float) -> Any:
        is_arrival = self.meaning == arrivals.ARRIVAL
        return arrivals.times_at(run, time) if is_arrival else run.field(self.name, time)

    def values(self, time: float) -> Any:
        field = self._read(self.run, time)
        if self.other is None:
            return field
        subtrahend = self._read(self.other, time)
        if self.run.window and not all(np.array_equal(field[x], subtrahend[x]) for x in AXES):
            raise PlotError(
                f"{self.other.map_file} has another grid. Run both with one Output/Windows."
            )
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
        return field.copy(data=np.where(self._land(self.meaning, time), np.nan, field.values))

    def coast(self, time: float) -> Any:
        """True on land. The bottom is drawn there too, so its maps need the coast as a line."""
        return self._land("depth" if self.name == "bottom" else self.meaning, time)

    def first_coast(self, time: float) -> Optional[Any]:
        """True on what was land before a flood, for the maps of a window that show floods."""
        if not self.run.window or self.other or self.meaning not in (land.HIGHEST, land.SPEED):
            return None
        was_land = land.before_the_flood(self.run, time)
        return None if was_land is None else self.run.field(self.name, time).copy(data=was_land)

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

    def _samples(self, region: Optional[Region], level: Optional[float]) -> Any:
        return np.concatenate([self._sample(time, region, level) for time in self.times])

    def contours(self, region: Optional[Region], levels: Optional[Any] = None) -> arrivals.Contours:
        """Those of all times, if the field is arrival_time. Any given levels are in s."""
        seconds = self._samples(region, None) if levels is None else levels
        size, unit = arrivals.unit_for(seconds)
        levels = arrivals.levels_for(seconds / size) if levels is None else levels / size
        return arrivals.Contours(self.run, levels, size, unit)

    def scale(self, region: Optional[Region]) -> scales.Scale:
        is_difference = self.other is not None
        is_sea = self.name == land.HIGHEST or (self.name == "surface" and self.has_land)
        level = land.sea_level(self.run, self.name) if is_sea and not is_difference else None
        values = self._samples(region, level)
        if level is not None:
            if not self.run.window or scales.spans_decades(values - level):
                return scales.wave_scale(self.name, values, level)
            # The waves in a harbour are all of one size, and its flooded land matters most.
            values = self._samples(region, None)
        if values.size == 0:
            values = np.zeros(1)
        if self.meaning == land.SPEED and not is_difference:
            return scales.speed_scale(values)
        if self.name in self.run.tracers and not is_difference:
            return scales.tracer_scale(values.min(), values.max())
        if self.has_land and (is_difference or self.name not in scales.SEQUENTIAL):
            return scales.robust_signed_scale(values)
        return scales.automatic_scale(self.name, values.min(), values.max(), is_difference)
