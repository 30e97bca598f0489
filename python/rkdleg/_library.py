"""Loads the compiled module, or says why it cannot be loaded."""

import atexit
import re
import sys
from contextlib import suppress
from pathlib import Path

try:
    from ._build import INSTRUCTIONS, PACKAGES, VERSION
except ModuleNotFoundError:
    raise ImportError(
        f"{Path(__file__).parent} is only the source of rkdleg. Run \"pip install .\" in the "
        'checkout, or "tools/setup python" and then put build/python on PYTHONPATH.'
    ) from None

with suppress(OSError):
    _flags = re.search(r"(?m)^flags\s*:(.*)", Path("/proc/cpuinfo").read_text())
    if _flags and (_lacking := [name for name in INSTRUCTIONS if name not in _flags[1].split()]):
        raise ImportError(
            f"This rkdleg was built for a processor with {', '.join(_lacking)}, which this one "
            "lacks. Build it here, or for all your machines with "
            "\"pip install . -C cmake.define.RKDLEG_ARCHITECTURE=x86-64-v2\"."
        )

try:
    from . import _core as core
except ImportError as error:
    raise ImportError(
        f"rkdleg cannot load its compiled module: {error}. It needs the release of Debian and of "
        f'Python that it was built on, and "sudo apt install --no-install-recommends {PACKAGES}".'
    ) from None

__all__ = ["VERSION", "core"]

# The interpreter sets last_value if an exception has ended it.
atexit.register(lambda: core.prepare_exit(hasattr(sys, "last_value")))
