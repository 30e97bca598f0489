"""Turns written dates into seconds since 1970 in UTC, and refuses those that could mean two."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any, Optional
from zoneinfo import ZoneInfo

import numpy as np

EPOCH = datetime(1970, 1, 1)
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}\.?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d{{4}}[- ]{_MONTH}[- ]\d\d?"
    rf"|(?:\d\d?\.?[- ]?{_MONTH}|{_MONTH} \d\d?),?[- ]?(?:\d{{4}}|\d\d)"
)
_OFFSET = r"(?:z|utc|gmt)|(?:utc|gmt)? ?(?P<sign>[-+])(?P<h>0?\d|1[0-4])(?::?(?P<min>[0-5]\d))?"
MOMENT = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<day>{_DAY})"
    r"(?:(?:[t_]|,? )(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?)?"
    rf"(?: ?(?P<half>[ap])\.?m\.?)?)?(?: ?(?P<offset>{_OFFSET})| (?P<label>[a-z]{{2,4}}t))?",
    re.ASCII,
)
COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d)?)?(?!\d)", re.ASCII)
_FIELD = r"(dd?|mm?|yy|yyyy)"
PATTERN = re.compile(rf"\b{_FIELD}[-/.]{_FIELD}[-/.]{_FIELD}\b")

# The labels of a clock that is in no particular zone. NOAA's LST has no summer time.
LOCAL, STANDARD = "local", "lst"


class DateError(Exception):
    """The rest of a sentence about the date with this index, or else about the heading."""

    def __init__(self, index: Optional[int], rest: str) -> None:
        super().__init__(rest)
        self.index = index


@dataclass
class Written:
    day: str
    clock: timedelta
    zone: Optional[tzinfo]
    label: str


def _match(text: str) -> Optional[re.Match[str]]:
    def expand(found: re.Match[str]) -> str:
        day, clock = "-".join(found.groups()[:3]), ":".join(filter(None, found.groups()[3:]))
        return f"{day} {clock}".strip()

    return MOMENT.fullmatch(COMPACT.sub(expand, " ".join(text.lower().split())))


def is_date(text: str) -> bool:
    """By its form alone. Bare digits are rather a number."""
    return not text.isdigit() and _match(text) is not None


def is_clock(text: str) -> bool:
    return re.match(r"\d\d?:\d\d", text) is not None and is_date(f"2000-01-01 {text}")


def date_text(seconds: float) -> str:
    text = str(np.datetime64(round(seconds), "s"))
    return text.replace("T", " ").removesuffix(":00")


def _fixed_zone(match: re.Match[str]) -> tzinfo:
    size = timedelta(hours=int(match["h"] or 0), minutes=int(match["min"] or 0))
    return timezone(-size if match["sign"] == "-" else size)


def parse_zone(text: str) -> Optional[tzinfo]:
    """From "UTC", "-5", "UTC+05:30" or "Pacific/Honolulu"."""
    if match := re.fullmatch(_OFFSET, text.strip().lower(), re.ASCII):
        return _fixed_zone(match)
    # The database's Etc/GMT+5 lies west of Greenwich, which few would expect.
    if re.fullmatch(r"(?!Etc/)[A-Z][a-z]+(/[A-Za-z_-]+)+", text):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(text)
    return None


def _written(index: int, text: str) -> Written:
    match = _match(text)
    if not match:
        raise DateError(
            index,
            "is not a date. Write it as 2010-02-27 06:34, and in a spreadsheet format it so.",
        )
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    is_sound = 1 <= hour <= 12 if match["half"] else (hour, minute, second) <= (24, 0, 0)
    if not (is_sound and minute < 60 and second < 61):
        raise DateError(index, "has no such time of day. Write one from 00:00 to 24:00.")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    zone = _fixed_zone(match) if match["offset"] else None
    return Written(match["day"], clock, zone, match["label"] or "")


@lru_cache(maxsize=4096)
def _midnight(day: str, order: str) -> Optional[datetime]:
    """The order, such as "dmy", counts only where the day's form leaves a choice."""
    words = re.findall(r"\d+|[a-z]+", day)
    if words[0].isalpha():
        order = "mdy"
    elif len(words[0]) == 4:
        order = "ymd"
    elif words[1].isalpha():
        order = "dmy"
    year, month, number = (words[order.index(letter)] for letter in "ymd")
    # POSIX's rule for a year of two digits.
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    with suppress(ValueError):
        month_number = MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        found = datetime(century + int(year), month_number, int(number))
        # A zone's offset must not leave the years that datetime has.
        return found if datetime(1, 1, 3) <= found <= datetime(9999, 12, 28) else None
    return None


