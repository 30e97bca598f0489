"""Runs whose fields and meshes are known exactly, and have no symmetry that would hide a flip."""

import shutil

import numpy as np

from pictures import on_sphere
from support import DAY, GRAVITY, RADIUS, Runner

# Without rotation, a low wave of degree 1 stands still, at the frequency sqrt(2 g H) / R.
FREQUENCY, CREST = 2 * np.pi / (3 * DAY), np.array([0.36, 0.48, 0.8])
MEAN = (FREQUENCY * RADIUS) ** 2 / (2 * GRAVITY)
PEAK = on_sphere(250, -35)

# A cell at N = 4: its panel's centre, and its own, in steps of 11.25 degrees along two directions.
X, Y, Z = np.eye(3)
EARLY, LATE = [(X, Y, 1, Z, 3), (-Z, X, -1, Y, 3)], [(Z, X, 3, Y, -1), (-Y, X, 1, Z, -3)]


def wave(days):
    return lambda points: MEAN + 4 * np.cos(FREQUENCY * days * DAY) * (points @ CREST)


def hill(points):
    return 500 * np.exp(4 * (points @ PEAK - 1))


def on_panel(centre, first, i, second, j):
    point = centre + np.tan(np.pi / 16 * i) * first + np.tan(np.pi / 16 * j) * second
    return point / np.linalg.norm(point, axis=-1, keepdims=True)


def dot(vector):
    return "({} * x + {} * y + {} * z)".format(*vector)


def grid_lines(fine_cells):
    """Points along the sides of the equiangular cubed sphere at N = 4, with these cells split."""
    along = np.linspace(-1, 1, 41)[:, None]
    lines = [
        on_panel(sign * centre, first, i, second, j + along)
        for centre, *others in [(X, Y, Z), (Y, Z, X), (Z, X, Y)]
        for first, second in (others, others[::-1])
        for sign in (-1, 1)
        for i in (-4, -2, 0, 2, 4)
        for j in (-3, -1, 1, 3)
    ]
    for centre, first, i, second, j in fine_cells:
        lines += [on_panel(centre, first, i + along, second, j)]
        lines += [on_panel(centre, first, i, second, j + along)]
    return np.vstack(lines)


def write(directory):
    runner = Runner(directory)
    early, late = (
        " || ".join(f"{dot(on_panel(*cell))} > 0.999" for cell in cells) for cells in (EARLY, LATE)
    )
    grid = {"Output/Grid spacing": 5, "Planet/Rotation rate": 0}
    shared = dict(case="expression", n=4, end="36 h", every="12 h", formats="latlon")
    refined = dict(shared, levels=1, indicator="region", rounds="6 h")
    runner(
        {**grid, "Case/Expression/Surface": f"{MEAN} + 4 * {dot(CREST)}"},
        out="wave",
        region=f"t < {1.2 * DAY} ? ({early}) : ({late})",
        **dict(refined, formats="latlon, ugrid"),
    )
    lake = {
        "Case/Expression/Surface": MEAN + 1,
        "Case/Expression/Bottom": f"500 * exp(4 * ({dot(PEAK)} - 1))",
        "Case/Expression/Exact": "true",
    }
    runner({**grid, **lake}, out="lake", region=early, **refined)
    spin = {"Case/Expression/Eastward wind": "30 * cos(lat)", "Output/Grid spacing": 6}
    runner(spin, out="spin", **dict(shared, end=0))
    runner(out="bare", n=3, method="fv_linear", end="3 h")
    no_ugrid = shutil.ignore_patterns("ugrid*")
    shutil.copytree(directory / "wave", directory / "moving", ignore=no_ugrid)
    return directory
