"""A setting that has no effect gets a warning that names it, and no other does."""

import re

import pytest

from support import ROOT


def warned_of(run):
    return sorted(re.findall(r"warning: \S+ (.+?) is \".*does not use it", run.stderr))


@pytest.mark.parametrize(
    "idle, others",
    [
        ({"Case/Galewsky/Speed": "fast", "Topography/Scale": 2, "Output/Grid spacing": 5}, {}),
        ({"Discretization/Degree": 2, "Discretization/Space": "Q"}, dict(method="fv_linear")),
        (
            {"Discretization/Shear damping": 1, "Discretization/Vertex states": "all"},
            dict(flux="hllc"),
        ),
        ({"Adaptation/Indicator": "jump", "Adaptation/Refine above": 1}, {}),
    ],
)
def test_each_idle_setting_is_named_once(rkdleg, idle, others):
    assert warned_of(rkdleg(idle, end=0, flags=["--convergence", "3,4"], **others)) == sorted(idle)


def test_defaults_of_earlier_releases_and_recorded_values_are_quiet(rkdleg):
    earlier = {"Time/Start date": "2000-01-01", "Topography/Floor": 0}
    assert not rkdleg(earlier, method="fv_linear", flux="hllc", n=3, end=0).stderr
    assert not rkdleg(file="output/parameters.prm").stderr


@pytest.mark.parametrize(
    "path", sorted((ROOT / "parameter_files").glob("*.prm")), ids=lambda p: p.stem
)
def test_the_parameter_files_use_all_that_they_set(rkdleg, path):
    assert not rkdleg(file=path, n=8, flags=["--validate"]).stderr
