"""No run harms its input, a user's file or finished records, even on a network file system."""

import json
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as xml
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from netcdf_samples import METRES, ridge, start, store
from support import BUILD, contents, wait_for

SMALL = dict(n=2, degree=1, every="1 h")
COARSE = {"Output/Grid spacing": 30}
RESUME = dict(flags=["--resume"])


@pytest.fixture
def fault(monkeypatch):
    def switch_on(text):
        monkeypatch.setenv("LD_PRELOAD", str(BUILD / "tests/libfaulty_file_system.so"))
        monkeypatch.setenv("FAULT", text)

    return switch_on


@pytest.mark.parametrize(
    "call, name",
    [
        *(("close", name) for name in ("latlon", "ugrid", ".vtu", ".pvd", "probes", "summary")),
        *((call, "checkpoint.bin") for call in ("close", "fsync", "rename")),
        ("close", "parameters"),
        ("fsync", "rkdleg-files"),
        ("rename", "ugrid"),
    ],
)
def test_a_full_disk_that_shows_late_fails_the_run(rkdleg, fault, call, name):
    settings = dict(full={"Output/Probes": "0, 0", **COARSE}, formats="vtu, latlon, ugrid", **SMALL)
    fault(f"{call} {name}")
    run = rkdleg(end="1 h", status=2 if name == "rkdleg-files" else 1, **settings)
    assert re.search(rf"Cannot write \S*{name}\S*: No space left", run.message)
    assert not list(run.directory.glob("*.part")) and "Finished" not in run.stdout


def test_a_record_that_did_not_reach_the_disk_is_written_again(rkdleg, fault):
    settings = dict(full=COARSE, formats="latlon", **SMALL)
    rkdleg(end="1 h", **settings)
    fault("close latlon.nc")
    rkdleg(end="2 h", status=1, **settings, **RESUME)
    fault("none")
    run = rkdleg(end="2 h", **settings, **RESUME)
    assert list(netCDF4.Dataset(run.directory / "latlon.nc")["time"]) == [0, 3600, 7200]


def test_printed_parameters_on_a_full_disk(rkdleg):
    with open("/dev/full", "w") as full:
        command = [BUILD / "rkdleg", "--print-parameters"]
        process = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert process.returncode == 1 and "No space left" in process.stderr


def test_runs_work_and_exclude_each_other_where_locks_are_mandatory(rkdleg, fault):
    fault("locks")
    for flags in [], ["--resume"], []:
        run = rkdleg(end="1 h", flags=flags, **SMALL)
    assert (run.directory / "previous/checkpoint.bin").exists()
    rkdleg.start(n=4, end="10000 d", every=0, saves="1 d")
    wait_for(run.directory / "checkpoint.bin")
    assert "another run is using" in rkdleg(flags=["--overwrite"], status=2).message


def test_files_named_like_unfinished_ones_are_a_users(rkdleg):
    (output := rkdleg.directory / "output").mkdir()
    mine = {
        output / f"{name}.part": b"mine" for name in ("latlon.nc", "checkpoint.bin", "summary.json")
    }
    for path in mine:
        path.write_bytes(b"mine")
    for _ in range(2):
        rkdleg(COARSE, end=0, formats="latlon", **SMALL)
    assert mine.items() <= contents(output).items()


def test_input_among_the_earlier_results_is_kept_and_recorded(rkdleg):
    first = rkdleg({"Output/Grid spacing": 10}, case="williamson6", n=6, end=0, formats="latlon")
    before, moved = (
        first.directory / "latlon.nc"
    ).read_bytes(), first.directory / "previous/latlon.nc"
    for end, flags in (0, []), ("1 s", ["--resume"]):
        run = start(rkdleg, "Case/File", {"Path": "output/latlon.nc"}, end=end, flags=flags)
        assert moved.read_bytes() == before
        assert f"= {moved}" in (run.directory / "parameters.prm").read_text()

    state = contents(run.directory)
    (rkdleg.directory / "link.nc").symlink_to(moved)
    for refused in (
        start(rkdleg, "Case/File", {"Path": "link.nc"}, status=2),
        rkdleg(file="output/previous/parameters.prm", status=2),
    ):
        assert "Choose another Output/Directory" in refused.message
    assert contents(run.directory) == state


def test_a_resumed_run_leaves_its_parameter_file_alone(rkdleg):
    path = rkdleg(end="1 h", **SMALL).directory / "parameters.prm"
    path.write_text(text := path.read_text() + "set Time/End time = 2 h # my note\n")
    assert rkdleg(file=path, **RESUME).summary["time"] == 7200
    assert path.read_text() == text
    assert re.search("End time *= 2 h", path.with_name("parameters.resumed.prm").read_text())


