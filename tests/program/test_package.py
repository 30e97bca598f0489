"""The installed package, the examples built against it, and the Debian package."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from pictures import filled_panel
from projects import architecture, call, command_of, configure, x86_only
from support import BUILD, ROOT


@pytest.fixture
def project(prefix, tmp_path, monkeypatch):
    """Configures a program of one C++ file, with more lines for its CMakeLists.txt."""
    monkeypatch.delenv("CXXFLAGS", raising=False)

    def make(lines="", *options):
        (tmp_path / "user.cc").write_text("int main() { return rkdleg::Simd(0.)[0]; }\n")
        (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.20)
            project(user CXX)
            find_package(rkdleg REQUIRED)
            add_executable(user user.cc)
            target_link_libraries(user PRIVATE rkdleg::rkdleg)
            {lines}
            """)
        configure(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}", *options)
        return tmp_path / "build"

    return make


def test_package_names_neither_the_checkout_nor_the_build(prefix):
    texts = [path.read_text() for path in [*prefix.rglob("*.cmake"), prefix / "bin/rkdleg-plot"]]
    assert any("-include rkdleg/base/simd.h" in text for text in texts)
    assert not any(str(tree) in text for text in texts for tree in (ROOT, BUILD))


def test_new_case(rkdleg, example):
    run = rkdleg(**example("new_case"), flags=["--convergence", "6,12"])
    assert run.table("convergence.csv")["depth_l2_order"][1] == pytest.approx(4, abs=0.3)


def test_new_source(rkdleg, example):
    summary = rkdleg(**example("new_source")).summary
    # The excess of a parcel, at most 0.1, falls by the factor e each hour.
    assert summary["range"]["vapour"][1] == pytest.approx(0.9 + 0.1 * 2.71828**-6, abs=2e-5)
    # A tenth of the excess leaves the depth, and max(0, 0.1 x) has the mean 0.025.
    assert summary["added"]["mass"] == pytest.approx(-0.0025, rel=0.02)


def test_new_flux(rkdleg, example):
    # An independent solver has this error with Godunov's flux, which Roe's matches for small jumps.
    assert rkdleg(**example("new_flux")).l2 == pytest.approx(1.8156e-5, rel=1e-3)


def test_new_indicator(rkdleg, example):
    fine_panels = {
        panel for panel, level, _, _ in rkdleg(**example("new_indicator")).cells() if level == 1
    }
    assert fine_panels == {0, 1, 2, 3, 4}  # the jet passes all but the southern panel


def test_planar_solver(rkdleg, example):
    text = call(example("planar_solver", level=1)["program"])
    assert text.startswith(f"{rkdleg(n=1, end=0).summary['simd_lanes']} lanes")
    errors = [float(word) for word in re.findall(r"error (\S+)", text)]
    assert np.log2(errors[0] / errors[2]) / 2 == pytest.approx(4, abs=0.5)


def test_all_of_deal_ii_comes_with_the_library(example, tmp_path):
    text = call(example("user_project", "tests")["program"], cwd=tmp_path)
    height, error = map(float, text.split())
    assert height == pytest.approx(np.exp(-1), rel=1e-4)
    # The slope jumps by up to 4 times the height on two sides of a cell, with the weight h / 24.
    assert error == pytest.approx(height * np.sqrt(np.sqrt(0.5) / 24 * 16 / 3), rel=1e-5)
    assert 'Name="hat"' in (tmp_path / "hat.vtu").read_text()


def test_c_file_gets_none_of_the_cxx_flags(project, tmp_path):
    (tmp_path / "plain.c").write_text("int plain(void) { return 0; }\n")
    build = project("enable_language(C)\ntarget_sources(user PRIVATE plain.c)")
    call("cmake", "--build", build)
    call(build / "user")
    assert not {"-include", "-fno-math-errno"} & set(command_of(build, "plain.c"))


def test_project_without_an_architecture_gets_that_of_the_library(project):
    assert architecture(project(), "user.cc") == architecture(BUILD, "source/base/text.cc")


@x86_only
@pytest.mark.parametrize(
    "lines",
    [
        'string(APPEND CMAKE_CXX_FLAGS " -march=icelake-server")',
        "target_compile_options(user PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-march=icelake-server>)",
        """add_library(inner INTERFACE)
        target_compile_options(inner INTERFACE -march=icelake-server)
        add_library(outer INTERFACE)
        target_link_libraries(outer INTERFACE inner)
        set_property(TARGET user PROPERTY LINK_LIBRARIES outer rkdleg::rkdleg)""",
    ],
    ids=["flags", "target", "linked target"],
)
def test_project_keeps_its_own_architecture(project, lines):
    assert architecture(project(lines), "user.cc") == "icelake-server"


@x86_only
def test_architecture_with_too_few_lanes_is_refused(rkdleg, project):
    lanes = rkdleg(n=1, end=0).summary["simd_lanes"]
    if lanes < 4:
        pytest.skip("every x86-64 processor has these lanes")
    build = project("", "-DCMAKE_CXX_FLAGS=-march=x86-64 -Wfatal-errors")
    process = subprocess.run(["cmake", "--build", build], capture_output=True, text=True)
    assert process.returncode != 0
    assert f"rkdleg has {lanes} lanes, but your -march lacks AVX" in process.stdout


def test_other_release_of_deal_ii_is_refused(prefix, project, tmp_path):
    other = shutil.copytree(prefix, tmp_path / "other")
    (config,) = other.rglob("rkdlegConfig.cmake")
    config.write_text(re.sub(r"deal\.II 9[.\d]+", "deal.II 9.3.0", config.read_text()))
    with pytest.raises(AssertionError, match=r"built with deal.II 9.3.0, which is not found"):
        project("", f"-DCMAKE_PREFIX_PATH={other}")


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
    red, _, blue = filled_panel(run.directory / "vorticity_day6.png", (45, 90))
    assert (red - blue).min() < -30 and (red - blue).max() > 30  # the jet has shear of both signs
