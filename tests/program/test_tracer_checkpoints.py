"""What a checkpoint keeps of the tracers and of the mass that sources have added."""

import json
import shutil

import numpy as np
import pytest

from support import ROOT, contents, read_checkpoint
from test_checkpoints import RESUME, with_header
from test_tracer_output import REST, VOLUME, tracers

SAMPLE = ROOT / "tests/data/checkpoint_v3"


def test_sample_of_version_3_has_its_tracers(rkdleg):
    """The mean of |z| on the sphere is 1/2."""
    header, cells = read_checkpoint(SAMPLE / "checkpoint.bin")
    dye, salt = header["state"]["tracers"]
    assert [dye["mass"] / VOLUME, dye["scale"] / VOLUME] == pytest.approx([0, 0.5], abs=2e-3)
    assert [salt["mass"] / VOLUME, salt["scale"] / VOLUME] == pytest.approx([3, 3], rel=1e-4)
    assert np.divide(header["state"]["added"], VOLUME) == pytest.approx([0, 0, 1], abs=1e-4)
    assert salt["has_had_source"] and not dye["has_had_source"]
    for modes in cells.values():
        assert modes[6] == pytest.approx(4 * modes[0])

    (rkdleg.directory / "output").mkdir()
    shutil.copy(SAMPLE / "checkpoint.bin", rkdleg.directory / "output")
    summary = rkdleg(file=SAMPLE / "run.prm", end="12 h", **RESUME).summary
    assert summary["range"]["Salt"] == pytest.approx([5, 5])
    assert summary["added"]["Salt"] == pytest.approx(2 / 3)
    assert summary["range"]["dye"] == pytest.approx([-1, 1], abs=0.05)
    assert abs(summary["drift"]["dye"]) < 1e-13 and abs(summary["drift"]["Salt"]) < 1e-13


def test_drift_leaves_out_what_was_added(rkdleg):
    """The checkpoint is made to claim additions that never were, so they show as drift too."""
    settings = tracers(dye="-4 * z", clear=0)
    path = rkdleg(settings, **REST).directory / "checkpoint.bin"
    header = read_checkpoint(path)[0]
    header["state"]["added"] = [0.1 * VOLUME, 0.4 * VOLUME, -0.3 * VOLUME]
    path.write_bytes(with_header(path.read_bytes(), 3, json.dumps(header).encode()))

    run = rkdleg({**settings, "Tracers/Exact": True}, **dict(REST, end="1 min"), **RESUME)
    added = {"mass": 0.1, "dye": 0.2, "clear": -0.3}
    assert run.summary["added"] == pytest.approx(added, rel=1e-4)
    for name, share in added.items():
        assert run.summary["drift"][name] == pytest.approx(-share, rel=1e-4)
    assert read_checkpoint(path)[0]["state"]["added"] == header["state"]["added"]

    history = run.table()
    assert history["dye_drift"] == pytest.approx([0, -0.2], rel=1e-4)
    assert history["mass_added"] == pytest.approx([np.nan, 0.1 * VOLUME], nan_ok=True)
    assert np.isnan(history["dye_l2"][0]) and history["dye_l2"][1] < 1e-3

    # Columns that a later run lacks stay in their places.
    history = rkdleg(settings, **dict(REST, end="2 min"), **RESUME).table()
    assert np.isnan(history["dye_l2"][2]) and history["clear_added"][2] == -0.3 * VOLUME


def test_tracers_may_not_change_on_resuming(rkdleg):
    settings = dict(REST, n=2)
    before = contents(rkdleg(tracers(dye="z", salt=1), **settings).directory)
    for other, start in [
        (tracers(Dye="z", salt=1), 'Names is "Dye, salt", but the checkpoint has "dye, salt"'),
        (tracers(salt=1, dye="z"), 'Names is "salt, dye", but the checkpoint has "dye, salt"'),
        (tracers(dye="x", salt=1), 'Initial is "x; 1", but the checkpoint has "z; 1"'),
        ({}, 'Names is "none", but the checkpoint has "dye, salt"'),
    ]:
        assert f"Tracers/{start}" in rkdleg(other, status=2, **settings, **RESUME).message
    assert contents(rkdleg.directory / "output") == before
    rkdleg({"Tracers/Names": "dye,salt", "Tracers/Initial": "z ; 1.0;"}, **settings, **RESUME)


@pytest.mark.parametrize("version", [1, 2])
def test_old_checkpoint_cannot_gain_a_tracer(rkdleg, version):
    sample = ROOT / f"tests/data/checkpoint_v{version}"
    shutil.copytree(sample, rkdleg.directory / "output")
    message = rkdleg(tracers(dye=1), file=sample / "run.prm", status=2, **RESUME).message
    assert 'Tracers/Names is "dye", but the checkpoint has "none"' in message


def test_automatic_fields_are_those_of_the_checkpoint(rkdleg):
    settings = dict(REST, n=2, formats="latlon", spacing=30)
    rkdleg(tracers(dye="z", salt=1), fields="depth, salt", **settings)
    run = rkdleg(tracers(dye="z", salt=1), **dict(settings, end="1 min"), **RESUME)
    assert list(run.maps()) == ["depth", "salt"]


def test_added_mass_counts_on_over_a_resumed_run(rkdleg):
    """The depth gains 1 m an hour, so h q = (1000 + t) (2 + t) with t in hours."""
    sources = {"Sources/Depth": "1 / 3600", "Tracers/Sources": "1 / 3600"}
    settings = dict(REST, n=2, every="1 h")
    del settings["end"]
    rkdleg({**tracers(dye=2), **sources}, end="1 h", **settings)
    run = rkdleg({**tracers(dye=2), **sources}, end="2 h", ranks=2, **settings, **RESUME)
    assert run.summary["added"] == pytest.approx({"mass": 2e-3, "dye": 1002 * 4 / 2000 - 1})
    assert abs(run.summary["drift"]["mass"]) < 1e-13 and abs(run.summary["drift"]["dye"]) < 1e-13
    assert run.table()["mass_added"] / VOLUME == pytest.approx([0, 1e-3, 2e-3], rel=1e-4)
