"""Turns what a caller gives into what the compiled module takes, or raises an InputError."""

import datetime
import numbers
import os
import re
import reprlib
from typing import Any, Mapping, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._library import core

Array = NDArray[np.float64]
Path = Union[str, "os.PathLike[str]"]
Time = Union[float, str, datetime.timedelta, np.timedelta64, datetime.date, np.datetime64]

# Their items may have no comma, and yet are parted by semicolons.
FORMULA_LISTS = ("tracers/initial", "tracers/sources")


def text(what: str, value: Any) -> bytes:
    """A name or a path. C++ would end it at a null character."""
    try:
        encoded = os.fsencode(value)
        if b"\0" not in encoded:
            return encoded
    except (TypeError, UnicodeError):
        pass
    raise InputError(f"{what} is {reprlib.repr(value)}. Give it as plain text.")


def path(what: str, value: Optional[Path]) -> Optional[bytes]:
    return None if value is None else os.path.expanduser(text(what, value))


def array(what: str, value: Any) -> Array:
    """Masked values become NaN."""
    try:
        given = np.asanyarray(value)
        if given.dtype.kind in "biuf":
            return np.asarray(np.ma.filled(given.astype(np.float64, copy=False), np.nan))
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} is {reprlib.repr(value)}. Give real numbers.")


def flat_array(what: str, value: Any, cure: str = "Give a flat array.") -> Array:
    given = np.atleast_1d(array(what, value))
    if given.ndim != 1:
        raise InputError(f"{what} has the shape {given.shape}. {cure}")
    return given


def date_if_any(value: Time) -> Time:
    """A date that is a text or has a zone becomes a plain one, in UTC."""
    if isinstance(value, str) and re.match(r"\s*\d+-\d", value):
        try:
            value = datetime.datetime.fromisoformat(value.strip())
        except ValueError:
            raise InputError(
                f'The time is {reprlib.repr(value)}. Write a date as "2000-01-31 12:00".'
            ) from None
    if isinstance(value, datetime.datetime) and value.tzinfo:
        return value.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return value


def seconds(value: Time) -> float:
    if isinstance(value, str):
        return core.parse_duration(text("The time", value))
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    try:
        given = np.asarray(value)
        if given.shape == () and given.dtype.kind in "iufm":
            return float(given / np.timedelta64(1, "s") if given.dtype.kind == "m" else given)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f'The time is {reprlib.repr(value)}. Give seconds from the start, or a text such as "6 h".'
    )


def whole_number(what: str, value: Optional[int]) -> Optional[int]:
    if value is None:
        return None
    if isinstance(value, (int, np.integer)) and 0 <= value < 2**31:
        return int(value)
    raise InputError(f"{what} is {reprlib.repr(value)}. Give a whole number from 0 to {2**31 - 1}.")


def _spelling(name: str, value: Any) -> str:
    """As a parameter file has it."""
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return f"{seconds(value)!r} s"
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, int) else repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[s]"))
    if isinstance(value, np.ndarray):
        return _spelling(name, value.tolist())
    if isinstance(value, (list, tuple)):
        # Items that have parts or formulas of their own are parted by semicolons.
        items = [_spelling(name, item) for item in value]
        is_long = any("," in item or "=" in item for item in items) or name.lower() in FORMULA_LISTS
        return ("; " if is_long else ", ").join(items) or "none"
    return os.fsdecode(text(f"The parameter {name}", value))


def assignments(
    parameters: Optional[Mapping[str, Any]], section: str = ""
) -> list[tuple[bytes, bytes]]:
    """A dictionary within the dictionary is a section."""
    if parameters is None:
        return []
    if not isinstance(parameters, Mapping):
        raise InputError(
            f"The parameters are {reprlib.repr(parameters)}. Give a dictionary such as "
            '{"Case/Name": "galewsky"}, or a parameter file as file="run.prm".'
        )
    found = []
    for key, value in parameters.items():
        name = section + os.fsdecode(text("A parameter's name", key))
        if isinstance(value, Mapping):
            found += assignments(value, name + "/")
        else:
            found.append((os.fsencode(name), os.fsencode(_spelling(name, value))))
    return found
