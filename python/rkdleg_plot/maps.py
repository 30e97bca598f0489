"""Filled maps with contours: global, polar, or of a region."""

import io
import re
from dataclasses import dataclass
from typing import Any, Optional, Sequence, Union

import numpy as np
from matplotlib import patheffects, ticker
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import arrivals, cells
from .regions import Region, lat_text, lon_text
from .scales import SIGNED, TRACER, Scale

# How far a polar map reaches from its pole, in degrees.
POLAR_REACH = 75.0

# No scale has this grey.
LAND = "0.66"
FIRST_COAST, FLOOD_HATCH = "deepskyblue", "///"

# "global", "north", "south", or a region.
View = Union[str, Region]


class Map(Figure):
    """A notebook shows it even if pyplot has not been imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


@dataclass
class Overlays:
    """What is drawn over the colours."""

    has_contours: bool = True
    # It is outlined.
    bottom: Optional[Any] = None
    # True on dry land, which is filled if the field is NaN there, and else outlined.
    land: Optional[Any] = None
    # Those of the cells.
    corners: Optional[Any] = None
    # The label, longitude and latitude of each point that a region marks.
    marks: Sequence[tuple[str, float, float]] = ()
    # True on what was land before a flood.
    first_coast: Optional[Any] = None
    # Arrival times in the unit of their contours, and those.
    fronts: Optional[tuple[Any, arrivals.Contours]] = None


def label(name: str, units: str) -> str:
    """A pure number, whose unit is 1, gets no brackets."""
    powers = re.sub(r"(-?\d)", r"$^{\1}$", units)
    return name if units in ("", "1") else f"{name} ({powers})"


def project(view: View, lon: Any, lat: Any) -> tuple[Any, Any]:
    """Degrees to the plane. Polar views are equidistant, with longitude 0 below the north pole."""
    if view not in ("north", "south"):
        return lon, lat
    sign = 1 if view == "north" else -1
    distance = 90 - sign * lat
    return distance * np.sin(np.radians(lon)), -sign * distance * np.cos(np.radians(lon))


def contour_arguments(view: View, field: Any) -> tuple[Any, Any, Any]:
    if isinstance(view, Region):
        field = view.cut(field)
        lon, lat = np.meshgrid(field["lon"], field["lat"])
        return lon, lat, field.values
    if view != "global":
        near = (field["lat"] * (1 if view == "north" else -1) >= 90 - POLAR_REACH).values
        field = field[near]
    lon, lat = np.meshgrid(np.append(field["lon"], 360), field["lat"])
    return *project(view, lon, lat), np.hstack([field.values, field.values[:, :1]])


def length_text(metres: float) -> str:
    rounded = float(f"{metres:.3g}")
    return f"{rounded:g} m" if rounded < 1000 else f"{rounded / 1000:g} km"


def draw_frame(axes: Any, view: View) -> None:
    axes.set_aspect(view.aspect if isinstance(view, Region) else "equal")
    if isinstance(view, Region):
        axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north))
        for axis, text in ((axes.xaxis, lon_text), (axes.yaxis, lat_text)):
            axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 3, 5, 10]))
            axis.set_major_formatter(lambda value, _, text=text: text(value))
        if view.radius is not None:
            # The labels are long, and the map may be narrow.
            for axis, count in ((axes.xaxis, np.clip(5 * view.shape, 1, 6)), (axes.yaxis, 7)):
                axis.set_major_locator(ticker.MaxNLocator(int(count), steps=[1, 2, 5, 10]))
            height = np.radians(view.north - view.south) * view.radius
            axes.set_xlabel(f"{length_text(view.shape * height)} by {length_text(height)}")
        return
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


def draw_mesh(axes: Any, view: View, corners: Any) -> None:
    circle = view.circle if isinstance(view, Region) else (None, np.pi)
    x, y, z = np.moveaxis(cells.sides_near(corners, *circle, count=5), -1, 0)
    lat = np.degrees(np.arctan2(z, np.hypot(x, y)))
    lon = np.arctan2(y, x)
    lon = np.degrees(np.unwrap(np.where(np.abs(lat) > 90 - 1e-6, lon[:, 2:3], lon), axis=1))
    if isinstance(view, Region):
        lon, lat = np.vstack([lon + 360 * turn for turn in range(-2, 4)]), np.vstack([lat] * 6)
        near = (lon.max(axis=1) >= view.west) & (lon.min(axis=1) <= view.east)
        near &= (lat.max(axis=1) >= view.south) & (lat.min(axis=1) <= view.north)
        lon, lat = lon[near], lat[near]
    elif view == "global":
        lon, lat = np.vstack([lon, lon + 360]), np.vstack([lat, lat])
    else:
        near = (lat * (1 if view == "north" else -1)).min(axis=1) >= 90 - POLAR_REACH
        lon, lat = lon[near], lat[near]
    width = 0.3 if isinstance(view, Region) else 0.15
    axes.add_collection(
        LineCollection(np.stack(project(view, lon, lat), -1), colors="0.25", linewidths=width)
    )


def draw_marks(axes: Any, region: Region, marks: Sequence[tuple[str, float, float]]) -> None:
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    for text, lon, lat in marks:
        if region.holds(lon, lat):
            place = region.unwrap(lon), lat
            axes.plot(*place, "^", color="lime", markeredgecolor="black", clip_on=False, zorder=4)
            axes.annotate(
                text, place, (4, 4), textcoords="offset points", size=9, path_effects=halo, zorder=4
            )


def draw_outline(axes: Any, view: View, bottom: Any, colour: str) -> None:
    ground = contour_arguments(view, bottom)
    outline = bottom.max().item() * np.array([0.05, 0.5])
    outline = outline[(ground[2].min() < outline) & (outline < ground[2].max())]
    if outline.size > 0:
        axes.contour(*ground, levels=outline, colors=colour, linewidths=0.6)


def draw_land(axes: Any, view: View, land: Any, is_filled: bool) -> None:
    """The coast runs halfway between wet and dry points."""
    x, y, dry = contour_arguments(view, land)
    if is_filled and dry.any():
        axes.contourf(x, y, dry.astype(float), levels=[0.5, 1.5], colors=[LAND])
    elif dry.any() and not dry.all():
        axes.contour(x, y, dry.astype(float), levels=[0.5], colors="black", linewidths=0.4)


def draw_flood(axes: Any, view: View, was_land: Any, is_hidden: Any) -> None:
    """Hatches the land that has been wet, and draws the coast that it had."""
    x, y, land = contour_arguments(view, was_land)
    flooded = land & ~contour_arguments(view, is_hidden)[2]
    keys: list[Any] = []
    if land.any() and not land.all():
        axes.contour(x, y, land.astype(float), levels=[0.5], colors=FIRST_COAST, linewidths=1.5)
        keys.append(Line2D([], [], color=FIRST_COAST, label="original coast"))
    if flooded.any():
        style = dict(levels=[0.5, 1.5], colors="none", hatches=[FLOOD_HATCH])
        axes.contourf(x, y, flooded.astype(float), **style)
        keys.append(Patch(facecolor="white", hatch=FLOOD_HATCH, label="flooded land"))
    if keys:
        keys.append(Patch(facecolor=LAND, label="never wet"))
        place = dict(loc="lower center", bbox_to_anchor=(0.5, 1))
        axes.legend(handles=keys, ncol=3, fontsize=8, frameon=False, borderpad=0, **place)


def reach_the_coast(values: Any, anywhere: float) -> Any:
    """Gives each NaN the mean of its wet neighbours, since contours need all corners of a cell."""
    wet = ~np.isnan(values)
    if wet.all():
        return values

    def around(terms: Any) -> Any:
        terms = np.pad(terms, 1)
        terms = terms[:-2] + terms[1:-1] + terms[2:]
        return terms[:, :-2] + terms[:, 1:-1] + terms[:, 2:]

    total, count = around(np.where(wet, values, 0)), around(wet.astype(float))
    return np.where(wet, values, np.where(count > 0, total / np.maximum(count, 1), anywhere))


def fill(axes: Any, arguments: tuple[Any, Any, Any], scale: Scale) -> Any:
    x, y, values = arguments
    levels, norm = scale.levels, None
    extend = ["neither", "min", "max", "both"][
        (values < levels[0]).any() + 2 * (values > levels[-1]).any()
    ]
    if scale.is_logarithmic:
        extend = "both"
        norm = BoundaryNorm(levels, 256, extend="both")
    elif scale.colours == SIGNED:
        top = np.abs(levels - scale.centre).max()
        norm = Normalize(scale.centre - top, scale.centre + top)
    values = reach_the_coast(values, levels.mean())
    return axes.contourf(x, y, values, levels=levels, cmap=scale.colours, norm=norm, extend=extend)


def figure_size(view: View) -> tuple[float, float]:
    if isinstance(view, Region):
        shape = view.shape
        return float(np.clip(2.2 + 5.6 * shape, 7, 10)), float(np.clip(0.8 + 8 / shape, 4, 6.4))
    return (10, 4.8) if view == "global" else (7, 6)


def draw_map(field: Any, scale: Scale, view: View, title: str, overlays: Overlays) -> Figure:
    """`field` is NaN where the land hides it, or where nothing has arrived."""
    # The usual layout would cut off the title above a window's legend.
    is_window = isinstance(view, Region) and view.radius is not None
    layout = "compressed" if is_window else "constrained"
    figure = Map(figsize=figure_size(view), dpi=130, layout=layout)
    axes = figure.subplots()
    arguments = contour_arguments(view, field)
    filled = fill(axes, arguments, scale)
    is_hidden = field.copy(data=np.isnan(field.values))
    is_blank = is_hidden if overlays.land is None else is_hidden & ~overlays.land
    if is_blank.any():
        x, y, hidden = contour_arguments(view, is_hidden)
        axes.contourf(x, y, hidden.astype(float), levels=[0.5, 1.5], colors="white")
    if overlays.land is not None:
        draw_land(axes, view, overlays.land, is_filled=is_hidden.values.any())
    if overlays.first_coast is not None:
        draw_flood(axes, view, overlays.first_coast, is_hidden)
    if overlays.corners is not None:
        draw_mesh(axes, view, overlays.corners)
    elif overlays.has_contours:
        low, high = arguments[2].min(), arguments[2].max()
        if ((low < scale.levels) & (scale.levels < high)).any():
            axes.contour(*arguments, levels=scale.levels, colors="black", linewidths=0.3)
    if overlays.bottom is not None and overlays.bottom.max() > 0:
        colour = "0.8" if scale.colours == "viridis" else "darkgreen"
        draw_outline(axes, view, overlays.bottom, colour)
    if isinstance(view, Region):
        draw_marks(axes, view, overlays.marks)
    draw_frame(axes, view)
    if overlays.fronts is not None:
        times, contours = overlays.fronts
        arrivals.draw_contours(axes, *contour_arguments(view, times), contours)
    axes.set_title(title, wrap=isinstance(view, Region), pad=20 if axes.get_legend() else None)

    text = label(field.attrs["long_name"], field.attrs["units"])
    if scale.is_logarithmic:
        figure.colorbar(filled, shrink=0.85, label=text, ticks=scale.levels, format="%.12g")
    else:
        ticks = ticker.MaxNLocator(10, steps=[1, 2, 5, 10]) if scale.colours == TRACER else None
        bar = figure.colorbar(filled, shrink=0.85, label=text, ticks=ticks)
        bar.formatter.set_powerlimits((-3, 6))
        bar.formatter.set_useOffset(False)
    return figure
