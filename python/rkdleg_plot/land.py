"""Tells dry land from water, with whichever fields a run wrote."""

from contextlib import suppress
from typing import Any, Callable, Collection, Optional

import numpy as np

from .arrivals import ARRIVAL
from .run import LEVEL, Run

HIGHEST, SPEED = "highest_surface", "highest_speed"

# Gives the values of a field, by its name.
Reader = Callable[[str], Any]


def meaning(run: Run, name: str) -> str:
    """A tracer may have the name of a field, but is no such field."""
    return "tracer" if name in run.tracers else name


def reader(run: Run, time: float) -> Reader:
    return lambda name: run.field(name, time).values


def dry(names: Collection[str], read: Reader) -> Optional[Any]:
    """Where there is no water now, or None if the fields with these names cannot tell."""
    if "depth" in names:
        return read("depth") == 0
    if "surface" in names and "bottom" in names:
        return read("surface") == read("bottom")
    return None


def mask(name: str, names: Collection[str], read: Reader) -> Optional[Any]:
    """Where the field `name` says nothing about water, or None if the fields cannot tell."""
    if name == "bottom":
        return np.zeros(np.shape(read(name)), bool)
    if name in (SPEED, ARRIVAL):
        hidden = mask(HIGHEST, names, read) if HIGHEST in names else None
        hidden = dry(names, read) if hidden is None else hidden
        is_still = read(name) == 0 if name == SPEED else read(name) < 0
        return None if hidden is None else hidden & is_still
    if name != HIGHEST:
        return dry(names, read)
    if "bottom" in names:
        return read(HIGHEST) <= read("bottom")
    if "depth" in names and "surface" in names:
        return (read("depth") == 0) & (read(HIGHEST) <= read("surface"))
    return None


def bottom(names: Collection[str], read: Reader) -> Optional[Any]:
    if "bottom" in names:
        return read("bottom")
    if "depth" in names and "surface" in names:
        return read("surface") - read("depth")
    return None


def hint(run: Run, name: str, names: Collection[str]) -> Optional[str]:
    """What to add to a run that may have dry land, if its fields do not show where."""
    can_tell = mask(meaning(run, name), names, lambda _: np.zeros(1)) is not None
    if can_tell or run.parameter("Limiter").lower() != "on":
        return None
    missing = " and ".join(field for field in ("depth", "bottom") if field not in names)
    return f"Dry land cannot be told from water in {run.directory}. Add {missing} to Output/Fields."


def sea_level(run: Run, name: str) -> Optional[float]:
    """The level of the water at rest, if most of the surface `name` starts there."""
    if run.window:  # It may have little sea, or start under a wave.
        with suppress(ValueError):
            return float(run.parameter("Sea level"))
    read = reader(run, run.times(["first"])[0])
    hidden = mask(name, run.fields, read)
    start = read(name) if hidden is None else read(name)[~hidden]
    if start.size == 0:
        return None
    median = float(np.median(start))
    levels = [0.0, round(median, 3), median]
    with suppress(ValueError):  # It may be "auto".
        levels.insert(0, float(run.parameter("Sea level")))
    tolerance = max(0.01 * np.abs(start - median).max(), 1e-9)
    fits = [level for level in levels if np.median(np.abs(start - level)) <= tolerance]
    # Lakes high in the mountains widen the tolerance, so a level must also be near the median.
    near = 1e-3 + 3 * np.median(np.abs(start - median))
    for level in fits:
        if abs(level - median) <= near:
            return level
    return 0.0 if start.min() < 0 < start.max() else None


def before_the_flood(run: Run, time: float) -> Optional[Any]:
    """Where a window had land at first, as its finest cells up to a time have known it."""
    first = run.times(["first"])[0]
    was_dry = dry(run.fields, reader(run, first)) if first == 0 else None
    ground = bottom(run.fields, reader(run, time))
    surface = next((name for name in ("surface", HIGHEST) if name in run.fields), None)
    level = sea_level(run, surface) if surface else None
    if ground is None or level is None:
        return was_dry
    if was_dry is None:
        return ground > level
    # Only the first output tells a polder from the sea, but its cells may have been coarse.
    is_same_ground = ground == bottom(run.fields, reader(run, first))
    levels = run.maps[LEVEL].sel(time=slice(first, time))
    keeps_level = (levels == levels[0]).all("time").values
    return np.where(is_same_ground | keeps_level, was_dry, ground > level)
