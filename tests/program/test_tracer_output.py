"""Tracers in the summary and in each file, against the formulas that they start from."""

import json
import re

import numpy as np
import pytest
import xarray as xr

from pictures import on_sphere
from plot_samples import plot
from support import DRY_DAM, RADIUS, ROOT
from test_vtu import read_last

REST = dict(case="expression", surface=1000, n=4, end=0)
VOLUME = 4 * np.pi * RADIUS**2 * 1000
ALL_FILES = dict(formats="vtu, latlon, ugrid", spacing=5, probes="30, 40; 200, -10")
AXIS = np.array([2, 3, 6]) / 7
TILTED = "(2*x + 3*y + 6*z) / 7"


def tracers(exact=False, **formulas):
    settings = {"Tracers/Names": ", ".join(formulas), "Tracers/Exact": exact}
    return {**settings, "Tracers/Initial": "; ".join(map(str, formulas.values()))}


def cell_means(run):
    with xr.open_dataset(run.directory / "ugrid_0000.nc", decode_times=False) as data:
        return data.isel(time=0).load()


@pytest.mark.parametrize("space, ranks", [("P", 1), ("Q", 1), ("nodal", 2)])
def test_each_file_shows_the_formulas(rkdleg, space, ranks):
    settings = dict(REST, surface="1000 + 500 * z", space=space, ranks=ranks, **ALL_FILES)
    run = rkdleg(tracers(Dye=TILTED, salt=35), **settings)

    maps = run.maps().isel(time=0)
    points = on_sphere(*np.meshgrid(maps["lon"], maps["lat"]))
    assert maps["Dye"].values == pytest.approx(points @ AXIS, abs=5e-3)
    assert maps["salt"].values == pytest.approx(35, abs=1e-11)
    assert maps["Dye"].attrs["units"] == "1"

    _, _, points, fields = read_last(run.directory)
    assert fields["Dye"] == pytest.approx(points @ AXIS, abs=5e-3)
    assert np.abs(fields["velocity"]).max() == 0 and fields["panel"].max() == 5

    probes = run.table("probes.csv")
    assert list(probes)[-2:] == ["Dye", "salt"]
    assert probes["Dye"] == pytest.approx(on_sphere([30, 200], [40, -10]) @ AXIS, abs=5e-3)

    # The mean of z^2 on the sphere is 1/3.
    mass = VOLUME * 0.5 * AXIS[2] / 3
    means, history = cell_means(run), run.table()
    assert (means["area"] * means["depth"] * means["Dye"]).sum() == pytest.approx(mass, rel=1e-6)
    assert history["Dye_mass"] == pytest.approx(mass, rel=1e-6)
    assert history["salt_mass"] == pytest.approx(35 * VOLUME, rel=1e-6)
    assert [history["Dye_min"][0], history["Dye_max"][0]] == run.summary["range"]["Dye"]
    assert run.summary["range"]["Dye"] == pytest.approx([-1, 1], abs=5e-3)
    assert run.summary["added"] == {"mass": 0, "Dye": 0, "salt": 0}


def test_run_without_tracers_keeps_its_columns(rkdleg):
    run = rkdleg(**REST)
    assert list(run.table())[:-3] == ["time", "mass", "energy", "enstrophy", "cells"]
    assert run.summary["added"] == {"mass": 0} and "errors" not in run.summary
    assert run.resolved("Fields").endswith("divergence, potential_vorticity")


def test_dry_land_has_zero_and_does_not_dilute_the_water(rkdleg):
    run = rkdleg(tracers(True, salt=35, dye="2 + z"), n=4, end=0, **DRY_DAM, **ALL_FILES)
    for data in (run.maps(), cell_means(run), read_last(run.directory)[3]):
        depth, salt, dye = (np.asarray(data[name]) for name in ("depth", "salt", "dye"))
        assert 0 < (depth > 0).mean() < 0.5
        assert salt == pytest.approx(35 * (depth > 0), abs=1e-9)
        assert dye[depth > 0].min() > 2.4 and not dye[depth == 0].any()
    assert run.summary["range"]["salt"] == pytest.approx([35, 35])
    assert run.summary["errors"]["dye"]["linf"] < 1e-13


@pytest.mark.parametrize("space", ["P", "nodal"])
def test_bounded_tracer_stays_in_bounds_between_the_nodes(rkdleg, space):
    settings = {**tracers(cap=f"{TILTED} > 0.5"), "Tracers/Limiter": "bounds"}
    run = rkdleg(settings, space=space, **REST, **ALL_FILES)
    for values in (run.maps()["cap"].values, read_last(run.directory)[3]["cap"]):
        assert [values.min(), values.max()] == pytest.approx([0, 1], abs=1e-10)


def test_errors_are_the_normalised_norms(rkdleg):
    """Nothing moves, but the formulas claim that the first two have gained 1 in an hour."""
    formulas = dict(ramp="z + t / 3600", gone="t / 3600 - 1", clear=0)
    run = rkdleg(tracers(True, **formulas), **dict(REST, end="1 h"))
    errors = run.summary["errors"]
    assert list(errors) == list(formulas)
    assert errors["ramp"] == pytest.approx({"l1": 1, "l2": np.sqrt(3 / 4), "linf": 0.5}, rel=5e-3)
    assert errors["gone"] == pytest.approx({"l1": 1, "l2": 1, "linf": 1})
    assert errors["clear"] == {"l1": 0, "l2": 0, "linf": 0}
    assert run.table()["ramp_l2"][-1] == errors["ramp"]["l2"]


