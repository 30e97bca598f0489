"""Reads a user's measurements of one field against time."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

import numpy as np

from . import run, screening
from .run import PlotError
from .tables import Row, is_gap, is_number, read_rows

TIME_NAMES = {"time", "t", "elapsed", "zeit", "temps", "tiempo", "tempo"}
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
class Observations:
    path: Path
    times: Any
    values: Any
    warnings: list[str] = field(default_factory=list)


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


def _columns(row: Row) -> list[Column]:
    return [_column(k, cell) for k, cell in enumerate(row.cells) if cell]


def _times(columns: list[Column]) -> list[Column]:
    exact = [column for column in columns if column.name == "time"]
    return exact or [column for column in columns if TIME_NAMES & set(column.name.split())]


def _units(row: Row) -> list[str]:
    """Those of a row such as "s,m" below the header, and none for any other row."""
    units = [cell.strip("()[]").lower() for cell in row.cells]
    return units if SECONDS.keys() & units and not any(map(is_number, units)) else []


def _width(row: Row) -> int:
    """Spreadsheets end a row with empty cells."""
    return max((k + 1 for k, cell in enumerate(row.cells) if cell), default=0)


class _File:
    def __init__(self, path: Path, name: str, units: str) -> None:
        self.path, self.name = path, name
        self.factors = {"m": METRES, "m s-1": SPEEDS}.get(units, {units: 1.0})
        if units == "s-1":
            self.factors["1/s"] = 1.0
        rows, self.separator = read_rows(path)
        self.header, self.body = self._part(rows)
        self.warnings: list[str] = []

    def refusal(self, row: Row, value: str, rest: str) -> PlotError:
        return PlotError(self.remark(row, value, rest))

    def remark(self, row: Row, value: str, rest: str) -> str:
        shown = value if len(value) <= 60 else value[:57] + "..."
        shown = "".join(letter if letter.isprintable() else " " for letter in shown)
        return f'{self.path}, line {row.line}: "{shown}" {rest}'

    def _part(self, rows: list[Row]) -> tuple[Optional[Row], list[Row]]:
        """The header, and the rows below it. Titles above it are dropped."""
        data = [row for row in rows if not row.is_comment]
        numeric = [row for row in data if any(map(is_number, row.cells))]
        if not numeric:
            if data:
                cure = f"has no numbers. Write two columns, time (s) and {self.name}."
                raise self.refusal(data[-1], data[-1].text, cure)
            raise PlotError(f"{self.path} has no rows. Write two columns, time and {self.name}.")
        first = next((row for row in numeric if sum(map(is_number, row.cells)) > 1), numeric[0])
        above = [row for row in rows if row.line < first.line]
        words = [row for row in above if _width(row) > 1 and not any(map(is_number, row.cells))]
        named = [row for row in words if _times(_columns(row))]
        if len(named) > 1 and _units(named[-1]) and _width(named[-2]) == _width(first):
            named.pop()
        # NumPy and gnuplot keep the header in a comment.
        headers = [row for row in named if not row.is_comment] or [
            row
            for row in named
            if _width(row) == _width(first) and not any(r.line > row.line for r in words)
        ]
        if headers:
            header = ([row for row in headers if _width(row) >= _width(first)] or headers)[-1]
            return header, [r for r in data if r.line > header.line and r.cells != header.cells]
        unknown = [row for row in words if not row.is_comment and _width(row) == _width(first)]
        if unknown:
            cure = f'names no column of times. Write a header such as "time (s),{self.name}".'
            raise self.refusal(unknown[-1], unknown[-1].text, cure)
        start = next(row for row in data if row is first or is_number(row.cells[0]))
        return None, [row for row in data if row.line >= start.line]

    def columns(self) -> tuple[Column, Column]:
        """Those of the times and of the values."""
        if self.header is None:
            return Column(0, "time"), Column(1, self.name)
        header, columns = self.header, _columns(self.header)
        self._take_row_of_units(columns)
        times, wanted = _times(columns), self.name.replace("_", " ").lower()
        if len(times) > 1:
            raise self.refusal(header, header.text, "has several columns of times. Keep one.")
        others = [column for column in columns if column is not times[0]]
        values = (
            [column for column in others if column.name == wanted]
            or [column for column in others if wanted == "surface" and column.name in SURFACE_NAMES]
            or [column for column in others if len(others) == 1 and column.name not in FIELDS]
        )
        if len(values) != 1:
            cure = f'Name one column "{self.name}", or choose another --field.'
            raise self.refusal(header, header.text, f"does not say which column to draw. {cure}")
        return times[0], values[0]

    def _take_row_of_units(self, columns: list[Column]) -> None:
        units = _units(self.body[0])
        if units:
            self.body.pop(0)
            for column in columns:
                column.unit = "".join(units[column.index : column.index + 1]) or column.unit

    def factor(self, column: Column, factors: dict[str, float]) -> float:
        if self.header and column.unit and column.unit not in factors:
            known = ", ".join({factor: unit for unit, factor in reversed(factors.items())}.values())
            cure = f'has the unknown unit "{column.unit}". Convert the column to one of: {known}.'
            raise self.refusal(self.header, self.header.cells[column.index], cure)
        return factors.get(column.unit, 1.0)

    def check_widths(self) -> None:
        width = _width(self.header) if self.header else 2
        for row in self.body:
            if _width(row) > width:
                cure = f'Name each column in a header, with "time" and "{self.name}" among them'
                if self.separator == ",":
                    cure += ", and write decimals with a point"
                raise self.refusal(row, row.text, f"has {_width(row)} cells, not {width}. {cure}.")
            if self.separator == " " and 1 < len(row.cells) < width:
                raise self.refusal(row, row.text, "lacks a cell. Write NaN for a missing value.")

    def check_marks(self, columns: tuple[Column, Column]) -> None:
        """A point or a comma before three digits may also mark thousands."""
        cells = [(row, self.cell(row, column)) for row in self.body for column in columns]
        marked = {mark: [pair for pair in cells if mark in pair[1]] for mark in ".,"}
        for mark, other in ((".", ","), (",", ".")):
            unclear = [p for p in marked[mark] if re.fullmatch(r"[-+]?[1-9]\d{0,2}\D\d{3}", p[1])]
            has_no_proof = mark == self.separator and len(unclear) == len(marked[mark])
            if unclear and (marked[other] or has_no_proof):
                cure = "Write numbers with one decimal mark, and none for thousands."
                raise self.refusal(*unclear[0], f"may have decimals or thousands. {cure}")

    @staticmethod
    def cell(row: Row, column: Column) -> str:
        return row.cells[column.index] if column.index < len(row.cells) else ""

    def numbers(self, column: Column, cure: str) -> Any:
        found = []
        for row in self.body:
            cell = self.cell(row, column)
            plain = cell.lower().replace(",", ".").replace("d", "e")
            found.append(float(plain) if is_number(cell) else np.nan)
            if not np.isfinite(found[-1]) and not is_gap(cell):
                raise self.refusal(row, cell, f"is not a number. {cure}")
        return np.array(found)

    def drop_summaries(self) -> None:
        summaries = screening.labelled_summaries(self.body)
        for row in summaries:
            self.warnings.append(self.remark(row, row.text, "sums up other rows, and is left out."))
        lines = {row.line for row in summaries}
        self.body = [row for row in self.body if row.line not in lines]

    def screen_last_row(self, times: Any, values: Any) -> None:
        """Makes a gap of a summary that has no label. Few rows may add up by chance."""
        kind, row = screening.summary_in_last_row(times, values), self.body[-1]
        if kind and times.size > 4:
            times[-1] = values[-1] = np.nan
            rest = f"holds the {kind} of the rows above it, and is left out."
            self.warnings.append(self.remark(row, row.text, rest))
        elif kind:
            rest = f"holds the {kind} of the rows above it. If it is no observation, delete it."
            self.warnings.append(self.remark(row, row.text, rest))

    def screen_values(self, column: Column, times: Any, values: Any) -> None:
        """Makes gaps of the markers for missing values, and names those that are in doubt."""
        known = np.flatnonzero(~np.isnan(values))
        known = known[np.argsort(times[known], kind="stable")]
        for found in screening.markers(values[known], self.factor(column, self.factors)):
            places = known[found.places]
            row = self.body[places.min()]
            count = f" in {places.size} rows" if places.size > 1 else ""
            if found.is_certain:
                values[places] = np.nan
                rest = f"is taken for a missing value{count}. If it is real, alter its last digit."
            else:
                rest = f"is drawn{count}, but may mark a missing value. If so, write NaN instead."
            self.warnings.append(self.remark(row, self.cell(row, column), rest))


def read_observations(path: Path, name: str, units: str) -> Observations:
    """The field `name` in these units, in the order of the times in seconds, with NaN in gaps."""
    file = _File(path, name, units)
    time, value = file.columns()
    file.drop_summaries()
    file.check_widths()
    times = file.numbers(time, "Write the time since the start of the run, in seconds.")
    values = file.numbers(value, "Write a plain number, or leave the cell empty for a gap.")
    file.check_marks((time, value))
    file.screen_last_row(times, values)
    values[np.isnan(times)] = np.nan
    file.screen_values(value, times, values)
    if np.isnan(values).all():
        row = file.body[0]
        raise file.refusal(
            row, row.text, f"and all other rows lack a time or a {name}. Write both."
        )
    # A row without a time is a gap after the row above it.
    times = times[np.maximum.accumulate(np.where(np.isnan(times), 0, np.arange(times.size)))]
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    return Observations(
        path,
        times[order] * file.factor(time, SECONDS),
        values[order] * file.factor(value, file.factors),
        file.warnings,
    )
