"""Finds what is no measurement in a record: markers for missing values, and summary rows."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from .tables import Row, is_number

# A marker keeps its digits in any unit: repeated ones, the ends of the integer types, and NetCDF's
# default fill value.
MARKER_DIGITS = re.compile(r"9{2,}|8{4,}|7{4,}|3276[678]|6553[45]|2147484|4294967|996921")

# No field comes near this size in any unit.
ABSURD = 1e15

TOTALS = r"(grand |sub-? ?)?totals?|totale?s?|sums?|summe|somme|suma|gesamt\w*|ergebnis|σ|∑"
STATISTICS = (
    r"all|overall|mean|average|avg|median|min|max|minimum|maximum|range|count|rms|std|st ?dev"
    r"|std\.? dev|standard deviation|variance|mittel(wert)?|moyenne|media|promedio"
)


@dataclass
class Marker:
    places: Any
    is_certain: bool


def _has_marker_digits(value: float) -> bool:
    """Six digits take off what single precision adds, as in -99.90000153."""
    forms = (f"{abs(value):.{decimals}e}".partition("e")[0] for decimals in (5, 6, 11))
    return any(MARKER_DIGITS.fullmatch(form.replace(".", "").rstrip("0")) for form in forms)


def _far_extremes(values: Any, places: Any) -> list[Marker]:
    """The least or the greatest value at these places, if the rest is tiny beside its distance."""
    found = []
    for extreme in {values[places].min(), values[places].max()}:
        rest = values[places][values[places] != extreme]
        if rest.size > 2 and 0 < 50 * np.ptp(rest) < np.abs(rest - extreme).min():
            found.append(Marker(places[values[places] == extreme], False))
    return found


def markers(values: Any, factor: float) -> list[Marker]:
    """The values are finite, in the order of time, and in a unit of `factor` times the SI one.

    A number is judged by how far it lies beyond its sound neighbours, in the record's own steps.
    So a tide that passes 999 mm is left alone.
    """
    suspects = [v for v in np.unique(values) if abs(v) >= ABSURD or _has_marker_digits(v)]
    sound = np.flatnonzero(~np.isin(values, suspects))
    steps = np.abs(np.diff(values[sound])) if sound.size > 1 else np.zeros(1)
    found = _far_extremes(values, sound) if sound.size else []
    for value in suspects:
        places = np.flatnonzero(values == value)
        # Smaller numbers, such as 0.99 m or 99 cm, may be the one crest of a calm record.
        is_large = abs(value) >= 999 or abs(value) * factor >= 9
        if not sound.size:
            found += [Marker(places, True)] if is_large else []
            continue
        after = np.searchsorted(sound, places)
        sides = values[sound[np.clip([after - 1, after], 0, sound.size - 1)]]
        beyond = np.maximum(sides.min(axis=0) - value, value - sides.max(axis=0))
        jumps = beyond > 3 * steps.max()
        if is_large:
            # A smooth crest hardly rises above its neighbours, but an end may by a whole step.
            is_end = (after == 0) | (after == sound.size)
            stands_out = beyond > np.where(is_end, 1.5 * steps.max(), np.median(steps) / 2)
            found += [Marker(places[jumps], True), Marker(places[stands_out & ~jumps], False)]
        else:
            found += [Marker(places[jumps], False)]
    return [marker for marker in found if marker.places.size]


def _summary_label(row: Row) -> str:
    """A word such as "max" behind the numbers may be a note on an observation."""
    cells = [cell.lower().strip(" :.*=") for cell in row.cells]
    first_number = next((k for k, cell in enumerate(row.cells) if is_number(cell)), len(cells))
    leading = " ".join(cell for cell in cells[:first_number] if cell)
    if re.search(rf"\b({TOTALS})\b", leading):
        return leading
    words = [cell for cell in cells[:first_number] if re.fullmatch(STATISTICS, cell)]
    return " ".join(words + [cell for cell in cells if re.fullmatch(TOTALS, cell)])


def labelled_summaries(rows: list[Row]) -> list[Row]:
    """A label that most rows have is the name of a station or of a quantity."""
    labels = [_summary_label(row) for row in rows]
    counts = Counter(labels)
    found = [row for row, label in zip(rows, labels) if label and 2 * counts[label] <= len(rows)]
    return found if len(found) < len(rows) else []


def summary_in_last_row(times: Any, values: Any) -> Optional[str]:
    """The word for the last row, if both its numbers are the sums or the means of the others."""
    if times.size < 3 or np.isnan(values[:-1]).all() or np.isnan(times[:-1]).all():
        return None
    if not np.nan_to_num(values[:-1]).any():
        return None
    columns = np.array([times, values])
    above = columns[:, :-1]
    for word, summary in [("sums", np.nansum(above, 1)), ("means", np.nanmean(above, 1))]:
        if np.allclose(summary, columns[:, -1], rtol=1e-3, atol=1e-12):
            return word
    return None
