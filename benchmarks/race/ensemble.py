#!/usr/bin/env python3
"""Times an ensemble of random flows in rkdleg's Python package and in dinosaur, on one core.

Each member runs for two days, and gives its fields every six hours. rkdleg takes the members in
turn, and dinosaur all at once under jax.vmap, after its compilation. The error is that of the last
surface less its mean, for the first members, against our spectral model.
"""

import argparse
import time
from typing import Any

import jax
import numpy as np
import rkdleg
from dinosaur import time_integration

import dinosaur_model
import spectral
from curves import front, time_to_reach
from flows import DAY, LATITUDES, LONGITUDES, Flow, distance

CASE = {"Case/Name": "random", "Case/Random/Degrees": "5, 15", "Discretization/Preset": "fast"}
MEAN_DEPTH, CYCLES, CYCLE, N_CHECKED = 10000, 8, DAY / 4, 2
FIELDS = ["surface", "bottom", "eastward_wind", "northward_wind"]

SIZES = [4, 5, 6, 8]

# The truncation, the latitudes, the method, the steps of a cycle, and the damping. These did best
# in a wider search, which also had cnrk4 and grids without aliasing.
DINOSAURS = [
    (31, 32, "sil3", 4, 10),
    (37, 40, "sil3", 4, 10),
    (45, 48, "sil3", 4, 12),
    (45, 48, "sil3", 6, 12),
    (53, 56, "sil3", 10, 15),
    (61, 64, "sil3", 12, 15),
    (61, 64, "rk4", 21, 15),
    (77, 80, "rk4", 27, 15),
    (85, 88, "rk4", 30, 20),
]


def flow_of(seed: int) -> Flow:
    """The spectral models take it from a mesh on which it is all but exact."""
    fine = {"Mesh/Cells per edge": 16, "Discretization/Precision": "double"}
    model = rkdleg.Model({**CASE, **fine, "Case/Random/Seed": seed})

    def initial(lon: Any, lat: Any) -> tuple[Any, ...]:
        return tuple(model.sample(FIELDS, np.degrees(lon), np.degrees(lat)))

    return Flow(initial, CYCLES * CYCLE / DAY, "surface", rows=64)


def ours(n: int, count: int) -> tuple[list[Any], float]:
    """The last surfaces of the first members, and the seconds."""
    first = rkdleg.Model({**CASE, "Mesh/Cells per edge": n})
    members = [first.copy() for _ in range(count)]
    for seed, member in enumerate(members):
        member.reinitialise(seed)
    start = time.perf_counter()
    for cycle in range(1, CYCLES + 1):
        for member in members:
            member.advance_to(cycle * CYCLE)
            for name in ("surface", "eastward_wind", "northward_wind"):
                member[name]
    seconds = time.perf_counter() - start
    grid = np.degrees(LONGITUDES), np.degrees(LATITUDES)
    return [member.sample("surface", *grid) for member in members[:N_CHECKED]], seconds


def theirs(flows: list[Flow], entry: tuple[Any, ...]) -> tuple[list[Any], float]:
    truncation, latitudes, method, steps, damping = entry
    models = [dinosaur_model.Model(flow, truncation, latitudes) for flow in flows]
    advance = time_integration.repeated(models[0].stepper(method, CYCLE / steps, damping), steps)

    def cycle(state: Any) -> Any:
        state = advance(state)
        return state, jax.tree.map(models[0].grid.to_nodal, state)

    states = jax.tree.map(lambda *parts: jax.numpy.stack(parts), *(m.state for m in models))
    compiled = jax.jit(jax.vmap(cycle)).lower(states).compile()
    start = time.perf_counter()
    for _ in range(CYCLES):
        states, _ = jax.block_until_ready(compiled(states))
    seconds = time.perf_counter() - start
    for k in range(N_CHECKED):
        models[k].state = jax.tree.map(lambda part: part[k], states)
    return [model.field("surface") for model in models[:N_CHECKED]], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--members", type=int, default=20)
    options = parser.parse_args()
    flows = [flow_of(seed) for seed in range(options.members)]
    references = [spectral.solve(flow, 170, "etdrk4", 432, 10)[0] for flow in flows[:N_CHECKED]]

    def row(name: str, surfaces: list[Any], seconds: float) -> tuple[float, float]:
        pairs = zip(surfaces, references)
        error = float(np.mean([distance(a - MEAN_DEPTH, b - MEAN_DEPTH) for a, b in pairs]))
        print(f"{name:42} error {error:.2e} {seconds:7.2f} s", flush=True)
        return error, seconds

    with dinosaur_model.one_core():
        curves = [
            [row(f"rkdleg, N = {n}", *ours(n, options.members)) for n in SIZES],
            [row(f"dinosaur {entry}", *theirs(flows, entry)) for entry in DINOSAURS],
        ]

    peer = front(curves[1])
    for error, own in curves[0]:
        if error <= peer[0][0] and (other := time_to_reach(peer, error)):
            print(f"At {error:.1e}: rkdleg {own:.2f} s, dinosaur {other:.2f} s ({other / own:.1f})")


if __name__ == "__main__":
    main()
