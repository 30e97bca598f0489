"""The paper's results figures, with its contours. Related ones share a file."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from experiments import FINE_JETS, TABLE_SIZES
from results import CONSERVATION, INVARIANTS, Results, maps

ERROR_FIELDS = ("depth", "eastward_wind", "northward_wind")
STYLES = ("-", "--", ":")

# The lowest and highest contour, and their spacing.
CONTOURS = {
    "williamson2": (1150, 2950, 200),
    "lauter": (12000, 13800, 100),
    "williamson5": (5050, 5950, 50),
    "deformation": (300, 960, 20),
    "williamson6": (8100, 11000, 100),
    "cross_polar": (5350, 6330, 80),
    "eastward_wind": (-21, 21, 2),
    "northward_wind": (-13, 13, 2),
    "vorticity": (-1.1e-4, 1.5e-4, 2e-5),
}


def exact_deformation(like: Any, day: float) -> Any:
    rho = 3 * np.cos(np.radians(like["lat"]))
    turn = np.sqrt(27) / 2 * np.pi / 6 * day * np.tanh(rho) / (rho * np.cosh(rho) ** 2)
    return like.copy(
        data=637.122 * (1 - np.tanh(rho / 5 * np.sin(-turn + np.radians(like["lon"]))))
    )


def draw_maps(results: Results, case: str, panels: list[Any], columns: int) -> Figure:
    """A panel is a scheme, the paper's N, a day and a field. The scheme "exact" has P3's grid."""
    view = "north" if case in ("deformation", "cross_polar") else "global"
    height = 3.3 if view == "north" else 2.1 if case == "galewsky" else 3
    width = 3.9 if view == "north" else 10 if case == "galewsky" else 5.9
    panels = [p for p in panels if (case, p[0].replace("exact", "P3"), p[1]) in results]
    rows = max(-(-len(panels) // columns), 1)
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    for index, (scheme, n, day, name) in enumerate(panels):
        run = results[case, scheme.replace("exact", "P3"), n]
        field = run.field(name, day)
        arguments = maps.contour_arguments(
            view, exact_deformation(field, day) if scheme == "exact" else field
        )
        low, high, step = CONTOURS.get(name) or CONTOURS[case]
        levels = np.arange(low, high + step / 2, step)
        colours: dict[str, Any] = (
            dict(cmap="viridis")
            if name == "surface"
            else dict(cmap="RdBu_r", vmin=-high, vmax=high)
        )

        axes = figure.add_subplot(rows, columns, index + 1)
        filled = axes.contourf(*arguments, levels=levels, extend="both", **colours)
        if len(crossed := levels[(field.min().item() < levels) & (levels < field.max().item())]):
            axes.contour(*arguments, levels=crossed, colors="black", linewidths=0.3)
        maps.draw_frame(axes, view)
        if case == "galewsky":
            axes.set_ylim(15, 75)
        axes.set_title(f"{'exact' if scheme == 'exact' else run.label}, day {day}", fontsize=10)
        bar = figure.colorbar(
            filled, shrink=0.8, label=f"{name.replace('_', ' ')} ({field.attrs['units']})"
        )
        bar.formatter.set_powerlimits((-3, 6))
    return figure


def draw_errors(results: Results) -> Figure:
    figure = Figure(figsize=(12, 9), layout="constrained")
    grid = figure.subplots(3, 3)
    for column, field in enumerate(ERROR_FIELDS):
        for axes, key in zip(grid[:, column], [("williamson2", "P3", 64), ("lauter", "P2", 64)]):
            if run := results.get(key):
                for norm, style in zip(("l1", "l2", "linf"), STYLES):
                    axes.semilogy(
                        run.days(), run.history(f"{field}_{norm}"), "k" + style, label=norm
                    )
                axes.set_title(f"{key[0]}, {run.label}", fontsize=10)
        axes = grid[2, column]
        for scheme, colour in (("P1", "C0"), ("fv_linear", "C1")):
            for n, style in zip(TABLE_SIZES[::-1], STYLES):
                if run := results.get(("lauter", scheme, n)):
                    axes.semilogy(
                        run.days(), run.history(f"{field}_l2"), colour + style, label=run.label
                    )
        axes.set_title("lauter, l2", fontsize=10)
        for axes in grid[:, column]:
            axes.set(xlabel="day", ylabel=f"error of the {field.replace('_', ' ')}")
    for axes in grid[:, 0]:
        if axes.lines:
            axes.legend(fontsize=7, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.2))
    return figure


def draw_conservation(results: Results) -> Figure:
    figure = Figure(figsize=(12, 12), layout="constrained")
    for row, key in zip(figure.subplots(len(CONSERVATION), 3), CONSERVATION):
        for axes, invariant in zip(row, INVARIANTS):
            if run := results.get(key):
                axes.plot(run.days(), run.drift(invariant))
                axes.set_title(f"{key[0]}, {run.label}", fontsize=10, loc="right")
                axes.ticklabel_format(axis="y", scilimits=(0, 0))
            axes.set(xlabel="day", ylabel=f"drift of {invariant}")
        row[0].set_ylim(-1e-15, 1e-15)
    return figure


def draw_all(results: Results, directory: Path) -> None:
    def surfaces(schemes: list[str], n: int, days: list[int]) -> list[Any]:
        return [(scheme, n, day, "surface") for scheme in schemes for day in days]

    jets = [(s, 32) for s in ("P3", "P3_godunov", "fv_weno5")] + [("P3", n) for n in FINE_JETS]
    layouts = {
        "williamson2": (surfaces(["P3"], 64, [3]), 1),
        "lauter": (surfaces(["P2"], 64, [5]), 1),
        "williamson5": (surfaces(["P3"], 32, [5, 10, 15]), 1),
        "deformation": (
            surfaces(["exact", "P3"], 32, [6, 12]) + surfaces(["P1", "P1_godunov"], 32, [6]),
            2,
        ),
        "williamson6": (surfaces(["P3", "P1", "P1_godunov"], 48, [7, 14]), 2),
        "cross_polar": ([("P3", 54, 10, name) for name in ("surface", *ERROR_FIELDS[1:])], 3),
        "galewsky": ([(*key, 6, "vorticity") for key in jets], 1),
    }
    figures = {case: draw_maps(results, case, *layout) for case, layout in layouts.items()}
    figures.update(errors=draw_errors(results), conservation=draw_conservation(results))
    for name, figure in figures.items():
        path = directory / f"{name}.png"
        figure.savefig(path, dpi=100)
        Image.open(path).convert("RGB").quantize(dither=Image.Dither.NONE).save(path, optimize=True)
