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
        self.duration = float(steps.sum())
        self._weights = np.convolve(steps, [1, 1]) if self.duration else None

    def mean(self, values: Any) -> float:
        return float(np.average(values, weights=self._weights))

    def correlation(self) -> float:
        """It is NaN if a curve is flat, or if there are too few values to tell."""
        a, b = (values - self.mean(values) for values in (self.model, self.record))
        sizes = np.sqrt([self.mean(a * a), self.mean(b * b)])
        # Rounding errors of a sea at rest are no signal.
        is_flat = sizes.min() <= 1e-9 * max(sizes.max(), np.abs([self.model, self.record]).max())
        return np.nan if is_flat or a.size < 3 else self.mean(a * b) / sizes.prod()


def describe_misfit(pair: Pair, units: str, time_unit: tuple[float, str]) -> str:
    shared, (seconds, word) = SharedTimes(pair.model, pair.record), time_unit
    if not shared.times.size:
        return "no misfit, since the probe has no value at the record's times."
    unit = "" if units in ("", "1") else f" {units}"

    def crest(times: Any, values: Any) -> str:
        k = np.nanargmax(values)
        return f"{values[k]:.4g}{unit} at {times[k] / seconds:.4g} {word}"

    # The run's crest may lie between the record's times.
    own = pair.model.times
    times = np.union1d(shared.times, own[~np.isnan(_at(pair.record, own))])
    errors, correlation = shared.model - shared.record, shared.correlation()
    return (
        f"{errors.size} value{'s' * (errors.size > 1)} from {shared.times[0] / seconds:.4g} "
        f"to {shared.times[-1] / seconds:.4g} {word}\n"
        f"  run less record: RMS {np.sqrt(shared.mean(errors**2)):.3g}{unit}, "
        f"bias {shared.mean(errors):+.3g}{unit}"
        + ("" if np.isnan(correlation) else f", correlation {correlation:.3f}")
        + f"\n  highest: run {crest(times, _at(pair.model, times))}, "
        f"record {crest(shared.times, shared.record)}"
    )
