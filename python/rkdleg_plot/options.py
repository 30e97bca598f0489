"""The command line."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .dates import parse_zone
from .run import PlotError

MAX_LEVELS = 200
DESCRIPTION = "Draws maps and time series of a run, as PNG files in its output directory."


def _join_values(words: list[str]) -> list[str]:
    """argparse would take levels, a region or a zone that start with a minus sign for an option."""
    joined: list[str] = []
    for word in words:
        last = joined[-1] if joined and "--" not in joined else ""
        takes_numbers = len(last) > 2 and any(
            option.startswith(last) for option in ("--levels", "--region", "--zone")
        )
        if takes_numbers and re.match(r"-[^-]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="rkdleg-plot", description=DESCRIPTION)
    add = parser.add_argument
    add("directory", type=Path, help="the output directory of a run")
    add(
        "--field",
        action="append",
        help="may be repeated; by default surface, vorticity, those with a memory and the tracers",
    )
    add(
        "--time",
        action="append",
        help='first, last (the default), all, or such as "6 d"; may be repeated',
    )
    add("--window", action="append", metavar="NAME", help="of Output/Windows; may be repeated")
    add("--view", choices=["global", "north", "south"], default="global")
    add("--region", metavar="WEST:EAST:SOUTH:NORTH", help="zooms, as in --region -120:-60:-60:0")
    add("--levels", metavar="LOW:HIGH:STEP", help="the contours, as in --levels=5050:5950:50")
    add("--mesh", action="store_true", help="draws the cells over the map")
    add("--arrivals", action="store_true", help="draws contours of arrival_time over the map")
    add("--minus", type=Path, metavar="OTHER", help="draws the difference from another run")
    add("--animate", action="store_true", help="writes a GIF of all times, or of those given")
    add("--spectrum", action="store_true", help="draws the wind's spectrum, at each --time")
    add("--probes", action="store_true", help="draws the surface, or --field, at the probes")
    add("--probe", action="append", metavar="N", help="chooses a probe, from 0; may be repeated")
    add(
        "--observed",
        action="append",
        type=Path,
        metavar="FILE",
        help="a record with seconds or dates, to compare with a probe; one for each, in order",
    )
    add("--remove", choices=["tide", "mean"], help="takes it out of each record")
    add("--start", metavar="DATE", help="of the run's time 0, in place of Time/Start date")
    add("--zone", help="of records that state none, such as UTC, -5 or America/New_York")
    add("--unit", help="of records that state none, such as ft")
    # Released short forms, which later options would make ambiguous.
    add("--a", dest="animate", action="store_true", help=argparse.SUPPRESS)
    add("--s", dest="spectrum", action="store_true", help=argparse.SUPPRESS)
    add("--r", "--re", dest="region", help=argparse.SUPPRESS)
    options = parser.parse_args(_join_values(sys.argv[1:]))
    for name in ("remove", "start", "zone", "unit"):
        if getattr(options, name) is not None and not options.observed:
            raise PlotError(f"--{name} acts on a record. Give one with --observed FILE.")
    if (text := options.zone) is not None:
        options.zone = parse_zone(text)
        if options.zone is None:
            cure = "Write UTC, an offset such as -5 or +05:30, or a name such as America/New_York."
            raise PlotError(f'--zone is "{text}". {cure}')
    return options


def parse_levels(text: str) -> Any:
    try:
        low, high, step = (float(word) for word in text.split(":"))
        if step > 0 and 0.99 <= (high - low) / step <= MAX_LEVELS:
            return np.arange(low, high + step / 2, step)
    except ValueError:
        pass
    raise PlotError(f'--levels is "{text}". Write LOW:HIGH:STEP, for 1 to {MAX_LEVELS} steps.')
