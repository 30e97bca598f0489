"""The wind's energy by degree, from spectrum.csv."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .run import DAY, PlotError, Run, time_text

COLUMNS = ("time", "degree", "rotational", "divergent")
MAX_NAMED_TIMES = 8

# A part that vanishes by symmetry holds rounding errors, which would take most of the axis.
LEAST_SHARE = 1e-16


def has_spectra(run: Run) -> bool:
    return (run.directory / "spectrum.csv").is_file()


def _read(run: Run) -> Any:
    path = run.directory / "spectrum.csv"
    if not has_spectra(run):
        raise PlotError(f"{run.directory} has no {path.name}. Run with spectrum in Output/Formats.")
    # The last piece is empty, or a row that the run is still writing.
    lines = path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]
    if len(lines) < 2:
        raise PlotError(f"{path} has no output yet. Wait for the run.")
    try:
        if lines[0] == ",".join(COLUMNS):
            return np.loadtxt(lines[1:], [(c, float) for c in COLUMNS], delimiter=",", ndmin=1)
    except ValueError:
        pass
    raise PlotError(f"{path} is not a table of {', '.join(COLUMNS)}. Restore it, or run again.")


def draw_spectra(run: Run, wishes: list[str]) -> Figure:
    """Each part has a panel, and each of the times that the wishes name has a colour."""
    table = _read(run)
    times = sorted(set(run.times(wishes, np.unique(table["time"]).tolist())))
    shown = table[np.isin(table["time"], times)]
    energies = np.concatenate([shown[part] for part in COLUMNS[2:]])
    top = energies.max() or 1.0
    floor = max(energies[energies > 0].min(initial=top), LEAST_SHARE * top)

    figure = Figure(figsize=(9, 4.2), dpi=130, layout="constrained")
    figure.suptitle(f"{run.title}: spectrum of the kinetic energy")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    panels[0].set(xscale="log", yscale="log", ylim=(floor / 3, 3 * top), ylabel="energy (m²/s²)")
    panels[0].set_xlim(0.9, 1.1 * shown["degree"].max())
    shades = ScalarMappable(Normalize(times[0] / DAY, times[-1] / DAY), colormaps["viridis"])
    is_named = len(times) <= MAX_NAMED_TIMES
    for axes, part in zip(panels, COLUMNS[2:]):
        for k, time in enumerate(times):
            rows = shown[shown["time"] == time]
            colour = f"C{k}" if is_named else shades.to_rgba(time / DAY)
            style = dict(color=colour, linewidth=1, markersize=3, label=time_text(time))
            axes.plot(rows["degree"], rows[part], ".-", **style)
        if not (shown[part] >= floor).any():
            axes.text(0.5, 0.5, f"no {part} wind", ha="center", transform=axes.transAxes)
        axes.set(title=part, xlabel="degree")
        axes.grid(alpha=0.3)
    if is_named:
        panels[1].legend(loc="upper right")
    else:
        figure.colorbar(shades, ax=panels, label="time (days)")
    return figure
