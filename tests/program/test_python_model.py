"""A model's life in Python: parameters, steps, copies, data, checkpoints, and run()."""

import copy
import datetime
import pickle
import warnings

import numpy as np
import pytest
import xarray as xr

from package import model_of, parameters, relative, rk, unit_vectors
from support import DAY, DRY_DAM, ROOT, difference, read_checkpoint

pytestmark = pytest.mark.filterwarnings("error::rkdleg.RunWarning")

RANDOM = {"Case/Name": "random", "Case/Random/Degrees": "2, 6"}
STIRRED = {"Stirring/Rate": 1e-4, "Stirring/Degrees": "3, 5"}
RUNS = {
    "paper": parameters(case="williamson5"),
    "fast": parameters({**RANDOM, **STIRRED, "Discretization/Preset": "fast"}, precision="single"),
    "refined": parameters(case="galewsky", levels=2, space="Q"),
    "flood": parameters({"Sources/Manning": 0.03}, **DRY_DAM, levels=1, local="on"),
}
HEATED = parameters(
    {"Data/Fields": "heat = 0", "Sources/Depth": "heat", "Planet/Rotation rate": 0},
    case="expression",
    surface=1000,
    bottom=0,
    n=2,
)


def same_cells(first, second):
    a, b = (read_checkpoint(path)[1] for path in (first, second))
    return a.keys() == b.keys() and all((a[key] == b[key]).all() for key in a)


def uniform(values, times=None, **attributes):
    lon, lat = np.arange(0, 360, 10), np.arange(-85, 90, 10)
    ones = xr.DataArray(np.ones((lat.size, lon.size)), {"lat": lat, "lon": lon})
    scaled = ones * (values if times is None else xr.DataArray(values, {"time": times}))
    return scaled.assign_attrs(attributes)


@pytest.mark.parametrize("name", RUNS)
def test_python_equals_the_program(rkdleg, tmp_path, name):
    given = parameters(RUNS[name], n=3, end="6 h", every="3 h", formats="none")
    program = rkdleg(given)
    summary = rk.run({**given, "Output/Directory": tmp_path / "python"})
    assert summary["status"] == "finished" and summary["steps"] == program.summary["steps"]
    assert same_cells(tmp_path / "python/checkpoint.bin", program.directory / "checkpoint.bin")

    model = rk.Model(given)
    model.advance_to("3 h")
    model["vorticity"], model.to_xarray(10), model.copy()
    model.advance_to(datetime.timedelta(hours=6))
    model.save(tmp_path / "model.bin")
    assert same_cells(tmp_path / "model.bin", program.directory / "checkpoint.bin")


@pytest.mark.parametrize("name", RUNS)
def test_copies_pickles_and_restarts_go_the_same_way(name):
    model = model_of(RUNS[name])
    model.advance_to(7200)
    twins = [model.copy(), copy.deepcopy(model), pickle.loads(pickle.dumps(model))]
    model.advance_to(14400)
    expected = model.state
    model.reinitialise()
    assert (model.time, model.n_steps) == (0, 0)
    model.advance_to(7200)
    twins.append(model)
    del model
    while twins:
        twin = twins.pop()
        assert twin.time == 7200
        twin.advance_to(14400)
        assert np.array_equal(twin.state, expected)


def test_a_new_seed_is_as_a_new_model(tmp_path):
    given = parameters(RUNS["fast"], n=3, levels=1)
    first, fresh = rk.Model(given), rk.Model({**given, "Case/Random/Seed": 3, "Stirring/Seed": 3})
    twin, before = first.copy(), first.state
    twin.reinitialise(seed=3)
    for model in (twin, fresh):
        model.advance_to(7200)
    assert np.array_equal(twin.state, fresh.state)
    first.reinitialise()
    assert np.array_equal(first.state, before)

    twin.save(tmp_path / "a.bin")
    assert rk.Model(given, checkpoint=tmp_path / "a.bin").parameters["Stirring/Seed"] == "3"
    with pytest.warns(rk.RunWarning, match='the checkpoint has "3"'):
        rk.Model({**given, "Stirring/Seed": 4}, checkpoint=tmp_path / "a.bin")


