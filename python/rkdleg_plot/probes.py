"""Time series from probes.csv, and observations beside them."""

from dataclasses import dataclass
from typing import Any, Iterator, Optional

import numpy as np
from matplotlib.figure import Figure

from . import land
from .arrivals import ARRIVAL
from .regions import lat_text, lon_text
from .run import DAY, PlotError, Run

PANELS_TO_A_FILE = 12
PLACE = ["time", "probe", "lon", "lat"]
MODEL, OBSERVED = "tab:blue", "tab:orange"

# For a run whose latlon.nc cannot be asked.
UNITS = {
    "m": f"surface depth bottom {land.HIGHEST}",
    "m s-1": f"eastward_wind northward_wind {land.SPEED}",
    "s": ARRIVAL,
    "s-1": "vorticity divergence",
    "m-1 s-1": "potential_vorticity",
    "m2 s-1": "streamfunction velocity_potential",
}


@dataclass
class Probe:
    number: int
    lon: float
    lat: float
    columns: dict[str, Any]

    @property
    def fields(self) -> list[str]:
        return [name for name in self.columns if name not in PLACE]

    def wet_values(self, name: str, meaning: str) -> Any:
        """They are NaN while the probe is on dry land, or until a wave has arrived."""
        values = self.columns[name]
        read = self.columns.__getitem__
        hidden = values < 0 if meaning == ARRIVAL else land.mask(meaning, self.fields, read)
        return values if hidden is None else np.where(hidden, np.nan, values)


@dataclass
class Curve:
    """Its times are in seconds of the run and in order, and its values are NaN in gaps."""

    times: Any
    values: Any
    # Follows its name in a legend.
    remark: str = ""

    def less(self, amount: Any, words: str) -> "Curve":
        return Curve(self.times, self.values - amount, f" less {words}")


@dataclass
class Pair:
    """A probe's curve and a record, as they are drawn."""

    model: Curve
    record: Curve
    file_name: str


def units_of(run: Run, name: str) -> str:
    if name in run.tracers:
        return "1"
    for units, names in UNITS.items():
        if name in names.split():
            return units
    return run.maps[name].attrs.get("units", "") if run.has_maps and name in run.maps else ""


def read_probes(run: Run) -> list[Probe]:
    path = run.directory / "probes.csv"
    lines = path.read_text("utf-8", "replace").splitlines() if path.is_file() else []
    if lines and lines[-1].count(",") < lines[0].count(","):
        lines.pop()  # The run is still writing it.
    if len(lines) < 2:
        return []
    names = lines[0].split(",")
    try:
        table = np.array([[float(cell or "nan") for cell in row.split(",")] for row in lines[1:]])
        if names[:4] != PLACE or len(names) < 5 or table.shape[1] != len(names):
            raise ValueError("its columns have changed")
    except ValueError as error:
        raise PlotError(f"{path} is not as rkdleg wrote it: {error}. Repeat the run.") from None
    parts = (table[table[:, 1] == number] for number in np.unique(table[:, 1]))
    return [Probe(int(p[0, 1]), p[0, 2], p[0, 3], dict(zip(names, p.T))) for p in parts]


def choose(run: Run, probes: list[Probe], wishes: Optional[list[str]]) -> list[Probe]:
    """The probes that words such as "2" and "0,3" stand for, in their order."""
    if not probes:
        raise PlotError(f"{run.directory} has no probes. Run with points in Output/Probes.")
    known = {str(probe.number): probe for probe in probes}
    words = [word.strip() for wish in wishes or known for word in wish.split(",")]
    for word in words:
        if word not in known:
            raise PlotError(
                f'--probe is "{word}", but the probes of {run.directory} have the numbers '
                f"{probes[0].number} to {probes[-1].number}. Give one of them."
            )
    return [known[word] for word in words]


def _draw_curve(axes: Any, times: Any, values: Any, **style: Any) -> Any:
    # A value between two gaps is no line, and would not be seen.
    known = np.pad(~np.isnan(values), 1)
    dots = known[1:-1] if values.size <= 50 else known[1:-1] & ~known[:-2] & ~known[2:]
    return axes.plot(times, values, ".-", markevery=dots, markersize=4, linewidth=1, **style)[0]


def _draw_panel(
    axes: Any, probe: Probe, name: str, meaning: str, pair: Optional[Pair], unit: float
) -> None:
    times = probe.columns["time"]
    values = pair.model.values if pair else probe.wet_values(name, meaning)
    model = _draw_curve(axes, times / unit, values, color=MODEL, zorder=3)
    axes.set_title(f"probe {probe.number} at {lon_text(probe.lon)}, {lat_text(probe.lat)}", size=10)
    axes.ticklabel_format(axis="y", useOffset=False, scilimits=(-3, 6))
    axes.grid(alpha=0.3)
    if times[-1] > times[0]:
        axes.set_xlim(times[0] / unit, times[-1] / unit)
    if np.isnan(values).all():
        reason = "nothing has arrived" if meaning == ARRIVAL else "on dry land"
        note = "no values" if np.isnan(probe.columns[name]).all() else reason
        axes.text(0.5, 0.5, note, transform=axes.transAxes, ha="center", va="center", color="0.4")
        if pair is None:
            axes.set_yticks([])
    if pair is not None:
        seen = pair.record
        during = (times[0] <= seen.times) & (seen.times <= times[-1])
        line = _draw_curve(axes, seen.times[during] / unit, seen.values[during], color=OBSERVED)
        # A legend would take $ in a label for mathematics, and skip one that starts with _.
        names = [f"rkdleg{pair.model.remark}", "observed"]
        legend = axes.legend([model, line], names, fontsize=8, loc="best")
        label = "".join(letter if letter.isprintable() else "?" for letter in pair.file_name)
        label = label if len(label) <= 40 else f"{label[:19]}…{label[-20:]}"
        legend.get_texts()[1].set(text=label + seen.remark, parse_math=False)


def time_unit(probes: list[Probe]) -> tuple[float, str]:
    """That of the time axis, in seconds and as a word."""
    end = max(probe.columns["time"][-1] for probe in probes)
    units = [(3 * DAY, DAY, "days"), (3600, 3600.0, "hours"), (-np.inf, 60.0, "minutes")]
    return next((unit, word) for least, unit, word in units if end > least)


def draw_probes(
    run: Run, probes: list[Probe], name: str, pairs: list[Pair], label: str
) -> Iterator[Figure]:
    """The pairs belong to the first probes, in order. `label` is that of the values."""
    unit, word = time_unit(probes)
    for first in range(0, len(probes), PANELS_TO_A_FILE):
        page = range(first, min(first + PANELS_TO_A_FILE, len(probes)))
        columns = 1 if len(page) <= 4 else 2
        rows = -(-len(page) // columns)
        size = (7 + 2.5 * columns, 1.2 + (2.2 if columns == 1 else 1.7) * rows)
        figure = Figure(figsize=size, dpi=130, layout="constrained")
        figure.suptitle(f"{run.title}: probes")
        figure.supylabel(label, size=10)
        for k in page:
            axes = figure.add_subplot(rows, columns, k - first + 1)
            pair = pairs[k] if k < len(pairs) else None
            _draw_panel(axes, probes[k], name, land.meaning(run, name), pair, unit)
            if k + columns > page[-1]:
                axes.set_xlabel(f"time ({word})")
        yield figure
