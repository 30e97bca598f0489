"""Runs the Python listings of the README and the guides, at a small size."""

import re

import numpy as np
import xarray as xr
from matplotlib.image import imread

from package import run_script
from support import ROOT


def follow(page, folder, checks, **sizes):
    """`sizes` replace those that the line "A, B = 1, 2" of the listing sets."""
    listings = re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text())
    text = "\n".join(listings)
    if sizes:
        line = re.search(r"(?m)^N, [A-Z, ]+ = .*\n", text)[0]
        assert all(name in line for name in sizes)
        text = text.replace(line, line + "".join(f"{n} = {v}\n" for n, v in sizes.items()))
    process = run_script(text + checks, folder)
    assert "Warning" not in process.stderr
    return process.stdout


def test_readme(tmp_path):
    # The jet starts with a vorticity of 1.1e-4, and its eddies nearly keep that.
    follow("README.md", tmp_path, 'assert 1e-4 < model["vorticity"].max() < 2e-4\n')
    assert imread(tmp_path / "jet.png")[..., :3].std(axis=2).max() > 0.2  # it has colours


def test_python_guide(tmp_path):
    # A Gaussian hump on a plane holds pi r^2 of its height.
    checks = """
added = 10 * np.pi * (np.radians(20) * 6.37122e6) ** 2
assert abs((heated.mass() - model.mass()) / added - 1) < 0.04
assert later.time == twin.time == 2 * 86400 and model.time == 0
assert summary["status"] == "finished"
"""
    follow("doc/guide/python.md", tmp_path, checks)


def test_the_filter_cuts_the_error_fourfold(tmp_path):
    printed = follow("doc/guide/filter.md", tmp_path, "", N=3, CYCLES=6)
    before, after = map(float, re.findall(r"\d+\.\d", printed))
    assert 18 < before < 23 and after < before / 4


def test_training_set(tmp_path):
    checks = "assert inputs.shape == (6, 3, 64, 128) and (inputs[1] == targets[0]).all()\n"
    follow("doc/guide/training.md", tmp_path, checks, N=4, SEEDS=2, HOURS=3)
    data = xr.load_dataset(tmp_path / "training.nc").isel(hour=0)
    weights = xr.DataArray(np.polynomial.legendre.leggauss(64)[1], dims="lat")
    squares = data.eastward_wind**2 + data.northward_wind**2
    assert np.allclose(squares.weighted(weights).mean(["lat", "lon"]), 20**2, rtol=0.01)
    assert data.surface.std("seed").mean() > 10


def test_jupiter_makes_jets(tmp_path):
    # Isotropic eddies of degree l would have 1 / (2 l + 1) of their energy in the zonal mean.
    follow("doc/guide/turbulence.md", tmp_path, "assert share > 5 / 41, share\n", N=5, DAYS=600)
    assert (tmp_path / "jets.png").exists() and (tmp_path / "jupiter.png").exists()
