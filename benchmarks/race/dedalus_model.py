"""The same equations in Dedalus. Gravity waves and diffusion are implicit.

Dedalus warns unless OMP_NUM_THREADS is 1.
"""

import logging
import time
from typing import Any

import dedalus.public as d3
import numpy as np

from flows import DAY, GRAVITY, OMEGA, RADIUS, Flow
from spectral import Transform, initial_modes

logging.disable(logging.INFO)


def solve(
    flow: Flow, truncation: int, method: str, steps: int, damping: float
) -> tuple[Any, float]:
    """As spectral.solve(). `method` names one of Dedalus's time steppers."""
    # The radius is 1, and so is an hour.
    hour, rows = 3600.0, truncation + 1
    coordinates = d3.S2Coordinates("phi", "theta")
    distributor = d3.Distributor(coordinates, dtype=np.float64)
    sphere = d3.SphereBasis(coordinates, (2 * rows, rows), radius=1, dealias=1.5, dtype=np.float64)
    u = distributor.VectorField(coordinates, bases=sphere)
    s, b, f = (distributor.Field(bases=sphere) for _ in range(3))

    # Both grids are Gaussian, but Dedalus's rows run northwards, and its axes are swapped.
    transform = Transform(truncation, rows, 2 * rows)
    modes = initial_modes(flow, truncation)
    surface, bottom, south, east = (
        part[::-1].T
        for some in (modes[:1], modes[1:2], modes[2:])
        for part in transform.to_grid(some)
    )
    level, ground = modes[:2, 0].real / np.sqrt(4 * np.pi)
    s["g"], b["g"] = (surface - level) / RADIUS, (bottom - ground) / RADIUS
    u["g"] = np.array([east, south]) * hour / RADIUS
    f["g"] = 2 * OMEGA * hour * np.sin(transform.lat[::-1].T)

    names = dict(u=u, s=s, b=d3.Grid(b).evaluate(), f=d3.Grid(f).evaluate())
    constants = dict(g=GRAVITY * hour**2 / RADIUS, H=(level - ground) / RADIUS)
    constants["nu"] = damping * hour / DAY / (truncation * rows) ** 4
    problem = d3.IVP([u, s], namespace={**names, **constants})
    problem.add_equation(
        "dt(u) + g*grad(s) + nu*lap(lap(lap(lap(u)))) = (div(skew(u)) - f)*skew(u) - grad(u@u)/2"
    )
    problem.add_equation("dt(s) + H*div(u) + nu*lap(lap(lap(lap(s)))) = -div((s - b)*u)")
    solver = problem.build_solver(getattr(d3, method))

    times = [time.perf_counter()]
    for _ in range(steps):
        solver.step(flow.days * DAY / steps / hour)
        times.append(time.perf_counter())
    # The first three steps plan transforms and factorise matrices, which is set-up.
    seconds = (times[-1] - times[3]) * steps / (steps - 3)

    result = (
        s * RADIUS + level if flow.field == "surface" else -d3.div(d3.skew(u)) / hour
    ).evaluate()
    result.change_scales(1)
    return transform.to_common_grid(transform.to_modes(result["g"].T[None, ::-1])[0]), seconds
