import json
import re
import resource
import shutil
import signal
import struct
import zlib

import numpy as np
import pytest

from support import GRAVITY, ROOT, contents, difference, read_checkpoint, wait_for

RUN = dict(case="galewsky", n=4, degree=2, every="6 h")
ENDLESS = dict(n=4, end="10000 d", every=0)
RESUME = dict(flags=["--resume"])


def assert_same_run(first, second):
    assert difference(first, second) == 0
    for name, column in first.table().items():
        assert np.array_equal(column, second.table()[name]), name
    for name in ("steps", "evaluations", "cell_evaluations", "drift"):
        assert first.summary[name] == second.summary[name], name


@pytest.mark.parametrize("levels", [0, 2])
@pytest.mark.parametrize("before, after", [(1, 1), (2, 2), (3, 1), (1, 2)])
def test_resumed_run_equals_an_unbroken_one(rkdleg, levels, before, after):
    settings = dict(RUN, levels=levels, end="1 d", saves="7 h")
    unbroken = rkdleg(ranks=before, out="unbroken", **settings)
    # The older checkpoint is from hour 21, between outputs.
    shutil.copytree(unbroken.directory, rkdleg.directory / "output")
    (rkdleg.directory / "output/checkpoint.bin").unlink()
    resumed = rkdleg(ranks=after, **settings, **RESUME)
    assert "Resuming at 21" in resumed.stdout
    if before == after:
        assert_same_run(unbroken, resumed)
    assert difference(unbroken, resumed) < 1e-12
    assert list(resumed.table()["time"]) == list(unbroken.table()["time"])


def test_finished_run_is_extended(rkdleg):
    rkdleg(end="12 h", levels=1, **RUN)
    assert_same_run(
        rkdleg(end="1 d", levels=1, **RUN, **RESUME),
        rkdleg(end="1 d", levels=1, out="unbroken", **RUN),
    )


@pytest.mark.parametrize(
    "name, ranks", [("SIGTERM", 1), ("SIGINT", 1), ("SIGUSR1", 1), ("SIGUSR1", 2)]
)
def test_signal_stops_at_a_checkpoint(rkdleg, name, ranks):
    process = rkdleg.start(ranks=ranks, **ENDLESS)
    process.send_signal(getattr(signal, name))
    assert process.wait(60) == 0 and name in process.stdout.read()
    time = read_checkpoint(rkdleg.directory / "output/checkpoint.bin")[0]["state"]["time"]
    settings = dict(ENDLESS, end=f"{time + 3600} s")
    assert difference(rkdleg(**settings, **RESUME), rkdleg(out="unbroken", **settings)) == 0


def test_wall_time_limit_stops_and_the_run_is_then_protected(rkdleg):
    stopped = rkdleg({"Checkpoint/Wall time limit": "0.5 s"}, **ENDLESS)
    assert stopped.summary["status"] == "stopped" and "--resume" in stopped.stdout
    before = contents(stopped.directory)
    message = rkdleg(n=1, status=2).message
    assert "unfinished run" in message and "--overwrite" in message
    assert contents(stopped.directory) == before
    assert rkdleg(n=1, flags=["--overwrite"]).summary["cells"] == 6
    assert (stopped.directory / "previous/checkpoint.bin").exists()


@pytest.mark.parametrize("flags", [[], ["--overwrite"], ["--resume"]])
def test_second_run_in_a_directory_is_refused(rkdleg, flags):
    rkdleg.start(saves="10 d", **ENDLESS)
    wait_for(rkdleg.directory / "output/checkpoint.bin")
    assert "another run is using" in rkdleg(flags=flags, status=2, **ENDLESS).message


def test_another_run_is_refused_by_what_differs(rkdleg):
    settings = dict(RUN, end="1 h")
    before = contents(rkdleg(**settings).directory)
    for name, value, stored in [
        ("Case/Name", "lauter", 'has "galewsky"'),
        ("Case/Galewsky/Perturbation", 0, 'has "120"'),
        ("Mesh/Cells per edge", 8, 'has "4"'),
        ("Discretization/Degree", 3, 'has "2"'),
        ("Discretization/Space", "Q", 'has "P"'),
        ("Discretization/Form", "published", 'has "balanced"'),
        ("Planet/Gravity", 3.7, f'has "{GRAVITY}"'),
        ("Adaptation/Levels", 1, 'has "0"'),
        ("Time/End time", "1 min", "is at 1 h"),
    ]:
        message = rkdleg({name: value}, status=2, **settings, **RESUME).message
        assert f'{name} is "{value}", but the checkpoint {stored}' in message
    assert contents(rkdleg.directory / "output") == before
    assert "no checkpoint" in rkdleg(out="new", status=2, **RESUME).message
    assert not (rkdleg.directory / "new").exists()
    rkdleg(
        {"Planet/Radius": "6.37122E+06", "Case/Name": "Galewsky"}, flux="hllc", **settings, **RESUME
    )


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]


