"""The installed package, the examples built against it, and the Debian package."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from support import BUILD, ROOT


def call(*command, **options):
    process = subprocess.run(command, capture_output=True, text=True, **options)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """It is moved after the installation, so no path in it can be absolute."""
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture
def example(prefix, tmp_path):
    def build(name):
        source = shutil.copytree(ROOT / "examples" / name, tmp_path / name)
        flags = "-DCMAKE_CXX_FLAGS=-O1 -Wall -Wextra -Werror"
        call(
            "cmake",
            "-GNinja",
            "-S",
            source,
            "-B",
            source / "build",
            f"-DCMAKE_PREFIX_PATH={prefix}",
            flags,
        )
        call("cmake", "--build", source / "build")
        return dict(program=source / "build" / name, file=source / "run.prm")

    return build


def test_package_names_neither_the_checkout_nor_the_build(prefix):
    texts = [path.read_text() for path in [*prefix.rglob("*.cmake"), prefix / "bin/rkdleg-plot"]]
    assert any("-include rkdleg/base/simd.h" in text for text in texts)
    assert not any(str(tree) in text for text in texts for tree in (ROOT, BUILD))


def test_new_case(rkdleg, example):
    run = rkdleg(**example("new_case"), flags=["--convergence", "6,12"])
    assert run.table("convergence.csv")["depth_l2_order"][1] == pytest.approx(4, abs=0.3)


def test_new_flux(rkdleg, example):
    # An independent solver has this error with Godunov's flux, which Roe's matches for small jumps.
    assert rkdleg(**example("new_flux")).l2 == pytest.approx(1.8156e-5, rel=1e-3)


def test_new_indicator(rkdleg, example):
    fine_panels = {
        panel for panel, level, _, _ in rkdleg(**example("new_indicator")).cells() if level == 1
    }
    assert fine_panels == {0, 1, 2, 3, 4}  # the jet passes all but the southern panel


def test_planar_solver(rkdleg, example):
    text = call(example("planar_solver")["program"])
    assert text.startswith(f"{rkdleg(n=1, end=0).summary['simd_lanes']} lanes")
    errors = [float(word) for word in re.findall(r"error (\S+)", text)]
    assert np.log2(errors[0] / errors[2]) / 2 == pytest.approx(4, abs=0.5)


def test_debian_package_runs_and_plots_the_quick_start(rkdleg, tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("rkdleg_*.deb")
    needs = {entry.split()[0] for entry in call("dpkg-deb", "-f", package, "Depends").split(",")}
    assert {"libc6", "libdeal.ii-dev", "libudunits2-0", "python3-xarray"} <= needs

    call("dpkg-deb", "-x", package, tmp_path / "root")
    usr = tmp_path / "root/usr"
    quick_start = usr / "share/rkdleg/parameter_files/quick_start.prm"
    run = rkdleg(program=usr / "bin/rkdleg", file=quick_start, n=2)
    call(usr / "bin/rkdleg-plot", run.directory)
    assert (run.directory / "vorticity_day6.png").stat().st_size > 10_000