def test_a_seed_that_fails_changes_nothing():
    seeds = [{**RANDOM, "Case/Random/Seed": seed} for seed in range(6)]
    dips = [10000 - model_of(given)["surface"].min() for given in seeds]
    shallow = {**seeds[np.argmin(dips)], "Case/Random/Mean depth": (min(dips) + max(dips)) / 2}
    model = model_of(shallow, levels=1)
    model.step()
    before = model.time, model.state, model.parameters
    with pytest.raises(rk.InputError, match="initial depth"):
        model.reinitialise(np.argmax(dips))
    assert model.time == before[0] and np.array_equal(model.state, before[1])
    assert model.parameters == before[2]
    model.step()


def test_a_copy_reads_no_file(tmp_path):
    uniform(100.0, units="m").to_dataset(name="topo").to_netcdf(tmp_path / "a.nc")
    files = {"Topography/File": tmp_path / "a.nc", "Data/Fields": f"top = {tmp_path}/a.nc:topo"}
    model = model_of({**RANDOM, **files, "Sources/Depth": "1e-6 * top"})
    (tmp_path / "a.nc").unlink()
    twin = model.copy()
    del model
    twin.reinitialise(seed=1)
    twin.advance_to(1000)
    assert np.average(twin["depth"], weights=twin.points.area) == pytest.approx(9900.1, abs=0.01)


def test_data_from_arrays():
    model = rk.Model({**HEATED, "Time/Start date": "2020-03-01"})
    twin = model.copy()
    model.set_data("heat", uniform(3600, units="mm/h"))
    model.advance_to("2020-03-01T01:16:40+01:00")
    with pytest.raises(rk.InputError, match="Write a date as"):
        model.advance_to("2020-02-30")
    assert model["depth"] == pytest.approx(1001, abs=1e-9)

    dates = np.datetime64("2020-03-01T00:00:00", "ns") + np.array([0, 2000, 3000], "m8[s]")
    model.set_data("heat", uniform([0, 2e-3, 0], dates))
    with pytest.raises(rk.InputError, match="a longer array"):
        model.advance_to(4000)
    assert model.time == 1000
    pickled = pickle.dumps(model)
    for one in (model, pickle.loads(pickled)):
        one.advance_to(dates[-1])
        assert one["depth"] == pytest.approx(1001 + 1.5 + 1, abs=1e-9)
    with pytest.raises(rk.InputError, match="the model is at 2020-03-01T00:50:00"):
        model.set_data("heat", uniform([0, 2e-3, 0], dates + np.timedelta64(1, "D")))
    model.set_data("heat", -1e-3)
    model.advance_to(4000)
    assert model["depth"] == pytest.approx(1002.5, abs=1e-9)
    twin.advance_to(4000)
    assert twin["depth"] == pytest.approx(1000, abs=1e-9)


def test_data_keeps_its_places():
    model = rk.Model({**HEATED, "Mesh/Cells per edge": 4, "Discretization/Space": "gauss"})
    ones = uniform(1.0)
    model.set_data("heat", (ones * unit_vectors(ones.lon, ones.lat)[1]).T[::-1])
    model.advance_to(1)
    assert np.abs(model["depth"] - 1000 - unit_vectors(*model.points[:2])[1]).max() < 5e-3


def test_data_in_the_initial_state_comes_with_the_next_start():
    model = model_of({"Data/Fields": "rise = 0"}, case="expression", surface="1000 + rise")
    model.set_data("rise", 5)
    assert model["surface"] == pytest.approx(1000)
    model.reinitialise()
    assert model["surface"] == pytest.approx(1005)


@pytest.mark.parametrize(
    "name, data, words",
    [
        ("cold", uniform(1.0), 'with "cold = 0" in Data/Fields'),
        ("heat", uniform(np.nan), "NaN at"),
        ("heat", uniform(1.0).where(lambda own: own.lon != 30, 9.97e36), "1e10 or more"),
        ("heat", uniform(1.0).sel(lat=slice(0, 50)), "regional"),
        ("heat", uniform(1.0, units="parsnips"), "not understood"),
        ("heat", uniform([1.0, 2.0], [5000, 6000]), "too late"),
        ("heat", uniform(-1.0), "NaN at"),
        ("heat", np.ones((4, 8)), "on no grid"),
    ],
)
def test_wrong_data_changes_nothing(name, data, words):
    model = rk.Model({**HEATED, "Sources/Depth": "sqrt(heat)"})
    model.set_data("heat", 1e-6)
    with pytest.raises(rk.InputError, match=words):
        model.set_data(name, data)
    model.advance_to(1000)
    assert model["depth"] == pytest.approx(1001, abs=1e-9)


