"""Runs whose fields and meshes are known exactly, and have no symmetry that would hide a flip."""

import io
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import netCDF4  # noqa: F401 (it may warn as it loads, which within a test would be an error)
import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from PIL import Image

from pictures import Picture, on_sphere
from support import DAY, GRAVITY, RADIUS, ROOT, Runner

sys.path.insert(0, str(ROOT / "python"))
from rkdleg_plot import command  # noqa: E402

# Without rotation, a low wave of degree 1 stands still, at the frequency sqrt(2 g H) / R.
FREQUENCY, CREST = 2 * np.pi / (3 * DAY), np.array([0.36, 0.48, 0.8])
MEAN = (FREQUENCY * RADIUS) ** 2 / (2 * GRAVITY)
PEAK = on_sphere(250, -35)

# A cell at N = 4: its panel's centre, and its own, in steps of 11.25 degrees along two directions.
X, Y, Z = np.eye(3)
EARLY, LATE = [(X, Y, 1, Z, 3), (-Z, X, -1, Y, 3)], [(Z, X, 3, Y, -1), (-Y, X, 1, Z, -3)]


def call(words):
    """Runs the command. It stays in this process, where its figures are."""
    with patch("sys.argv", ["rkdleg-plot", *words.split()]):
        with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as errors:
            return command.main(), printed.getvalue(), errors.getvalue()


def plot(words, names, ending="png", note=""):
    """Requires exactly these files, and gives their pictures, or those of a GIF's frames."""
    paths = [f"{words.split()[0]}/{name}.{ending}" for name in names.split()]
    with patch.object(Figure, "savefig", autospec=True, side_effect=Figure.savefig) as save:
        status, printed, errors = call(words)
    assert (status, errors) == (0, "") and note in printed
    assert [line[6:] for line in printed.splitlines() if line.startswith("Wrote ")] == paths
    frames = []
    for image in map(Image.open, paths):
        for k in range(getattr(image, "n_frames", 1)):
            image.seek(k)
            frames.append(image.copy())
    assert len(frames) == save.call_count
    return [Picture(saved.args[0], frame) for saved, frame in zip(save.call_args_list, frames)]


def assert_refused(words, cause):
    status, printed, errors = call(words)
    assert (status, printed) == (2, "") and cause in errors and errors.count("\n") == 1, errors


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


def within(lon, lat, centre, degrees):
    return on_sphere(lon, lat) @ on_sphere(*centre) > np.cos(np.radians(degrees))


# Centres and radii, in degrees. The beach is under water at the second of three outputs only.
ISLANDS, BEACH, SOURCE = [((10, 50), 25), ((250, -45), 20)], ((100, -20), 10), ((200, 10), 4)
COAST_FIELDS = ("surface", "depth", "bottom", "vorticity", "highest_surface")


def swell(lon):
    """The height of a tsunami, from 0.02 to 0.2 m."""
    return 0.02 * 10 ** (np.asarray(lon) / 360)


def write_coast(name, fields=COAST_FIELDS, level=0, islands=ISLANDS, limiter="on", sea="auto"):
    """A sea at rest, then a tsunami's crest and its trough, as the solver would write them."""
    lon, lat = np.meshgrid(np.arange(0, 360, 2.0), np.arange(-90, 91, 2.0))
    bottom = np.where(within(lon, lat, *BEACH), 0.01, -4000 - 10 * lon)
    for island in islands:
        bottom[within(lon, lat, *island)] = 6000
    crest = np.where(within(lon, lat, *SOURCE), 5, swell(lon))
    surface = level + np.maximum([0 * crest, crest, -crest], bottom)
    depth = surface - (level + bottom)
    data = dict(surface=surface, depth=depth, bottom=level + bottom + 0 * surface)
    data.update(vorticity=np.where(depth > 0, 1e-7 * crest, 0))
    data.update(highest_surface=np.maximum.accumulate(surface))

    Path(name).mkdir()
    variables = {
        key: (("time", "lat", "lon"), data[key], dict(long_name=key, units="m")) for key in fields
    }
    places = dict(time=[0, DAY / 2, DAY], lat=lat[:, 0], lon=lon[0])
    xr.Dataset(variables, places).to_netcdf(f"{name}/latlon.nc")
    Path(name, "diagnostics.csv").write_text("time,mass,energy,enstrophy,cells\n0,1,1,1,96\n")
    settings = {"Name": "quake", "Method": "dg", "Space": "nodal", "Degree": 3, "Levels": 0}
    settings.update({"Cells per edge": 4, "Limiter": limiter, "Sea level": sea})
    lines = [f"  set {key}   = {value} # default: 1\n" for key, value in settings.items()]
    Path(name, "parameters.prm").write_text("".join(lines))


def gauge(number, times):
    return 0.1 * (number + 1) * np.sin(times / 5000 + number)


def write_probes(name, bottoms, times):
    """Probe k is at longitude 10 k - 100 and latitude -20, over its bottom."""
    rows = []
    for k, bottom in enumerate(bottoms):
        surface = np.maximum(gauge(k, times), bottom)
        columns = np.broadcast_arrays(
            times, k, 10 * k - 100, -20, surface, surface - bottom, bottom
        )
        rows.append(np.column_stack(columns))
    table, header = np.stack(rows, 1).reshape(-1, 7), "time,probe,lon,lat,surface,depth,bottom"
    np.savetxt(f"{name}/probes.csv", table, delimiter=",", header=header, comments="")
