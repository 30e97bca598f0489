#!/usr/bin/python3
"""Draws combinations of all features, and judges their runs by oracles that need no reference.

A new feature gets a line in one of the draw_ functions. test_sweep.py takes the first few seeds.
By hand, `sweep.py FIRST LAST` takes those from FIRST up to LAST, and prints what it finds.
"""

import collections
import os
import random
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

import fault_samples
from physics import write_field
from support import FLUXES, GRAVITY, RADIUS, SERVER, Runner, difference

# Formulas have X, Y and Z for the coordinates, so that the cube can be turned under them.
HUMP = "exp(6 * (0.6 * X + 0.64 * Y + 0.48 * Z - 1))"
SLOPE = "(0.36 * X - 0.48 * Y + 0.8 * Z)"
RIPPLE = "sin(3 * X + 1) * cos(2 * Y - Z)"

# The bottom, the surface, a typical depth and a typical wind.
SCENES = {
    "ocean": (f"-4000 + 900 * {RIPPLE}", f"200 * {HUMP}", 4000, 10),
    "pond": (f"-10 + {RIPPLE}", f"0.5 * {HUMP}", 10, 0.3),
    "coast": (f"1500 * {SLOPE} - 600 + 100 * {RIPPLE}", f"60 * {HUMP}", 1000, 2),
    "dam": (f"-200 + 20 * {RIPPLE}", f"{SLOPE} > 0.3 ? 200 : 0", 300, 5),
    "sheet": (f"300 * {SLOPE}", f"300 * {SLOPE} + 2", 2, 0.2),
    "desert": (f"30 * {SLOPE} + 40", "0", 1, 0.1),
}

# The new coordinates of a turned cube. The second moves the axis, and so the LAT/LON rule of leg.
TURNS = {"none": ("x", "y", "z"), "quarter": ("y", "(-x)", "z"), "third": ("y", "z", "x")}
PLACES = np.random.default_rng(0).normal(size=(60, 3))
PLACES /= np.linalg.norm(PLACES, axis=1, keepdims=True)


def swirl(size, turn):
    """The eastward and northward parts of a rigid rotation about an oblique axis."""
    axis = dict(zip((name.strip("(-)") for name in TURNS[turn]), (0.48, -0.36, 0.8)))
    if turn == "quarter":
        axis["x"] *= -1
    x, y, z = (axis[name] for name in "xyz")
    return (
        f"({size}) * ({z} * cos(lat) - sin(lat) * ({x} * cos(lon) + {y} * sin(lon)))",
        f"({size}) * ({x} * sin(lon) - ({y}) * cos(lon))",
    )


def probes(turn):
    """The same places of the flow, however the cube is turned."""
    X, Y, Z = PLACES.T
    x, y, z = {"none": (X, Y, Z), "quarter": (-Y, X, Z), "third": (Z, X, Y)}[turn]
    angles = np.degrees([np.arctan2(y, x), np.arcsin(z)])
    return "; ".join(f"{lon:.15f}, {lat:.15f}" for lon, lat in angles.T)


