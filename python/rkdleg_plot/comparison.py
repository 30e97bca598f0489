"""Brings a record to a probe's times and level, so that the two can be compared."""

import argparse
from pathlib import Path
from typing import Any, Optional

import numpy as np

from . import land, tides
from .dates import date_text, parse_start
from .misfit import SharedTimes
from .observations import read_observations
from .probes import Curve, Pair, Probe, units_of
from .run import DAY, PlotError, Run

HOUR = 3600.0
DEFAULT_START = "2000-01-01"
# The tide is fitted up to this far from the run, since a longer record may drift or change gauges.
TIDE_MARGIN = 30 * DAY
# A shorter record cannot tell a daily tide from the mean, or a surge from the tide.
LEAST_FOR_TIDE, LEAST_FOR_SURGE = 25 * HOUR, 4 * DAY
# The record's level over this time before the run is taken for that of the sea at rest.
CALM = 12 * HOUR


def _start_of(run: Run, path: Path, wish: Optional[str]) -> float:
    """The run's time 0, in seconds since 1970."""
    text = run.start_date if wish is None else wish.strip()
    start, example = parse_start(text), '"2010-02-27 06:34:14"'
    if start is not None:
        return start
    if wish is not None:
        raise PlotError(f'--start is "{wish}". Write year-month-day and the time, as {example}.')
    raise PlotError(
        f'{path} has dates, but Time/Start date is "{text}" in {run.directory}/parameters.prm. '
        f"Give the date of the run's time 0 in UTC, as in --start {example}."
    )


class Comparison:
    """Its `pair` is what to draw, and its `notes` and `warnings` are what to print."""

    def __init__(
        self, run: Run, probe: Probe, name: str, path: Path, options: argparse.Namespace
    ) -> None:
        self.units = units_of(run, name)
        seen = read_observations(path, name, self.units, options.zone, options.unit)
        self.path, self.warnings = path, seen.warnings
        self.notes: list[str] = []
        self.model = Curve(probe.columns["time"], probe.wet_values(name, land.meaning(run, name)))
        self.start, self.end = self.model.times[[0, -1]]
        origin = _start_of(run, path, options.start) if seen.is_dated else None
        self.record = Curve(seen.times - (origin or 0), seen.values)
        self._check_overlap(origin)
        if options.remove == "tide":
            self._remove_tide(seen.predicted_tide)
        elif options.remove == "mean":
            self._remove_means()
        else:
            self._check_levels()
        self.pair = Pair(self.model, self.record, path.name)

    def _check_overlap(self, origin: Optional[float]) -> None:
        """Times in the wrong unit or from another origin show in how they meet those of the run."""
        times, start, end = self.record.times[~np.isnan(self.record.values)], self.start, self.end
        if origin is None:
            spans = (
                f"{self.path} has times from {times[0]:g} to {times[-1]:g} s, "
                f"and the run from {start:g} to {end:g} s."
            )
            unit = 'name their unit in the header, as in "time (h)".'
            cure = f"Count them from the start of the run, and {unit}"
            if 0 < np.ptp(times) < (end - start) / 50:
                self.notes.append(f"{spans} If they are not seconds, {unit}")
        else:
            first, last, begins, ends = map(date_text, origin + np.r_[times[[0, -1]], start, end])
            spans = (
                f"{self.path} has values from {first} to {last} UTC, "
                f"but none within the run, from {begins} to {ends}."
            )
            cure = "Give the run's true --start or the record's --zone, or take another record."
            if origin == parse_start(DEFAULT_START):
                cure = f"A run without a Time/Start date begins on {DEFAULT_START}. {cure}"
        if not ((start <= times) & (times <= end)).any():
            raise PlotError(f"{spans} {cure}")

    def _check_levels(self) -> None:
        shared = SharedTimes(self.model, self.record)
        if self.units == "m" and shared.times.size:
            offset = np.median(shared.record - shared.model)
            if abs(offset) > max(10, 10 * np.ptp(shared.record), 10 * np.ptp(shared.model)):
                self.warnings.append(
                    f"{self.path} lies {abs(offset):.0f} m {'above' if offset > 0 else 'below'} "
                    "the run, so no wave can be seen. Give --remove tide, or --remove mean."
                )

    def _remove_means(self) -> None:
        """Both curves lose the mean over the same times, since a part of a tide has one too."""
        shared = SharedTimes(self.model, self.record)
        if shared.times.size < 2:
            raise PlotError(
                f"{self.path} has under two values while the probe has any, and so no mean. "
                "Leave out --remove, or choose another --probe."
            )
        of_model, of_record = shared.mean(shared.model), shared.mean(shared.record)
        self.model = self.model.less(of_model, "its mean")
        self.record = self.record.less(of_record, "its mean")
        self.notes.append(
            f"{self.path} is drawn less its mean of {shared.text(of_record, self.units)}, "
            f"and the run less its mean of {shared.text(of_model, self.units)}."
        )

    def _fitted_tide(self) -> tuple[Any, str]:
        times, values = self.record.times, self.record.values
        used = (self.start - TIDE_MARGIN <= times) & (times <= self.end + TIDE_MARGIN)
        used &= ~np.isnan(values)
        covered = tides.covered_time(times[used])
        if covered < LEAST_FOR_TIDE:
            raise PlotError(
                f"{self.path} has {covered / HOUR:.3g} hours of values that are at most "
                f"{tides.LONGEST_STEP / HOUR:g} hours apart, and a fit of the tide needs "
                f"{LEAST_FOR_TIDE / HOUR:g}. Take a longer record, or give --remove mean."
            )
        if covered < LEAST_FOR_SURGE:
            self.warnings.append(
                f"{self.path} covers only {covered // HOUR:.0f} hours, so the fit mistakes a slow "
                f"wave for tide. For a surge, take a record of over {LEAST_FOR_SURGE / DAY:g} days."
            )
        tide = np.full(times.size, np.nan)
        tide[used] = tides.fit_tide(times[used], values[used])
        source = f"a tide fitted to {covered / DAY:.3g} days of it"
        calm = used & (self.start - CALM <= times) & (times < self.start)
        if not calm.any():
            return tide, source
        level = np.median((values - tide)[calm])
        moved = f"moved by {level:.2g} {self.units} to its level before the run"
        return tide + level, f"{source} and {moved}"

    def _remove_tide(self, predicted: Optional[Any]) -> None:
        """The run has no tide to lose. A gauge rises with the ground, so it misses an uplift."""
        if predicted is None or np.isnan(predicted[~np.isnan(self.record.values)]).any():
            tide, source = self._fitted_tide()
        else:
            tide, source = predicted, "its column of predictions"
        first, with_tide = np.nan_to_num(self.model.values[0]), SharedTimes(self.model, self.record)
        self.record = self.record.less(tide, "the tide")
        self.model = self.model.less(first, "its first value")
        shared = SharedTimes(self.model, self.record)
        self.notes += [
            f"{self.path} is drawn less {source}.",
            f"The run is drawn less its first value of {shared.text(first, self.units)}.",
        ]
        if shared.times.size and with_tide.scatter() < 0.7 * shared.scatter():
            self.warnings.append(
                f"The run is closer to {self.path} with its tide than without. "
                "If the run has a tide of its own, give --remove mean instead."
            )
