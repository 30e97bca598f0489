"""The runs behind the paper's tables and figures."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

STEPPING = {1: ("ssp_rk2", 0.25), 2: ("ssp_rk3", 0.15), 3: ("rk4", 0.1)}
TABLE_SIZES = (16, 32, 64)
FINE_JETS = (64, 96, 128)

# With --quick, these stand in for the paper's N. Each is large enough for the WENO stencil.
QUICK_SIZES = {16: 3, 32: 6, 48: 7, 54: 8, 64: 9, 96: 10, 128: 11}


@dataclass(frozen=True)
class Experiment:
    case: str
    scheme: str  # P1, P2 or P3 with LEG; the same and "_godunov"; fv_linear; fv_weno5
    n: int  # the paper's
    days: int

    @property
    def name(self) -> str:
        return f"{self.case}_{self.scheme}_n{self.n}"

    @property
    def quick_n(self) -> int:
        # The deformation flow blows up where the mesh cannot hold its spirals.
        return QUICK_SIZES[self.n] * (2 if self.case == "deformation" else 1)

    def settings(self, quick: bool, auto_steps: bool) -> dict[str, object]:
        fields = {"galewsky": "vorticity", "cross_polar": "surface, eastward_wind, northward_wind"}
        settings: dict[str, object] = {
            "Case/Name": self.case,
            "Mesh/Cells per edge": self.quick_n if quick else self.n,
            "Discretization/Form": "published",
            "Discretization/Shear damping": 0,
            "Time/End time": f"{self.days} d",
            "Checkpoint/Interval": "6 h",
            "Output/Interval": "6 h",
            "Output/Formats": "latlon",
            "Output/Fields": fields.get(self.case, "surface"),
            "Output/Grid spacing": 3 if quick else 0.5 if self.case == "galewsky" else 1,
        }
        if self.scheme.startswith("fv"):
            return {**settings, "Discretization/Method": self.scheme}
        degree = int(self.scheme[1])
        integrator, courant = ("auto", "auto") if auto_steps else STEPPING[degree]
        return {
            **settings,
            "Discretization/Degree": degree,
            "Discretization/Flux": self.scheme[3:] or "leg",
            "Time/Integrator": integrator,
            "Time/Courant number": courant,
        }


EXPERIMENTS = [
    *(Experiment("williamson2", f"P{k}", n, 3) for k in STEPPING for n in TABLE_SIZES),
    Experiment("lauter", "P2", 64, 5),
    *(Experiment("lauter", scheme, n, 5) for scheme in ("P1", "fv_linear") for n in TABLE_SIZES),
    Experiment("williamson5", "P3", 32, 15),
    Experiment("deformation", "P3", 32, 12),
    *(Experiment("deformation", scheme, 32, 6) for scheme in ("P1", "P1_godunov")),
    *(Experiment("williamson6", scheme, 48, 14) for scheme in ("P3", "P1", "P1_godunov")),
    Experiment("cross_polar", "P3", 54, 10),
    *(Experiment("galewsky", scheme, 32, 6) for scheme in ("P3", "P3_godunov", "fv_weno5")),
    *(Experiment("galewsky", "P3", n, 6) for n in FINE_JETS),
]


def summary_in(directory: Path) -> Any:
    """That of a run which has ended, or else an empty one."""
    path = directory / "summary.json"
    return json.loads(path.read_text()) if path.is_file() else {"status": "unfinished"}


def has_blown_up(directory: Path) -> bool:
    summary = summary_in(directory)
    return summary["status"] == "failed" and "blew up" in summary["message"]


def complete(command: list[str], settings: dict[str, object], directory: Path) -> None:
    """Starts or resumes a run, unless it has finished or blown up."""
    if summary_in(directory)["status"] == "finished" or has_blown_up(directory):
        return
    resumes = any(directory.glob("checkpoint*.bin"))
    print(f"{'Resuming' if resumes else 'Starting'} {directory}", flush=True)
    settings = {**settings, "Output/Directory": directory}
    words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    subprocess.run(
        [*command, "/dev/null", *words, *["--resume"] * resumes], stdout=subprocess.DEVNULL
    )
    if summary_in(directory)["status"] != "finished" and not has_blown_up(directory):
        raise RuntimeError(f"{directory} did not finish. The same command goes on from there.")


def cured(directory: Path) -> Path:
    """Where a run that blew up as published is repeated, with shear damping."""
    return directory.with_name(directory.name + "_damped")


def perform(command: list[str], settings: dict[str, object], directory: Path) -> None:
    complete(command, settings, directory)
    if has_blown_up(directory):
        complete(command, {**settings, "Discretization/Shear damping": 0.2}, cured(directory))
