"""The package among signals, threads, other processes and MPI, each in its own interpreter."""

import signal
import subprocess

import pytest

from package import run_script, script_command

SMALL = '{"Case/Name": "random", "Case/Random/Degrees": "2, 6", "Mesh/Cells per edge": 3}'


def interrupted(text, folder):
    """Sends Ctrl-C once the script has shown some progress."""
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    with subprocess.Popen(**script_command(text, folder), **pipes) as process:
        shown = ""
        while " of " not in shown[-4:]:
            shown += (letter := process.stderr.read(1))
            assert letter, shown
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=120)
    assert process.returncode == 0, errors
    return output


def test_ctrl_c_leaves_a_model_that_goes_the_same_way(tmp_path):
    text = f"""
        import signal, numpy as np, rkdleg
        signal.signal(signal.SIGINT, signal.default_int_handler)
        model = rkdleg.Model({SMALL})
        twin = model.copy()
        try:
            model.advance_to(1e12, progress=True)
        except KeyboardInterrupt:
            model.step()
            while twin.n_steps < model.n_steps:
                twin.step()
            print(model.n_steps > 1 and np.array_equal(model.state, twin.state))
    """
    assert interrupted(text, tmp_path) == "True\n"


def test_ctrl_c_stops_a_run_at_a_checkpoint(tmp_path):
    text = f"""
        import signal, rkdleg
        signal.signal(signal.SIGINT, signal.default_int_handler)
        given = {{**{SMALL}, "Output/Formats": "none", "Output/Interval": 0}}
        try:
            rkdleg.run({{**given, "Time/End time": "1e6 d"}}, progress=True)
        except KeyboardInterrupt:
            end = rkdleg.Model(checkpoint="output/checkpoint.bin").time + 100
            summary = rkdleg.run({{**given, "Time/End time": f"{{end}} s"}}, resume=True)
            print(end > 100, summary["status"])
    """
    assert interrupted(text, tmp_path) == "True finished\n"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_after_the_parent_has_a_model(tmp_path, scratch, method):
    text = f"""
        import multiprocessing, os, subprocess, numpy as np, rkdleg

        def later(model):
            model.advance_to(3600)
            return model

        def of_seed(seed):
            return later(rkdleg.Model({{**{SMALL}, "Case/Random/Seed": seed}})).state

        if __name__ == "__main__":
            environment = subprocess.check_output("env")
            model = rkdleg.Model({SMALL})
            assert sorted(subprocess.check_output("env").split()) == sorted(environment.split())
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                states, (back,) = pool.map(of_seed, [0, 1]), pool.map(later, [model])
            assert np.array_equal(states[0], later(model).state)
            assert np.array_equal(states[1], of_seed(1)) and np.array_equal(back.state, states[0])
    """
    assert run_script(text, tmp_path).stderr == ""
    assert not list(scratch.iterdir())


def test_forks_read_their_own_data(tmp_path):
    text = """
        import multiprocessing, numpy as np, xarray as xr, rkdleg
        axes = {"time": ("time", np.arange(400), {"units": "minutes since 2000-01-01"})}
        axes.update(lat=np.arange(-88, 90, 4), lon=np.arange(0, 360, 4))
        rain = np.random.default_rng(0).random((400, 45, 90))
        data = xr.Dataset({"rain": (list(axes), rain, {"units": "mm/s"})}, axes)
        data.to_netcdf("rain.nc", format="NETCDF3_64BIT")
        model = rkdleg.Model({"Data/Fields": "rain = rain.nc", "Sources/Depth": "rain",
                              "Mesh/Cells per edge": 2, "Time/End time": "6 h"})

        def later(_):
            twin = model.copy()
            twin.advance_to("6 h")
            return twin.mass()

        with multiprocessing.get_context("fork").Pool(3) as pool:
            assert set(pool.map(later, range(6), 1)) == {later(0)}
    """
    run_script(text, tmp_path)


def test_threads_share_a_model_and_may_be_left_running(tmp_path):
    text = f"""
        import threading, time, numpy as np, rkdleg
        from concurrent.futures import ThreadPoolExecutor
        model = rkdleg.Model({SMALL})

        def later(_):
            twin = model.copy()
            twin.advance_to(7200)
            return twin.state

        assert np.ptp(list(ThreadPoolExecutor(4).map(later, range(8))), axis=0).max() == 0
        threading.Thread(target=model.advance_to, args=[1e12], daemon=True).start()
        while model.time == 0:
            time.sleep(0.01)
        model["surface"] += 1
    """
    assert run_script(text, tmp_path).stderr == ""


