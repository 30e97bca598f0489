"""Reads a user's measurements of one field against time."""

import re
from dataclasses import dataclass, field
from datetime import timezone, tzinfo
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np

from . import screening
from .dates import DateError, is_clock, is_date, read_dates
from .headings import FIELDS, METRES, SECONDS, SPEEDS, SURFACE_NAMES, ZONE_NAMES, Column
from .headings import columns_of, date_parts, dates_among, times_among, units_in
from .run import PlotError
from .tables import Row, is_gap, is_number, read_rows

# NDBC's marks for a missing height.
DART_GAP = re.compile(r"MM|9999([.,]0*)?")


@dataclass
class Observations:
    """Its times are in seconds, which a dated record counts from 1970 in UTC."""

    path: Path
    times: Any
    values: Any
    warnings: list[str] = field(default_factory=list)
    is_dated: bool = False
    predicted_tide: Optional[Any] = None


def _width(row: Row) -> int:
    """Spreadsheets end a row with empty cells."""
    return max((k + 1 for k, cell in enumerate(row.cells) if cell), default=0)


def _listed(factors: dict[str, float]) -> str:
    return ", ".join({factor: unit for unit, factor in reversed(factors.items())}.values())


def _sample(rows: list[Row]) -> list[Row]:
    return rows[:: 1 + len(rows) // 200]


@dataclass
class _Layout:
    """Which columns hold what."""

    # The time since the start of the run, or else the pieces of a date.
    times: list[Column]
    # Of these, the first that a row has counts.
    values: list[Column]
    is_dated: bool
    # DART's T, which is greater for a finer measurement.
    fineness: Optional[Column] = None
    predicted_tide: Optional[Column] = None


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

    def warn(self, row: Row, value: str, rest: str) -> None:
        self.warnings.append(self.remark(row, value, rest))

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
        sample = _sample(numeric)
        has_dates = 2 * sum(any(map(is_date, row.cells)) for row in sample) > len(sample)

        def count(row: Row) -> int:
            return sum(is_number(cell) or (has_dates and is_date(cell)) for cell in row.cells)

        first = next((row for row in numeric if count(row) > 1), numeric[0])
        above = [row for row in rows if row.line < first.line]
        words = [row for row in above if _width(row) > 1 and not count(row)]

        def names_times(row: Row) -> bool:
            # A title or a comment above plain numbers may well mention a date.
            may_name_dates = has_dates or (_width(row) == _width(first) and not row.is_comment)
            columns = columns_of(row)
            dates = may_name_dates and dates_among(columns)
            return bool(times_among(columns) or date_parts(row) or dates)

        named = list(filter(names_times, words))
        named = named or [row for row in words if has_dates and not row.is_comment]
        if len(named) > 1 and units_in(named[-1]) and _width(named[-2]) == _width(first):
            units = named.pop()
            if units.is_comment and date_parts(units):
                words.remove(units)
                data = sorted([units, *data], key=lambda row: row.line)
        # NumPy, gnuplot and NDBC keep the header in a comment.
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
        start = next(row for row in data if row is first or is_number("".join(row.cells[:1])))
        return None, [row for row in data if row.line >= start.line]

    def _join_dates(self) -> None:
        """Makes one cell of a date and its time of day, where the header has one name for both."""
        width = _width(self.header) if self.header else 2
        for cells in (row.cells for row in self.body if _width(row) > width):
            k = 0
            while k + 1 < len(cells):
                joined = f"{cells[k]} {cells[k + 1]}"
                if all(cells[k : k + 2]) and not is_number(cells[k + 1]) and is_date(joined):
                    cells[k : k + 2] = [joined]
                else:
                    k += 1

    def _holding(self, columns: list[Column], test: Callable[[str], bool]) -> list[Column]:
        """The columns in which most cells pass the test, gaps apart."""

        def holds(column: Column) -> bool:
            cells = [self.cell(row, column) for row in _sample(self.body)]
            return 2 * sum(map(test, cells)) > sum(not is_gap(cell) for cell in cells)

        return list(filter(holds, columns))

    def _time_columns(self, header: Row, columns: list[Column]) -> tuple[list[Column], bool]:
        """Also says whether they give dates."""
        indices = date_parts(header)
        parts = [column for column in columns if column.index in indices]
        zones = [column for column in columns if column.name in ZONE_NAMES]
        rest = [column for column in columns if column not in parts + zones]
        days = [] if parts else self._holding(rest, is_date) or dates_among(rest)
        times = times_among([column for column in rest if column not in days])
        is_dated = bool(parts or days) and not self._holding(times, is_number)
        if is_dated:
            times = [] if len(parts) > 3 else times or self._holding(rest, is_clock)
        elif not times:
            raise self.refusal(header, header.text, 'names no column of times. Name one "time".')
        elif parts or days:
            unused = "counts from the start of the run, and the dates are not used."
            cure = "If it is the time of day, write it as 06:34."
            self.warn(header, header.cells[times[0].index], f"{unused} {cure}")
        if len(times) > 1 or (is_dated and len(days) > 1):
            raise self.refusal(header, header.text, "has several columns of times. Keep one.")
        return (parts + days + times + zones if is_dated else times), is_dated

    def layout(self) -> _Layout:
        self._join_dates()
        if self.header is None:
            times = [Column(0, "time")]
            return _Layout(times, [Column(1, self.name)], bool(self._holding(times, is_date)))
        header, columns = self.header, columns_of(self.header)
        self._take_row_of_units(columns)
        is_dart = date_parts(header) == range(6) and header.cells[6:7] in (["T"], ["t"])
        fineness = columns.pop(6) if is_dart else None
        times, is_dated = self._time_columns(header, columns)
        others, wanted = [c for c in columns if c not in times], self.name.replace("_", " ").lower()
        values = (
            [column for column in others if column.name == wanted]
            or [column for column in others if wanted == "surface" and column.name in SURFACE_NAMES]
            or [column for column in others if len(others) == 1 and column.name not in FIELDS]
        )
        by_name = {column.name: column for column in others}
        co_ops = [by_name[name] for name in ("verified", "preliminary") if name in by_name]
        if co_ops and not values and wanted == "surface":
            return _Layout(times, co_ops, is_dated, predicted_tide=by_name.get("predicted"))
        if len(values) != 1:
            cure = f'Name one column "{self.name}", or choose another --field.'
            raise self.refusal(header, header.text, f"does not say which column to draw. {cure}")
        return _Layout(times, values, is_dated, fineness)

    def _take_row_of_units(self, columns: list[Column]) -> None:
        units = units_in(self.body[0])
        if units:
            self.body.pop(0)
            for column in columns:
                column.unit = "".join(units[column.index : column.index + 1]) or column.unit

    def factor(self, column: Column, factors: dict[str, float]) -> float:
        if self.header and column.unit and column.unit not in factors:
            cure = f"Convert the column to one of: {_listed(factors)}."
            rest = f'has the unknown unit "{column.unit}". {cure}'
            raise self.refusal(self.header, self.header.cells[column.index], rest)
        return factors.get(column.unit, 1.0)

    def assume_unit(self, layout: _Layout, unit: Optional[str]) -> None:
        if unit is not None and unit not in self.factors:
            raise PlotError(f'--unit is "{unit}". Choose from {_listed(self.factors)}.')
        for column in layout.values:
            column.unit = column.unit or unit or ""
            # CO-OPS serves metres and feet under this same heading.
            if self.header and layout.is_dated and column.name == "water level" and not column.unit:
                rest = "names no unit, and is taken as metres. Give --unit m or --unit ft."
                self.warn(self.header, self.header.cells[column.index], rest)

    def drop_cut_row(self) -> None:
        """A download that broke off leaves fewer decimals than all rows before it have."""
        *tails, last = (len(row.cells[-1].partition(".")[2]) for row in self.body if row.cells)
        row = self.body[-1]
        if row.is_open and len(tails) >= 3 and last < min(tails) == max(tails):
            self.warn(row, row.text, "seems to be cut short, and is left out. Download it again.")
            self.body.pop()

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

    def check_marks(self, columns: list[Column]) -> None:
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

    def dates(self, columns: list[Column], zone: Optional[tzinfo]) -> Any:
        """In seconds since 1970, with NaN for a row that has none."""
        top = self.header or self.body[0]
        heading = " ".join(self.cell(top, column) for column in columns) if self.header else ""
        n_parts = len(date_parts(top))
        # A row of units may name the zone.
        units = [column.unit for column in columns[n_parts:] if column.unit not in heading.lower()]
        heading += "".join(f" ({unit})" for unit in units)
        places, texts = [], []
        for k, row in enumerate(self.body):
            cells = [self.cell(row, column) for column in columns]
            if not all(map(is_gap, cells)):
                cells = ["?" if is_gap(cell) else cell for cell in cells]
                if n_parts:
                    cells[:n_parts] = ["-".join(cells[:3]), ":".join(cells[3:n_parts])]
                places.append(k)
                texts.append(" ".join(filter(None, cells)))
        try:
            seconds, assumes_utc = read_dates(texts, "yy-mm-dd" if n_parts else heading, zone)
        except DateError as error:
            if error.index is None:
                raise self.refusal(top, heading, str(error)) from None
            row = self.body[places[error.index]]
            raise self.refusal(row, texts[error.index], str(error)) from None
        if assumes_utc:
            rest = "names no time zone, and is taken as UTC. Give --zone UTC, or its own zone."
            self.warn(top, heading or texts[0], rest)
        for k in np.flatnonzero(np.isnan(seconds))[:1]:
            rest = "is in an hour that the clock shows twice, and that is left out. Use UTC."
            self.warn(self.body[places[k]], texts[k], rest)
        times = np.full(len(self.body), np.nan)
        times[places] = seconds
        return times

    def blank_dart_gaps(self, column: Column) -> None:
        for row in self.body:
            if DART_GAP.fullmatch(self.cell(row, column)):
                row.cells[column.index] = ""

    def keep_finest(self, column: Column, times: Any, values: Any) -> Any:
        """The indices of one row for each time: the finest measurement that has a value."""
        fineness = self.numbers(column, "Write the type of the measurement: 1, 2 or 3.")
        order = np.lexsort((fineness, ~np.isnan(values), times))
        return order[np.diff(times[order], append=np.inf) > 0]

    def name_repeated_date(self, times: Any, values: Any) -> None:
        known = np.flatnonzero(~np.isnan(values))
        known = known[np.argsort(times[known], kind="stable")]
        clashes = (np.diff(times[known]) == 0) & (np.diff(values[known]) != 0)
        for row in (self.body[k] for k in known[1:][clashes][:1]):
            cure = "A spreadsheet may have cut off the seconds. If so, use the file as served."
            self.warn(row, row.text, f"repeats a time with another value. {cure}")

    def drop_summaries(self) -> None:
        summaries = screening.labelled_summaries(self.body)
        for row in summaries:
            self.warn(row, row.text, "sums up other rows, and is left out.")
        lines = {row.line for row in summaries}
        self.body = [row for row in self.body if row.line not in lines]

    def screen_last_row(self, times: Any, values: Any) -> None:
        """Makes a gap of a summary that has no label. Few rows may add up by chance."""
        kind, row = screening.summary_in_last_row(times, values), self.body[-1]
        if kind and times.size > 4:
            times[-1] = values[-1] = np.nan
            rest = f"holds the {kind} of the rows above it, and is left out."
            self.warn(row, row.text, rest)
        elif kind:
            rest = f"holds the {kind} of the rows above it. If it is no observation, delete it."
            self.warn(row, row.text, rest)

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
            self.warn(row, self.cell(row, column), rest)


def read_observations(
    path: Path, name: str, units: str, zone: Optional[tzinfo] = None, unit: Optional[str] = None
) -> Observations:
    """The field `name` in these units, in the order of the times, with NaN in gaps.

    The `zone` and the `unit` are those of a file that states none.
    """
    file = _File(path, name, units)
    layout = file.layout()
    file.assume_unit(layout, unit)
    file.drop_summaries()
    if layout.is_dated:
        file.drop_cut_row()
    file.check_widths()
    if layout.fineness:
        file.blank_dart_gaps(layout.values[0])
        zone = timezone.utc  # NDBC's files have no other.
    if layout.is_dated:
        times = file.dates(layout.times, zone)
    else:
        cure = "Write seconds since the start of the run, or a date such as 2010-02-27 06:34."
        times = file.numbers(layout.times[0], cure)
    cure = "Write a plain number, or leave the cell empty for a gap."
    readings = [file.numbers(column, cure) for column in layout.values]
    file.check_marks(layout.values if layout.is_dated else layout.times + layout.values)
    if not layout.is_dated:
        file.screen_last_row(times, readings[0])
        times *= file.factor(layout.times[0], SECONDS)
    values = np.full(times.size, np.nan)
    for column, reading in zip(layout.values, readings):
        reading[np.isnan(times)] = np.nan
        file.screen_values(column, times, reading)
        values = np.where(np.isnan(values), reading * file.factor(column, file.factors), values)
    if np.isnan(values).all():
        row = file.body[0]
        raise file.refusal(
            row, row.text, f"and all other rows lack a time or a {name}. Write both."
        )
    # A row without a time is a gap after the row above it.
    times = times[np.maximum.accumulate(np.where(np.isnan(times), 0, np.arange(times.size)))]
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    if layout.fineness:
        order = file.keep_finest(layout.fineness, times, values)
    elif layout.is_dated:
        file.name_repeated_date(times, values)
    seen = Observations(path, times[order], values[order], file.warnings, layout.is_dated)
    if tide := layout.predicted_tide:
        seen.predicted_tide = file.numbers(tide, cure)[order] * file.factor(tide, file.factors)
    return seen
