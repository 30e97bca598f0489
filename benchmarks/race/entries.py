"""Who runs in the race: for each solver, the settings that did best in a wider search.

That search also had the spectral model's leapfrog, and Dedalus's RK222, CNAB2 and SBDF3.
"""

from functools import partial
from typing import Any

from trials import Ours, Peer

SOLVERS = {"rkdleg": "rkdleg", "spectral": "spectral model", "dedalus_model": "Dedalus"}
TITLES = {
    "lauter": "Läuter's flow, day 5",
    "williamson5": "Mountain, day 15",
    "galewsky": "Jet's vorticity, day 5",
}

# A loose and a tight error.
TARGETS = {"lauter": (1e-6, 1e-8), "williamson5": (1.5e-4, 2e-5), "galewsky": (0.2, 0.07)}

PAPERS = Ours("P3", 32, "leg", papers_steps=True)


def spectral(truncation: int, step: float, damping: float = 0) -> Peer:
    return Peer("spectral", truncation, "etdrk4", step, damping)


dedalus = partial(Peer, "dedalus_model")

ENTRIES: dict[str, list[Any]] = {
    "lauter": [
        *(Ours("Q5", n) for n in (2, 3, 4, 5, 6)),
        *(spectral(4, step) for step in (1800, 900, 450, 225)),
        *(dedalus(7, "SBDF4", step) for step in (300, 150, 75)),
    ],
    "williamson5": [
        *(Ours("Q5", n) for n in (3, 4, 5, 6, 8, 10, 12, 14)),
        spectral(31, 3600),
        spectral(42, 3600, 0.3),
        spectral(42, 1800),
        spectral(53, 1200, 1),
        spectral(63, 900, 0.3),
        spectral(85, 720, 1),
        spectral(106, 600, 1),
        dedalus(31, "RK443", 1800),
        dedalus(41, "RK443", 1800),
        dedalus(47, "RK443", 900),
        dedalus(63, "RK443", 600, 0.3),
    ],
    "galewsky": [
        *(Ours("Q5", n, levels=levels) for n, levels in ((3, 2), (4, 2), (5, 2), (3, 3))),
        Ours("P5", 4, levels=2),
        spectral(53, 2400, 5),
        spectral(63, 2400, 5),
        spectral(85, 2400, 10),
        spectral(106, 1800, 10),
        spectral(127, 1800, 10),
        spectral(170, 1200, 10),
        spectral(213, 600, 15),
        dedalus(47, "RK443", 1200, 5),
        dedalus(63, "RK443", 1200, 5),
        dedalus(85, "RK443", 900, 10),
    ],
}
