"""Shows a model to rkdleg-plot's drawing code as a run with one output."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional, Sequence

import numpy as np
from matplotlib.figure import Figure

from rkdleg_plot import cells
from rkdleg_plot.field_maps import map_drawer
from rkdleg_plot.layers import Layer
from rkdleg_plot.regions import Region, parse_region
from rkdleg_plot.run import PlotError, Run

from . import _arguments
from ._errors import InputError

if TYPE_CHECKING:
    from ._model import Model

# The points across a region, unless a spacing is given.
POINTS_OF_A_REGION = 500


class ModelAsRun(Run):
    has_files = False

    def __init__(self, model: "Model", maps: Any) -> None:
        self.model, self.directory, self.window = model, Path("The model"), None
        self.maps = maps.assign_coords(time=[model.time])
        self._parameters = maps.attrs["rkdleg_parameters"].replace("\\\n", "")

    @property
    def tracers(self) -> list[str]:
        return self.model._solver.tracers()

    def corners(self, time: float) -> Any:
        table = np.concatenate(self.model._solver.cells()).astype(int)
        return cells.corners_of(*table.reshape(-1, 4).T)


def _region(edges: Any) -> Region:
    try:
        is_text = isinstance(edges, str)
        return parse_region(edges if is_text else ":".join(map(str, np.ravel(edges))))
    except PlotError:
        raise InputError(
            f"region is {edges!r}. Give (west, east, south, north) in degrees, as in "
            "(-120, -60, -60, 0)."
        ) from None


def _grid_over(zoom: Region, spacing: Optional[float]) -> tuple[Any, Any]:
    """Rising longitudes from 0 to 360, as Region.cut() takes them."""
    step = spacing or max(zoom.east - zoom.west, zoom.north - zoom.south) / POINTS_OF_A_REGION
    lon, lat = (
        np.linspace(low, high, int(np.clip((high - low) / step, 2, 8 * POINTS_OF_A_REGION)) + 1)
        for low, high in ((zoom.west, zoom.east), (zoom.south, zoom.north))
    )
    return np.unique(np.round(lon % 360, 11)), lat


def draw(
    model: "Model",
    name: str,
    view: str,
    region: Optional[Sequence[float]],
    levels: Optional[Any],
    mesh: bool,
    spacing: Optional[float],
) -> Figure:
    zoom = None if region is None else _region(region)
    if view not in ("global", "north", "south") or (zoom and view != "global"):
        raise InputError(f'view is {view!r}. Give "north" or "south", or a region in its place.')
    if levels is not None:
        levels = _arguments.array("levels", levels)
        if levels.ndim != 1 or levels.size < 2 or not (np.diff(levels) > 0).all():
            raise InputError("levels do not rise. Give two or more, as numpy.arange() does.")
    lon, lat = _grid_over(zoom, spacing) if zoom else (None, None)

    # The others tell where the land is.
    names = dict.fromkeys([name, "depth", "bottom"])
    if name in ("highest_speed", "arrival_time") and "highest_surface" in model.fields:
        names["highest_surface"] = None
    maps = model.to_xarray(None if zoom else spacing, fields=list(names), lon=lon, lat=lat)
    run = ModelAsRun(model, maps)
    layer = Layer(run, None, name, [model.time])
    return map_drawer(layer, view, zoom, levels, mesh, False)(model.time)
