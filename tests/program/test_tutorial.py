"""Follows doc/tutorial.md: saves its listings, runs its commands, and checks its answer."""

import os
import re
import shutil

import numpy as np
import pytest

from pictures import filled_panel, on_sphere
from projects import call
from support import GRAVITY, RADIUS, ROOT


def exact_rise(angles, times):
    """The linear wave equation on the sphere, as a series of Legendre polynomials."""
    x, weights = np.polynomial.legendre.leggauss(400)
    degrees = np.arange(120)
    hump = np.exp(-100 * (1 - x))
    sizes = (degrees + 0.5) * (weights * hump @ np.polynomial.legendre.legvander(x, degrees[-1]))
    frequencies = np.sqrt(GRAVITY * 4000 * degrees * (degrees + 1)) / RADIUS
    shapes = np.polynomial.legendre.legvander(np.cos(angles), degrees[-1])
    return (sizes * np.cos(np.outer(times, frequencies))) @ shapes.T


def correlation(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]


def test_tutorial(prefix, tmp_path):
    page = (ROOT / "doc/tutorial.md").read_text()
    (tmp_path / ".local").symlink_to(prefix)
    path = f"{prefix}/bin:{os.environ['PATH']}"
    # gold is as strict about the order of libraries as the default linker, and ten times quicker.
    linker = {"LDFLAGS": "-fuse-ld=gold"} if shutil.which("ld.gold") else {}
    printed = []
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            environment = {**os.environ, **linker, "HOME": str(tmp_path), "PATH": path}
            shell = ["bash", "-eo", "pipefail", "-c", text]
            printed.append(call(*shell, cwd=tmp_path, env=environment))
        elif language != "console":  # that is the installation
            (tmp_path / text.split()[1]).write_text(text)

    times = np.arange(0, 36 * 3600 + 1, 900)
    exact = exact_rise(np.radians(np.arange(181)), times)
    assert np.abs(np.loadtxt(tmp_path / "equator.txt") - exact).max() < 5e-3

    time, _, _, _, surface = map(float, printed[0].splitlines()[-1].split(","))
    at_the_probe = exact[::2, 180]
    assert time == times[::2][at_the_probe.argmax()]
    assert surface - 4000 == pytest.approx(at_the_probe.max(), abs=0.01)
    assert f"{surface - 4000:.2f} m" in page and f"{time / 3600:g} hours" in page

    # A higher surface is redder in the one picture, and greener in the other.
    red, _, blue = filled_panel(tmp_path / "equator.png", exact.shape)
    assert correlation(red - blue, np.clip(exact, -0.15, 0.15)) > 0.9
    (path,) = tmp_path.glob("output/surface_*.png")
    _, green, _ = filled_panel(path, (45, 90))
    angles = np.arccos(on_sphere(*np.meshgrid(np.arange(2, 360, 4), np.arange(-88, 90, 4)))[..., 0])
    assert correlation(green, exact_rise(angles.ravel(), [20 * 3600])) > 0.9