@pytest.mark.parametrize(
    "damage, cause",
    [
        (lambda data: b"", "ends within its header"),
        (lambda data: data[:100], "ends within its header"),
        (lambda data: data[:-1], "bytes instead of"),
        (lambda data: data + b"\0", "bytes instead of"),
        (lambda data: flip(data, 8), "header does not match"),
        (lambda data: flip(data, 15), "ends within its header"),
        (lambda data: flip(data, 60), "header does not match"),
        (lambda data: flip(data, 24 + struct.unpack_from("<I", data, 12)[0]), "cell 0 does not"),
        (lambda data: flip(data, len(data) - 8), "cell 95 does not"),
    ],
    ids="empty short cut long version length header table modes".split(),
)
def test_damaged_checkpoint_falls_back(rkdleg, damage, cause):
    settings = dict(RUN, end="1 d", saves="10 h")
    unbroken = rkdleg(out="unbroken", **settings)
    shutil.copytree(unbroken.directory, rkdleg.directory / "output")
    newest = rkdleg.directory / "output/checkpoint.bin"
    newest.write_bytes(damage(newest.read_bytes()))
    resumed = rkdleg(**settings, **RESUME)
    assert "warning: output/checkpoint.bin is damaged" in resumed.message
    assert cause in resumed.message
    assert_same_run(unbroken, resumed)
    assert read_checkpoint(resumed.directory / "checkpoint.old.bin")[0]["state"]["time"] < 86400


@pytest.mark.parametrize("from_end", [3, 19 * 8 * 24 + 3, 19 * 8 * 24 + 9])
def test_damage_to_the_highest_surface_is_found(rkdleg, from_end):
    """Each of the 24 cells has a record of 19 numbers, and their extents come before them."""
    settings = dict(n=2, space="nodal", end="1 h")
    path = rkdleg(**settings).directory / "checkpoint.bin"
    data = bytearray(path.read_bytes())
    data[-from_end] ^= 1
    path.write_bytes(data)
    assert re.search("is damaged: .*cell 23", rkdleg(**settings, **RESUME, status=2).message)


def with_header(data, version, header):
    """The checkpoint, with a checksum that fits."""
    start = data[:8] + struct.pack("<II", version, len(header))
    rest = data[20 + struct.unpack_from("<I", data, 12)[0] :]
    return start + struct.pack("<I", zlib.crc32(start + header)) + header + rest


def test_drift_is_measured_from_the_mass_in_the_checkpoint(rkdleg):
    """No flow loses mass, so no other test would notice a drift that is always 0."""
    path = rkdleg(end=0, **RUN).directory / "checkpoint.bin"
    header, data = read_checkpoint(path)[0], path.read_bytes()
    header["state"]["initial"]["mass"] *= 4
    (version,) = struct.unpack_from("<I", data, 8)
    path.write_bytes(with_header(data, version, json.dumps(header).encode()))
    assert rkdleg(end="1 h", **RUN, **RESUME).summary["drift"]["mass"] == pytest.approx(-0.75)


def test_without_a_whole_checkpoint_the_cause_is_given(rkdleg):
    path = rkdleg(end=0, **RUN).directory / "checkpoint.bin"
    data = path.read_bytes()
    path.write_bytes(flip(data, len(data) - 8))
    assert "cell 95 does not match" in rkdleg(ranks=2, status=2, **RUN, **RESUME).message

    path.write_bytes(with_header(data, 99, b"a header of the future"))
    assert "format version 99" in rkdleg(status=2, **RUN, **RESUME).message


@pytest.mark.parametrize("formats, file", [("none", "checkpoint"), ("vtu", "solution")])
def test_full_disk_loses_nothing(rkdleg, monkeypatch, formats, file):
    settings = dict(RUN, formats=formats, saves="6 h")
    rkdleg(end="12 h", **settings)
    # Writing past the limit below fails as on a full disk. It would hit MPI's shared memory too.
    monkeypatch.setenv("OMPI_MCA_btl", "self")
    failed = rkdleg(
        end="1 d",
        status=1,
        **settings,
        **RESUME,
        before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)),
    )
    assert f"Cannot write output/.{file}" in failed.message and "too large" in failed.message
    assert not list(failed.directory.glob("*.part"))
    assert_same_run(
        rkdleg(end="1 d", **settings, **RESUME), rkdleg(end="1 d", out="unbroken", **settings)
    )


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/data").glob("checkpoint_v*")), ids=lambda p: p.name
)
def test_checkpoint_of_each_format_version_opens_whole(rkdleg, path):
    (rkdleg.directory / "output").mkdir()
    shutil.copy(path / "checkpoint.bin", rkdleg.directory / "output")
    header, cells = read_checkpoint(path / "checkpoint.bin")
    resumed = rkdleg(file=path / "run.prm", end=f"{header['state']['time'] + 1e-6} s", **RESUME)
    assert resumed.summary["steps"] == header["state"]["steps"] + 1
    assert abs(resumed.summary["drift"]["mass"]) < 1e-13
    assert resumed.cells().keys() == cells.keys()
    for key, modes in resumed.cells().items():
        assert modes == pytest.approx(cells[key], abs=1e-3)
