#!/usr/bin/python3
"""Runs clang-tidy on all C++ code, with the flags of the build directory that is given.

Most of its time goes to deal.II's headers, so the library is checked as one unit, and so is each
program.
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def flags_of(build: Path) -> list[str]:
    """Those of the unit tests, without what only GCC knows."""
    entries = json.loads((build / "compile_commands.json").read_text())
    words = shlex.split(next(e["command"] for e in entries if "unit_tests.dir" in e["command"]))
    return [
        word
        for before, word in zip(words, words[1:])
        if word.startswith(("-D", "-I", "-std", "-march", "-isystem", "-include"))
        or before in ("-isystem", "-include")
    ]


def inclusion(file: Path) -> str:
    """The fuzz targets all define one function, so each gets a name of its own for it."""
    line = f'#include "{file}" // NOLINT\n'
    if file.parent != ROOT / "tests/fuzz":
        return line
    entry = "LLVMFuzzerTestOneInput"
    return f"#define {entry} fuzz_{file.stem}\n{line}#undef {entry}\n"


def check(unit: Path, flags: list[str]) -> bool:
    result = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", unit, "--", *flags],
        capture_output=True,
        text=True,
    )
    print(
        f"clang-tidy: {unit.stem}\n{result.stdout}{result.stderr if result.returncode else ''}",
        end="",
        flush=True,
    )
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    groups = {
        folder: sorted((ROOT / folder).rglob("*.cc"))
        for folder in ["source", "tests/unit", "tests/library", "tests/fuzz"]
    }
    groups["source"].append(build / "source/kernels_2.h")
    groups["tests/unit"].append(ROOT / "tests/main.cc")
    for program in [
        "tests/extended_program.cc",
        "tests/faulty_file_system.cc",
        "benchmarks/operator.cc",
    ]:
        groups[Path(program).stem] = [ROOT / program]
    for project in [*(ROOT / "examples").iterdir(), ROOT / "tests/user_project"]:
        groups[project.name] = sorted(project.glob("*.cc"))

    (build / "tidy").mkdir(exist_ok=True)
    units = []
    for name, files in sorted(groups.items(), key=lambda group: -len(group[1])):
        units.append(build / "tidy" / f"{Path(name).name}.cc")
        units[-1].write_text("".join(map(inclusion, files)))
    flags = flags_of(build)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        return 0 if all(list(pool.map(lambda unit: check(unit, flags), units))) else 1


if __name__ == "__main__":
    sys.exit(main())
