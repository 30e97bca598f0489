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


@pytest.mark.parametrize(
    "case, name",
    [("expression", "Expression/Bottom"), ("williamson5", "Williamson 5/Mountain height")],
)
def test_a_bottom_that_a_file_replaces_is_named(rkdleg, case, name):
    relief = {"Topography/File": "/usr/share/ferret-vis/data/etopo120.cdf", "Topography/Scale": 0.1}
    run = rkdleg({f"Case/{name}": 100, **relief}, case=case, flags=["--validate"])
    assert warned_of(run) == [f"Case/{name}"]


@pytest.mark.parametrize(
    "formula, doubt",
    [
        ("100 * (lat > 30)", "in radians"),
        ("100 * (190 < lon < 200)", "in radians"),
        ("100 * exp(-((lat - 45) / 10)^2)", "in radians"),
        ("100 * exp(-((lon - 3 * pi / 2) / 0.3)^2) * cos(lat)", "Subtract 2*pi"),
        ("1e-3 * lat^4", ""),
        ("1e-9 * lat^3", ""),
        ("0.01 * exp(3 * lat)", ""),
        ("100 * exp(-1e6 * ((lat - 1)^2 + (lon - 1)^2))", ""),
        ("(abs(lat - 1.02) < 0.002) * 100", ""),
        ("0 * lon", ""),
    ],
)
def test_a_formula_that_needs_other_angles_gets_a_warning(rkdleg, formula, doubt):
    surface = {"Case/Expression/Surface": f"5000 + {formula}"}
    run = rkdleg(surface, case="expression", flags=["--validate"])
    assert doubt in run.stderr and bool(run.stderr) == bool(doubt)
