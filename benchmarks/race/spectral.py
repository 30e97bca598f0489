"""A spectral transform model of the shallow water equations,  on ducc0.

Gravity waves on the mean depth are taken out of the explicit terms: implicitly by `leapfrog`, and
exactly by `etdrk4`, the method of Cox and Matthews (2002). So is a diffusion by ∇⁸, whose `damping`
is its rate at the truncation, in 1/day.
"""

import time
from typing import Any

import ducc0
import numpy as np

from flows import DAY, GRAVITY, LATITUDES, OMEGA, RADIUS, Flow


class Transform:
    """Between a triangular truncation and a Gaussian grid, whose rows run from north to south.

    A vector is its southward and eastward components, or its gradient and curl coefficients.
    """

    def __init__(self, truncation: int, rows: int, columns: int = 0) -> None:
        self.truncation = truncation
        self.degrees = np.hstack([np.arange(m, truncation + 1) for m in range(truncation + 1)])
        columns = columns or ducc0.fft.good_size(2 * rows - 1, True)
        colatitudes = ducc0.misc.GL_thetas(rows)
        self.lon, self.lat = np.meshgrid(
            np.arange(columns) * 2 * np.pi / columns, np.pi / 2 - colatitudes
        )
        self.weights = ducc0.misc.GL_weights(rows, columns)[:, None]
        self.grid = dict(
            lmax=truncation,
            theta=colatitudes,
            nphi=np.full(rows, columns, np.uint64),
            phi0=np.zeros(rows),
            ringstart=np.arange(rows, dtype=np.uint64) * np.uint64(columns),
        )

    def to_grid(self, modes: Any) -> Any:
        """Of one scalar or one vector."""
        values = ducc0.sht.synthesis(alm=modes, spin=len(modes) - 1, **self.grid)
        return values.reshape(len(modes), *self.lat.shape)

    def to_modes(self, values: Any) -> Any:
        weighted = (values * self.weights).reshape(len(values), -1)
        return ducc0.sht.adjoint_synthesis(map=weighted, spin=len(values) - 1, **self.grid)

    def to_common_grid(self, modes: Any) -> Any:
        rows, columns = LATITUDES.shape
        return ducc0.sht.synthesis_2d(
            alm=modes[None], spin=0, lmax=self.truncation, geometry="CC", ntheta=rows, nphi=columns
        )[0, ::-1]


def initial_modes(flow: Flow, truncation: int) -> Any:
    """The surface, the bottom, and the wind's two. A fine grid keeps the cone from aliasing."""
    fine = Transform(truncation, max(2 * truncation, flow.rows))
    surface, bottom, east, north = flow.initial(fine.lon, fine.lat)
    return np.vstack([fine.to_modes(np.array(v)) for v in ([surface], [bottom], [-north, east])])


class Model:
    """The state is the wind's curl, and two waves: g surface ± i c (the wind's gradient part)."""

    def __init__(self, flow: Flow, truncation: int, damping: float) -> None:
        self.transform = Transform(truncation, (3 * truncation + 2) // 2)  # products do not alias
        degrees = self.transform.degrees
        self.wavenumbers = np.sqrt(degrees * (degrees + 1.0)) / RADIUS
        self.coriolis = 2 * OMEGA * np.sin(self.transform.lat)

        surface, bottom, gradient, curl = initial_modes(flow, truncation)
        mean = GRAVITY * (surface[0] - bottom[0]).real / np.sqrt(4 * np.pi)
        self.floor = GRAVITY * self.transform.to_grid(bottom[None])[0] + mean
        self.speed = np.sqrt(mean)
        decay = damping / DAY * (self.wavenumbers / self.wavenumbers.max()) ** 8
        self.linear = np.outer([0, -1j, 1j], self.speed * self.wavenumbers) - decay
        self.state = self.combine(curl, GRAVITY * surface, gradient)

    def combine(self, curl: Any, height: Any, gradient: Any) -> Any:
        wave = 1j * self.speed * gradient
        return np.array([curl, height + wave, height - wave])

    def explicit(self, state: Any) -> Any:
        grid, k = self.transform, self.wavenumbers
        wind = grid.to_grid(np.array([(state[1] - state[2]) * (-0.5j / self.speed), state[0]]))
        spin = grid.to_grid((-k * state[0])[None]) + self.coriolis
        excess = grid.to_grid(0.5 * (state[1:2] + state[2:])) - self.floor

        carried = grid.to_modes(spin * wind)
        energy = grid.to_modes(0.5 * (wind[:1] ** 2 + wind[1:] ** 2))[0]
        mass = grid.to_modes(excess * wind)[0]
        return self.combine(-carried[0], k * mass, carried[1] - k * energy)

    def etdrk4(self, step: float, steps: int) -> None:
        # Means over a circle give the coefficients without cancellation (Kassam and Trefethen).
        unique, inverse = np.unique(step * self.linear, return_inverse=True)
        z = unique[:, None] + np.exp(2j * np.pi * (np.arange(32) + 0.25) / 32)
        e = np.exp(z)
        half, first, middle, last = (
            step * f.mean(1)[inverse].reshape(self.linear.shape)
            for f in (
                (np.exp(z / 2) - 1) / z,
                (e * (4 - 3 * z + z * z) - 4 - z) / z**3,
                2 * (e * (z - 2) + 2 + z) / z**3,
                (e * (4 - z) - 4 - 3 * z - z * z) / z**3,
            )
        )
        turn = np.exp(step * self.linear / 2)
        self.start = time.perf_counter()  # what came before is set-up
        for _ in range(steps):
            turned, k1 = turn * self.state, self.explicit(self.state)
            k2 = self.explicit(stage := turned + half * k1)
            k3 = self.explicit(turned + half * k2)
            k4 = self.explicit(turn * stage + half * (2 * k3 - k1))
            self.state = turn * turned + first * k1 + middle * (k2 + k3) + last * k4

    def leapfrog(self, step: float, steps: int) -> None:
        """With a weak Robert-Asselin-Williams filter."""
        old = self.state
        self.etdrk4(step, 1)
        gain = 2 * step / (1 - step * self.linear)
        turn = (1 + step * self.linear) / (1 - step * self.linear)
        for _ in range(steps - 1):
            new = turn * old + gain * self.explicit(self.state)
            bend = 0.01 * (old + new - 2 * self.state)
            old, self.state = self.state + 0.53 * bend, new - 0.47 * bend

    def field(self, name: str) -> Any:
        modes = {
            "surface": (self.state[1] + self.state[2]) / (2 * GRAVITY),
            "vorticity": -self.wavenumbers * self.state[0],
        }
        return self.transform.to_common_grid(modes[name])


def solve(
    flow: Flow, truncation: int, method: str, steps: int, damping: float
) -> tuple[Any, float]:
    """The flow's field at its end, and the seconds that stepping took."""
    model = Model(flow, truncation, damping)
    getattr(model, method)(flow.days * DAY / steps, steps)
    seconds = time.perf_counter() - model.start
    return model.field(flow.field), seconds
