#!/usr/bin/python3
"""Runs clang-tidy on all C++ code, with the flags of the build directory that is given.

Each unit must parse deal.II's headers. So the library is one unit, and all that uses it is another.
tools/tidy_scope.cc keeps the checks themselves out of those headers.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PLUGIN = ROOT / "tools/tidy_scope.cc"


def flags_of(build: Path, target: str) -> list[str]:
    """Those of a target, without what only GCC knows."""
    entries = json.loads((build / "compile_commands.json").read_text())
    words = shlex.split(next(e["command"] for e in entries if f"{target}.dir" in e["command"]))
    return [
        word
        for before, word in zip(words, words[1:])
        if word.startswith(("-D", "-I", "-std", "-march", "-isystem", "-include"))
        or before in ("-isystem", "-include")
    ]


def inclusion(file: Path) -> str:
    return f'#include "{file}" // NOLINT\n'


def fuzz_target(file: Path) -> str:
    """The fuzz targets all define one function, so each gets a name of its own for it."""
    entry = "LLVMFuzzerTestOneInput"
    return f"#define {entry} fuzz_{file.stem}\n{inclusion(file)}#undef {entry}\n"


def program(file: Path) -> str:
    """A program of one file, in a namespace. Its headers come first, and so stay outside."""
    headers = re.findall(r"^#include .*\n", file.read_text(), re.MULTILINE)
    return f"{''.join(headers)}namespace program_{file.stem} {{\n{inclusion(file)}}}\n"


def plugin_flags() -> list[str]:
    """The headers must be those of clang-tidy's own release."""
    llvm = Path(shutil.which("clang-tidy") or sys.exit("Install clang-tidy.")).resolve().parents[1]
    return ["-std=c++17", "-isystem", str(llvm / "include")]


def check(unit: Path, flags: list[str]) -> bool:
    options = [f"--config-file={ROOT}/.clang-tidy", f"--load={unit.parent}/scope.so"]
    result = subprocess.run(
        ["clang-tidy", "--quiet", *options, unit, "--", *flags], capture_output=True, text=True
    )
    print(
        f"clang-tidy: {unit.stem}\n{result.stdout}{result.stderr if result.returncode else ''}",
        end="",
        flush=True,
    )
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()

    def files(*patterns: str) -> list[Path]:
        return [file for pattern in patterns for file in sorted(ROOT.glob(pattern))]

    # A list of explicit instantiations holds only deal.II's code, whose findings are not shown.
    library = [file for file in files("source/**/*.cc") if "_instantiations" not in file.name]
    plain = files("tests/faulty_file_system.cc", "tests/fork_*.cc")  # without deal.II
    programs = files("tests/*.cc", "tests/user_project/*.cc", "benchmarks/*.cc", "examples/*/*.cc")
    users = [
        *map(inclusion, files("tests/unit/*.cc", "tests/library/*.cc")),
        *map(fuzz_target, files("tests/fuzz/*.cc")),
        *(program(file) for file in programs if file not in plain),
    ]
    module = files("python/module/*.cc")
    flags = flags_of(build, "unit_tests")
    units = {
        "source": ("".join(map(inclusion, [*library, build / "source/kernels_2.h"])), flags),
        "users": ("".join(users), flags),
        "python": ("".join(map(inclusion, module)), flags_of(build, "rkdleg_python")),
        PLUGIN.stem: (inclusion(PLUGIN), plugin_flags()),
        **{file.stem: (inclusion(file), flags_of(build, file.stem)) for file in plain},
    }

    def write_and_check(name: str) -> bool:
        text, own_flags = units[name]
        unit = build / "tidy" / f"{name}.cc"
        unit.write_text(text)
        return check(unit, own_flags)

    (build / "tidy").mkdir(exist_ok=True)
    command = ["c++", *plugin_flags(), "-shared", "-fPIC", "-fno-rtti", str(PLUGIN)]
    subprocess.run([*command, "-o", str(build / "tidy/scope.so")], check=True)
    with ThreadPoolExecutor(2) as pool:
        return 0 if all(list(pool.map(write_and_check, units))) else 1


if __name__ == "__main__":
    sys.exit(main())
