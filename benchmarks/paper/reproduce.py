#!/usr/bin/python3
"""Repeats every table and results figure of the paper, as report.md and PNG files.

It skips the runs that are done, and resumes those that were stopped.
"""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from experiments import EXPERIMENTS, perform
from figures import draw_all
from results import ROOT, finished_results
from tables import report


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="on small meshes, in about a minute")
    add(
        "--largest", type=int, default=128, metavar="N", help="leaves out the paper's larger meshes"
    )
    add("--auto-steps", action="store_true", help="in place of the paper's: a third of the time")
    add("--ranks", type=int, default=1, help="for each run")
    add("--jobs", type=int, default=1, help="runs at a time")
    add("--binary", type=Path, default=ROOT / "build/rkdleg")
    add("--directory", type=Path, default=Path("output-paper"))
    options = parser.parse_args()
    if min(options.ranks, options.jobs) < 1:
        parser.error("--ranks and --jobs must be 1 or more.")
    if not options.binary.is_file():
        parser.error(f"there is no {options.binary}. Build it with tools/run, or give --binary.")

    root = options.directory / (
        ("quick" if options.quick else "full") + "_auto" * options.auto_steps
    )
    root.mkdir(parents=True, exist_ok=True)
    launcher = ["mpirun", "--allow-run-as-root", "--bind-to", "none", "-n", str(options.ranks)]
    command = [*launcher * (options.ranks > 1), str(options.binary.resolve())]
    chosen = [e for e in EXPERIMENTS if e.n <= options.largest]
    settings = [e.settings(options.quick, options.auto_steps) for e in chosen]
    try:
        with ThreadPoolExecutor(options.jobs) as pool:
            list(pool.map(partial(perform, command), settings, [root / e.name for e in chosen]))
    except (RuntimeError, KeyboardInterrupt) as error:
        print(str(error) or "Stopped. The same command goes on from here.", file=sys.stderr)
        return 1

    results = finished_results(root, options.quick)
    missing = [e.name for e in EXPERIMENTS if (e.case, e.scheme, e.n) not in results]
    text = report(results)
    if missing:
        text += f"\nLeft out, or blown up even with damping: {', '.join(missing)}.\n"
    (root / "report.md").write_text(text, encoding="utf-8")
    draw_all(results, root)
    print(f"{text}\nThis report and the figures are in {root}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
