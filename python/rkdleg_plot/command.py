"""Decides which pictures a command line asks for, and writes them."""

import argparse
import io
import sys
import warnings
from pathlib import Path
from typing import Optional

from matplotlib.figure import Figure
from PIL import Image

from . import histories, land, maps, probes, spectra
from .arrivals import ARRIVAL
from .comparison import Comparison
from .field_maps import map_drawer
from .layers import Layer
from .misfit import describe_misfit
from .options import parse_arguments, parse_levels
from .regions import parse_region
from .run import DAY, PlotError, Run


def save(figure: Figure, path: Path) -> None:
    with warnings.catch_warnings():
        # A file's name may have letters that the font lacks. They are drawn as boxes.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(path)
    print(f"Wrote {path}")


def draw_field(run: Run, other: Optional[Run], name: str, options: argparse.Namespace) -> None:
    times = run.times(options.time or ["all" if options.animate else "last"])
    if not times:
        raise PlotError(f"{run.map_file} has no output yet. Wait for the run.")
    zoom = None if options.region is None else parse_region(options.region)
    levels = parse_levels(options.levels) if options.levels else None
    layer = Layer(run, other, name, times)
    figure_at = map_drawer(layer, options.view, zoom, levels, options.mesh, options.arrivals)
    stem = "_".join(
        ([run.window] if run.window else [])
        + [name]
        + ["difference"] * bool(other)
        + ["arrivals"] * (options.arrivals and not layer.is_of_arrivals)
        + ["mesh"] * options.mesh
        + [options.view] * (options.view != "global")
        + ([zoom.name] if zoom else [])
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


def draw_maps(run: Run, other: Optional[Run], options: argparse.Namespace) -> list[Optional[str]]:
    """Returns hints."""
    usual = [name for name in ("surface", "vorticity") if name in run.fields] or run.fields[:2]
    shared = [name for name in run.fields if name in (other or run).fields]
    for name in (land.HIGHEST, land.SPEED, ARRIVAL, *run.tracers):
        if name in shared and name not in usual:
            usual.append(name)
    names = options.field or usual[: 1 if options.levels else None]
    for name in names:
        draw_field(run, other, name, options)
    return [land.hint(r, name, r.fields) for name in names for r in (run, other or run)]


def draw_windows(names: list[str], options: argparse.Namespace) -> list[Optional[str]]:
    """Returns hints."""
    hints: list[Optional[str]] = []
    for name in names:
        run = Run(options.directory, name)
        if options.view != "global":
            raise PlotError(f"--view {options.view} cannot show the window {name}. Leave it out.")
        if not options.window and not run.times(["all"]):
            hints.append(f"The window {name} has no output yet.")
        else:
            hints += draw_maps(run, Run(options.minus, name) if options.minus else None, options)
    return hints


def compare(
    run: Run, chosen: list[probes.Probe], name: str, options: argparse.Namespace
) -> list[probes.Pair]:
    """Prints the misfit of each record, once all have been read."""
    paths = options.observed or []
    comparisons = [Comparison(run, p, name, path, options) for p, path in zip(chosen, paths)]
    for probe, found in zip(chosen, comparisons):
        for warning in found.warnings:
            print(f"rkdleg-plot: warning: {warning}", file=sys.stderr)
        misfit = describe_misfit(found.pair, found.units, probes.time_unit(chosen))
        print(*found.notes, f"Probe {probe.number} and {found.path}: {misfit}", sep="\n")
    return [found.pair for found in comparisons]


def draw_probes(run: Run, options: argparse.Namespace) -> list[Optional[str]]:
    """Returns hints."""
    chosen = probes.choose(run, probes.read_probes(run), options.probe)
    fields, paths = chosen[0].fields, options.observed or []
    names = options.field or ["surface" if "surface" in fields else fields[0]]
    for name in names:
        if name not in fields:
            raise PlotError(
                f'The probes of {run.directory} have no field "{name}". '
                f'Choose from {", ".join(fields)}.'
            )
    if paths and len(names) > 1:
        raise PlotError(f"--observed goes with one field, not {len(names)}. Give one --field.")
    if len(paths) > len(chosen):
        raise PlotError(
            f"There are more --observed files ({len(paths)}) than probes ({len(chosen)}). "
            "Give a --probe for each file."
        )
    for name in names:
        pairs = compare(run, chosen, name, options)
        words = f"tracer {name}" if name in run.tracers else name.replace("_", " ")
        label = maps.label(words, probes.units_of(run, name))
        stem = f"probes_{name}" if options.field and name != "surface" else "probes"
        for k, figure in enumerate(probes.draw_probes(run, chosen, name, pairs, label), 1):
            save(figure, run.directory / (f"{stem}.png" if k == 1 else f"{stem}_{k}.png"))
    return [land.hint(run, name, fields) for name in names]


def draw(options: argparse.Namespace) -> None:
    run, other = Run(options.directory), Run(options.minus) if options.minus else None
    if options.region is not None:
        parse_region(options.region)
        if options.view != "global":
            raise PlotError(f"--region cannot zoom --view {options.view}. Give only one of them.")
    wants_probes = any([options.probes, options.probe, options.observed])
    wants_map = any(
        [
            options.field and not wants_probes,
            options.time and not options.spectrum,
            options.levels,
            options.mesh,
            options.window,
            options.arrivals,
            other,
            options.animate,
            options.view != "global",
            options.region,
        ]
    )
    wants_all, hints = not (wants_map or wants_probes or options.spectrum), []
    if wants_all:
        save(histories.draw_conservation(run), run.directory / "conservation.png")
        if run.tracers:
            save(histories.draw_tracers(run), run.directory / "tracers.png")
        if histories.has_errors(run):
            save(histories.draw_errors(run), run.directory / "errors.png")
    if options.spectrum or (wants_all and spectra.has_spectra(run)):
        save(spectra.draw_spectra(run, options.time or ["last"]), run.directory / "spectrum.png")
    if wants_probes or (wants_all and probes.read_probes(run)):
        hints += draw_probes(run, options)
    # Without latlon.nc, the windows are the only maps that can be meant.
    windows = options.window or (
        run.windows if wants_all or (wants_map and not run.has_maps) else []
    )
    if (wants_map and not windows) or (wants_all and run.has_maps):
        hints += draw_maps(run, other, options)
    elif wants_all and not windows:
        print("There are no maps: they need latlon in Output/Formats.")
    hints += draw_windows(windows, options)
    for hint in dict.fromkeys(filter(None, hints)):
        print(hint)


def main() -> int:
    try:
        draw(parse_arguments())
    except (PlotError, OSError) as error:
        print(f"rkdleg-plot: {error}", file=sys.stderr)
        return 2
    return 0
