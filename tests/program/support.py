"""Runs the program as a user would, and reads what it writes."""

import copy
import csv
import json
import os
import re
import struct
import subprocess
import time
from pathlib import Path

import numpy as np

from fork_server import ForkServer

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RKDLEG_BUILD", ROOT / "build")).absolute()
SERVER = ForkServer(BUILD / "rkdleg", BUILD / "tests")
DAY = 86400.0
RADIUS, GRAVITY, OMEGA = 6.37122e6, 9.80616, 7.292e-5
FLUXES = ["leg", "leg_isotropic", "godunov", "rusanov", "hllc"]

# Open MPI 5 says that a rank has failed, and has no way to be quiet about it.
LAUNCHER_NOTICE = re.compile(r"^-{70,}\nprterun detected that .*?^-{70,}\n", re.M | re.S)

SHORT_NAMES = {
    "case": "Case/Name",
    "n": "Mesh/Cells per edge",
    "method": "Discretization/Method",
    "degree": "Discretization/Degree",
    "space": "Discretization/Space",
    "flux": "Discretization/Flux",
    "precision": "Discretization/Precision",
    "form": "Discretization/Form",
    "limiter": "Discretization/Limiter",
    "filter": "Discretization/Filter",
    "shear": "Discretization/Shear damping",
    "states": "Discretization/Vertex states",
    "end": "Time/End time",
    "integrator": "Time/Integrator",
    "courant": "Time/Courant number",
    "local": "Time/Local steps",
    "levels": "Adaptation/Levels",
    "boxes": "Adaptation/Boxes",
    "indicator": "Adaptation/Indicator",
    "region": "Adaptation/Region",
    "rounds": "Adaptation/Interval",
    "saves": "Checkpoint/Interval",
    "out": "Output/Directory",
    "every": "Output/Interval",
    "formats": "Output/Formats",
    "fields": "Output/Fields",
    "probes": "Output/Probes",
    "spacing": "Output/Grid spacing",
    "surface": "Case/Expression/Surface",
    "bottom": "Case/Expression/Bottom",
}

# A dam on rough, dry land, about an axis that is aligned with nothing on the cube.
DRY_DAM = dict(
    case="expression",
    surface="2*x + 3*y + 6*z > 6 ? 1000 : 0",
    bottom="100 * (1 + sin(7*x) * cos(5*y))",
)


# A flow over a bottom, with no symmetry.
TILTED_FLOW = {
    "Case/Expression/Surface": "4000 + 300 * x * y + 200 * z",
    "Case/Expression/Bottom": "500 * exp(x + y - 2)",
    "Case/Expression/Eastward wind": "20 * cos(lat) * (1 + x)",
    "Case/Expression/Northward wind": "15 * cos(lat) * y",
}


def paper(degree):
    """The paper's integrator and Courant number."""
    integrator, courant = {1: ("ssp_rk2", 0.25), 2: ("ssp_rk3", 0.15)}.get(degree, ("rk4", 0.1))
    return dict(degree=degree, integrator=integrator, courant=courant)


def launcher(ranks):
    """What starts a program on these ranks, even on fewer cores."""
    options = "--allow-run-as-root --oversubscribe --bind-to none"
    options += " --mca orte_execute_quiet 1 --mca mpi_yield_when_idle 1"
    # Shared memory alone: on a machine without a network, Open MPI 5 complains about TCP.
    options += " --mca btl self,vader"
    return ["mpirun", *options.split(), "-n", str(ranks)] if ranks > 1 else []