def test_a_marker_in_an_array_is_not_taken_silently():
    marked = uniform(1.0).where(lambda own: own.lon != 30, -9999)
    with pytest.warns(rk.RunWarning, match="marker -9999"):
        rk.Model(HEATED).set_data("heat", marked)
    model = rk.Model({**HEATED, "Data/Fields": "heat = 0 else 1"})
    model.set_data("heat", marked)
    model.advance_to(10)
    assert model["depth"] == pytest.approx(1010, abs=1e-9)


def test_the_program_tells_of_an_array_that_it_lacks(rkdleg, tmp_path):
    model = rk.Model(HEATED)
    model.set_data("heat", 1e-3)
    model.save(tmp_path / "output/checkpoint.bin")
    assert "heat came from an array" in rkdleg(HEATED, end="1 h", flags=["--resume"]).stderr


@pytest.mark.parametrize("has_results", [False, True])
def test_the_program_resumes_a_models_checkpoint(rkdleg, tmp_path, has_results):
    given = parameters({"Tracers/Names": "dye", "Tracers/Initial": "z"}, case="williamson5", n=3)
    outputs = dict(end="4 h", every="1 h", formats="latlon, vtu", spacing=10, probes="10, 20")
    whole = rkdleg(given, **outputs, out="output" if has_results else "whole").cells()
    model = rk.Model(given)
    for hours in (1, 2):
        model.advance_to(hours * 3600)
    model.save(tmp_path / "output/checkpoint.bin")
    result = rkdleg(given, **outputs, flags=["--resume"])
    assert all((result.cells()[key] == whole[key]).all() for key in whole)
    assert list(result.table()["time"]) == list(result.maps().time) == [7200, 10800, 14400]
    assert abs(result.summary["drift"]["mass"]) < 1e-14
    assert (tmp_path / "output/previous/latlon.nc").exists() == has_results


def test_a_model_changes_a_run_and_the_budget_knows(rkdleg, tmp_path):
    given = parameters(case="williamson5", n=3, every="1 h")
    rkdleg(given, end="1 h")
    model = rk.Model(checkpoint=tmp_path / "output/checkpoint.bin")
    model["depth"] *= 1.01
    model.save(tmp_path / "output/checkpoint.bin")
    result = rkdleg(given, end="2 h", flags=["--resume"])
    assert list(result.table()["time"]) == [0, 3600, 7200]
    assert result.summary["added"]["mass"] == pytest.approx(0.01)
    assert abs(result.summary["drift"]["mass"]) < 1e-14


def test_the_operator_gives_a_step():
    model = model_of(case="williamson5", integrator="ssp_rk2")
    u, dt = model.state, 100.0
    first = u + dt * model.evaluate(0, u)
    own = (u + first + dt * model.evaluate(dt, first)) / 2
    model.step(dt)
    assert relative(own, model.state) < 1e-14
    model.set_state(u, 5.0)
    assert model.time == 5 and np.array_equal(model.state, u)
    for wrong, words in ((u[1:], "Start from model.state"), (-u, "positive depth")):
        with pytest.raises(rk.InputError, match=words):
            model.set_state(wrong, 7.0)
    assert model.time == 5


def test_a_state_of_an_earlier_mesh_is_refused():
    moving = dict(levels=1, indicator="region", region="t < 3600 ? x > 0.8 : x < -0.8")
    model = model_of(n=4, rounds="10 min", **moving)
    state, n_cells = model.state, model.n_cells
    model.advance_to("3 h")
    assert model.n_cells == n_cells
    with pytest.raises(rk.InputError, match="the mesh has changed"):
        model.set_state(state, 0)


