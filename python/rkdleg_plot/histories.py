"""Time series from diagnostics.csv."""

from typing import Any, Callable

import numpy as np
from matplotlib.figure import Figure

from .run import DAY, Run


def _panels(
    run: Run, title: str, names: list[str], draw: Callable[[Any, Any, str], None]
) -> Figure:
    figure = Figure(figsize=(3.6 * len(names), 3.4), dpi=130, layout="constrained")
    figure.suptitle(f"{run.title}: {title}")
    for axes, name in zip(figure.subplots(1, len(names)), names):
        draw(axes, run.history["time"] / DAY, name)
        axes.set(title=name.replace("_", " "), xlabel="time (days)")
        axes.grid(alpha=0.3)
    return figure


def draw_conservation(run: Run) -> Figure:
    def draw(axes: Any, days: Any, name: str) -> None:
        values = run.history[name]
        is_count = name == "cells"
        axes.plot(days, values if is_count else (values - values[0]) / (abs(values[0]) or 1), ".-")
        axes.set_ylabel("number" if is_count else "relative change")

    adaptive = np.ptp(run.history["cells"]) > 0
    return _panels(
        run, "conservation", ["mass", "energy", "enstrophy"] + ["cells"] * int(adaptive), draw
    )


def has_errors(run: Run) -> bool:
    return "depth_l2" in run.history.dtype.names


def draw_errors(run: Run) -> Figure:
    def draw(axes: Any, days: Any, name: str) -> None:
        for norm, label in (("l1", "$l_1$"), ("l2", "$l_2$"), ("linf", r"$l_\infty$")):
            axes.plot(days, run.history[f"{name}_{norm}"], ".-", label=label)
        axes.set(
            ylabel="normalised error", yscale="log" if run.history[f"{name}_l2"].any() else "linear"
        )
        axes.legend()

    return _panels(run, "errors", ["depth", "eastward_wind", "northward_wind"], draw)