class Combination:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.scene = self.random.choice([*SCENES, "ocean", "pond", "coast"])
        self.depth, self.wind = SCENES[self.scene][2:]
        self.is_smooth = self.scene in ("ocean", "pond")

        # What a sea at rest bears, and what sets it in motion.
        self.calm, self.driving, self.force, self.stress = {}, {}, None, None
        self.draw_scheme()
        wave = np.sqrt(GRAVITY * self.depth)
        self.end = 100 * round(min(0.25 * RADIUS / wave, 1e5) / 100)
        self.draw_friction()
        self.draw_sources()
        self.draw_tracers()
        self.draw_refinement()
        self.draw_boxes()
        self.draw_local_steps()
        self.draw_surface_forces()
        self.draw_stirring()

    def pick(self, name, *values, into=None):
        value = self.random.choice(values)
        if value is not None:
            (self.calm if into is None else into)[name] = value
        return value

    def chance(self, share):
        return self.random.random() < share

    def draw_scheme(self):
        others = ["dg_reference", "dg_matrix_free", "fv_linear"] if self.is_smooth else []
        self.method = self.pick("Discretization/Method", *["dg"] * 14, *others)
        self.pick("Mesh/Cells per edge", *{"dg_reference": [2]}.get(self.method, [3, 3, 4]))
        self.pick("Discretization/Flux", None, *FLUXES)
        self.pick("Planet/Rotation rate", None, 0)
        self.is_limited = not self.is_smooth or (self.method == "dg" and self.chance(0.25))
        if self.method != "fv_linear":
            is_slow = self.method == "dg_reference"
            self.pick("Discretization/Degree", 1, *[2, 2, 3, 3, 4, 5] * (not is_slow))
            self.pick("Discretization/Filter", None, None, "on", "off")
        if self.method == "dg":
            self.pick("Discretization/Precision", "double", "double", "single")
            self.pick("Discretization/Preset", *[None] * 5, "fast")
            self.pick("Output/Fields", *[None] * 3, "surface, depth, highest_surface")
        if self.is_limited:
            self.calm["Discretization/Limiter"] = "on"
            self.pick("Time/Integrator", None, None, "ssp_rk3", "ssp_rk3_long")
            return
        spaces = {"dg": ["P", "Q", "nodal", "gauss"], "dg_reference": ["P", "Q"]}
        self.pick("Discretization/Space", None, *spaces.get(self.method, []))
        self.pick("Time/Integrator", *[None] * 4, "ssp_rk3", "rk4", "rk4_fitted", "rk4_long")

    def draw_friction(self):
        if self.method == "dg_matrix_free":
            return
        rough = f"0.03 + 0.02 * {RIPPLE}"
        off = [None] * (3 if self.scene not in ("sheet", "desert") else 0)
        self.pick("Sources/Manning", *off, 0.025, rough, "h < 5 ? 0.06 : 0.02")
        self.pick("Sources/Quadratic drag", *[None] * 5, 0.0025, f"0.1 * ({rough})")
        self.pick("Sources/Drag time", *[None] * 5, f"{self.end} s", f"{self.end / 300} s")
        if self.method != "fv_linear":
            for name in ("Wind", "Surface"):
                self.pick(f"Viscosity/{name}", *[None] * 4, round(2e-3 * RADIUS**2 / self.end))

    def draw_sources(self):
        if self.method == "dg_matrix_free":
            return
        T, rate = self.end, 0.2 * self.depth / self.end
        rains = [
            f"{rate} * {HUMP}",
            f"{rate} * (t > {0.37 * T})",
            f"{20 * rate} * exp(-((t - {0.61 * T}) / {T / 50})^2) * {HUMP}",
            f"{rate} * (1 + sin(t / {T / 40} + 3 * X))",
        ]
        sinks = [f"-{8 * rate} * {HUMP}", f"-{rate} * (1 + {SLOPE})"] if self.is_limited else []
        others = [*[None] * 6, f"-h / {4 * T} * (t > {0.55 * T})", *sinks]
        self.pick("Sources/Depth", *rains, *others * (self.scene != "desert"), into=self.driving)
        if self.chance(0.25):
            self.force = f"{self.wind / T} * " + self.random.choice(["1", f"(t > {0.2 * T})"])
        if self.chance(0.2) and self.scene != "desert":
            self.pick("Sources/Relaxation time", f"{T} s", f"{T / 20} s")
            self.pick("Sources/Added mass", "moving", "at rest")
            self.calm["Sources/Equilibrium surface"] = 0
            surface = SCENES[self.scene][1]
            self.driving["Sources/Equilibrium surface"] = f"({surface}) + {self.depth / 20} * Y"
        if self.pick("Sources/Hold", *[None] * 5, "background") and self.scene == "coast":
            self.calm.pop("Viscosity/Surface", None)  # which would be refused

    def draw_tracers(self):
        if self.method not in ("dg", "dg_reference") or self.chance(0.5):
            return
        T = self.end
        self.calm |= {"Tracers/Names": "one, dye", "Tracers/Initial": f"1; 0.5 + 0.4 * {SLOPE}"}
        growth, decay = f"{30 / T} * dye * (1 - dye)", f"-(t > {0.7 * T}) * dye * {10 / T}"
        self.pick("Tracers/Sources", None, None, f"0; {growth}", f"0; {decay}")
        if self.calm.get("Time/Integrator", "ssp").startswith("ssp"):
            self.pick("Tracers/Limiter", "none", "bounds")

    def draw_refinement(self):
        if self.method != "dg" or self.chance(0.6):
            return
        self.calm["Mesh/Cells per edge"] = 2
        levels = self.pick("Adaptation/Levels", 1, 1, 2)
        indicator = self.pick("Adaptation/Indicator", "region", "region", "surface_gradient")
        self.calm["Adaptation/Interval"] = f"{self.end / 4} s"
        if indicator == "region":
            turn = self.random.choice(["0.4", f"t / {self.end}"])
            self.calm["Adaptation/Region"] = f"{levels} * (X * cos({turn}) + Z * sin({turn}) > 0.9)"
        self.pick("Adaptation/Interval", None, None, "auto")

    def draw_boxes(self):
        """They hold a pole or a parallel, so that a quarter turn of the cube leaves them alone."""
        if self.method != "dg" or self.chance(0.7):
            return
        self.calm["Mesh/Cells per edge"] = 2
        T, cap, belt = self.end, "-180, 180, 87, 90", "0, 360, 22, 24"
        brief = f"3, 3, {cap}, {0.3 * T} s, {0.6 * T} s"
        self.pick("Adaptation/Boxes", brief, f"1, 2, {belt}", f"0, 0, {belt}, {T / 2} s, {T} s")
        self.pick("Output/Fields", None, "surface, depth, highest_speed, arrival_time")
        self.pick("Output/Windows", None, "bay, 170, -170, 10, 30, 5")

    def draw_local_steps(self):
        """Classes need room, so a small cap gets three levels."""
        if self.method != "dg" or self.chance(0.5):
            return
        self.calm["Time/Local steps"] = "on"
        if "Adaptation/Boxes" not in self.calm and self.chance(0.7):
            self.calm["Adaptation/Boxes"] = "3, 3, -180, 180, 88, 90"

    def draw_surface_forces(self):
        """Their time comes from a field that is alike everywhere, so that the cube can turn."""
        if self.method != "dg" or self.chance(0.6):
            return
        self.driving |= {"Data/Fields": "pulse = pulse.nc:q", "Data/Period": f"{0.7 * self.end} s"}
        self.driving["Formulas/Define"] = f"low = {0.05 * self.depth} * g * {HUMP}"
        self.pick("Sources/Pressure", "-1025 * low * pulse", "-1025 * low", into=self.driving)
        self.pick("Sources/Potential", None, "-0.09 * g * (h + b)")
        stress = f"{1025 * self.depth * self.wind / self.end} * pulse"
        self.stress = self.random.choice([None, stress, f"{stress} * h / {self.depth}"])

    def draw_stirring(self):
        if self.method == "dg" and self.chance(0.2):
            self.driving["Stirring/Rate"] = self.wind**2 / self.end
            self.driving |= {"Stirring/Degrees": "2, 3", "Stirring/Time": f"{self.end} s"}

    def write_data(self, folder):
        seconds = self.end * np.array([0, 0.13, 0.2, 0.5])
        write_field(folder / "pulse.nc", lambda *at: at[2] / self.end, seconds, axis={"units": "s"})

    def settings(self, turn="none", at_rest=False):
        bottom, surface = SCENES[self.scene][:2]
        result = {"Case/Name": "expression", "Case/Expression/Bottom": bottom, **self.calm}
        result["Case/Expression/Surface"] = 0 if at_rest else surface
        if not at_rest:
            result |= self.driving
            for pattern, size in [
                ("Case/Expression/{} wind", self.wind),
                ("Sources/{} wind", self.force),
                ("Sources/{} stress", self.stress),
            ]:
                if size is not None:
                    names = pattern.format("Eastward"), pattern.format("Northward")
                    result |= dict(zip(names, swirl(size, turn)))
        for name, value in result.items():
            coordinates = dict(zip("XYZ", TURNS[turn]))
            result[name] = re.sub(r"\b[XYZ]\b", lambda found: coordinates[found[0]], str(value))
        result["Output/Probes"] = probes(turn)
        return result | {"Time/End time": f"{self.end} s", "Output/Interval": f"{self.end / 2} s"}


