"""Filled maps with contours, global or polar."""

import re
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from matplotlib import ticker
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

# All other fields have a sign, and get a scale that is white at zero.
SEQUENTIAL = {"surface": "viridis", "depth": "viridis", "bottom": "YlOrBr"}
SIGNED = "RdBu_r"

# How far a polar map reaches from its pole, in degrees.
POLAR_REACH = 75.0


@dataclass
class Scale:
    levels: Any
    colours: str


def automatic_scale(name: str, low: float, high: float, is_difference: bool = False) -> Scale:
    if is_difference or name not in SEQUENTIAL:
        top = max(abs(low), abs(high)) or 1.0
        step = np.diff(ticker.MaxNLocator(15, steps=[1, 2, 4, 5, 10]).tick_values(-top, top))[0]
        count = np.ceil(top / step + 0.5)
        return Scale(step * (np.arange(-count, count) + 0.5), SIGNED)
    margin = 0.5 if high - low <= 1e-10 * abs(high) else 0
    return Scale(ticker.MaxNLocator(18).tick_values(low - margin, high + margin), SEQUENTIAL[name])


def project(view: str, lon: Any, lat: Any) -> tuple[Any, Any]:
    """Degrees to the plane. Polar views are equidistant, with longitude 0 below the north pole."""
    if view == "global":
        return lon, lat
    sign = 1 if view == "north" else -1
    distance = 90 - sign * lat
    return distance * np.sin(np.radians(lon)), -sign * distance * np.cos(np.radians(lon))


def contour_arguments(view: str, field: Any) -> tuple[Any, Any, Any]:
    if view != "global":
        near = (field["lat"] * (1 if view == "north" else -1) >= 90 - POLAR_REACH).values
        field = field[near]
    lon, lat = np.meshgrid(np.append(field["lon"], 360), field["lat"])
    return *project(view, lon, lat), np.hstack([field.values, field.values[:, :1]])


def draw_frame(axes: Any, view: str) -> None:
    axes.set_aspect("equal")
    if view == "global":
        axes.set(
            xlim=(0, 360),
            ylim=(-90, 90),
            xticks=range(0, 361, 60),
            yticks=range(-90, 91, 30),
            xlabel="longitude (°E)",
            ylabel="latitude (°N)",
        )
        return
    sign, reach = (1 if view == "north" else -1), 1.12 * POLAR_REACH
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    axes.set_axis_off()
    for lat in (30, 60):
        axes.plot(*project(view, np.arange(361), sign * lat), ":", color="0.3", linewidth=0.6)
        axes.text(*project(view, 30, sign * lat), f"{lat}°{view[0].upper()}", fontsize=8)
    for lon in range(0, 360, 60):
        axes.text(
            *project(view, lon, sign * (90 - 1.1 * POLAR_REACH)),
            f"{lon}°E",
            ha="center",
            va="center",
            fontsize=8,
        )


def draw_mesh(axes: Any, view: str, corners: Any) -> None:
    # The sides of cells are arcs of great circles.
    fractions = np.linspace(0, 1, 5)[:, None]
    points = (1 - fractions) * corners[:, :, None] + fractions * np.roll(corners, 1, axis=1)[
        :, :, None
    ]
    x, y, z = np.moveaxis(points.reshape(-1, len(fractions), 3), -1, 0)
    lat = np.degrees(np.arctan2(z, np.hypot(x, y)))
    lon = np.arctan2(y, x)
    lon = np.degrees(np.unwrap(np.where(np.abs(lat) > 90 - 1e-6, lon[:, 2:3], lon), axis=1))
    if view == "global":
        lon, lat = np.vstack([lon, lon + 360]), np.vstack([lat, lat])
    else:
        near = (lat * (1 if view == "north" else -1)).min(axis=1) >= 90 - POLAR_REACH
        lon, lat = lon[near], lat[near]
    axes.add_collection(
        LineCollection(np.stack(project(view, lon, lat), -1), colors="0.25", linewidths=0.15)
    )


def draw_map(
    field: Any,
    scale: Scale,
    view: str,
    title: str,
    bottom: Optional[Any] = None,
    corners: Optional[Any] = None,
) -> Figure:
    """`bottom` is outlined, and `corners` are those of the cells."""
    figure = Figure(
        figsize=(10, 4.8) if view == "global" else (7, 6), dpi=130, layout="constrained"
    )
    axes = figure.subplots()
    arguments = contour_arguments(view, field)
    low, high = arguments[2].min(), arguments[2].max()
    extend = ["neither", "min", "max", "both"][
        (low < scale.levels[0]) + 2 * (high > scale.levels[-1])
    ]
    top = np.abs(scale.levels).max()
    norm = Normalize(-top, top) if scale.colours == SIGNED else None
    filled = axes.contourf(
        *arguments, levels=scale.levels, cmap=scale.colours, norm=norm, extend=extend
    )
    if corners is not None:
        draw_mesh(axes, view, corners)
    elif ((low < scale.levels) & (scale.levels < high)).any():
        axes.contour(*arguments, levels=scale.levels, colors="black", linewidths=0.3)
    if bottom is not None and bottom.max() > 0:
        ground = contour_arguments(view, bottom)
        outline = bottom.max().item() * np.array([0.05, 0.5])
        outline = outline[(ground[2].min() < outline) & (outline < ground[2].max())]
        if outline.size > 0:
            colour = "0.8" if scale.colours == "viridis" else "darkgreen"
            axes.contour(*ground, levels=outline, colors=colour, linewidths=0.6)
    draw_frame(axes, view)
    axes.set_title(title)

    units = re.sub(r"(-?\d)", r"$^{\1}$", field.attrs["units"])
    bar = figure.colorbar(filled, shrink=0.85, label=f"{field.attrs['long_name']} ({units})")
    bar.formatter.set_powerlimits((-3, 6))
    bar.formatter.set_useOffset(False)
    return figure