def test_convergence_needs_only_an_exact_tracer(rkdleg):
    flags = ["--convergence", "4,8"]
    run = rkdleg(tracers(True, dye=TILTED), flags=flags, degree=2, **REST)
    table = run.table("convergence.csv")
    assert list(table)[:3] == ["cells_per_edge", "dye_l1", "dye_l1_order"]
    assert table["dye_l2_order"][1] == pytest.approx(3, abs=0.2)
    assert "Errors of the tracer dye" in run.stdout
    assert "Tracers/Exact" in rkdleg(tracers(dye=1), flags=flags, status=2, **REST).message


def test_output_fields_choose_among_the_tracers(rkdleg):
    settings = dict(REST, formats="latlon", spacing=30)
    both = tracers(dye="z", Salt=35)
    run = rkdleg(both, fields="salt, depth", **settings)
    assert list(run.maps()) == ["depth", "Salt"] and "dye" in run.summary["range"]
    assert 'mean "dye"?' in rkdleg(both, fields="dy", status=2, **settings).message
    assert '"dye" is not known' in rkdleg(fields="dye", status=2, **settings).message


@pytest.mark.parametrize("form", ["prm", "json", "xml"])
def test_resolved_parameters_resume_the_run(rkdleg, form):
    rkdleg(tracers(dye="z", Salt=35), **dict(REST, n=2, formats="latlon", spacing=30))
    flags = ["--print-parameters", "--format", form]
    text = rkdleg(file="output/parameters.prm", flags=flags).stdout
    assert "potential_vorticity, dye, Salt" in text
    (rkdleg.directory / f"again.{form}").write_text(text)
    salt = rkdleg(file=f"again.{form}", end="1 min", flags=["--resume"]).maps()["Salt"]
    assert salt.sizes["time"] == 2 and salt.values == pytest.approx(35)


def test_no_tracer_may_have_a_name_that_the_files_use(rkdleg):
    run = rkdleg(fields="none", **dict(REST, n=1), **ALL_FILES)
    means = cell_means(run)
    names = {*run.maps().variables, *means.variables, *means.dims, *run.table("probes.csv")}
    names |= {*read_last(run.directory)[3], *run.summary["drift"]}
    # A run for each name would take long, so the list is read.
    listed = re.findall(r'"(\w+)"', (ROOT / "source/io/output_parameters.cc").read_text())
    assert len(names) > 20 and names <= set(listed)
    assert '"Area" has a meaning in the output' in rkdleg(tracers(Area=1), status=2).message


def test_tracer_that_is_not_finite_is_named(rkdleg):
    run = rkdleg(tracers(dye=1, huge="1e307"), status=1, **REST)
    assert "the tracer huge is not finite" in run.message
    assert json.dumps(run.summary, allow_nan=False) and run.summary["status"] == "failed"


def levels_by_latitude(run):
    means = cell_means(run)
    return means["face_lat"].values, means["level"].values


def test_indicator_refines_where_any_tracer_varies_whatever_its_size(rkdleg):
    settings = dict(REST, n=8, degree=2, levels=1, indicator="tracer", rounds="1 s")
    caps = dict(big="1e6 * max(z - 0.9, 0)^2", small="1e-6 * max(-z - 0.9, 0)^2", flat=7)
    lat, level = levels_by_latitude(rkdleg(tracers(**caps), formats="ugrid", ranks=2, **settings))
    assert level[np.abs(lat) > 70].min() == 1 and level[np.abs(lat) < 40].max() == 0
    assert (level[lat > 0] == 1).sum() == (level[lat < 0] == 1).sum()
    assert "no tracers. Set Tracers/Names" in rkdleg(status=2, **settings).message


@pytest.mark.parametrize("flow", [dict(surface="1000 + 500 * x * y"), DRY_DAM], ids=["wet", "dry"])
def test_constant_tracer_refines_nothing(rkdleg, flow):
    run = rkdleg(tracers(flat=0.7, clear=0), **dict(REST, **flow), levels=1, indicator="tracer")
    assert run.summary["cells"] == 96


def test_plots_show_the_tracers(rkdleg, monkeypatch):
    settings = dict(REST, end="2 h", every="1 h", formats="latlon", spacing=3, probes="30, 40")
    rkdleg(tracers(True, red_dye=f"1 + {TILTED}", salt=3), fields="red_dye, salt", **settings)
    monkeypatch.chdir(rkdleg.directory)
    names = "conservation tracers errors probes red_dye_day0.0833333 salt_day0.0833333"
    _, history, errors, probe, dye, salt = plot("output", names)
    dye.assert_shows(lambda points: 1 + points @ AXIS)
    salt.assert_shows(lambda points: 3 + 0 * points[:, 0], bands=1)
    assert dye.figure.axes[1].get_ylabel() == "tracer red_dye"
    drift, least, greatest = (
        np.array([line.get_ydata() for line in axes.lines]) for axes in history.figure.axes
    )
    assert np.abs(drift).max() < 1e-13
    assert np.column_stack([least[:, -1], greatest[:, -1]]) == pytest.approx(
        np.array([[0, 2], [3, 3]]), abs=5e-3
    )
    assert [axes.get_title() for axes in errors.figure.axes] == ["red_dye", "salt"]
    expected = 1 + on_sphere(30, 40) @ AXIS
    assert probe.axes.lines[0].get_ydata() == pytest.approx(expected, abs=5e-3)
