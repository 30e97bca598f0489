"""Splits a text file into cells, however an editor or a spreadsheet saved it."""

import codecs
import csv
import gzip
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

from .dates import is_clock, is_date
from .run import PlotError

# In the order in which they are preferred. A space stands for any run of blanks.
SEPARATORS = ";\t,| "
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII)
GAPS = {"", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "\N{EM DASH}"}
COMMENT = re.compile(r'\s*"?(#(?!n/a\b|nv\b)|%|//)+', re.IGNORECASE)


@dataclass
class Row:
    line: int
    text: str
    cells: list[str]
    is_comment: bool
    is_open: bool = False  # whether the file ends in it, with no line break


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def is_gap(cell: str) -> bool:
    return cell.lower() in GAPS


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    for start, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        if data[start::2].count(0) > len(data) / 3:
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _split(text: str, separator: str) -> list[str]:
    if separator == " ":
        # A unit in brackets stays with its name.
        cells = re.findall(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?', text)
    else:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip().strip("\"'“”").strip() for cell in cells]


def _separator(lines: list[str]) -> str:
    """The one that turns the most into numbers and dates."""

    def is_datum(cell: str) -> bool:
        return is_number(cell) or is_date(cell) or is_clock(cell)

    def merit(separator: str) -> tuple[bool, float, int]:
        rows = [cells for cells in (_split(line, separator) for line in lines) if len(cells) > 1]
        filled = ([cell for cell in cells if cell] or [""] for cells in rows)
        # Blanks also cut a date from its time, and a comma may leave half a number behind a date.
        whole = ([c for c in cells if not re.search(r" [-+]?\d\d?$", c)] for cells in rows)
        parts_dates = separator != " " and 2 * sum(any(map(is_date, c)) for c in whole) > len(lines)
        return parts_dates, sum(sum(map(is_datum, c)) / len(c) for c in filled), len(rows)

    return max(SEPARATORS, key=merit)


def read_rows(path: Path) -> tuple[list[Row], str]:
    """The lines that are not blank, and their separator."""
    try:
        data = path.read_bytes()
        # NDBC serves its historical files compressed.
        text = _decode(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise PlotError(f"{path} is a damaged gzip file. Download it again.") from None
    except OSError as error:
        raise PlotError(f"{path}: {error.strerror}. Give --observed a CSV file.") from None
    if "\0" in text:
        raise PlotError(f"{path} is not a text file. Save it as CSV.")
    for odd, plain in [("\ufeff", ""), ("\u200b", ""), ("\x1a", ""), ("\xa0", " "), ("−", "-")]:
        text = text.replace(odd, plain)
    text = text.translate(str.maketrans("（）［］", "()[]"))
    lines = [
        (number, line, COMMENT.match(line))
        for number, line in enumerate(re.split(r"\r*\n|\r", text), 1)
        if line.strip(SEPARATORS + '"')
    ]
    body = [line for _, line, comment in lines if not comment]
    try:
        separator = _separator(body[:: 1 + len(body) // 200])
        rows = []
        for number, line, comment in lines:
            content = line[comment.end() :] if comment else re.sub(r"\s+#\s.*", "", line)
            rows.append(Row(number, line.strip(), _split(content, separator), bool(comment)))
    except csv.Error as error:
        raise PlotError(f"{path} is not a table: {error}. Save it as CSV.") from None
    if rows:
        rows[-1].is_open = not text[-1].isspace()
    return rows, separator
