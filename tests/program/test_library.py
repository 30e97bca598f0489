"""Runs tests/library/, which drives Model and SphereView as a user's program would."""

import subprocess

import pytest

from projects import cached
from support import BUILD, launcher

# Each random coast runs on a rank of its own, so the three ranks have them all.
RUNS = [(1, ["--gtest_filter=-RandomCoasts.*"]), (3, [])]

# A Debug build is slow, so it runs each test once: on two ranks where they work together most.
if cached("CMAKE_BUILD_TYPE") == "Debug":
    SHARED = "Errors.*:SphereView.*"
    RUNS = [(1, [f"--gtest_filter=-{SHARED}"]), (2, [f"--gtest_filter={SHARED}"])]


@pytest.mark.parametrize(
    "ranks, words", [*RUNS, (2, ["--plain-mpi", "--gtest_filter=*PrintsNothing"])]
)
def test_library(ranks, words, tmp_path):
    process = subprocess.run(
        [*launcher(ranks=ranks), BUILD / "tests/library_tests", *words],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert process.returncode == 0, process.stdout + process.stderr
    assert process.stdout.count("[  PASSED  ]") == ranks
    assert " 0 tests" not in process.stdout