def test_the_parameters_of_a_preset_run_again_without_a_warning():
    given = {"Discretization/Preset": "fast", "Tracers/Limiter": "bounds"}
    model = model_of({**given, "Tracers/Names": "dye", "Tracers/Initial": "z"})
    assert not rk.Model(model.parameters).messages


def test_a_model_outlives_a_blow_up():
    model = model_of(case="williamson5", courant=5)
    fields = {name: model[name] for name in ("surface", "eastward_wind", "northward_wind")}
    for cure in (lambda: model.set_fields(**fields), model.reinitialise):
        with pytest.raises(rk.RunError, match="Courant number"):
            model.advance_to(10 * DAY)
        with pytest.raises(rk.RunError):
            model.copy()
        cure()
        model.step(model.time + 10)
        assert relative(model["surface"], fields["surface"]) < 1e-3


def test_parameters_as_python_has_them():
    model = rk.Model(
        {
            "Mesh": {"Cells per edge": np.int64(2)},
            "Discretization/Filter": True,
            "Planet/Gravity": np.float64(9.5),
            "Time/End time": datetime.timedelta(hours=2),
            "Adaptation/Boxes": [(1, 1, 0, 10, 0, 10), (1, 1, 90, 100, 0, 10)],
            "Tracers/Names": ["dye", "ink"],
            "Tracers/Initial": ["x", "min(y, z)"],
        },
        file=ROOT / "parameter_files/williamson5.prm",
    )
    given = model.parameters
    assert (given["Discretization/Filter"], given["Planet/Gravity"]) == ("on", "9.5")
    assert model.end_time == 7200 and model.n_cells > 24 and model.fields[-2:] == ["dye", "ink"]
    assert "williamson5, P 3" in repr(model) and "N = 2" in repr(model)
    assert np.array_equal(rk.Model(given).state, model.state)
    with pytest.raises(TypeError, match="Make another"):
        given["Planet/Gravity"] = 1
    with pytest.raises(TypeError, match="Make another"):
        given.update({"Planet/Gravity": 1})


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: rk.Model({"Mesh/Cells": 3}), "Mesh/Cells per edge"),
        (lambda: rk.Model({"Mesh/Cells per edge": None}), "is None"),
        (lambda: rk.Model("run.prm"), 'file="run.prm"'),
        (lambda: rk.Model(file="none.prm"), "none.prm"),
        (lambda: rk.Model(checkpoint="none.bin"), "not a whole checkpoint"),
        (lambda: rk.Model(comm=3), "mpi4py"),
        (lambda: model_of().advance_to(-1), "Model.advance_to: the time is -1"),
        (lambda: model_of().advance_to("6"), "unit"),
        (lambda: model_of().reinitialise(seed=1), "Model.reinitialise: there is a seed"),
        (lambda: model_of(RANDOM).reinitialise(seed=-1), "whole number"),
        (lambda: model_of().save("/"), "path of a file"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words) as caught:
        call()
    assert type(pickle.loads(pickle.dumps(caught.value))) is rk.InputError


def test_a_warning_points_at_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = rk.Model({"Mesh/Cells per edge": 2, "Stirring/Time": "2 d"})
        model.step()
    assert [(warning.category, warning.filename) for warning in caught] == [
        (rk.RunWarning, __file__)
    ]
    assert f"warning: {caught[0].message}" in model.messages


def test_run_resumes_and_speaks_only_if_asked(rkdleg, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    given = parameters(case="williamson5", n=2, every="1 h", formats="none")
    rk.run({**given, "Time/End time": "1 h"})
    assert capfd.readouterr() == ("", "")
    summary = rk.run({**given, "Time/End time": "2 h"}, resume=True, progress=True)
    assert summary["time"] == 7200 and "Resuming at 1 h" in capfd.readouterr().err
    whole = rkdleg(given, end="2 h", out="whole")
    assert difference(whole, whole.within("../output")) == 0
    with pytest.raises(rk.InputError, match="without resume=True"):
        rk.run({**given, "Output/Directory": "new"}, resume=True)
    with pytest.raises(rk.RunError, match="Courant number"):
        rk.run({**given, "Time/Courant number": 5, "Output/Interval": 0})
