#!/usr/bin/env python3
"""The mountain's race as a user times it: each solver's whole command, on one core.

A command starts its interpreter or program, sets up, compiles, runs and writes the last surface.
Run it on an idle machine. doc/evidence/race.md says what it needs.
"""

import argparse
import os
import sys
from typing import Any

from entries import ENTRIES, OURS, PEERS, TARGETS
from flows import FLOWS
from trials import error_of, outcome, path_of, runs

CASE = "williamson5"
SOLVERS = {"hllc": OURS["hllc"], "leg": OURS["leg"], **PEERS}


def measure(trial: Any, options: argparse.Namespace) -> tuple[float, float]:
    """The error, and the seconds on the clock."""
    if trial.module in OURS:
        field = trial.solve(CASE, FLOWS[CASE], options)[0]
    else:
        path_of(CASE, trial, options).unlink(missing_ok=True)
        number = str(ENTRIES[CASE].index(trial))
        runs.execute([sys.executable, __file__, "--one", number, "--directory", options.directory])
        field = outcome(CASE, trial, options)[0]
    return error_of(CASE, field, options), runs.last_command.wall


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    parser = runs.option_parser(__doc__)
    parser.add_argument("--one", type=int, help=argparse.SUPPRESS)
    parser.add_argument("--without", nargs="+", default=[], choices=SOLVERS)
    options = parser.parse_args()
    if options.one is not None:
        outcome(CASE, ENTRIES[CASE][options.one], options)
        return

    runs.keep_to_one_core()
    targets = TARGETS[CASE][:2]
    print("| Solver | Run | Error | Seconds |\n|---|---|---|---|")
    for module in (module for module in SOLVERS if module not in options.without):
        # A solver's runs are tried from the smallest, until one meets the stricter error.
        trials = [trial for trial in ENTRIES[CASE] if trial.module == module]
        for trial in reversed(trials) if module == "spectral" else trials:
            error, seconds = measure(trial, options)
            print(f"| {SOLVERS[module]} | {trial} | {error:.2e} | {seconds:.2f} |", flush=True)
            if error <= min(targets):
                break


if __name__ == "__main__":
    main()
