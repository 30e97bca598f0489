"""Who runs in the race: for each solver, the settings that did best in a wider search.

That search also had the spectral model's leapfrog, and Dedalus's RK222, CNAB2 and SBDF3.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from trials import Ours, Peer

OURS = {"hllc": "rkdleg", "leg": "rkdleg with leg", "held": "rkdleg with Hold"}
PEERS = {"spectral": "spectral model", "dinosaur_model": "dinosaur", "dedalus_model": "Dedalus"}
SOLVERS = {**OURS, **PEERS, "paper": "the paper's settings", "earlier": "the earlier build"}
TITLES = {
    "lauter": "Läuter's flow, day 5",
    "williamson5": "Mountain, day 15",
    "galewsky": "Jet's vorticity, day 5",
}

# The last ones of the mountain and of the jet are those of Q5 in EARLIER.
TARGETS = {
    "lauter": (1e-6, 1e-8),
    "williamson5": (1.5e-4, 5e-5, 1.912e-5),
    "galewsky": (0.2, 0.0718),
}


def ours(module: str, space: str, degree: int, n: int, levels: int = 0, **more: Any) -> Ours:
    """The further settings are those of the section Discretization."""
    more = {"Flux": "leg" if module in ("leg", "paper") else "hllc", **more}
    settings = {f"Discretization/{name}": value for name, value in more.items()}
    settings.update({"Discretization/Space": space, "Discretization/Degree": degree})
    settings.update({"Mesh/Cells per edge": n, "Adaptation/Levels": levels})
    if module == "held":
        settings["Sources/Hold"] = "background"
    if module == "paper":
        settings.update({"Time/Integrator": "rk4", "Time/Courant number": 0.1})
    refined = f" + {levels} level{'s' * (levels > 1)}" * (levels > 0)
    name = ", ".join([f"{space} {degree}", *more.values(), f"N = {n}{refined}"])
    return Ours(module, name, tuple(settings.items()))


def single(module: str, n: int, levels: int = 0, band: int = 0) -> Ours:
    """Like the peers', its step is nearly the longest that is stable in these flows.

    The levels are in a band of so many degrees, about 45 N.
    """
    plain = ours(module, "gauss", 5, n, levels, Precision="single")
    settings = {"Time/Integrator": "rk4_long", "Time/Step rule": "safe"}
    settings["Time/Courant number"] = "0.71" if module == "leg" else "0.75"
    if levels > 0:
        settings["Adaptation/Indicator"] = "region"
        settings["Adaptation/Region"] = f"abs(lat * 180 / pi - 45) < {band / 2} ? {levels} : 0"
    name = plain.name + f" in {band} degrees" * (levels > 0)
    return Ours(module, name, (*plain.settings, *settings.items()))


def spectral(truncation: int, step: float, damping: float = 0) -> Peer:
    return Peer("spectral", truncation, "etdrk4", step, damping)


def dinosaur(truncation: int, step: float, damping: float, **extras: Any) -> Peer:
    return Peer("dinosaur_model", truncation, "rk4", step, damping, tuple(extras.items()))


dedalus = partial(Peer, "dedalus_model")

PAPERS = replace(ours("paper", "P", 3, 32), is_slow=True)
EARLIER = {"williamson5": ours("earlier", "Q", 5, 12), "galewsky": ours("earlier", "Q", 5, 4, 2)}

ENTRIES: dict[str, list[Any]] = {
    "lauter": [
        *(ours(flux, "gauss", 5, n) for n in (2, 3, 4, 6) for flux in ("hllc", "leg")),
        *(spectral(4, step) for step in (1800, 900, 450, 225)),
    ],
    "williamson5": [
        *(single("hllc", n) for n in (3, 4, 5, 6, 8, 10)),
        Ours("hllc", "williamson5_fast.prm", file="williamson5_fast.prm"),
        EARLIER["williamson5"],
        spectral(106, 600, 1),
        spectral(85, 720, 1),
        spectral(63, 900, 0.3),
        spectral(53, 1200, 1),
        spectral(42, 1800),
        spectral(42, 3600, 0.3),
        spectral(31, 3600),
        *(single("leg", n) for n in (4, 5, 8, 13)),
        dinosaur(37, 1500, 1, latitudes=40, double=True),
        dinosaur(42, 1320, 1, latitudes=48, double=True),
        dinosaur(69, 640, 0.7, latitudes=72),
        dinosaur(77, 570, 0.7, latitudes=80),
        dedalus(31, "RK443", 1800),
        dedalus(41, "RK443", 1800),
        dedalus(47, "RK443", 900),
        PAPERS,
    ],
    "galewsky": [
        *(single("hllc", n, 2, band) for n, band in ((2, 20), (3, 20), (4, 20), (5, 30))),
        Ours("hllc", "galewsky_fast.prm", file="galewsky_fast.prm"),
        EARLIER["galewsky"],
        spectral(170, 1200, 10),
        spectral(127, 1800, 10),
        spectral(106, 1800, 10),
        spectral(85, 2400, 10),
        spectral(63, 2400, 5),
        spectral(53, 2400, 5),
        *(single("held", *mesh) for mesh in ((3, 1, 20), (2, 2, 20), (3, 2, 30), (2, 3, 30))),
        *(single("leg", *mesh) for mesh in ((3, 2, 30), (2, 3, 30), (5, 2, 20))),
        dedalus(47, "RK443", 1200, 5),
        dedalus(63, "RK443", 1200, 5),
        dedalus(85, "RK443", 900, 10),
        PAPERS,
    ],
}
