"""The Python package of the build, in this process and in scripts of their own."""

import os
import subprocess
import sys
import textwrap

import numpy as np

from support import BUILD, SHORT_NAMES, launcher

sys.path.insert(0, str(BUILD / "python"))
rk = __import__("rkdleg")  # the fixture rkdleg runs the program

FLOW = ["surface", "eastward_wind", "northward_wind"]


def parameters(full=None, **short):
    """Keywords are those of SHORT_NAMES."""
    return {**{SHORT_NAMES[name]: value for name, value in short.items()}, **(full or {})}


def model_of(full=None, **short):
    return rk.Model(parameters(full, **{"n": 3, **short}))


def unit_vectors(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    return np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat) + 0 * lon


def relative(first, second):
    return np.abs(first - second).max() / np.abs(second).max()


def script_command(text, folder, ranks=1):
    (folder / "script.py").write_text(textwrap.dedent(text))
    environment = {**os.environ, "PYTHONPATH": str(BUILD / "python"), "MPLBACKEND": "agg"}
    command = [*launcher(ranks), sys.executable, "-B", "script.py"]
    return dict(args=command, cwd=folder, env=environment, text=True)


def run_script(text, folder, ranks=1, status=0):
    """In an interpreter of its own."""
    process = subprocess.run(
        **script_command(text, folder, ranks), capture_output=True, timeout=600
    )
    assert (process.returncode == 0) == (status == 0), process.stdout + process.stderr
    return process
