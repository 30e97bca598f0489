"""Puts the map of a field together, for rkdleg-plot and for the package rkdleg alike."""

from typing import Any, Callable, Optional

from matplotlib.figure import Figure

from . import maps, probes, scales
from .arrivals import ARRIVAL, times_at
from .layers import Layer
from .regions import Region, region_of_window
from .run import time_text


def map_drawer(
    layer: Layer,
    view: str,
    zoom: Optional[Region],
    levels: Optional[Any],
    with_mesh: bool,
    with_arrivals: bool,
) -> Callable[[float], Figure]:
    """Returns what draws the layer at one of its times. All of them have the same scale."""
    run, other = layer.run, layer.other
    region = region_of_window(run, zoom) if run.window else zoom
    contours = None
    if layer.is_of_arrivals or with_arrivals:
        times_at(run, layer.times[0])  # refuses a run without them
        contours = Layer(run, None, ARRIVAL, layer.times).contours(
            region, levels if layer.is_of_arrivals else None
        )
    if contours and layer.is_of_arrivals:
        scale, levels = scales.Scale(contours.levels, scales.SEQUENTIAL[ARRIVAL]), None
    else:
        scale = layer.scale(region)
    has_lines = not (layer.has_land or scale.is_logarithmic or contours or layer.meaning == ARRIVAL)
    if levels is not None:
        scale.levels, scale.is_logarithmic = levels, False
    known = probes.read_probes(run) if region and run.has_files else []
    marks = [(str(probe.number), probe.lon, probe.lat) for probe in known]

    def figure_at(time: float) -> Figure:
        title = run.title + (f" less {other.title}" if other else "") + ": "
        title += (f"{run.window}, " if run.window else "") + time_text(time)
        overlays = maps.Overlays(
            has_contours=has_lines,
            bottom=run.field("bottom", time) if has_lines and "bottom" in run.maps else None,
            land=layer.coast(time) if layer.has_land else None,
            corners=run.corners(time) if with_mesh else None,
            marks=marks,
            first_coast=layer.first_coast(time),
            fronts=(contours.field(time), contours) if contours else None,
        )
        if contours and layer.is_of_arrivals:
            field = contours.field(time)
        else:
            field = layer.wet_values(time)
        return maps.draw_map(field, scale, region or view, title, overlays)

    return figure_at
