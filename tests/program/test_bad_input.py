"""Wrong input gets exit status 2 and one message, and changes nothing."""

import re
import shutil

import pytest

from support import DAY, Runner, contents


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("earlier"))(n=1, end=0).directory


@pytest.fixture
def refused(rkdleg, earlier):
    """Runs a file over earlier results, and gives the message."""
    shutil.copytree(earlier, rkdleg.directory / "output")

    def run(text, **settings):
        (rkdleg.directory / "run.prm").write_text(text)
        before = contents(rkdleg.directory)
        message = rkdleg(**{"file": "run.prm", **settings}, status=2, timeout=60).message
        assert contents(rkdleg.directory) == before
        return message

    return run


NO_LIMITER = "set Discretization/Limiter = off\n"
EXPRESSION = "set Case/Name = expression\nset Case/Expression/"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("subsection Mesh\n set Cels per edge = 4\nend", ["run.prm:2", '"Mesh/Cells per edge"?']),
        ("subsection Discretisation\nend", ["run.prm:1", '"Discretization"?']),
        ("subsection Mesh\n set Degree = 4\nend", ['"Discretization/Degree"?']),
        ("set Discretization/Flux = rusanow", ['"rusanow"', 'mean "rusanov"?']),
        ("set Output/Fields = depth, vorticty", ['mean "vorticity"?']),
        ("set Mesh/Cells per edge = 0", ["run.prm:1", '"0"', "at least 1 and at most 2048"]),
        ("set Mesh/Cells per edge = 2.5", ["whole number"]),
        ("set Mesh/Cells per edge = 100000", ['"100000"', "at most 2048"]),
        ("set Mesh/Cells per edge = 2047\nset Discretization/Degree = 5", ["of memory"]),
        ("set Discretization/Degree = 9", ["at most 5."]),
        ("set Time/Courant number = 0,1", ["comma", "decimal point"]),
        ("set Planet/Gravity = -9.8", ["above 0."]),
        (
            "\n\nset Time/End time = 6",
            ['run.prm:3: Time/End time is "6", which has no unit. Write "6 days" or "6 s".'],
        ),
        ("set Output/Interval = 0.001 s", ["100000 outputs"]),
        (EXPRESSION + "Surface = 5000 + sin(lat", ["run.prm:2", "does not parse"]),
        (EXPRESSION + "Bottom = t", ["cannot move"]),
        (EXPRESSION + "Surface = 5000,5", ["comma outside a function"]),
        (EXPRESSION + "Surface = x = 5000", ["Write == to compare"]),
        (NO_LIMITER + EXPRESSION + "Bottom = 6000 * z", ["depth is -", " N.", "lower the bottom"]),
        (NO_LIMITER + EXPRESSION + "Surface = 0", ["depth is 0 m"]),
        (EXPRESSION + "Eastward wind = sqrt(z)", ["initial state is not finite"]),
        (NO_LIMITER + EXPRESSION + "Surface = z > 0.1 ? 5000 : 1", ["too steep", "Limiter to on"]),
        ("set Output/Directory =", ["no path"]),
        ("set Output/Directory = run.prm/output", ["is a file"]),
        ("set Output/Directory = /proc/rkdleg", ["cannot be written"]),
        ("include run.prm", ["run.prm:1", "includes itself"]),
        ("include absent.prm", ["run.prm:1", "absent.prm", "No such file"]),
        ("subsection Mesh", ["never closed"]),
        ("end", ["closes no subsection"]),
        ("Degree = 3", ["not understood", "set Name = value"]),
        (
            "set Adaptation/Refine above = 1\nset Adaptation/Coarsen below = 2",
            ["more than Adaptation/Refine above", "at most 1."],
        ),
        (
            "set Adaptation/Levels = 1\nset Adaptation/Indicator = region\n"
            "set Adaptation/Region = sqrt(z)",
            ["run.prm:3", "not a number at"],
        ),
    ],
)
def test_wrong_file(refused, text, expected):
    message = refused(text)
    for part in expected:
        assert part in message


@pytest.mark.parametrize(
    "settings, expected",
    [
        (dict(file="absent.prm"), "No such file"),
        (dict(file="output"), "Is a directory"),
        (dict(file="output/checkpoint.bin"), "not text"),
        (dict(flags=["--set", "Degree"]), 'has no "="'),
        (dict(flags=["--sett"]), "not expected: --sett"),
        (dict(flags=["--convergence", "8,4"]), "rising"),
        (dict(flags=["--convergence", "2,100000"]), "at most 2048"),
        (dict(flags=["--convergence", "2,4"], case="williamson5"), "no exact solution"),
        (dict(flags=["--validate"], end=5), "no unit"),
        (dict(ranks=3, degree="three"), "not a number"),
    ],
)
def test_wrong_command(refused, settings, expected):
    assert expected in refused("", **settings)


def test_a_fault_that_only_one_rank_sees(refused):
    text = EXPRESSION + "Bottom = abs(lon - 0.03) < 0.002 && abs(lat) < 0.2 ? 6000 : 0"
    assert "depth is -1000 m" in refused(text, ranks=3, n=26)


@pytest.mark.parametrize("ranks, every", [(1, "auto"), (3, "auto"), (1, "1 h")])
def test_blow_up_names_time_and_place_and_keeps_the_good_output(rkdleg, ranks, every):
    run = rkdleg(n=8, courant=5, ranks=ranks, every=every, formats="vtu", status=1, timeout=60)
    assert re.search(r"at time [\d.]+ (min|h|d), near [\d.]+ E, [\d.]+ [NS]", run.message)
    assert run.summary["status"] == "failed"
    assert run.message == f"rkdleg: {run.summary['message']}"
    number, unit = re.search(r"at time (\S+) (\w+)", run.message).groups()
    seconds = float(number) * {"min": 60, "h": 3600, "d": DAY}[unit]
    assert seconds == pytest.approx(run.summary["time"], rel=1e-3)
    times = run.table()["time"]
    assert times[0] == 0 and times[-1] < run.summary["time"]
    assert (run.directory / "solution.pvd").read_text().count("<DataSet") == len(times)