def test_three_ranks(tmp_path):
    text = """
        from mpi4py import MPI
        import numpy as np, pytest, rkdleg
        world, names = MPI.COMM_WORLD, ["surface", "eastward_wind", "northward_wind", "dye"]
        given = {"Case/Name": "random", "Case/Random/Degrees": "2, 6", "Mesh/Cells per edge": 3,
                 "Stirring/Rate": 1e-4, "Stirring/Degrees": "3, 5", "Adaptation/Indicator": "none",
                 "Adaptation/Boxes": "2, 2, 20, 60, 10, 40", "Time/Local steps": "off",
                 "Tracers/Names": "dye", "Tracers/Initial": "z"}
        for space in ("P", "Q", "nodal", "gauss"):
            given["Discretization/Space"] = space
            model, alone = rkdleg.Model(given), rkdleg.Model(given, comm=MPI.COMM_SELF)
            other = model.copy()
            for one in (model, alone):
                one.advance_to(1800)
            assert world.allreduce(model.state.size) == alone.state.size > model.state.size
            other.set_fields({name: model[name] for name in names})
            assert np.abs(other.state - model.state).max() < 1e-13 * np.abs(model.state).max()

            for lon in (np.arange(0, 360, 7), np.arange(world.rank * 5) + 30):
                ours, theirs = (one.sample(names, lon, 22) for one in (model, alone))
                assert np.allclose(ours, theirs, rtol=1e-11, atol=1e-10)
        assert np.allclose(model.spectrum().rotational, alone.spectrum().rotational)
        model.set_fields(alone.to_xarray(5), balance=True)
        model.save("a.bin")
        resumed = rkdleg.Model(checkpoint="a.bin", comm=MPI.COMM_SELF)
        assert resumed.mass() == pytest.approx(model.mass(), rel=1e-14)

        # One rank's fault is that of all.
        before, dye = model.state, model["dye"]
        for fault, words in ((dye * np.nan, "NaN"), ("text", "real numbers"), (dye[1:], "rank 1")):
            with pytest.raises(rkdleg.InputError, match=words):
                model.set_fields(dye=fault if world.rank == 1 else dye + 1)
        with pytest.raises(rkdleg.InputError, match="MPI.COMM_SELF"):
            rkdleg.Model({**given, "Case/Random/Seed": world.rank})
        with pytest.raises(rkdleg.InputError, match="same calls"):
            model.advance_to(3600 + world.rank)
        assert np.array_equal(model.state, before)

        part = world.Split(world.rank // 2)
        shared = rkdleg.Model(given, comm=part)
        part.Free()
        shared.step()
        with pytest.raises(rkdleg.InputError, match="COMM_NULL"):
            rkdleg.Model(given, comm=part)
        MPI.Finalize()
        with pytest.raises(rkdleg.InputError, match="finalized"):
            shared.step()
    """
    run_script(text, tmp_path, ranks=3)


def test_ranks_without_mpi4py_equal_the_program(rkdleg, tmp_path):
    given = {"Case/Name": "galewsky", "Mesh/Cells per edge": 3, "Adaptation/Levels": 1}
    given |= {"Time/End time": "3 h", "Output/Interval": 0, "Output/Formats": "none"}
    text = f"""
        import sys, rkdleg
        model = rkdleg.Model({given})
        model.advance_to("3 h")
        model.save("model/checkpoint.bin")
        assert rkdleg.run({{**{given}, "Output/Directory": "run"}})["ranks"] == 3
        assert "mpi4py" not in sys.modules
    """
    run_script(text, tmp_path, ranks=3)
    program = rkdleg(given, ranks=3)
    for folder in ("model", "run"):
        cells = program.within(f"../{folder}").cells()
        assert all((cells[key] == modes).all() for key, modes in program.cells().items())


def test_one_ranks_exception_ends_the_job(tmp_path):
    text = f"""
        import os, rkdleg
        model = rkdleg.Model({SMALL})
        assert os.environ["OMPI_COMM_WORLD_RANK"] == "0", "its own fault"
        model.step()
    """
    assert "its own fault" in run_script(text, tmp_path, ranks=2, status=1).stderr
