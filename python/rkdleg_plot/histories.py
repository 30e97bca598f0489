"""Time series from diagnostics.csv."""

from typing import Any, Callable

import numpy as np
from matplotlib.figure import Figure

from .run import DAY, Run


def _panels(
    run: Run, title: str, names: list[str], draw: Callable[[Any, Any, str], None]
) -> Figure:
    rows = -(-len(names) // 4)
    columns = -(-len(names) // rows)
    size = max(3.6 * columns, 6), 0.4 + 3 * rows
    figure = Figure(figsize=size, dpi=130, layout="constrained")
    figure.suptitle(f"{run.title}: {title}")
    for k, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, columns, k)
        draw(axes, run.history["time"] / DAY, name)
        axes.set(title=name if name in run.tracers else name.replace("_", " "))
        axes.set(xlabel="time (days)")
        axes.grid(alpha=0.3)
    return figure


def draw_conservation(run: Run) -> Figure:
    def draw(axes: Any, days: Any, name: str) -> None:
        values = run.history[name]
        if name == "cells":
            axes.plot(days, values, ".-")
            axes.set_ylabel("number")
            return
        change, label = values - values[0], "relative change"
        if name == "mass" and "mass_added" in run.history.dtype.names:
            # The column is empty before a resumed run had its first source.
            change, label = (
                change - np.nan_to_num(run.history["mass_added"]),
                label + ", less sources",
            )
        axes.plot(days, change / (abs(values[0]) or 1), ".-")
        axes.set_ylabel(label)

    adaptive = np.ptp(run.history["cells"]) > 0
    return _panels(
        run, "conservation", ["mass", "energy", "enstrophy"] + ["cells"] * int(adaptive), draw
    )


def draw_tracers(run: Run) -> Figure:
    panels = {
        "drift of the mass": ("drift", "relative change, less sources"),
        "least value": ("min", "mixing ratio"),
        "greatest value": ("max", "mixing ratio"),
    }

    def draw(axes: Any, days: Any, name: str) -> None:
        suffix, label = panels[name]
        for k, tracer in enumerate(run.tracers):
            # There are ten colours.
            style = ("-", "--", ":", "-.")[k // 10 % 4]
            axes.plot(days, run.history[f"{tracer}_{suffix}"], marker=".", ls=style, label=tracer)
        axes.set_ylabel(label)

    figure = _panels(run, "tracers", list(panels), draw)
    columns = -(-len(run.tracers) // 11)
    figure.set_figwidth(figure.get_figwidth() + 1.2 * columns)
    figure.axes[-1].legend(loc="upper left", bbox_to_anchor=(1.02, 1), ncol=columns, fontsize=8)
    return figure


def _with_errors(run: Run) -> list[str]:
    return [name.removesuffix("_l2") for name in run.history.dtype.names if name.endswith("_l2")]


def has_errors(run: Run) -> bool:
    return bool(_with_errors(run))


def draw_errors(run: Run) -> Figure:
    def draw(axes: Any, days: Any, name: str) -> None:
        for norm, label in (("l1", "$l_1$"), ("l2", "$l_2$"), ("linf", r"$l_\infty$")):
            axes.plot(days, run.history[f"{name}_{norm}"], ".-", label=label)
        is_positive = (run.history[f"{name}_l2"] > 0).any()
        axes.set(ylabel="normalised error", yscale="log" if is_positive else "linear")
        axes.legend()

    return _panels(run, "errors", _with_errors(run), draw)
