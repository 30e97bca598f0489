"""The same equations in Google's dinosaur, the spectral core of NeuralGCM, which runs on JAX.

Written for dinosaur 1.5.1 and jax 0.10.2. The fields go in and out through the transforms of
`spectral`, so both models start from the same modes.
"""

import os
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, Iterator

import jax
import numpy as np
from dinosaur import time_integration
from dinosaur.coordinate_systems import CoordinateSystem
from dinosaur.layer_coordinates import LayerCoordinates
from dinosaur.shallow_water import ShallowWaterEquations, State
from dinosaur.spherical_harmonic import FastSphericalHarmonics, Grid
from dinosaur.units import SimUnits

from flows import DAY, GRAVITY, OMEGA, RADIUS, Flow
from spectral import Transform, initial_modes

jax.config.update("jax_platforms", "cpu")

# Dinosaur's default units in s and m. Its radius and rotation rate are the same as ours.
TIME = 0.5 / OMEGA
HEIGHT = (RADIUS / TIME) ** 2 / GRAVITY


@contextmanager
def one_core() -> Iterator[None]:
    """JAX starts its threads at its first use, and they stay on this core. The caller does not."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-1:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


class AllExplicit(ShallowWaterEquations):
    """Moves the gravity waves to the explicit terms: Crank-Nicolson is only of second order."""

    def explicit_terms(self, state: Any) -> Any:
        return super().explicit_terms(state) + super().implicit_terms(state)

    def implicit_terms(self, state: Any) -> Any:
        return jax.tree.map(jax.numpy.zeros_like, state)

    def implicit_inverse(self, state: Any, step_size: float) -> Any:
        return state


METHODS = {
    "rk4": (AllExplicit, time_integration.crank_nicolson_rk4),  # Carpenter and Kennedy's, 5 stages
    "cnrk4": (ShallowWaterEquations, time_integration.crank_nicolson_rk4),
    "sil3": (ShallowWaterEquations, time_integration.imex_rk_sil3),
}


class Model:
    """The state is vorticity, divergence, and the depth less its mean, each with one layer."""

    def __init__(self, flow: Flow, truncation: int, latitudes: int) -> None:
        self.transform = Transform(truncation, latitudes)
        # The FFT is scaled in single precision, which bars errors below 1e-8. Small grids skip it.
        fourier = "fft" if truncation > 15 else "matmul"
        self.grid = Grid(
            longitude_wavenumbers=truncation + 1,
            total_wavenumbers=truncation + 2,  # dinosaur keeps the last one at zero
            longitude_nodes=self.transform.lon.shape[1],
            latitude_nodes=latitudes,
            spherical_harmonics_impl=partial(FastSphericalHarmonics, fourier_method=fourier),
        )
        surface, bottom, gradient, curl = initial_modes(flow, truncation)
        depth = (surface - bottom) / HEIGHT
        self.mean, depth[0] = depth[0].real / np.sqrt(4 * np.pi), 0
        degrees = self.transform.degrees
        derivative = -np.sqrt(degrees * (degrees + 1.0)) * TIME / RADIUS
        self.bottom = self.to_dinosaur(bottom / HEIGHT)
        self.state = State(
            *map(self.to_dinosaur, (derivative * curl, derivative * gradient, depth))
        )

    def to_dinosaur(self, modes: Any) -> Any:
        """Both grids are Gaussian, but dinosaur's has longitude first, and runs northwards."""
        values = self.transform.to_grid(modes[None])[:, ::-1].swapaxes(1, 2)
        return self.grid.clip_wavenumbers(self.grid.to_modal(jax.numpy.asarray(values)))

    def to_common_grid(self, modes: Any) -> Any:
        values = np.array(self.grid.to_nodal(modes), float).swapaxes(1, 2)[:, ::-1]
        return self.transform.to_common_grid(self.transform.to_modes(values)[0])

    def stepper(self, method: str, step: float, damping: float) -> Any:
        equations, scheme = METHODS[method]
        layer = CoordinateSystem(self.grid, LayerCoordinates(1))
        advance = scheme(
            equations(layer, SimUnits.from_si(), self.bottom, np.full(1, self.mean)), step / TIME
        )
        if not damping:
            return advance
        diffuse = time_integration.horizontal_diffusion_step_filter(
            self.grid, dt=step, tau=DAY / damping, order=4
        )

        def damped(old: Any) -> Any:
            # Smoothing the depth would raise waves in a lake at rest, so the surface is smoothed.
            new = advance(old)
            new = diffuse(old, replace(new, potential=new.potential + self.bottom))
            return replace(new, potential=new.potential - self.bottom)

        return damped

    def field(self, name: str) -> Any:
        if name == "vorticity":
            return self.to_common_grid(self.state.vorticity) / TIME
        return (self.to_common_grid(self.state.potential + self.bottom) + self.mean) * HEIGHT


def solve(
    flow: Flow,
    truncation: int,
    method: str,
    steps: int,
    damping: float,
    *,
    latitudes: int = 0,
    double: bool = False,
) -> tuple[Any, float]:
    """As spectral.solve(), but `damping` is the rate one degree above the truncation.

    `method` is a key of METHODS. By default there are enough `latitudes` for products not to alias.
    """
    latitudes = latitudes or (3 * truncation + 2) // 2
    if latitudes <= truncation:
        raise ValueError(f"T{truncation} needs at least {truncation + 1} latitudes")
    with one_core(), jax.enable_x64(double):
        model = Model(flow, truncation, latitudes)
        stepper = model.stepper(method, flow.days * DAY / steps, damping)
        initial = jax.block_until_ready(model.state)
        compiled = jax.jit(time_integration.repeated(stepper, steps)).lower(initial).compile()
        start = time.perf_counter()
        model.state = jax.block_until_ready(compiled(initial))
        seconds = time.perf_counter() - start
        return model.field(flow.field), seconds
