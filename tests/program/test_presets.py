"""Presets and Mesh/Spacing in files and checkpoints. tests/unit/presets_test.cc has the choices."""

import re

import pytest

from support import difference

PRESET, SPACING = "Discretization/Preset", "Mesh/Spacing"
FAST, PAPER = {PRESET: "fast"}, {PRESET: "paper"}
SMALL = dict(n=3, end="10 min")
CHOICES = ("Space", "Degree", "Flux", "Precision", "Integrator")


def choices(run):
    return " ".join(run.resolved(name) for name in CHOICES)


def printed(rkdleg, settings, *flags, **short):
    return rkdleg(settings, flags=["--print-parameters", *flags], **short).stdout


def value_in(text, name):
    return re.search(rf"^ *set {name} *= *(.*?) *(#.*)?$", text, re.MULTILINE)[1]


@pytest.mark.parametrize(
    "preset, syntax, expected",
    [
        (FAST, "prm", {"Degree": "5", "Precision": "single", "Cells per edge": "2"}),
        (PAPER, "json", {}),
    ],
)
def test_printed_and_recorded_files_give_the_same_run(rkdleg, preset, syntax, expected):
    settings, flow = preset | {SPACING: "900 km"}, dict(case="williamson5", end="2 h")
    text = printed(rkdleg, settings, "--format", syntax, **flow)
    assert {name: value_in(text, name) for name in expected} == expected
    (rkdleg.directory / f"run.{syntax}").write_text(text)
    first = rkdleg(settings, **flow)
    for file in (f"run.{syntax}", "output/parameters.prm"):
        again = rkdleg(file=file, out="again")
        assert difference(first, again) == 0 and again.stderr == ""


def test_a_file_that_states_every_default_gets_a_warning(rkdleg):
    (rkdleg.directory / "all.prm").write_text(printed(rkdleg, {}))
    assert "stated wins" in rkdleg(FAST, file="all.prm", flags=["--validate"]).message


def test_the_command_line_wins_over_a_file_and_a_file_must_agree_with_itself(rkdleg):
    def run(lines, settings=None, **short):
        (rkdleg.directory / "run.prm").write_text(f"subsection Mesh\n{lines}\nend")
        return rkdleg(settings, file="run.prm", end=0, formats="none", **short)

    both = "set Spacing = 900 km\nset Cells per edge = "
    assert "run.prm:2: Mesh/Spacing" in run(both + "16", status=2).message
    assert run(both + "3", FAST).resolved("Degree") == "4"
    assert run("set Cells per edge = 16", {SPACING: "900 km"}).summary["cells"] == 54
    by_cells = run("set Spacing = 900 km", n=2)
    assert (by_cells.summary["cells"], by_cells.resolved("Spacing")) == (24, "0")

    study = run("set Spacing = 900 km", FAST, flags=["--convergence", "1,4"], out="study")
    assert study.within("N4").summary["cells"] == 96
    assert choices(study.within("N4")) == "gauss 5 hllc double rk4_long"


def test_a_fast_run_resumes_as_if_it_had_not_stopped(rkdleg):
    settings, flow = FAST | {SPACING: "900 km"}, dict(case="williamson5", every="1 h")
    whole = rkdleg(settings, **flow, end="2 h", out="whole")
    rkdleg(FAST, **flow, n=2, end="1 h")
    assert difference(rkdleg(settings, **flow, end="2 h", flags=["--resume"]), whole) < 1e-6
    refused = rkdleg(FAST | {SPACING: "500 km"}, **flow, flags=["--resume"], status=2)
    assert '(Mesh/Spacing = 500 km): Mesh/Cells per edge is "4"' in refused.message


def test_fast_resumes_in_the_space_of_the_checkpoint(rkdleg):
    rkdleg(**SMALL)
    run = rkdleg(FAST | {SPACING: "900 km"}, end="1 h", flags=["--resume"])
    assert choices(run) == "P 3 hllc single rk4_fitted" and run.l2 < 1e-3
