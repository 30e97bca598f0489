"""The paper's tables, and numbers for its comparisons, in Markdown."""

from typing import Any, Iterable, Iterator

import numpy as np

from experiments import FINE_JETS, TABLE_SIZES
from results import CONSERVATION, INVARIANTS, Results

# Tables 1 to 3 of Kuang, Wu and Tang: l1, l2 and l∞, by degree and N.
PAPER = {
    (1, 16): (1.23e-3, 1.56e-3, 1.07e-2),
    (1, 32): (2.67e-4, 3.54e-4, 3.05e-3),
    (1, 64): (6.09e-5, 8.42e-5, 1.07e-3),
    (2, 16): (2.83e-5, 4.28e-5, 4.11e-4),
    (2, 32): (3.47e-6, 5.32e-6, 5.64e-5),
    (2, 64): (4.31e-7, 6.65e-7, 8.24e-6),
    (3, 16): (9.82e-7, 1.61e-6, 4.68e-5),
    (3, 32): (6.04e-8, 9.99e-8, 3.83e-6),
    (3, 64): (3.82e-9, 6.55e-9, 7.07e-7),
}

Rows = Iterator[list[str]]


def distance(field: Any, reference: Any, west: float = 0, east: float = 360) -> str:
    """The normalised l2 distance between two longitudes."""
    area = np.cos(np.radians(field["lat"])) * ((west <= field["lon"]) & (field["lon"] <= east))
    ratio = (area * (field - reference) ** 2).sum() / (area * reference**2).sum()
    return f"{np.sqrt(ratio.item()):.2e}"


def having(results: Results, keys: Iterable[Any]) -> list[Any]:
    return [results[key] for key in keys if key in results]


def steady_flow(results: Results) -> Rows:
    yield ["Run", "l1", "l2", "l∞", "Order of l2"]
    for (degree, n), printed in PAPER.items():
        runs = having(results, [("williamson2", f"P{degree}", size) for size in (n, n // 2)])
        if ("williamson2", f"P{degree}", n) not in results:
            continue
        errors = [runs[0].summary["errors"]["depth"][norm] for norm in ("l1", "l2", "linf")]
        cells = [
            f"{ours:.3e}" + f" ({ours / theirs - 1:+.1%})" * (runs[0].n == n)
            for ours, theirs in zip(errors, printed)
        ]
        orders = [
            np.log(coarse.error(3) / errors[1]) / np.log(runs[0].n / coarse.n)
            for coarse in runs[1:]
        ]
        yield [runs[0].label, *cells, "".join(f"{order:.2f}" for order in orders)]


def conservation(results: Results) -> Rows:
    yield ["Case", "Run", "Mass", "Energy", "Paper", "Enstrophy", "Paper"]
    for key, (energy, enstrophy) in CONSERVATION.items():
        for run in having(results, [key]):
            drifts = [f"{max(run.drift(name), key=abs):.1e}" for name in INVARIANTS]
            yield [f"`{key[0]}`", run.label, drifts[0], drifts[1], energy, drifts[2], enstrophy]


def lauter(results: Results) -> Rows:
    yield ["Run", "l2, day 1", "l2, day 5", "Growth"]
    for run in having(
        results, [("lauter", s, n) for n in TABLE_SIZES for s in ("P1", "fv_linear")]
    ):
        yield [
            run.label,
            f"{run.error(1):.2e}",
            f"{run.error(5):.2e}",
            f"{run.error(5) / run.error(1):.2f}",
        ]


def deformation(results: Results) -> Rows:
    yield ["Run", "l2, day 6"]
    for run in having(results, [("deformation", s, 32) for s in ("P1", "P1_godunov", "P3")]):
        yield [run.label, f"{run.error(6):.2e}"]


def rossby_haurwitz(results: Results) -> Rows:
    yield ["Run", "From P3, day 7", "From P3, day 14", "Surface on day 14 (m)"]
    for best in having(results, [("williamson6", "P3", 48)]):
        for run in having(results, [("williamson6", s, 48) for s in ("P1", "P1_godunov", "P3")]):
            gaps = [
                distance(run.field("surface", d), best.field("surface", d)) * (run is not best)
                for d in (7, 14)
            ]
            yield [run.label, *gaps, "{:.1f} to {:.1f}".format(*run.summary["range"]["surface"])]


def jet(results: Results) -> Rows:
    keys = [(s, 32) for s in ("P3_godunov", "fv_weno5", "P3")] + [("P3", n) for n in FINE_JETS]
    runs = having(results, [("galewsky", *key) for key in keys])
    yield ["Run", f"From {runs[-1].label if runs else 'the finest'}", "The same, 100°E to 240°E"]
    for run in runs[:-1]:
        pair = run.field("vorticity", 6), runs[-1].field("vorticity", 6)
        yield [run.label, distance(*pair), distance(*pair, 100, 240)]


TABLES = {
    "Steady flow": steady_flow,
    "Conservation": conservation,
    "Läuter's flow": lauter,
    "Deformation flow": deformation,
    "Rossby-Haurwitz wave": rossby_haurwitz,
    "Unstable jet": jet,
}


def report(results: Results) -> str:
    lines = []
    for title, table in TABLES.items():
        header, *rows = table(results)
        lines += [f"## {title}", ""]
        lines += [f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]] + [""]
    lines += [
        f"{key[0]}, {r.label}, without the damping: {r.failure}."
        for key, r in results.items()
        if r.is_damped
    ]
    return "\n".join(lines)
