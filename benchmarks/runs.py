"""Starts the program for the benchmark scripts."""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any, Mapping

ROOT = Path(__file__).resolve().parents[1]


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
    subprocess.run(
        [*launcher * (ranks > 1), options.binary, str(path), flag, *words],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    return json.loads((directory / "summary.json").read_text())
