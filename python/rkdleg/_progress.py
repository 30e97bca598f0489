"""One line that tells how far a long call has come."""

import sys
from time import monotonic
from typing import Optional

from ._errors import WARNING, in_python_words, issue_warnings

UNITS = ((86400, "d"), (3600, "h"), (60, "min"), (1, "s"))


def duration_text(seconds: float) -> str:
    size, unit = next((pair for pair in UNITS if abs(seconds) >= pair[0]), UNITS[-1])
    return f"{seconds / size:.4g} {unit}"


class Progress:
    """The compiled module calls it between steps, about ten times a second."""

    def __init__(self, is_shown: bool, issues_warnings: bool = False) -> None:
        self.is_shown, self.issues_warnings = is_shown, issues_warnings
        self.first: Optional[tuple[float, float]] = None
        self.next_line, self.width = 0.0, 0

    def __call__(self, time: Optional[float], end: Optional[float], messages: list[str]) -> None:
        for message in messages:
            if self.is_shown and not message.startswith(WARNING):
                self.close()
                print(in_python_words(message), file=sys.stderr, flush=True)
        if self.issues_warnings:
            issue_warnings(messages)
        if self.is_shown and time is not None and end is not None:
            self.show(time, end)

    def show(self, time: float, end: float) -> None:
        now = monotonic()
        self.first = self.first or (now, time)
        if now < self.next_line and time < end:
            return
        self.next_line = now + 0.5
        line = f"{duration_text(time)} of {duration_text(end)}"
        if self.first[1] < time < end:
            left = (now - self.first[0]) * (end - time) / (time - self.first[1])
            line += f", {duration_text(round(left))} left"
        print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def close(self) -> None:
        if self.width > 0:
            print(file=sys.stderr, flush=True)
        self.width = 0
