"""Says what the words in a record's header mean: names of columns, and units."""

import re
from dataclasses import dataclass

from . import run
from .tables import Row, is_number

TIME_NAMES = {"time", "t", "elapsed", "zeit", "temps", "tiempo", "tempo"}
DATE_NAMES = {"date", "datetime", "timestamp"}
ZONE_NAMES = {"time zone", "timezone", "tz", "tz cd"}
# Columns for the year, the month and so on, of which the first three are needed.
DATE_PARTS = [
    "yy yyyy yr year",
    "mm mo month",
    "dd dy day",
    "hh hr hour",
    "mm mn min minute",
    "ss s sec second",
]
SURFACE_NAMES = {"eta", "ssh", "elevation", "height", "level", "sea level", "water level"}
# A column with such a name is never taken for another field.
FIELDS = {"surface", "depth", "bottom", "highest surface", "eastward wind", "northward wind"}
FIELDS |= {"vorticity", "divergence", "potential vorticity"}


def _factors(table: dict[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in table.items() for word in words.split()}


SECONDS = _factors({**run.UNITS, "secs": 1, "mins": 60, "hr hrs": 3600})
METRES = _factors(
    {
        "m metre metres meter meters": 1,
        "cm centimetres centimeters": 0.01,
        "mm millimetres millimeters": 0.001,
        "km": 1000,
        "ft feet": 0.3048,
    }
)
SPEEDS = {"m/s": 1.0, "m s-1": 1.0, "cm/s": 0.01, "cm s-1": 0.01, "knots": 1852 / 3600}


@dataclass
class Column:
    index: int
    name: str
    unit: str = ""


def _column(index: int, cell: str) -> Column:
    """From a heading such as "Time (h)", "time_h", "time/h", "time in hours" or "hours"."""
    cell = " ".join(cell.lower().replace("_", " ").split())
    match = re.fullmatch(r"(.*?) ?[(\[] ?(?:in )?(.*?) ?[)\]]", cell)
    if not match:
        match = re.fullmatch(r"(.+?)(?: in | ?/ ?|, )(\S+)", cell)
    if match:
        return Column(index, match[1], match[2])
    words = cell.split()
    if cell in METRES:
        return Column(index, cell, cell)
    if len(words) > 1 and words[-1] in {**SECONDS, **METRES}:
        return Column(index, " ".join(words[:-1]), words[-1])
    if words and len(words[0]) > 2 and words[0] in SECONDS:
        return Column(index, "time", words[0])
    units = [word for word in words[1:] if word in SECONDS or word in ("ms", "years", "weeks")]
    return Column(index, cell, units[0] if units else "")


def columns_of(row: Row) -> list[Column]:
    return [_column(k, cell) for k, cell in enumerate(row.cells) if cell]


def times_among(columns: list[Column]) -> list[Column]:
    exact = [column for column in columns if column.name == "time"]
    return exact or [column for column in columns if TIME_NAMES & set(column.name.split())]


def units_in(row: Row) -> list[str]:
    """Those of a row such as "s,m" below the header, and none for any other row."""
    units = [cell.strip("()[]").lower() for cell in row.cells]
    return units if {*SECONDS, *METRES} & set(units) and not any(map(is_number, units)) else []


def date_parts(row: Row) -> range:
    """The indices of the columns in a header such as "YY MM DD hh mm"."""
    for first in range(len(row.cells)):
        pairs = zip(row.cells[first : first + len(DATE_PARTS)], DATE_PARTS)
        count = [*(cell.lower() in names.split() for cell, names in pairs), False].index(False)
        if count >= 3:
            return range(first, first + count)
    return range(0)


def dates_among(columns: list[Column]) -> list[Column]:
    return [c for c in columns if DATE_NAMES & set(c.name.split()) and c.unit not in SECONDS]