@pytest.mark.parametrize(
    "name, value", [("Output/Grid spacing", 45), ("Time/Start date", "2010-1-1")]
)
def test_records_are_not_relabelled_after_a_pause_of_their_format(rkdleg, name, value):
    first = rkdleg(COARSE, end="1 h", formats="latlon", **SMALL)
    plain = rkdleg(end="1 h", out="plain", **SMALL)
    settings = dict(full=COARSE | {name: value}, end="3 h", formats="latlon", status=2, **SMALL)
    rkdleg(end="2 h", **SMALL, **RESUME)
    assert f'{name} is "{value}", but the checkpoint has' in rkdleg(**settings, **RESUME).message

    # A checkpoint that knows nothing of the file.
    shutil.copy(plain.directory / "checkpoint.bin", first.directory)
    before = contents(first.directory)
    assert f'{name} is "{value}", but output/latlon.nc' in rkdleg(**settings, **RESUME).message
    assert contents(first.directory) == before


def test_a_variable_that_the_user_has_added_is_not_dropped(rkdleg):
    settings = dict(full=COARSE, formats="latlon", **SMALL)
    with netCDF4.Dataset(rkdleg(end=0, **settings).directory / "latlon.nc", "a") as file:
        file.createVariable("mine", "f4", "lat")[:] = 1
    assert "has other variables" in rkdleg(end="1 h", status=2, **settings, **RESUME).message


def test_vtu_files_past_the_checkpoint_go_even_if_the_format_is_off(rkdleg):
    early = rkdleg(end="1 h", out="early", **SMALL)
    late = rkdleg(end="3 h", formats="vtu", **SMALL)
    shutil.copy(early.directory / "checkpoint.bin", late.directory)
    rkdleg(n=2, degree=1, every="5 h", end="5 h", **RESUME)
    rkdleg(n=2, degree=1, end="10 h", formats="vtu", **RESUME)
    entries = xml.parse(late.directory / "solution.pvd").iter("DataSet")
    assert [float(entry.get("timestep")) / 3600 for entry in entries] == [0, 1, 10]


@pytest.mark.parametrize("ranks, flags", [(2, []), (1, ["--convergence", "1,2"])])
def test_a_piped_parameter_file_reaches_every_rank_and_size(rkdleg, ranks, flags):
    (rkdleg.directory / "surface.prm").write_text("set Case/Expression/Surface = 1234\n")
    text = "set Case/Name = expression\nset Case/Expression/Exact = true\ninclude surface.prm\n"
    command = rkdleg.command(
        file="/dev/stdin", n=2, end=0, formats="none", ranks=ranks, flags=flags
    )
    subprocess.run(command, input=text, text=True, cwd=rkdleg.directory, check=True, timeout=120)
    summary = rkdleg.directory / "output" / ("N2" if flags else "") / "summary.json"
    assert json.loads(summary.read_text())["range"]["surface"] == pytest.approx([1234, 1234])


def test_the_wall_time_limit_counts_from_the_start_of_the_command(rkdleg):
    """The parameter file arrives after the limit, so not even the first size may take a step."""
    command = rkdleg.command(
        {"Checkpoint/Wall time limit": "1 s"},
        file="slow.prm",
        end="1 h",
        flags=["--convergence", "1,2"],
    )
    os.mkfifo(rkdleg.directory / "slow.prm")
    writer = subprocess.Popen("sleep 1.1 > slow.prm", shell=True, cwd=rkdleg.directory)
    subprocess.run(command, cwd=rkdleg.directory, check=True, timeout=120)
    summary = json.loads((rkdleg.directory / "output/N1/summary.json").read_text())
    assert writer.wait() == 0 and (summary["status"], summary["steps"]) == ("stopped", 0)
    assert not (rkdleg.directory / "output/N2").exists()


def test_a_directory_whose_name_is_not_utf8(rkdleg):
    store(rkdleg.directory / "in.nc", z=(ridge(), METRES))
    rkdleg.directory = rkdleg.directory.rename(f"{rkdleg.directory} " + os.fsdecode(b"\xe9"))
    first = start(rkdleg, "Topography", formats="vtu", more={"Output/Grid spacing": 1})
    assert rkdleg(file=first.directory / "parameters.prm", end="1 s", **RESUME).summary["time"] == 1


def test_bytes_written_grow_as_the_number_of_outputs(rkdleg):
    def written(count):
        before = int(Path("/proc/self/io").read_text().split()[3])
        settings = dict(n=1, degree=1, every="1 s", formats="vtu", out=str(count))
        run = rkdleg(**settings, end=f"{count} s", own=True)  # a child's bytes count as ours
        entries = list(xml.parse(run.directory / "solution.pvd").iter("DataSet"))
        assert [entry.get("file") for entry in entries] == [
            f"solution_{k:04}.vtu" for k in range(count + 1)
        ]
        assert np.array_equal([float(entry.get("timestep")) for entry in entries], range(count + 1))
        return int(Path("/proc/self/io").read_text().split()[3]) - before

    assert written(300) < 10 * written(30)
