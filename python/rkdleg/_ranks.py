"""The MPI ranks that share a model or a run."""

import sys
import zlib
from typing import Any, Callable, TypeVar

import numpy as np

from ._errors import InputError
from ._library import core

Arguments = TypeVar("Arguments")


def ranks_of(comm: Any) -> core.Ranks:
    """Of an mpi4py communicator, or else of the whole job."""
    if comm is None:
        return core.Ranks(None)
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Comm) or isinstance(comm, mpi.Intercomm):
        raise InputError(f"comm is {comm!r}. Give one of mpi4py, such as MPI.COMM_SELF.")
    ours, theirs = (text.split(",")[0] for text in (core.mpi_library(), mpi.Get_library_version()))
    if ours != theirs:
        raise InputError(
            f"mpi4py uses {theirs}, and rkdleg {ours}. Build mpi4py for the system's MPI, with "
            '"pip install --force-reinstall --no-binary mpi4py mpi4py".'
        )
    # MPI would abort at a handle that it is not running for.
    is_running = mpi.Is_initialized() and not mpi.Is_finalized()
    return core.Ranks(comm.py2f() if is_running else None)


def _digest(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array with the checksum {zlib.crc32(value.tobytes()):x}"
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, (list, tuple)):
        return "(" + ", ".join(map(_digest, value)) + ")"
    return repr(value).removeprefix("b") if isinstance(value, bytes) else repr(value)


def together(
    ranks: core.Ranks,
    call: str,
    prepare: Callable[[], Arguments],
    shared: Callable[[Arguments], Any] = lambda arguments: arguments,
) -> Arguments:
    """Returns a call's arguments from `prepare`, or raises on all ranks if that fails on any.

    The ranks must agree on the part that `shared` picks. Otherwise they would wait for each other
    for ever, or solve different problems on parts of one mesh.
    """
    if ranks.size == 1:
        return prepare()
    try:
        arguments = prepare()
    except Exception as error:
        ranks.agree(b"", (str(error) or repr(error)).encode(errors="replace"))
        raise
    ranks.agree(f"{call} with {_digest(shared(arguments))}".encode(errors="replace"), b"")
    return arguments
