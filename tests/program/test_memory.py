"""What --validate expects, and what happens when the memory does not suffice."""

import re
import resource
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from netcdf_samples import CALM, start


def limit(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)


def expected_megabytes(run):
    return float(re.search(r"Expected memory: (\S+) MB", run.stdout)[1])


def test_validate_counts_gridded_input_and_the_elliptic_solver(rkdleg):
    check = dict(flags=["--validate"], n=2)
    plain = expected_megabytes(rkdleg(**check))
    relief = {"Topography/File": Path("/usr/share/ferret-vis/data/etopo5.cdf")}
    grown = expected_megabytes(rkdleg(relief, case="lake_at_rest", **check))
    # The points are counted once as they are read, and once as they are kept.
    assert grown - plain == pytest.approx(2 * 4320 * 2161 * 4e-6, abs=3)

    # The matrix alone has 36 entries of 12 bytes for each of a cell's 16 unknowns.
    check["n"] = 32
    solving = expected_megabytes(rkdleg({"Output/Fields": "streamfunction"}, **check))
    assert solving - expected_megabytes(rkdleg(**check)) > 6 * 32**2 * 16 * 36 * 12e-6


def test_a_slice_too_large_for_the_memory_is_refused_at_once(rkdleg):
    with netCDF4.Dataset(rkdleg.directory / "in.nc", "w") as file:
        for name, values in ("lat", np.linspace(-90, 90, 30001)), ("lon", np.arange(60000) * 0.006):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file.createVariable("z", "f4", ("lat", "lon"), chunksizes=(100, 100)).units = "m"

    message = start(rkdleg, "Case/File", CALM, status=2, before=limit(4000)).message
    assert "whose z needs 7.2 GB of memory" in message


def test_a_run_ends_under_any_limit_and_says_if_its_memory_ran_out(rkdleg):
    """Under the lowest limits the libraries do not load."""
    settings = dict(n=8, levels=3, indicator="region", region=3, end=0, formats="vtu", timeout=60)
    ran_out = []
    for megabytes in range(400, 4000, 50):
        run = rkdleg(out=str(megabytes), before=limit(megabytes), status=None, **settings)
        if "Finished" in run.stdout:
            break
        ran_out.append(bool(re.search("The memory ran out|memory has room for", run.stderr)))
    assert run.summary["status"] == "finished" and ran_out[-3:] == [True] * 3
