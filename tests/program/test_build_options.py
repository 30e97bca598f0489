"""What the options of the build, and of a project that holds rkdleg, make of the command lines."""

import re
import subprocess

import pytest

from projects import architecture, command_of, configure, x86_only
from support import ROOT


def lanes(build):
    (header,) = build.rglob("rkdleg/base/config.h")
    return int(re.search(r"RKDLEG_LANES (\d)", header.read_text())[1])


@x86_only
@pytest.mark.parametrize(
    "environment, options, expected, expected_lanes",
    [
        ("-march=x86-64", [], "x86-64", 2),
        ("-march=x86-64 -mavx", [], "x86-64", 4),
        ("", ["-DCMAKE_CXX_FLAGS=-march=x86-64 -march=x86-64-v4"], "x86-64-v4", 8),
        ("", ["-DCMAKE_CXX_FLAGS_RELEASE=-O2 -march=x86-64-v2"], "x86-64-v2", 2),
        ("-mno-avx", [], "native", 2),
        ("-march=x86-64-v3", ["-DRKDLEG_ARCHITECTURE=x86-64-v3"], "x86-64-v3", 4),
    ],
)
def test_flags_choose_the_processor(
    tmp_path, monkeypatch, environment, options, expected, expected_lanes
):
    monkeypatch.setenv("CXXFLAGS", environment)
    configure(ROOT, tmp_path, *options)
    assert lanes(tmp_path) == expected_lanes
    for unit in ["source/main.cc", "source/base/text.cc"]:
        assert architecture(tmp_path, unit) == expected


@x86_only
@pytest.mark.parametrize(
    "option, message",
    [
        ("-DRKDLEG_ARCHITECTURE=native", "is native, but the C++ flags have -march=x86-64."),
        ("-DRKDLEG_LANES=4", "For -march=x86-64, choose 1, 2, or auto."),
    ],
)
def test_option_that_contradicts_the_flags_is_refused(tmp_path, option, message):
    command = ["cmake", "-S", ROOT, "-B", tmp_path, "-DCMAKE_CXX_FLAGS=-march=x86-64", option]
    process = subprocess.run([*command, "-GNinja"], capture_output=True, text=True)
    assert process.returncode != 0
    assert message in " ".join(process.stderr.split())


@x86_only
def test_enclosing_project_chooses_the_processor(tmp_path, monkeypatch):
    monkeypatch.delenv("CXXFLAGS", raising=False)
    (tmp_path / "user.cc").touch()
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.20)
        project(user CXX)
        add_compile_options(-march=x86-64)
        add_subdirectory("{ROOT}" rkdleg)
        add_executable(user user.cc)
        target_compile_options(user PRIVATE -march=x86-64-v3)
        target_link_libraries(user PRIVATE rkdleg::rkdleg)
        """)
    build = tmp_path / "build"
    configure(tmp_path, build)
    assert lanes(build) == 2
    assert architecture(build, "source/base/text.cc") == "x86-64"
    assert architecture(build, "user.cc") == "x86-64-v3"


@pytest.mark.parametrize("build_type", ["Debug", "debug", "Release", "RelWithDebInfo"])
def test_only_a_debug_build_has_the_assertions_of_deal_ii(tmp_path, build_type):
    configure(ROOT, tmp_path, f"-DCMAKE_BUILD_TYPE={build_type}")
    debug = build_type.lower() == "debug"
    for unit in ["source/main.cc", "source/base/text.cc"]:
        assert ("-DDEBUG" in command_of(tmp_path, unit)) == debug
    suffixes = re.findall(r"libdeal[._]ii(\.g)?\.so", (tmp_path / "build.ninja").read_text(), re.I)
    assert set(suffixes) == {".g" if debug else ""}