class Trial:
    """The runs of one combination. An oracle asserts, and returns False if it does not apply."""

    def __init__(self, rkdleg, seed):
        self.rkdleg, self.seed, self.combination = rkdleg, seed, Combination(seed)
        self.settings = self.combination.settings()
        self.combination.write_data(rkdleg.directory)
        self.base = rkdleg(self.settings, out="base", status=None)

    def run(self, out, changes=None, **options):
        return self.rkdleg(self.settings | (changes or {}), out=out, **options)

    @property
    def is_single(self):
        return self.base.resolved("Precision") == "single"

    def fields(self, run):
        """At the probes and the end: the depth, the discharge and the tracers' masses."""
        table = run.table("probes.csv")
        last = {name: values[-len(PLACES) :] for name, values in table.items()}
        found = {"depth": last["depth"]}
        if "eastward_wind" in last:
            speed = np.hypot(last["eastward_wind"], last["northward_wind"])
            found["discharge"] = last["depth"] * speed
        if "dye" in last:
            found["dye"] = last["depth"] * last["dye"]
        return found

    def distances(self, run, other=None):
        """The root mean square of each field's difference, over the size of its signal."""
        own, theirs = self.fields(other or self.base), self.fields(run)
        depth, wind = self.combination.depth, self.combination.wind
        start = self.base.table("probes.csv")["depth"][: len(PLACES)]
        sizes = {"depth": np.std(own["depth"] - start) + depth / 100}
        sizes["dye"] = own["depth"].mean() or depth
        sizes["discharge"] = own.get("discharge", np.zeros(1)).mean() + depth * wind / 100
        return np.array(
            [np.sqrt(np.mean((own[name] - theirs[name]) ** 2)) / sizes[name] for name in own]
        )

    def assert_within_own_error(self, run, tolerance, other=None):
        """The scheme's own error is the distance to a run with twice the cells, or at first order
        twice that."""
        distances = self.distances(run, other)
        if distances.max() > tolerance:
            cells = 2 * int(self.settings["Mesh/Cells per edge"])
            own = 2 * self.distances(self.run("finer", {"Mesh/Cells per edge": cells}), run)
            assert (distances <= np.maximum(tolerance, own)).all(), f"{distances} against {own}"

    def mass(self):
        drifts = self.base.summary["drift"]
        for name in {"mass", "one", "dye"} & drifts.keys():
            assert abs(drifts[name]) < (2e-5 if self.is_single else 1e-12), drifts

    def constant_tracer(self):
        if "Tracers/Names" not in self.settings:
            return False
        summary = self.base.summary
        if summary["range"]["depth"][1] > 0:
            error = np.abs(np.subtract(summary["range"]["one"], 1)).max()
            assert error < (2e-3 if self.is_single else 1e-9), error

    def bounded_speed(self):
        """No water outruns a fall from the highest surface to the lowest ground."""
        ranges = self.base.summary["range"]
        fall = max(ranges["surface"][1], 2 * self.combination.depth) - ranges["bottom"][0]
        assert self.base.fastest_wind < np.sqrt(2 * GRAVITY * fall), self.base.fastest_wind

    def rest(self):
        if self.combination.scene == "desert":
            return False
        run = self.rkdleg(self.combination.settings(at_rest=True), out="rest")
        is_single = run.resolved("Precision") == "single"
        assert run.fastest_wind < (0.02 if is_single else 1e-8), run.fastest_wind
        assert "energy" not in run.stderr, run.stderr

    def own_parameters(self):
        again = self.rkdleg(file=self.base.directory / "parameters.prm", out="again")
        assert difference(self.base, again) == 0

    def resuming(self):
        self.run("resumed", {"Time/End time": f"{self.combination.end / 2} s"})
        distance = difference(self.base, self.run("resumed", flags=["--resume"]))
        assert distance < (1e-4 if self.is_single else 1e-11), distance

    def ranks(self):
        """It takes as long as all others together, so only every third seed has it."""
        if self.seed % 3 != 0:
            return False
        distance = difference(self.base, self.run("ranks", ranks=3))
        assert distance < (1e-4 if self.is_single else 1e-10), distance

    def turned_cube(self):
        if "Stirring/Rate" in self.settings:  # which does not turn with the formulas
            return False
        is_free = self.settings.get("Planet/Rotation rate") == "0"
        is_free = is_free and "Adaptation/Boxes" not in self.settings
        turn = "third" if is_free and self.base.resolved("Flux") != "leg" else "quarter"
        turned = self.rkdleg(self.combination.settings(turn), out="turned")
        # Rounding may tip a threshold, and the steps follow a moving source at a fixed place.
        has_moving_source = re.search(r"sin\(t /", self.settings.get("Sources/Depth", ""))
        if self.combination.is_limited or self.is_single or has_moving_source:
            self.assert_within_own_error(turned, 2e-3)
        else:
            assert self.distances(turned).max() < 1e-7, self.distances(turned)

    def other_precision(self):
        if self.combination.method != "dg":
            return False
        names = {"Time/Integrator": "Integrator", "Discretization/Degree": "Degree"}
        changes = {name: self.base.resolved(last) for name, last in names.items()}
        single, double = (
            self.run(precision, changes | {"Discretization/Precision": precision})
            for precision in ("single", "double")
        )
        self.assert_within_own_error(single, 2e-3, double)

    def third_of_the_step(self):
        classes = self.base.summary.get("local_steps", {}).get("classes")
        step = self.combination.end / self.base.summary["steps"] / 3
        step = min(step, classes[-1]["step"]) if classes else step
        self.assert_within_own_error(self.run("third", {"Time/Longest step": f"{step} s"}), 5e-3)

    def fault_file(self):
        """An earthquake in the place of the scene is the same from an .fsp and from a table."""
        if self.combination.scene != "ocean":
            return False
        runs = []
        for name, text in [("fsp", fault_samples.fsp()), ("csv", fault_samples.csv(0.5))]:
            (self.rkdleg.directory / name).write_text(text)
            source = {"Case/Earthquake/File": name, "Case/Earthquake/Point": "centre"}
            sea = fault_samples.flat_sea(self.rkdleg.directory)
            runs.append(self.run(f"from_{name}", sea | source))
        assert difference(*runs) < (1e-4 if self.is_single else 1e-11), difference(*runs)

    def cures(self):
        """Each sentence of a failure that proposes settings proposes some that are accepted."""
        *earlier, error = self.base.stderr.splitlines()
        assert all(line.startswith("rkdleg: warning: ") for line in earlier), self.base.stderr
        assert error.startswith("rkdleg: "), self.base.stderr
        for sentence in error.split(". "):
            cure = dict(re.findall(r"set (\w+/[\w ]+?) to ([\w.+-]*\w(?: s\b)?)", sentence))
            self.run("cured", cure, flags=["--validate"])

    def judge(self):
        """Yields each oracle's name, and what it finds wrong or None."""
        names = ["cures"]
        if self.base.status == 0:
            names = ["mass", "constant_tracer", "bounded_speed", "rest"]
            if self.combination.method != "dg_reference":  # which takes a minute for the others
                names += ["own_parameters", "resuming", "ranks", "turned_cube"]
                names += ["other_precision", "third_of_the_step", "fault_file"]
        for name in names:
            try:
                if getattr(self, name)() is not False:
                    yield name, None
            except AssertionError as error:
                yield name, " ".join(str(error).split())[-300:] or "they differ"


def main():
    os.environ.setdefault("OMPI_MCA_pml", "ob1")
    counts = collections.Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(Runner(Path(folder)), seed)
            if trial.base.status != 0 or "energy" in trial.base.stderr:
                counts["says that it is wrong"] += 1
                print(seed, trial.combination.scene, trial.base.stderr.strip(), flush=True)
            counts["takes local steps"] += "local_steps" in trial.base.summary
            for oracle, fault in trial.judge():
                counts[oracle if fault is None else "WRONG"] += 1
                if fault is not None:
                    print(seed, trial.combination.scene, "WRONG", oracle, fault, flush=True)
    SERVER.stop()
    print(dict(counts))
    return counts["WRONG"] > 0


if __name__ == "__main__":
    sys.exit(main())