class Result:
    def __init__(self, process, directory):
        self.status, self.stdout = process.returncode, process.stdout
        self.stderr = LAUNCHER_NOTICE.sub("", process.stderr)
        self.directory = directory

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    @property
    def l2(self):
        return self.summary["errors"]["depth"]["l2"]

    @property
    def fastest_wind(self):
        ranges = self.summary["range"]
        return np.abs([ranges["eastward_wind"], ranges["northward_wind"]]).max()

    @property
    def message(self):
        """The one line of an error."""
        lines = self.stderr.splitlines()
        assert len(lines) == 1 and lines[0].startswith("rkdleg: "), self.stderr
        return lines[0]

    def within(self, folder):
        """One run of a convergence study."""
        part = copy.copy(self)
        part.directory = self.directory / folder
        return part

    def table(self, name="diagnostics.csv"):
        with open(self.directory / name, newline="") as stream:
            rows = list(csv.DictReader(stream))
        return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}

    def maps(self, name="latlon"):
        import xarray as xr  # It is slow to load, and most files of tests do without it.

        with xr.open_dataset(self.directory / f"{name}.nc", decode_times=False) as data:
            return data.load()

    def resolved(self, name):
        """The value in parameters.prm of the first parameter with this last name."""
        text = (self.directory / "parameters.prm").read_text()
        return re.search(rf"^ *set {name} *= *(.*?) *(#.*)?$", text, re.MULTILINE)[1]

    def cells(self):
        return read_checkpoint(self.directory / "checkpoint.bin")[1]


class Runner:
    """Settings are keywords from SHORT_NAMES, or a dictionary of full names."""

    def __init__(self, directory):
        self.directory = directory
        self.processes = []
        (directory / "empty.prm").touch()

    def command(self, full=None, *, file=None, flags=(), ranks=1, program="rkdleg", **short):
        if file is None:
            short = {"formats": "none", **short}
        settings = {**{SHORT_NAMES[name]: value for name, value in short.items()}, **(full or {})}
        words = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
        return [*launcher(ranks), BUILD / program, file or "empty.prm", *words, *flags]

    def __call__(self, full=None, *, status=0, timeout=600, before=None, own=False, **settings):
        """A run is a fork of the server, unless it needs limits or accounts of its `own`."""
        command = self.command(full, **settings)
        process = subprocess.run(
            command if own or before else SERVER.wrap(command),
            cwd=self.directory,
            text=True,
            errors="replace",
            capture_output=True,
            timeout=timeout,
            preexec_fn=before,
        )
        assert status is None or process.returncode == status, process.stdout + process.stderr
        return Result(process, self.directory / settings.get("out", "output"))

    def start(self, full=None, **settings):
        """Returns once the run has said what it solves, so that its set-up is done."""
        process = subprocess.Popen(
            self.command(full, **settings),
            cwd=self.directory,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self.processes.append(process)
        said = ""
        while "unknowns" not in said:
            line = process.stdout.readline()
            assert line, said
            said += line
        return process

    def kill_all(self):
        for process in self.processes:
            process.kill()
            process.communicate()


def wait_for(path):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert time.monotonic() < deadline, f"{path} never came"
        time.sleep(0.005)


def read_checkpoint(path):
    """The header, and the modes by (panel, level, i, j), as in doc/reference/checkpoints.md."""
    data = path.read_bytes()
    start = 20 + struct.unpack_from("<I", data, 12)[0]
    header = json.loads(data[20:start])
    modes_start = start + 16 * header["cells"]
    count = header["cells"] * header["numbers_per_cell"]
    shape = header["cells"], 5 + len(header["state"].get("tracers", [])), -1
    modes = np.frombuffer(data, "<f8", count, modes_start).reshape(shape)
    entries = struct.iter_unpack("<HHIII", data[start:modes_start])
    return header, {entry[:4]: cell for entry, cell in zip(entries, modes)}


def difference(first, second):
    """The largest in the unknowns of two runs, over the largest of each. The meshes must agree."""
    a, b = first.cells(), second.cells()
    assert a.keys() == b.keys()
    a, b = (np.delete([cells[key] for key in a], [3, 4], axis=1) for cells in (a, b))
    sizes = np.abs(a).max(axis=(0, 2))
    return (np.abs(a - b).max(axis=(0, 2)) / np.where(sizes > 0, sizes, 1)).max()


def contents(directory):
    return {path: path.read_bytes() for path in directory.rglob("*") if path.is_file()}


def williamson2(x, y, z):
    """The depth, the velocity and the vorticity at points of the unit sphere, at a tilt of 45."""
    speed, axis = 2 * np.pi * RADIUS / (12 * DAY), np.array([-1, 0, 1]) / np.sqrt(2)
    points = np.stack([x, y, z], axis=-1)
    depth = (2.94e4 - (RADIUS * OMEGA * speed + speed**2 / 2) * (points @ axis) ** 2) / GRAVITY
    return depth, speed * np.cross(axis, points), 2 * speed / RADIUS * (points @ axis)
