"""Starts the program for the benchmark scripts."""

import argparse
import json
import os
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Sequence

ROOT = Path(__file__).resolve().parents[1]


@dataclass
class Seconds:
    wall: float = 0
    processor: float = 0


last_command = Seconds()


def execute(command: Sequence[Any]) -> None:
    """Runs a command, and keeps its times in `last_command`."""

    def now() -> tuple[float, float]:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.monotonic(), usage.ru_utime + usage.ru_stime

    before = now()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    last_command.wall, last_command.processor = (b - a for a, b in zip(before, now()))


def keep_to_one_core() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def option_parser(description: str, ranks: int = 1) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--binary", type=Path, default=ROOT / "build/rkdleg")
    parser.add_argument("--ranks", type=int, default=ranks)
    parser.add_argument("--directory", type=Path, default=Path("output-benchmarks"))
    return parser


def parse_options(description: str, ranks: int = 1) -> argparse.Namespace:
    return option_parser(description, ranks).parse_args()


def run(
    options: argparse.Namespace,
    name: str,
    settings: Mapping[str, object],
    file: str = "",
    ranks: int = 0,
    flag: str = "--overwrite",
) -> Any:
    """Runs one of parameter_files/, or the defaults, in a directory `name`. Gives the summary."""
    ranks = ranks or options.ranks
    directory = options.directory / name
    settings = {"Output/Formats": "none", "Output/Directory": directory, **settings}
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)]
    words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    path = ROOT / "parameter_files" / file if file else "/dev/null"
    execute([*launcher * (ranks > 1), options.binary, str(path), flag, *words])
    return json.loads((directory / "summary.json").read_text())
