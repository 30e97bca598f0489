"""Tells dry land from water, with whichever fields a run wrote."""

from contextlib import suppress
from typing import Any, Callable, Collection, Optional

import numpy as np

from .run import Run

HIGHEST = "highest_surface"

# Gives the values of a field, by its name.
Reader = Callable[[str], Any]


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
    can_tell = mask(name, names, lambda _: np.zeros(1)) is not None
    if can_tell or run.parameter("Limiter").lower() != "on":
        return None
    missing = " and ".join(field for field in ("depth", "bottom") if field not in names)
    return f"Dry land cannot be told from water in {run.directory}. Add {missing} to Output/Fields."


def sea_level(run: Run, name: str) -> Optional[float]:
    """The level of the water at rest, if most of the surface `name` starts there."""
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
