"""Configures CMake projects, and reads how they would be compiled."""

import json
import platform
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from support import BUILD

x86_only = pytest.mark.skipif(platform.machine() != "x86_64", reason="it names x86 processors")


def call(*command, **options):
    process = subprocess.run(command, capture_output=True, text=True, **options)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def configure(source, build, *options):
    options = ["-GNinja", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options]
    call("cmake", "-S", source, "-B", build, *options)


def cached(name):
    """A variable of rkdleg's own build, or None."""
    found = re.search(rf"^{name}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)
    return found and found[1]


def quick_linker():
    """The one that rkdleg's build has found. The default takes 25 s over deal.II's libraries."""
    linkers = [name for name in ("mold", "gold") if cached(f"RKDLEG_WITH_{name}") == "1"]
    return [f"-DCMAKE_EXE_LINKER_FLAGS=-fuse-ld={name}" for name in linkers[:1]]


def build_copy(project, prefix, directory, level):
    """Copies a project out, and builds it against an installed rkdleg, as a user would.

    It is optimised at this level.
    """
    source = shutil.copytree(project, directory / project.name)
    flags = f"-DCMAKE_CXX_FLAGS=-O{level} -Wall -Wextra -Werror"
    configure(source, source / "build", f"-DCMAKE_PREFIX_PATH={prefix}", flags, *quick_linker())
    call("cmake", "--build", source / "build")
    return dict(program=source / "build" / project.name, file=source / "run.prm")


def command_of(build, unit):
    """That of a file, or of the generated unit that includes it."""
    entries = json.loads((build / "compile_commands.json").read_text())
    (command,) = [
        entry["command"]
        for entry in entries
        if entry["file"].endswith(f"/{unit}") or f'/{unit}"' in Path(entry["file"]).read_text()
    ]
    return shlex.split(command)


def architecture(build, unit):
    """The -march that the compiler obeys, which is the last."""
    flags = [word for word in command_of(build, unit) if word.startswith("-march=")]
    return flags[-1].removeprefix("-march=") if flags else None
