"""The flags, the parameter files that come with the program, and the output directory."""

import os
import re
import resource
from functools import partial

import pytest

from support import ROOT, contents, difference


def test_help_and_version(rkdleg):
    text = rkdleg(flags=["--help"]).stdout
    for flag in "set validate resume overwrite convergence print-parameters version".split():
        assert re.search(rf"^ *(-\w, *)?--{flag}\s", text, re.MULTILINE), flag
    assert re.match(r"rkdleg \d+\.\d+\.\d+", rkdleg(flags=["--version"]).stdout)


def test_validate_prints_the_size_and_writes_nothing(rkdleg):
    text = rkdleg(n=10, degree=2, flags=["--validate"]).stdout
    assert "600 cells, 10800 unknowns" in text
    assert re.search(r"Expected memory: [1-9][\d.]* MB", text)
    assert os.listdir(rkdleg.directory) == ["empty.prm"]


def test_printed_parameters_are_the_defaults(rkdleg):
    printed = rkdleg(file="empty.prm", flags=["--print-parameters"]).stdout
    (rkdleg.directory / "all.prm").write_text(printed)
    first, second = (rkdleg(file=name, n=2, out=name[:3]) for name in ("all.prm", "empty.prm"))
    assert difference(first, second) == 0


def test_written_parameters_repeat_the_run(rkdleg):
    formula = "5000" + "".join(f" + {k} * sin({k} * x) / 7" for k in range(1, 60))
    out = 'my runs/d\u00e9j\u00e0 #1 <&> "q"'
    first = rkdleg(
        {"Case/Expression/Surface": formula}, case="expression", n=2, end="0.3 d", out=out
    )
    table = (first.directory / "diagnostics.csv").read_text()
    written = (first.directory / "parameters.prm").read_text()
    assert not re.search(r"(Courant number|Integrator|End time) *= auto", written)
    rkdleg(file=first.directory / "parameters.prm")
    for folder in (first.directory, first.directory / "previous"):
        assert (folder / "diagnostics.csv").read_text() == table


def test_set_wins_and_includes_are_found_beside_their_file(rkdleg):
    (rkdleg.directory / "files").mkdir()
    (rkdleg.directory / "files/mesh.prm").write_text("set Cells per edge = 3\n")
    (rkdleg.directory / "files/run.prm").write_text(
        "subsection Mesh\n include mesh.prm\nend\nset Discretization/Degree = 4"
    )
    assert rkdleg(file="files/run.prm", degree=1, end=0).summary["unknowns"] == 54 * 9


@pytest.mark.parametrize(
    "path", sorted((ROOT / "parameter_files").glob("*.prm")), ids=lambda p: p.stem
)
def test_parameter_file_runs(rkdleg, path):
    summary = rkdleg(file=path, n=8, end="1 h", formats="none").summary
    rounding = {"double": 1e-13, "single": 1e-7}[summary["precision"]]
    assert summary["status"] == "finished" and abs(summary["drift"]["mass"]) < rounding


def test_progress_is_whole_lines_in_a_log(rkdleg):
    text = rkdleg(n=2).stdout
    assert re.search(r"^3 d of 3 d, .* d/min, 0 s left$", text, re.MULTILINE)
    assert "\r" not in text and "\033" not in text


def test_earlier_results_move_to_previous_and_other_files_stay(rkdleg):
    out = rkdleg(n=1, end="3 h", formats="vtu").directory
    second = rkdleg(n=2, end=0, formats="vtu")
    assert "previous" in second.stdout
    results = {path.name: data for path, data in contents(out).items() if path.parent == out}
    for folder in (out, out / "previous"):
        (folder / "notes.txt").write_text("mine")

    rkdleg(n=3, end=0)
    assert {path.name: data for path, data in contents(out / "previous").items()} == {
        **results,
        "notes.txt": b"mine",
    }
    assert (out / "notes.txt").read_text() == "mine" and not list(out.glob("solution*"))


def test_a_users_file_of_the_same_name_is_not_overwritten(rkdleg):
    (rkdleg.directory / "parameters.prm").write_text("# mine\n")
    message = rkdleg(file="parameters.prm", out=".", status=2).message
    assert "parameters.prm is in the way" in message
    assert (rkdleg.directory / "parameters.prm").read_text() == "# mine\n"

    mine = rkdleg(n=1, end=0).directory / "previous/summary.json"
    mine.parent.mkdir()
    mine.write_text("mine")
    assert "previous/summary.json is in the way" in rkdleg(n=1, end=0, status=2).message
    assert mine.read_text() == "mine"


def test_serial_runs_share_no_scratch_directory_and_leave_none(rkdleg, scratch):
    runs = [rkdleg.start(n=4, end="10000 d", out=name) for name in ("one", "other")]
    assert len(list(scratch.iterdir())) == 2
    for run in runs:
        run.terminate()
        assert run.wait(60) == 0
    assert not list(scratch.iterdir())


def test_limit_on_the_size_of_files_does_not_stop_the_start_of_mpi(rkdleg):
    """Open MPI 5 asks for a file of 16 MB, which a serial run can do without."""
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (10**6, 10**6))
    assert rkdleg(n=2, end="1 h", before=limit).summary["steps"] > 0
