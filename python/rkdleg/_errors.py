"""The package's errors and warnings."""

import re
import sys
import warnings
from typing import Iterable

# The library names its C++ functions and the program's flags. These are Python's words for them.
WORDS = {
    r"\bModel::restart\b": "Model.reinitialise",
    r"\bModel::field\b": "Model[...]",
    r"\bModel::(?=\w)": "Model.",
    r"(?<= )--(resume|overwrite)\b": r"\1=True",
}
WARNING = "warning: "


def in_python_words(message: str) -> str:
    for pattern, words in WORDS.items():
        message = re.sub(pattern, words, message)
    return message


class _Error(Exception):
    @classmethod
    def from_library(cls, message: str) -> "_Error":
        return cls(in_python_words(message))


class InputError(_Error, ValueError):
    """A parameter or an argument is wrong. The message says how to mend it.

    Nothing has changed, unless a formula has failed in the middle of the steps.
    """


class RunError(_Error, RuntimeError):
    """The run has failed, as by a blow-up or a full disk."""


class RunWarning(UserWarning):
    """The results may not be what was meant. The program prints these as its warnings."""


def issue_warnings(messages: Iterable[str]) -> None:
    """Of those among the messages that are warnings, at the line that has called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        if message.startswith(WARNING):
            warnings.warn(in_python_words(message.removeprefix(WARNING)), RunWarning, level)
