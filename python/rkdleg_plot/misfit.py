"""Measures how far a run and a record differ, over the times at which both have values."""

from typing import Any

import numpy as np

from .probes import Curve, Pair


def _at(curve: Curve, times: Any) -> Any:
    """The curve as it is drawn: straight between its values, and NaN in a gap or beyond an end."""
    return np.interp(times, curve.times, curve.values, np.nan, np.nan)


class SharedTimes:
    """The record's times at which both curves have a value, and those values."""

    def __init__(self, model: Curve, record: Curve) -> None:
        values = _at(model, record.times)
        both = ~np.isnan(values) & ~np.isnan(record.values)
        self.times, self.model, self.record = record.times[both], values[both], record.values[both]
        # The trapezoidal rule. A step across missing rows counts no more than a usual one, or than
        # the 15 minutes of a DART buoy that is not in its mode for events.
        steps = np.diff(self.times)
        steps = np.minimum(steps, max(900, np.median(steps) if steps.size else 0))
        self._weights = np.convolve(steps, [1, 1]) if steps.any() else None

    def mean(self, values: Any) -> float:
        return float(np.average(values, weights=self._weights))

    def scatter(self) -> float:
        """The RMS of the difference about its mean."""
        errors = self.model - self.record
        return self.mean((errors - self.mean(errors)) ** 2) ** 0.5

    def correlation(self) -> float:
        """It is NaN if a curve is flat, or if there are too few values to tell."""
        a, b = (values - self.mean(values) for values in (self.model, self.record))
        sizes = np.sqrt([self.mean(a * a), self.mean(b * b)])
        # Rounding errors of a sea at rest are no signal.
        is_flat = sizes.min() <= 1e-9 * max(sizes.max(), np.abs([self.model, self.record]).max())
        return np.nan if is_flat or a.size < 3 else self.mean(a * b) / sizes.prod()

    def text(self, value: float, units: str) -> str:
        """It has the decimals that give the larger range four digits, whatever the level.

        An outlier must not round the other curve away, so a much smaller range adds up to four.
        """
        ranges = sorted([np.ptp(self.model), np.ptp(self.record)]) if self.times.size else [0, 0]
        size = np.clip(10 * ranges[0], ranges[1] / 1e4, ranges[1]) if ranges[0] else ranges[1]
        if size > 0:
            value = round(float(value), 3 - int(np.floor(np.log10(size))))
        return f"{value + 0.0:.{9 if size else 4}g} {units if units != '1' else ''}".strip()


def describe_misfit(pair: Pair, units: str, time_unit: tuple[float, str]) -> str:
    shared, (seconds, word) = SharedTimes(pair.model, pair.record), time_unit
    if not shared.times.size:
        return "no misfit, since the probe has no value at the record's times."

    def amount(value: float) -> str:
        return shared.text(value, units)

    def crest(times: Any, values: Any) -> str:
        k = np.nanargmax(values)
        return f"{amount(values[k])} at {times[k] / seconds:.4g} {word}"

    # The run's crest may lie between the record's times.
    own = pair.model.times
    times = np.union1d(shared.times, own[~np.isnan(_at(pair.record, own))])
    errors, correlation = shared.model - shared.record, shared.correlation()
    first, last = shared.times[[0, -1]] / seconds
    span = f"{errors.size} values from {first:.4g} to" if errors.size > 1 else "one value at"
    return (
        f"{span} {last:.4g} {word}\n"
        f"  run less record: RMS {amount(np.sqrt(shared.mean(errors**2)))}, "
        f"bias {amount(shared.mean(errors))}"
        + ("" if np.isnan(correlation) else f", correlation {correlation:.3f}")
        + f"\n  highest: run {crest(times, _at(pair.model, times))}, "
        f"record {crest(shared.times, shared.record)}"
    )
