"""The whole program as a function."""

import json
from contextlib import closing
from typing import Any, Mapping, Optional

from . import _arguments
from ._errors import InputError
from ._library import core
from ._progress import Progress
from ._ranks import ranks_of, together


def run(
    parameters: Optional[Mapping[str, Any]] = None,
    *,
    file: Optional[_arguments.Path] = None,
    comm: Any = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Runs the program: it writes its files to Output/Directory, and returns summary.json.

    Ctrl-C stops the run at a checkpoint, and then raises KeyboardInterrupt.

    Args:
        parameters, file, comm: As for Model.
        resume: Goes on from the checkpoint in the output directory.
        overwrite: Starts afresh, although an unfinished run is there.
        progress: Prints the program's notes and how far it has come.
    """
    if resume and overwrite:
        raise InputError("resume and overwrite exclude each other. Leave one out.")
    ranks = ranks_of(comm)
    start = core.Start.resume if resume else core.Start.overwrite if overwrite else core.Start.fresh
    arguments = together(
        ranks,
        "run",
        lambda: (_arguments.path("file", file), _arguments.assignments(parameters), start),
    )
    with closing(Progress(progress and ranks.rank == 0, ranks.rank == 0)) as tell:
        summary: dict[str, Any] = json.loads(core.run(ranks, *arguments, tell))
    return summary