def _clock_times(dates: list[Written], heading: str) -> list[datetime]:
    """Finds the order of day and month from the heading, or else from the dates themselves."""
    told = PATTERN.search(heading.lower())
    order = "".join(word[0] for word in told.groups()) if told else ""
    readings, failures = [], []
    for order in [order] if sorted(order) == list("dmy") else ["dmy", "mdy"]:
        days = [_midnight(date.day, order) for date in dates]
        if None in days:
            failures.append(days.index(None))
        else:
            readings.append([day + date.clock for day, date in zip(days, dates) if day])
    if not readings:
        raise DateError(
            max(failures),
            "is no day of the calendar, in the order of day and month that the record has up to "
            "there. Write year-month-day.",
        )
    if readings[0] == readings[-1]:
        return readings[0]
    # In the wrong order, a record that goes on through midnight jumps by a month.
    steady = [
        times
        for times in readings
        if all(b - a <= timedelta(hours=12) for a, b in zip(sorted(times), sorted(times)[1:]))
    ]
    if len(steady) == 1:
        return steady[0]
    index, *both = next((k, a, b) for k, (a, b) in enumerate(zip(*readings)) if a != b)
    first, second = (f"{time.day} {MONTHS[time.month - 1].title()}" for time in both)
    raise DateError(
        index,
        f"may be {first} or {second}, and no other row settles it. "
        'Head the column "date (dd/mm/yyyy)" or "date (mm/dd/yyyy)".',
    )


def _zone_of_heading(heading: str) -> tuple[Optional[tzinfo], str]:
    """The zone that it states, or else its label for a local clock, if it has either."""
    words = heading.replace("_", " ")
    stated = re.findall(r"[(\[] ?(.*?) ?[)\]]", heading)
    stated += re.findall(r"(?i)\b(?:utc|gmt)(?: ?[-+] ?[\d:.,]+|\b)", words)
    if found := next((text for text in stated if parse_zone(text)), None):
        return parse_zone(found), ""
    if re.search(r"(?i)\b(lo[ck]al\w*|ldt|ortszeit|mes?z|utc|gmt)\b", words):
        return None, LOCAL
    label = re.search(r"\b(?!ZEIT)[A-Z]{2,3}T\b|\b(?:[a-z]{1,2}[sd]t|cet)\b", words)
    return None, label[0].lower() if label else ""


def _offset(index: int, time: datetime, zone: tzinfo, label: str) -> float:
    """Of a clock from UTC, in seconds. It is NaN in the hour that the clock shows twice."""
    folds = [time.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
    offsets = [(fold.utcoffset() or timedelta()).total_seconds() for fold in folds]
    if not isinstance(zone, ZoneInfo):
        return offsets[0]
    if label == STANDARD:
        return offsets[0] - (folds[0].dst() or timedelta()).total_seconds()
    names = [(fold.tzname() or "").lower() for fold in folds]
    if label in names:
        return offsets[names.index(label)]
    if label not in ("", LOCAL) or offsets[0] < offsets[1]:
        raise DateError(
            index,
            f"is no {label.upper() if label not in ('', LOCAL) else 'clock'} time in {zone}. "
            "Give --zone the record's offset from UTC, such as -5.",
        )
    return offsets[0] if offsets[0] == offsets[1] else np.nan


def read_dates(texts: list[str], heading: str, zone: Optional[tzinfo]) -> tuple[Any, bool]:
    """The seconds, and whether UTC was assumed. A date's own zone counts first, then that of the
    heading, and then `zone`."""
    dates = [_written(index, text) for index, text in enumerate(texts)]
    stated, label = _zone_of_heading(heading)
    zone, labels = stated or zone, [date.label or label for date in dates]
    zoneless = [index for index, date in enumerate(dates) if not date.zone]
    for index in zoneless:
        is_one_clock = labels[index] == labels[zoneless[0]] or isinstance(zone, ZoneInfo)
        if (labels[index] and not zone) or not is_one_clock:
            raise DateError(
                index if dates[index].label else None,
                "is a local time, whose distance from UTC the file does not say. Give the "
                f"station's --zone, such as America/New_York{' or -5' * is_one_clock}.",
            )
    seconds = [
        (time - EPOCH).total_seconds()
        - _offset(index, time, dates[index].zone or zone or timezone.utc, labels[index])
        for index, time in enumerate(_clock_times(dates, heading))
    ]
    return np.array(seconds), bool(zoneless) and not zone


def parse_start(text: str) -> Optional[float]:
    """The seconds of a date that starts with its year, and is in UTC unless it has an offset."""
    with suppress(DateError):
        if re.match(r"\d{4}-", text):
            return float(read_dates([text], "", None)[0][0])
    return None
