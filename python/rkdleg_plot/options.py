"""The command line."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .run import PlotError

MAX_LEVELS = 200
DESCRIPTION = "Draws maps and time series of a run, as PNG files in its output directory."


def _join_values(words: list[str]) -> list[str]:
    """argparse would take levels or a region that start with a minus sign for an option."""
    joined: list[str] = []
    for word in words:
        last = joined[-1] if joined and "--" not in joined else ""
        takes_numbers = len(last) > 2 and (
            "--levels".startswith(last) or "--region".startswith(last)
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
    add("--a", dest="animate", action="store_true", help=argparse.SUPPRESS)  # a released short form
    add("--spectrum", action="store_true", help="draws the wind's spectrum, at each --time")
    add("--probes", action="store_true", help="draws the surface, or --field, at the probes")
    add("--probe", action="append", metavar="N", help="chooses a probe, from 0; may be repeated")
    add(
        "--observed",
        action="append",
        type=Path,
        metavar="FILE.csv",
        help="columns time (s) and surface, to draw beside a probe; one file for each, in order",
    )
    return parser.parse_args(_join_values(sys.argv[1:]))


def parse_levels(text: str) -> Any:
    try:
        low, high, step = (float(word) for word in text.split(":"))
        if step > 0 and 0.99 <= (high - low) / step <= MAX_LEVELS:
            return np.arange(low, high + step / 2, step)
    except ValueError:
        pass
    raise PlotError(f'--levels is "{text}". Write LOW:HIGH:STEP, for 1 to {MAX_LEVELS} steps.')
