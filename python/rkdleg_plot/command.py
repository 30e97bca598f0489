"""Draws maps and time series of a run, as PNG files in its output directory."""

import argparse
import io
import sys
from pathlib import Path
from typing import Any, Optional

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from . import histories, maps
from .run import DAY, PlotError, Run, time_text

MAX_LEVELS = 200


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="rkdleg-plot", description=__doc__)
    add = parser.add_argument
    add("directory", type=Path, help="the output directory of a run")
    add("--field", action="append", help="may be repeated; by default surface and vorticity")
    add(
        "--time",
        action="append",
        help='first, last (the default), all, or such as "6 d"; may be repeated',
    )
    add("--view", choices=["global", "north", "south"], default="global")
    add("--levels", metavar="LOW:HIGH:STEP", help="the contours, as in --levels=5050:5950:50")
    add("--mesh", action="store_true", help="draws the cells over the map")
    add("--minus", type=Path, metavar="OTHER", help="draws the difference from another run")
    add("--animate", action="store_true", help="writes a GIF of all times, or of those given")

    # argparse would take levels that start with a minus sign for an option.
    words = sys.argv[1:]
    if "--levels" in words[:-1]:
        at = words.index("--levels")
        words[at : at + 2] = [f"--levels={words[at + 1]}"]
    return parser.parse_args(words)


def parse_levels(text: str) -> Any:
    try:
        low, high, step = (float(word) for word in text.split(":"))
        if step > 0 and 0.99 <= (high - low) / step <= MAX_LEVELS:
            return np.arange(low, high + step / 2, step)
    except ValueError:
        pass
    raise PlotError(f'--levels is "{text}". Write LOW:HIGH:STEP, for 1 to {MAX_LEVELS} steps.')


def values(run: Run, other: Optional[Run], name: str, time: float) -> Any:
    field = run.field(name, time)
    if other is None:
        return field
    subtrahend = other.field(name, time)
    if subtrahend.shape != field.shape:
        raise PlotError(
            f"{other.directory} has another grid. Run both with one Output/Grid spacing."
        )
    return field.copy(data=field.values - subtrahend.values).assign_attrs(
        long_name=f"difference in {field.attrs['long_name']}"
    )


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path)
    print(f"Wrote {path}")


def draw_field(run: Run, other: Optional[Run], name: str, options: argparse.Namespace) -> None:
    times = run.times(options.time or ["all" if options.animate else "last"])
    if not times:
        raise PlotError(f"{run.directory}/latlon.nc has no output yet. Wait for the run.")
    extremes = [
        extreme(values(run, other, name, time).values)
        for time in times
        for extreme in (np.min, np.max)
    ]
    scale = maps.automatic_scale(name, min(extremes), max(extremes), other is not None)
    if options.levels:
        scale.levels = parse_levels(options.levels)

    def figure_at(time: float) -> Figure:
        title = run.title + (f" less {other.title}" if other else "") + f": {time_text(time)}"
        return maps.draw_map(
            values(run, other, name, time),
            scale,
            options.view,
            title,
            run.field("bottom", time) if "bottom" in run.maps else None,
            run.corners(time) if options.mesh else None,
        )

    stem = "_".join(
        [name]
        + ["difference"] * bool(other)
        + ["mesh"] * options.mesh
        + [options.view] * (options.view != "global")
    )
    if not options.animate:
        for time in times:
            save(figure_at(time), run.directory / f"{stem}_day{time / DAY:.6g}.png")
        return
    frames = []
    for time in times:
        buffer = io.BytesIO()
        figure_at(time).savefig(buffer, dpi=90)
        frames.append(Image.open(buffer))
    path = run.directory / f"{stem}.gif"
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=300, loop=0)
    print(f"Wrote {path}")


def draw(options: argparse.Namespace) -> None:
    run, other = Run(options.directory), Run(options.minus) if options.minus else None
    wants_map = any(
        [
            options.field,
            options.time,
            options.levels,
            options.mesh,
            other,
            options.animate,
            options.view != "global",
        ]
    )
    if not wants_map:
        save(histories.draw_conservation(run), run.directory / "conservation.png")
        if histories.has_errors(run):
            save(histories.draw_errors(run), run.directory / "errors.png")
    if wants_map or run.has_maps:
        usual = [name for name in ("surface", "vorticity") if name in run.maps]
        defaults = (usual or list(run.maps.data_vars))[: 1 if options.levels else 2]
        for name in options.field or defaults:
            draw_field(run, other, name, options)
    else:
        print("There are no maps: they need latlon in Output/Formats.")


def main() -> int:
    try:
        draw(parse_arguments())
    except (PlotError, OSError) as error:
        print(f"rkdleg-plot: {error}", file=sys.stderr)
        return 2
    return 0
